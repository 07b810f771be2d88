using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>
/// The elements <c>[Start, End)</c>, outside which a buffer is written at constant places on every path to a read.
/// This is worked out from the text: that the analysis falls silent after a partial clear would prove nothing.
/// </summary>
/// <param name="Start">The first element that may be unwritten.</param>
/// <param name="End">Null for the end of the buffer.</param>
/// <param name="IsAllThatIsWritten">Whether nothing else touches the buffer before the read.</param>
internal sealed record Gap(long Start, long? End, bool IsAllThatIsWritten)
{
    /// <summary>The number of elements in the buffer, if that is a constant.</summary>
    public long? Length { get; init; }

    public bool IsWhole => Start == 0 && End is null;

    public static Gap Of(Scene scene, FreshBuffer buffer)
    {
        var uses = buffer.UsesBefore(scene.Node);
        if (!buffer.Dominates(scene.Node) || buffer.Mentions.Exists(Locals.MayChange))
            return new(0, null, false);
        var length = buffer.Allocation is StackAllocArrayCreationExpressionSyntax && buffer.Value == buffer.Allocation ? scene.ConstantOf(buffer.Size) : null;
        var writes = uses.Select(use => WriteAt(scene, buffer, use, length)).OfType<(long Start, long End)>().ToList();

        var start = writes.OrderBy(write => write.Start).Aggregate(0L, (covered, write) => write.Start <= covered ? Math.Max(covered, write.End) : covered);
        var end = writes.OrderByDescending(write => write.End).Aggregate(length, (covered, write) => write.End >= covered ? Math.Min(covered!.Value, write.Start) : covered);
        return start >= end ? new(0, null, false) : new(start, end == length ? null : end, writes.Count == uses.Count) { Length = length };
    }

    private static (long Start, long End)? WriteAt(Scene scene, FreshBuffer buffer, ExpressionSyntax mention, long? length)
    {
        if (mention.FirstAncestorOrSelf<StatementSyntax>() is not ExpressionStatementSyntax statement || !buffer.IsBeside(statement) || statement.Span.End > scene.Node.SpanStart)
            return null;
        if (statement.Expression is AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Left: ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element })
            return element.Expression == mention && scene.ConstantOf(index.Expression) is { } at ? (at, at + 1) : null;
        if (statement.Expression is not InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call || scene.SymbolOf(call) is not IMethodSymbol method)
            return null;
        if (method.Name is "Clear" or "Fill" && Locals.IsSpan(method.ContainingType))
            return SliceOf(scene, mention, access.Expression) is var (start, end) && (end ?? length) is { } last ? (start, last) : null;
        return method is { ContainingType.Name: "BinaryPrimitives", Parameters: [_, var value] } && method.Name.StartsWith("Write", StringComparison.Ordinal)
            && SliceOf(scene, mention, call.ArgumentList.Arguments[0].Expression) is var (first, _) && Sizes.Of(scene, value.Type) is { } size
            && value.Type.SpecialType is not (SpecialType.System_IntPtr or SpecialType.System_UIntPtr)
                ? (first, first + size)
                : null;
    }

    private static (long Start, long? End)? SliceOf(Scene scene, ExpressionSyntax mention, ExpressionSyntax slice)
    {
        switch (slice)
        {
            case ElementAccessExpressionSyntax { ArgumentList.Arguments: [{ Expression: RangeExpressionSyntax range }] } element when element.Expression == mention && Locals.IsSpan(scene.TypeOf(mention)):
                var (left, right) = (range.LeftOperand is null ? 0 : scene.ConstantOf(range.LeftOperand), scene.ConstantOf(range.RightOperand));
                return left is null || (right is null && range.RightOperand is not null) ? null : (left.Value, right);
            case InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call when access.Expression == mention && Uses.NameOf(call) is "Slice" or "AsSpan":
                return call.ArgumentList.Arguments.Select(argument => argument.NameColon is null ? scene.ConstantOf(argument.Expression) : null).ToList() switch
                {
                    [{ } start] => (start, null),
                    [{ } start, { } count] => (start, start + count),
                    _ => null,
                };
            default:
                return slice == mention ? (0, null) : null;
        }
    }
}
