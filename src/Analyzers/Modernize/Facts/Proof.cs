using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Facts;

/// <summary>
/// Proves the few inequalities that choose between two forms of a rewrite, from guards, initializers, variables that
/// move one way, and the arguments of callers. It cannot relate two variables that move, as in <c>while (n-- > 0) *p++</c>.
/// </summary>
/// <param name="extentOf">
/// The length of the buffer behind a pointer. Without it a pointer parameter counts from where it pointed on entry.
/// </param>
internal sealed class Proof(Codebase codebase, Func<ExpressionSyntax, Affine?>? extentOf = null)
{
    private const int MaxSteps = 400;
    private const int MaxFacts = 6;
    private const int MaxNesting = 5;

    private readonly HashSet<ISymbol> _assumed = new(SymbolEqualityComparer.Default);
    private int _steps;
    private int _nesting;

    public Values Values { get; } = new(codebase);

    /// <summary>Whether the form is never negative at the node.</summary>
    public bool Holds(Affine goal, SyntaxNode at)
    {
        if (goal.Terms.IsEmpty)
            return goal.Constant >= 0;
        if (_nesting == 0)
            _steps = 0;
        if (_nesting >= MaxNesting || ++_steps > MaxSteps || !codebase.BodyOf(at).IsTractable)
            return false;
        _nesting++;
        var guards = Guards.Before(at).SelectMany(guard => Compared(guard.Test, guard.Outcome, at).Where(fact => IsCurrent(fact, guard.Test, at))).ToList();
        var holds = Search(goal, new Context(at, guards), MaxFacts);
        _nesting--;
        return holds;
    }

    public bool IsNotNegative(ExpressionSyntax expression) => codebase.Type(expression).IsUnsigned() || Holds(Values.Of(expression), expression);

    private bool Search(Affine goal, Context context, int depth)
    {
        if (goal.Terms.IsEmpty)
            return goal.Constant >= 0;
        if (!goal.IsSmall || ++_steps > MaxSteps)
            return false;
        var (atom, factor) = goal.Terms.OrderBy(term => term.Atom.Kind).First();
        if (!context.Known.TryGetValue(atom, out var facts))
            context.Known[atom] = facts = [.. context.Guards, .. About(atom, context.At)];
        foreach (var fact in depth > 0 ? facts : [])
        {
            var own = fact.FactorOf(atom);
            if (Math.Sign(own) == Math.Sign(factor) && fact.IsSmall && Search(Tighten(goal * Math.Abs(own) - fact * Math.Abs(factor), Math.Abs(own)), context, depth - 1))
                return true;
        }

        return HoldsForCallers(goal);
    }

    // For integers, k * goal >= 0 follows from k * goal > -k.
    private static Affine Tighten(Affine goal, long scale) => goal + (scale - 1);

    private bool HoldsForCallers(Affine goal)
    {
        var parameters = goal.Terms.Select(term => term.Atom switch
        {
            { Kind: AtomKind.Entry, Symbol: IParameterSymbol parameter } when extentOf is not null || parameter.Type is not IPointerTypeSymbol => parameter,
            { Kind: AtomKind.Length, Symbol: IParameterSymbol { Type: IPointerTypeSymbol } parameter } => parameter,
            _ => null,
        }).ToList();
        if (parameters.Contains(null) || parameters[0]!.ContainingSymbol is not IMethodSymbol method || !parameters.TrueForAll(parameter => parameter!.ContainingSymbol.Is(method)))
            return false;
        return codebase.Calls(method)?.TrueForAll(call =>
        {
            var arguments = call.ArgumentList.Arguments;
            var passed = Affine.Of(goal.Constant);
            foreach (var (atom, factor) in goal.Terms)
            {
                var argument = arguments.ElementAtOrDefault(((IParameterSymbol)atom.Symbol!).Ordinal)?.Expression;
                var value = argument is null ? null : atom.Kind == AtomKind.Entry ? Values.Of(argument) : extentOf?.Invoke(argument);
                if (value is null || !IsCurrent(value, call, argument!))
                    return false;
                passed += value * factor;
            }

            return Holds(passed, call);
        }) == true;
    }

