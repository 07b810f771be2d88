using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine.Modelling;

/// <summary>An argument that a model treats as memory. A raw one is a pointer or a ref, which has no length of its own.</summary>
internal readonly record struct Buffer(View View, Shape Element, bool IsRaw, int Argument);

/// <summary>One case of a model on one path: its names, and the arithmetic on them.</summary>
internal sealed class Scope(Machine machine, State state, Callee callee, Site site, Value[] arguments)
{
    private Value _local;

    public Machine Machine => machine;

    public World World => machine.World;

    public State State => state;

    public Callee Callee => callee;

    public Site Site => site;

    public Value[] Arguments => arguments;

    public Value? Result { get; private set; }

    /// <summary>What the choice of this case depended on.</summary>
    public Linear Condition { get; set; } = Linear.Zero;

    /// <summary>Set when a check inside an expression cannot pass.</summary>
    public bool HasFailed { get; set; }

    /// <summary>Runs one clause. False if the case cannot go on.</summary>
    public bool Run(Formula clause)
    {
        if (clause is not { Name: "=", Arguments: [var target, var source] })
            return Effects.Run(this, clause) && !HasFailed;
        if (target.Name == "#")
            machine.Heap.SetCount(state, View(target.Arguments[0]), Number(source));
        else if (target.Name == "r")
            Result = Evaluate(source, callee.Result);
        else
            _local = Number(source);
        return !HasFailed;
    }

    public Value Evaluate(Formula formula, Shape expected)
    {
        if (formula.IsName)
            return formula.Name switch { "r" => Result ?? default, "n" => _local, _ => arguments[formula.Name[0] - 'a'] };
        return Arithmetic(formula) ?? Quantities.Evaluate(this, formula, expected)
            ?? Searches.Evaluate(this, formula) ?? Buffers.Evaluate(this, formula, expected);
    }

    public Linear Number(Formula formula) => World.NumberOf(Evaluate(formula, Shape.Int32), Shape.Int32);

    public View View(Formula formula) => machine.Addresses.ViewOf(Evaluate(formula, callee.Result));

    public Parameter ParameterOf(Formula name) => name.Name == "r" ? new Parameter(callee.Result) : callee.Parameters[name.Name[0] - 'a'];

    public Shape ShapeOf(Formula name) => World.Resolve(ParameterOf(name).Shape);

    public Buffer BufferOf(Formula formula)
    {
        if (formula.Name == "bytes")
        {
            var whole = BufferOf(formula.Arguments[0]);
            var isKnown = whole.View.Length is not null && whole.View.Region.Element is not null;
            return whole with { Element = Shape.Byte, View = whole.IsRaw ? whole.View : whole.View with { Length = isKnown ? World.Bytes(whole.View.Length!, whole.Element) : World.FreshLength(Origin.Hidden) } };
        }

        var (view, shape, argument) = (View(formula), ShapeOf(formula), formula.Name == "r" ? -1 : formula.Name[0] - 'a');
        if (ParameterOf(formula).Passing != Passing.Value)
            return new Buffer(view, shape, IsRaw: true, argument);
        var element = shape.Kind == ShapeKind.Object ? view.Region.Element ?? Shape.Byte : World.Resolve(shape.Element);
        return new Buffer(view, element, shape.Kind == ShapeKind.Pointer || shape.IsNative, argument);
    }

    public Linear LengthOf(View view) =>
        view.Length ?? (view.Region.Kind == StorageKind.List ? machine.Heap.CountOf(state, view)
        : view.Region is { IsArgument: true, Origin: Origin.Input, Type.Name: var type } && type.StartsWith("IEnumerable<", StringComparison.Ordinal)
        ? World.Remember(("count", view.Region), () => World.FreshLength(Origin.Input)).Number!
        : World.FreshLength(Origin.Hidden));

    /// <summary>Who chooses the elements of a buffer by now.</summary>
    public Origin ContentsOf(View view) =>
        state.Has(view.Region, Marks.Examined) ? Origin.Hidden
        : state.Has(view.Region, Marks.Outside) ? Origin.Outside
        : state.Has(view.Region, Marks.Changed) || view.Region.Origin is Origin.Counter or Origin.Blurred ? Origin.Hidden
        : view.Region.Origin;

    public Value Computed(Shape shape) =>
        callee.ReturnsRef ? World.Fresh(Shape.Address, Origin.Hidden) : machine.Calls.Computed(shape, arguments, isPure: true);

    public void Assume(Linear fact, Basis basis = Basis.Assumed) =>
        HasFailed |= !World.Assume(state, fact, basis, basis == Basis.Assumed ? null : World.Blame(state, site));

    private Linear? Arithmetic(Formula formula)
    {
        var parts = formula.Arguments;
        return formula.Name switch
        {
            Formula.Number => formula.Constant,
            "#" => LengthOf(BufferOf(parts[0]).View),
            "+" => Number(parts[0]) + Number(parts[1]),
            "-" => Number(parts[0]) - Number(parts[1]),
            "*" => World.Terms.Product(Number(parts[0]), Number(parts[1])) ?? World.Terms.Fresh(Origin.Blurred).Value,
            "/" => Quotient(Number(parts[0]), Number(parts[1])),
            "<" or "<=" => Relate(formula, parts[0], parts[1]),
            ">" or ">=" => Relate(formula, parts[1], parts[0]),
            "==" or "!=" => Equal(Number(parts[0]), Number(parts[1])) is var same && formula.Name == "==" ? same : 1 - same,
            _ => null,
        };
    }

    // The count of a 'Vector128<T>' is the same unknown number each time.
    private Linear Quotient(Linear value, Linear divisor) => World.Terms.Over(value, divisor)
        ?? (divisor.IsConstant ? machine.Arithmetic.Division.Quotient(state, value, divisor) : null)
        ?? World.Remember(("/", value, divisor), () => World.Terms.Fresh(0, Math.Max(1, value.Upper), Origin.Hidden).Value).Number!;

    private Linear Equal(Linear left, Linear right) => left.AsSymbol is { Min: 0, Max: 1 } && right.AsConstant is 0 or 1
        ? right.IsZero ? 1 - left : left
        : machine.Conditions.Relate(Operator.Equal, right - left, site);

    private Linear Relate(Formula comparison, Formula low, Formula high) =>
        machine.Conditions.Relate(comparison.Name.Length == 1 ? Operator.Less : Operator.LessOrEqual, Number(high) - Number(low), site);
}
