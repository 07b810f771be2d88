using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Makes a buffer as large as its uses need.</summary>
internal sealed class SizeRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    /// <summary>The expression that allocates the buffer, if it is in this file.</summary>
    public static ExpressionSyntax? AllocationOf(Suspects suspects) =>
        suspects.Finding.Region?.Allocation?.Syntax is ExpressionSyntax allocation && suspects.Scene.Holds(allocation) ? allocation : null;

    /// <summary>The size in bytes that a native allocation asks for.</summary>
    public static ExpressionSyntax? NativeSize(ExpressionSyntax? allocation) => allocation is InvocationExpressionSyntax { ArgumentList.Arguments: [var size] } call
        && Uses.NameOf(call) is "Alloc" or "AllocZeroed" or "AllocHGlobal" or "AllocCoTaskMem" ? size.Expression : null;

    public IEnumerable<Repair> Propose()
    {
        if (!suspects.IsPastEnd || AllocationOf(suspects) is not { } allocation)
            return [];
        var (type, elements) = allocation switch
        {
            ArrayCreationExpressionSyntax array => (array.Type, array.Initializer),
            StackAllocArrayCreationExpressionSyntax stack => (stack.Type as ArrayTypeSyntax, stack.Initializer),
            _ => (null, (allocation as ImplicitStackAllocArrayCreationExpressionSyntax)?.Initializer),
        };
        return elements is not null ? Terminated(type, elements)
            : type?.RankSpecifiers[0].Sizes is [var rows, var columns] && suspects.Finding.Proof == Proof.Shape
                ? [Rewrites.Showing(allocation, false, Edits.Replace(rows, columns.ToString()), Edits.Replace(columns, rows.ToString()))]
            : (type?.RankSpecifiers[0].Sizes.ElementAtOrDefault(type.RankSpecifiers[0].Rank > 1 ? suspects.Finding.Argument : 0) ?? NativeSize(allocation)) is { } size ? Grown(allocation, size)
            : [];
    }

    private IEnumerable<Repair> Grown(ExpressionSyntax allocation, ExpressionSyntax size)
    {
        if (suspects.Finding.Fault == Fault.Range && Window.Of(suspects) is { Start: "0", Count: { } needed } && _scene.ConstantOf(size) is null && _scene.Resolve(suspects.Subject!) == allocation)
            yield return Rewrites.Showing(allocation, false, Edits.Replace(size, needed));
        if (size.DescendantNodesAndSelf().OfType<SizeOfExpressionSyntax>().ToList() is [var unit] && AccessedType() is { } accessed)
            yield return Rewrites.Showing(allocation, false, Edits.Replace(unit.Type, accessed.ToMinimalDisplayString(_scene.Model, unit.SpanStart))) with { Group = nameof(Grown) };
        if (suspects.Finding.Proof > Proof.Boundary || suspects.Finding.Example is not var (_, end, limit))
            yield break;

        // Nothing can see how large a native block is, so room for a terminator changes nothing else.
        var isTerminator = NativeSize(allocation) is not null && suspects.Index.IsSameAs(size) && suspects.StoresZero;
        var count = _scene.ConstantOf(size);
        var unitSize = count > 0 ? Math.Max(1, limit / count.Value) : 1;
        var missing = count is null && NativeSize(allocation) is null ? suspects.Excess : (end - limit + unitSize - 1) / unitSize;
        var isProduct = size.DescendantNodesAndSelf().Any(node => node.IsKind(SyntaxKind.MultiplyExpression));
        if (size.Bare() is not LiteralExpressionSyntax && (missing > 1 || isProduct || suspects.Gates.Exists(gate => gate is { IsBlamed: true, Order: var (_, high, _) } && suspects.IsOwnLength(high))))
            yield break;

        // A loop is caught on the first pass that fails, and a row of accesses at the first of them.
        var wanted = suspects.Gates.Select(gate => gate is { Loop: not null, Order: var (_, high, isInclusive) } ? _scene.ConstantOf(high) + (isInclusive ? 1 : 0) : null).Append(FurthestConstant() + 1).Max();
        foreach (var growth in new[] { missing, wanted - count ?? 0 }.Where(growth => growth >= missing))
            yield return Rewrites.Showing(allocation, isTerminator, _scene.Shift(size, growth)) with { Group = nameof(Grown) };
    }

    /// <summary>A scan for a zero needs one to find.</summary>
    private IEnumerable<Repair> Terminated(ArrayTypeSyntax? type, InitializerExpressionSyntax elements)
    {
        var loop = ((SyntaxNode)suspects.Finding.Site.Syntax).Ancestors().OfType<BinaryExpressionSyntax>().FirstOrDefault();
        if (loop is not { OperatorToken.Text: "!=", Right: LiteralExpressionSyntax { Token.Value: 0 or '\0' } zero } || elements.Expressions.Count == 0)
            yield break;
        var size = type?.RankSpecifiers[0].Sizes[0] as LiteralExpressionSyntax;
        yield return new Repair($"End the buffer with {zero}", Unattended.Never, [Edits.Insert(elements.Expressions[^1].Span.End, $", {zero}"), .. size is null ? [] : new[] { _scene.Shift(size, 1) }]);
    }

    /// <summary>The element that the access reads, writes or copies.</summary>
    private ITypeSymbol? AccessedType() => _scene.SymbolOf(suspects.Access) is not IMethodSymbol method ? _scene.ElementOf(suspects.Subject)
        : suspects.Arguments.Select(argument => _scene.ElementOf(argument.Expression)).FirstOrDefault(element => element is { SpecialType: not SpecialType.System_Byte })
            ?? (method.ReturnsVoid ? method.Parameters.LastOrDefault()?.Type : method.ReturnType);

    /// <summary>The greatest literal index of the same sequence, in the code that holds the access.</summary>
    private long? FurthestConstant() => suspects.Finding.Site.Syntax is ElementAccessExpressionSyntax access
        ? Terms.FunctionOf(access).DescendantNodes().OfType<ElementAccessExpressionSyntax>().Where(other => other.Expression.IsSameAs(access.Expression))
            .Max(other => (other.ArgumentList.Arguments[0].Expression as LiteralExpressionSyntax)?.Token.Value as int?)
        : null;
}