    private bool IsCurrent(Affine fact, SyntaxNode source, SyntaxNode at) => fact.Terms.TrueForAll(term =>
        term.Atom is not { Kind: AtomKind.Value or AtomKind.Length, Symbol: { } symbol }
        || term.Atom is { Kind: AtomKind.Length, Symbol: IParameterSymbol { Type: IPointerTypeSymbol } }
        || codebase.BodyOf(at).IsUnchanged(symbol, source, at));

    private IEnumerable<Affine> Compared(ExpressionSyntax test, bool outcome, SyntaxNode at)
    {
        if (test is InvocationExpressionSyntax { ArgumentList.Arguments: [var text] } call && !outcome
            && codebase.Symbol(call) is { Name: "IsNullOrEmpty", ContainingType.SpecialType: SpecialType.System_String } && Values.LengthOf(text.Expression) is { } length)
        {
            return [length + -1];
        }

        if (test is not BinaryExpressionSyntax binary || !IsOrdered(binary.Left) || !IsOrdered(binary.Right))
            return [];
        var excess = Values.Of(binary.Left) - Values.Of(binary.Right);
        return (binary.Kind(), outcome) switch
        {
            (SyntaxKind.LessThanExpression, true) or (SyntaxKind.GreaterThanOrEqualExpression, false) => [excess * -1 + -1],
            (SyntaxKind.LessThanOrEqualExpression, true) or (SyntaxKind.GreaterThanExpression, false) => [excess * -1],
            (SyntaxKind.GreaterThanExpression, true) or (SyntaxKind.LessThanOrEqualExpression, false) => [excess + -1],
            (SyntaxKind.GreaterThanOrEqualExpression, true) or (SyntaxKind.LessThanExpression, false) => [excess],
            (SyntaxKind.EqualsExpression, true) or (SyntaxKind.NotEqualsExpression, false) => [excess, excess * -1],
            (SyntaxKind.EqualsExpression, false) or (SyntaxKind.NotEqualsExpression, true) when _nesting == 1 && codebase.Constant(binary.Right) is not null
                && excess.Terms is [{ Atom.Kind: not AtomKind.Opaque }] && IsCurrent(excess, test, at) && Holds(excess, test) => [excess + -1],
            _ => [],
        };
    }

    private bool IsOrdered(ExpressionSyntax operand) => codebase.Type(operand) is { } type && (type is IPointerTypeSymbol || type.IsInteger());

    private IEnumerable<Affine> About(Atom atom, SyntaxNode at)
    {
        var self = Affine.Of(atom);
        if (atom.Node is ExpressionSyntax expression)
            return AboutExpression(self, expression).Where(fact => IsCurrent(fact, expression, at));
        if (atom is { Kind: AtomKind.Value, Symbol: { } symbol })
            return AboutVariable(self, symbol, at);
        if (atom.Kind == AtomKind.Entry)
            return atom.Symbol is IParameterSymbol { Type: IPointerTypeSymbol } ? [self] : [];
        return atom.Symbol is ILocalSymbol local && local.Declaration() is VariableDeclaratorSyntax { Initializer.Value: ArrayCreationExpressionSyntax { Type.RankSpecifiers: [{ Sizes: [var size] }] } }
            && size is not OmittedArraySizeExpressionSyntax && Values.Of(size) - self is var gap && IsCurrent(gap, size, at) ? [self, gap, gap * -1] : [self];
    }

