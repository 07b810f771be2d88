using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// Truth values and branches. A comparison yields a 0-or-1 symbol that remembers what it compared,
/// so a flag or a helper's result is as good a guard as the comparison itself.
/// </summary>
internal sealed class Conditions(Machine machine)
{
    private readonly World _world = machine.World;

    /// <summary>Inequalities that hold wherever a truth value is 1, such as the length that <c>StartsWith</c> shows.</summary>
    private readonly Dictionary<Symbol, Linear[]> _consequences = [];

    public void Compare(State state, Instruction instruction, List<State> results)
    {
        Value left = state[instruction.Operands[0]], right = state[instruction.Operands[1]];
        var shape = _world.Resolve(instruction.Shape);
        if (left.Number is { } first && right.Number is { } second && shape.Kind != ShapeKind.Float)
        {
            if ((instruction.Operator == Operator.Less ? second.IsZero : first.IsZero)
                && instruction is { Operator: not Operator.Equal, Operands: [{ Constant: not null }, _] or [_, { Constant: not null }] })
            {
                NoteIdleTest(state, first + second, instruction.Site!);
            }

            if (!shape.IsUnsigned || (first.Lower >= 0 && second.Lower >= 0))
            {
                // A comparison that ends a condition may be kept as a value, and so meet no branch.
                if (instruction is { Operator: not Operator.Equal, Site: { Block.Otherwise: null } site }
                    && second - first - (instruction.Operator == Operator.Less ? 1 : 0) is var room)
                {
                    machine.LateGuards.Check(state, site, room.Opposite(), way: false);
                    machine.LateGuards.Check(state, site, room, way: true);
                }

                Finish(state, instruction, Relate(instruction.Operator, second - first, instruction.Site), results);
                return;
            }

            foreach (var (middle, low) in machine.Arithmetic.Unsigned(state, first, shape, instruction.Site!))
            {
                foreach (var (last, high) in machine.Arithmetic.Unsigned(middle, second, shape, instruction.Site!))
                    Finish(last, instruction, Relate(instruction.Operator, high - low, instruction.Site), results);
            }
        }
        else
        {
            Finish(state, instruction, CompareOthers(state, instruction, left, right, shape), results);
        }
    }

    public void NoteIdleTest(State state, Linear length, Site site)
    {
        if (length.AsSymbol is { Role: SymbolRole.Length, Origin: Origin.Input or Origin.Outside } symbol
            && !site.Has(SiteTraits.Asserted) && _world.Frame.Caller is null && site.Has(SiteTraits.TestsLength))
        {
            symbol.IdleTest = _world.Blame(state, site);
        }
    }

    /// <summary>The truth of <c>left op right</c>, given <c>right - left</c>.</summary>
    public Linear Relate(Operator op, Linear difference, Site? site)
    {
        var kind = op == Operator.Equal ? TermKind.IsZero : TermKind.NotNegative;
        var subject = op == Operator.Less ? difference - 1 : difference;
        if (subject.Upper < 0 || subject.Lower > 0 || subject.IsZero || (kind == TermKind.NotNegative && subject.Lower == 0))
            return subject.Upper < 0 || (kind == TermKind.IsZero && !subject.IsZero) ? 0 : 1;
        var symbol = _world.Terms.Define(new Term(kind, subject, Linear.Zero), 0, 1);
        symbol.Source = site;
        return symbol.Value;
    }

    public Linear Both(Linear left, Linear right) =>
        left.IsConstant ? (left.IsZero ? left : right) : right.IsConstant
            ? (right.IsZero ? right : left)
            : _world.Terms.Name(new Term(TermKind.Both, left, right), 0, 1).Value;

    /// <summary>An opaque truth value that, where it is true, shows some inequalities.</summary>
    public Linear Implying(Symbol truth, params Linear[] consequences)
    {
        _consequences[truth] = consequences;
        return truth.Value;
    }

    public Linear IsNull(Value value, Shape shape)
    {
        if (value.View is not { } view)
            return value.Number is not { } number ? _world.Fresh(Shape.Boolean, Origin.Hidden).Number! : shape.Kind == ShapeKind.Pointer || shape.IsNative
                ? Relate(Operator.Equal, number, null)
                : 0;
        var region = view.Region;
        if (region.Kind == StorageKind.Null)
            return view.Offset.IsZero ? 1 : _world.Fresh(Shape.Boolean, Origin.Hidden).Number!;
        if (view.Pin is not null && region is { Kind: StorageKind.Array or StorageKind.Unknown, Extent: { } extent } && view.Offset.IsZero)
            return Relate(Operator.Equal, extent, null);
        if (region.IsFresh || region.Kind is StorageKind.Literal or StorageKind.Field or StorageKind.FixedBuffer)
            return 0;
        region.Nullness ??= _world.Terms.Fresh(0, 1, region.Origin);
        return region.Extent is { } size && shape.Kind != ShapeKind.Pointer ? Implying(region.Nullness, -size) : region.Nullness.Value;
    }

