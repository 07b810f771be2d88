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
        if (suspects.Finding.Proof > Proof.Boundary || suspects.Finding.Example is not var (_, end, limit))
            yield break;
        if (size.DescendantNodesAndSelf().OfType<SizeOfExpressionSyntax>().ToList() is [var unit] && AccessedType() is { } accessed)
            yield return Rewrites.Showing(allocation, false, Edits.Replace(unit.Type, accessed)) with { Group = nameof(Grown) };

        // Nothing can see how large a native block is, so room for a terminator changes nothing else.
        var isTerminator = NativeSize(allocation) is not null && suspects.Index.IsSameAs(size) && suspects.Access.Parent is AssignmentExpressionSyntax store && _scene.Model.GetConstantValue(store.Right).Value is 0 or '\0';
        var isConstant = _scene.ConstantOf(size) is not null;
        var missing = NativeSize(allocation) is null ? suspects.Excess : end - limit;
        if (!isConstant && (missing > 1 || suspects.Gates.Exists(gate => gate is { IsBlamed: true, Order: var (_, high, _) } && suspects.IsOwnLength(high))))
            yield break;
        var furthest = isConstant && suspects.Finding.IsExact ? FurthestConstant() + 1 - suspects.Extent : null;
        foreach (var growth in new[] { missing, furthest ?? 0 }.Where(growth => growth >= missing))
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

    /// <summary>The primitive that a fixed-width call reads or writes.</summary>
    private string? AccessedType() => _scene.SymbolOf(suspects.Access) is IMethodSymbol method && (method.ReturnsVoid ? method.Parameters.LastOrDefault()?.Type : method.ReturnType) is
    { SpecialType: >= SpecialType.System_Char and <= SpecialType.System_Double } type ? type.ToDisplayString() : null;

    /// <summary>The greatest literal index of the same sequence, in the code that holds the access.</summary>
    private long? FurthestConstant() => suspects.Finding.Site.Syntax is ElementAccessExpressionSyntax access
        ? Terms.FunctionOf(access).DescendantNodes().OfType<ElementAccessExpressionSyntax>().Where(other => other.Expression.IsSameAs(access.Expression))
            .Max(other => (other.ArgumentList.Arguments[0].Expression as LiteralExpressionSyntax)?.Token.Value as int?)
        : null;
}