    private IEnumerable<Affine> AboutVariable(Affine self, ISymbol symbol, SyntaxNode at)
    {
        var body = codebase.BodyOf(at);
        var type = (symbol as ILocalSymbol)?.Type ?? ((IParameterSymbol)symbol).Type;
        foreach (var fact in Range(self, type))
            yield return fact;
        if (!body.IsTracked(symbol) || symbol.Declaration() is not { } declaration || declaration is not (VariableDeclaratorSyntax or ParameterSyntax))
            yield break;

        var initializer = (declaration as VariableDeclaratorSyntax)?.Initializer?.Value;
        var initial = initializer is not null ? Values.Of(initializer) : symbol is IParameterSymbol ? Affine.Of(new Atom(AtomKind.Entry, symbol)) : null;
        var writes = body.Writes(symbol).Select(write => write.User()!).ToList();

        // A narrow variable wraps around long before an index can.
        var wraps = type.Size() < 4;
        var isUnchanged = !body.IsWrittenBetween(symbol, declaration, at);
        if (initial is not null && IsCurrent(initial, declaration, at))
        {
            if (isUnchanged || (!wraps && !type.IsUnsigned() && writes.TrueForAll(write => Moves(write, -1))))
                yield return initial - self;
            if (isUnchanged || (!wraps && writes.TrueForAll(write => Moves(write, 1))))
                yield return self - initial;
        }

        // By induction: it is not negative if no write makes it so, given that it was not.
        if (_assumed.Contains(symbol))
        {
            yield return self;
        }
        else if (!wraps && _assumed.Add(symbol))
        {
            var holds = writes.TrueForAll(write => Moves(write, 1) || (write.IsKind(SyntaxKind.SimpleAssignmentExpression) && IsNotNegative(((AssignmentExpressionSyntax)write).Right)))
                && (initial is null || Holds(initial, initializer ?? declaration));
            _assumed.Remove(symbol);
            if (holds)
                yield return self;
        }
    }

    private bool Moves(SyntaxNode write, int direction) => write.AsStep()?.Step == direction
        || (write.IsKind(direction > 0 ? SyntaxKind.AddAssignmentExpression : SyntaxKind.SubtractAssignmentExpression) && IsNotNegative(((AssignmentExpressionSyntax)write).Right));

    private static IEnumerable<Affine> Range(Affine self, ITypeSymbol? type) =>
        !type.IsUnsigned() ? [] : type!.Size() is < 4 and var size ? [self, Affine.Of((1L << (8 * size)) - 1) - self] : [self];

    private List<Affine> AboutExpression(Affine self, ExpressionSyntax expression)
    {
        List<Affine> facts = [.. Range(self, codebase.Type(expression))];
        switch (expression)
        {
            case CastExpressionSyntax { Type: PointerTypeSyntax } cast when codebase.IsPointer(cast.Expression) && IsNotNegative(cast.Expression):
                return [self];
            case ConditionalExpressionSyntax choice when IsNotNegative(choice.WhenTrue) && IsNotNegative(choice.WhenFalse):
                return [self];
            case InvocationExpressionSyntax call when codebase.Symbol(call) is { } method && method.IsInSystem():
                var arguments = call.ArgumentList.Arguments.Select(argument => argument.Expression).ToList();
                if (method is { Name: "Min", ContainingType.Name: "Math" })
                    facts.AddRange(arguments.Select(argument => Values.Of(argument) - self));
                if (method.Name is "GetByteCount" or "GetCharCount" || (method is { Name: "Min" or "Max", ContainingType.Name: "Math" } && arguments.TrueForAll(IsNotNegative)))
                    facts.Add(self);
                break;
            case BinaryExpressionSyntax binary when binary.IsKind(SyntaxKind.BitwiseAndExpression):
                facts.AddRange(new[] { binary.Right, binary.Left }.Where(IsNotNegative).SelectMany(side => new[] { self, Values.Of(side) - self }));
                break;
            case BinaryExpressionSyntax binary when IsOrdered(binary.Left) && IsNotNegative(binary.Left):
                facts.AddRange((binary.Kind(), codebase.Constant(binary.Right)) switch
                {
                    (SyntaxKind.RightShiftExpression, >= 0 and < 30 and var bits) => [self, Values.Of(binary.Left) - self * (1L << (int)bits)],
                    (SyntaxKind.DivideExpression, > 0 and < int.MaxValue and var divisor) => [self, Values.Of(binary.Left) - self * divisor],
                    (SyntaxKind.ModuloExpression, > 0 and < int.MaxValue and var divisor) => [self, Affine.Of(divisor - 1) - self],
                    (SyntaxKind.ModuloExpression or SyntaxKind.RightShiftExpression, _) => [self],
                    (SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression, _) when IsNotNegative(binary.Right) => [self],
                    _ => Array.Empty<Affine>(),
                });
                break;
        }

        return facts;
    }

    private sealed record Context(SyntaxNode At, List<Affine> Guards)
    {
        public Dictionary<Atom, List<Affine>> Known { get; } = [];
    }
}