    public Linear SameType(Shape left, Shape right)
    {
        (left, right) = (_world.Resolve(left), _world.Resolve(right));
        if (left == right || (left.Kind != ShapeKind.TypeParameter && right.Kind != ShapeKind.TypeParameter && (left.IsNumber || right.IsNumber)))
            return left == right ? 1 : 0;
        return _world.Remember((left, right), () =>
        {
            var difference = _world.SizeOf(left) - _world.SizeOf(right);
            return Implying(_world.Terms.Fresh(0, 1, Origin.Result), difference, -difference);
        }).Number!;
    }

    /// <summary>The states in which a block's condition is true and false; null for a way that cannot be taken.</summary>
    public (State? True, State? False) Branch(State state, Block block, bool isEarlyPass)
    {
        var site = block.Site!;
        var condition = _world.NumberOf(state[block.Condition], Shape.Boolean);
        if (condition.IsConstant)
        {
            var way = condition.IsZero ? 0 : 1;
            var taken = _world.Permits(site, way) ? state : null;
            if (block.Loop is not null || _world.Frame.Caller is not null)
                state.Trail = new Decision(site, way, DecisionKind.Forced, condition, _world.Frame, state.Trail);
            return way == 1 ? (taken, null) : (null, taken);
        }

        bool canBeTrue = Suppose(state.Facts, condition, true, Basis.Assumed, null) is not null, canBeFalse = !canBeTrue
            || Suppose(state.Facts, condition, false, Basis.Assumed, null) is not null;
        if (canBeTrue != canBeFalse && Inequality(condition, canBeFalse) is { } refuted)
            machine.LateGuards.Check(state, TestOf(condition) ?? site, refuted, canBeFalse, canBeFalse ? block.Next : block.Otherwise);

        var isChoice = canBeTrue && canBeFalse;
        (canBeTrue, canBeFalse) = (canBeTrue && _world.Permits(site, 1) && _world.Needs(block.Next!), canBeFalse
            && _world.Permits(site, 0) && _world.Needs(block.Otherwise!));
        var whenTrue = canBeTrue ? Take(canBeFalse ? state.Fork() : state, block, condition, true, isChoice, isEarlyPass) : null;
        return (whenTrue, canBeFalse ? Take(state, block, condition, false, isChoice, isEarlyPass) : null);
    }

    /// <summary>Narrows a state to where a truth value is as given. False if it cannot be.</summary>
    public bool Assume(State state, Linear condition, bool truth, Basis basis, Decision? cause = null)
    {
        if (Suppose(state.Facts, condition, truth, basis, cause) is not { } facts)
            return false;
        state.Facts = facts;
        return true;
    }

    public Facts? Suppose(Facts facts, Linear condition, bool truth, Basis basis, Decision? cause, bool isKnownPossible = false)
    {
        if (condition.IsConstant)
            return condition.IsZero != truth ? facts : null;
        if (Literal(condition) is not var (symbol, isPositive))
            return truth ? NonZero(facts, condition, basis, cause) : Zero(facts, condition, basis, cause, isKnownPossible);

        truth = truth == isPositive;
        switch (symbol.Definition)
        {
            case { Kind: TermKind.NotNegative, Left: var left }:
                var inequality = truth ? left : left.Opposite();
                return isKnownPossible || _world.Solver.Allows(facts, inequality) ? facts.With(inequality, basis, cause) : null;
            case { Kind: TermKind.IsZero, Left: var left }:
                return truth ? Zero(facts, left, basis, cause, isKnownPossible) : NonZero(facts, left, basis, cause);
            case { Kind: TermKind.Both } both when truth:
                return Suppose(facts, both.Left, true, basis, cause) is { } half ? Suppose(half, both.Right, true, basis, cause) : null;
            case { Kind: TermKind.Both } both:
                Facts? withoutLeft = Suppose(facts, both.Left, false, basis, cause), withoutRight = Suppose(facts, both.Right, false, basis, cause);
                return withoutLeft is null ? withoutRight : withoutRight is null ? withoutLeft : Opaque(facts, symbol, false, basis, cause);
            default:
                return Opaque(facts, symbol, truth, basis, cause);
        }
    }

    private static void Finish(State state, Instruction instruction, Linear truth, List<State> results)
    {
        state.Set(instruction.Target, truth);
        results.Add(state);
    }

    /// <summary>Reads <c>b</c> and <c>1 - b</c>.</summary>
    private static (Symbol Symbol, bool IsPositive)? Literal(Linear condition) =>
        condition is { Symbols: [{ Min: 0, Max: 1 } symbol] } && (condition.Coefficients[0], condition.Constant) is (1, 0) or (-1, 1)
            ? (symbol, condition.Constant == 0)
            : null;

    private static Site? TestOf(Linear condition) => Literal(condition) is { Symbol: { Definition: not null, Source: Site site } } ? site : null;

    private static Linear? Inequality(Linear condition, bool isFalse) => Literal(condition) switch
    {
        ({ Definition: { Kind: TermKind.NotNegative, Left: var left } }, var isPositive) => isPositive == isFalse ? left : left.Opposite(),
        ({ Definition: { Kind: TermKind.IsZero, Left: var left } }, var isPositive) when isPositive == isFalse => left.Lower >= 0 ? -left : left.Upper <= 0
            ? left
            : Array.Find(left.Symbols, symbol => symbol.Role != SymbolRole.Length) is { } index && left.CoefficientOf(index) < 0 ? -left : left,
        _ => null,
    };

    private State? Take(State state, Block block, Linear condition, bool truth, bool isChoice, bool isEarlyPass)
    {
        var (site, target) = (block.Site!, truth ? block.Next! : block.Otherwise!);
        var isEarlyTest = isEarlyPass && site.Has(SiteTraits.LoopCondition);
        var leaves = isEarlyTest && block.Loop?.Contains(target) == false;

        // That a loop may make no pass, or that it makes a first one, says nothing of what the author expects.
        var basis = site.Has(SiteTraits.Asserted) ? Basis.Assumed : leaves ? Basis.Incidental : isEarlyTest ? Basis.Assumed : Basis.Guard;
        var kind = !isChoice ? DecisionKind.Forced : leaves ? DecisionKind.NoPass : DecisionKind.Choice;
        var decision = new Decision(site, truth ? 1 : 0, kind, condition, _world.Frame, state.Trail) { Target = target, Test = TestOf(condition) };
        state.Trail = decision;
        if (Suppose(state.Facts, condition, truth, basis, decision, isKnownPossible: true) is not { } facts)
            return null;
        state.Facts = facts;
        return state;
    }

    private Facts? Opaque(Facts facts, Symbol symbol, bool truth, Basis basis, Decision? cause)
    {
        if (facts.State(truth ? -symbol.Value : symbol.Value - 1))
            return null;
        Facts? narrowed = facts.With(truth ? symbol.Value - 1 : -symbol.Value, Basis.Assumed, cause);
        if (truth && _consequences.TryGetValue(symbol, out var consequences))
        {
            foreach (var consequence in consequences)
                narrowed = narrowed is not null && _world.Solver.Allows(narrowed, consequence)
                    ? narrowed.With(consequence, symbol.Source is Site ? basis : Basis.Assumed, cause)
                    : null;
        }

        return narrowed;
    }

    private Facts? Zero(Facts facts, Linear value, Basis basis, Decision? cause, bool isKnownPossible) =>
        isKnownPossible || _world.Solver.AllowsZero(facts, value) ? facts.WithZero(value, basis, cause) : null;

    private Facts? NonZero(Facts facts, Linear value, Basis basis, Decision? cause)
    {
        Linear above = value - 1, below = value.Opposite();
        bool canBeAbove = _world.Solver.Allows(facts, above), canBeBelow = _world.Solver.Allows(facts, below);
        if (canBeAbove && canBeBelow && _world.Script is not null
            && value.Symbols.LastOrDefault(symbol => symbol is { Origin: Origin.Counter, Definition: null }) is { } counter)
        {
            // In a replayed pass, 'i != n' has held all along only if 'i' is still on its way to 'n'.
            return facts.With(value.CoefficientOf(counter) > 0 ? below : above, basis, cause);
        }

        if (canBeAbove != canBeBelow && basis == Basis.Guard && value.Lower < 0 && value.Upper > 0
            && facts.Since(Facts.None).Any(fact => fact.Basis == Basis.Incidental && (fact.Expression.Mask & value.Mask) != 0))
        {
            basis = Basis.Incidental;
        }

        return canBeAbove && canBeBelow ? facts.WithNonZero(value, basis, cause) : canBeAbove
            ? facts.With(above, basis, cause)
            : canBeBelow ? facts.With(below, basis, cause) : null;
    }

    private Linear CompareOthers(State state, Instruction instruction, Value left, Value right, Shape shape)
    {
        var (op, site) = (instruction.Operator, instruction.Site);
        if (shape.Kind == ShapeKind.Pointer || shape.IsNative || shape.Bits == 64)
        {
            if (left.View is { } first && right.View is { } second && first.Region == second.Region)
                return Relate(op, second.Offset - first.Offset, site);
            if (op != Operator.Equal && site is not null && site.Has(SiteTraits.LoopCondition) && left.View is { } from && right.View is { } to)
                machine.Arithmetic.CheckSameBuffer(state, from, to, site);
        }

        if (op == Operator.Equal && (IsNullConstant(left, shape) || IsNullConstant(right, shape)))
            return IsNull(IsNullConstant(left, shape) ? right : left, shape);
        if (op == Operator.Equal && left.View is { } one && one.IsSameAs(right.View))
            return 1;

        // A lifted comparison with null, as in 'a?.Length > 0', is false.
        if (shape.IsNumber && (left.View?.Region.Kind == StorageKind.Null || right.View?.Region.Kind == StorageKind.Null) && !shape.IsNative)
            return 0;
        return _world.Remember((op, left, right), () => machine.Calls.Computed(Shape.Boolean, [left, right], isPure: true)).Number!;
    }

    private static bool IsNullConstant(Value value, Shape shape) =>
        value.View is { Region.Kind: StorageKind.Null, Offset.IsZero: true }
            || (value.Number is { IsZero: true } && (shape.IsNative || shape.Kind == ShapeKind.Pointer));
}
