using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Makes a read of a whole buffer take only the part that was written.</summary>
internal static class Narrowing
{
    public static IEnumerable<Repair> Propose(Scene scene, FreshBuffer buffer, WrittenPart? part)
    {
        if (buffer.Mentions.Find(mention => scene.Node.Span.Contains(mention.Span) && !FreshBuffer.IsLength(mention)) is not { } read)
            return [];
        var unattended = part is not null && IsEvident(scene, buffer, part, read) ? Unattended.IfAlone : Unattended.Never;
        if (part is null && Gap.Of(scene, buffer) is { Start: > 0, End: null, IsAllThatIsWritten: true } gap)
            part = new(read, $"{gap.Start}");
        return part is null ? [] : Spellings(scene, buffer, part, read).Select(edit => new Repair($"Read only what was written: '{edit.NewText}'", unattended, [edit, .. part.Naming])
        {
            Group = "slice",
            Usings = edit.NewText!.Contains("AsSpan") ? ["System"] : [],
        });
    }

    /// <summary>A slice of a span, with a range where the project has them.</summary>
    public static string Slice(Scene scene, string span, string? start, string? end) =>
        scene.Language >= LanguageVersion.CSharp8 && scene.Has("System.Range") ? $"{span}[{start}..{end}]"
        : end is null ? $"{span}.Slice({start})"
        : start is null ? $"{span}.Slice(0, {end})"
        : $"{span}.Slice({start}, {(long.TryParse(start, out var first) && long.TryParse(end, out var last) ? $"{last - first}" : $"{end} - {start}")})";

    private static IEnumerable<TextChange> Spellings(Scene scene, FreshBuffer buffer, WrittenPart part, ExpressionSyntax read)
    {
        var boundary = part.Boundary;
        if (read.Parent is ElementAccessExpressionSyntax { ArgumentList.Arguments: [{ Expression: not RangeExpressionSyntax and var index }] })
        {
            var bound = read.Ancestors().OfType<ForStatementSyntax>().Select(loop => loop.Condition).OfType<BinaryExpressionSyntax>()
                .FirstOrDefault(test => test.IsKind(SyntaxKind.LessThanExpression) && test.Left.IsEquivalentTo(index, topLevel: false) && buffer.IsWholeSize(test.Right));
            if (bound is not null && !part.IsSuffix)
                yield return Edits.Replace(bound, $"{bound.Left} < {boundary}");
        }
        else if (SliceOf(read) is var (slice, start, _))
        {
            var prefix = slice is InvocationExpressionSyntax && !buffer.IsSpan ? $"{buffer.Name}.{Uses.NameOf(slice)}(0, {boundary})" : Slice(scene, buffer.Name, null, boundary);
            if (!part.IsSuffix && (start is null || scene.ConstantOf(start) == 0))
                yield return Edits.Replace(slice, prefix);
        }
        else if (CountFor(scene, buffer, read) is { } count)
        {
            if (!part.IsSuffix)
                yield return new(TextSpan.FromBounds(read.SpanStart, count.Span.End), scene.Text.ToString(TextSpan.FromBounds(read.SpanStart, count.SpanStart)) + boundary);
        }
        else if (buffer.IsSpan)
        {
            yield return Edits.Replace(read, part.IsSuffix ? Slice(scene, buffer.Name, boundary, null) : Slice(scene, buffer.Name, null, boundary));
        }
        else if (buffer.Type is IArrayTypeSymbol)
        {
            if (!part.IsSuffix && TakesOffsetAndCount(scene, read))
                yield return Edits.Replace(read, $"{buffer.Name}, 0, {boundary}");
            yield return Edits.Replace(read, $"{buffer.Name}.AsSpan({(part.IsSuffix ? "" : "0, ")}{boundary})");
        }
    }

    /// <summary>The slice that a read already takes of a buffer, with its start and its end or length where it gives them.</summary>
    private static (ExpressionSyntax Slice, ExpressionSyntax? Start, ExpressionSyntax? Limit)? SliceOf(ExpressionSyntax read) => read.Parent switch
    {
        ElementAccessExpressionSyntax { ArgumentList.Arguments: [{ Expression: RangeExpressionSyntax range }] } element => (element, range.LeftOperand, range.RightOperand),
        MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Slice" or "AsSpan" or "AsMemory", Parent: InvocationExpressionSyntax { ArgumentList.Arguments: var bounds } call } =>
            (call, bounds.FirstOrDefault()?.Expression, bounds.ElementAtOrDefault(1)?.Expression),
        _ => null,
    };

    /// <summary>The last argument of <c>(buffer, 0, buffer.Length)</c> or <c>(pointer, size)</c>.</summary>
    private static ExpressionSyntax? CountFor(Scene scene, FreshBuffer buffer, ExpressionSyntax read)
    {
        var later = read.Parent is ArgumentSyntax { Parent: ArgumentListSyntax list } argument ? list.Arguments.Skip(list.Arguments.IndexOf(argument) + 1).Select(next => next.Expression).ToList() : [];
        return later switch
        {
            [var offset, var count, ..] when scene.ConstantOf(offset) == 0 && buffer.IsWholeSize(count) => count,
            [var count, ..] when buffer.Type is IPointerTypeSymbol && buffer.IsWholeSize(count) => count,
            _ => null,
        };
    }

    private static bool TakesOffsetAndCount(Scene scene, ExpressionSyntax read) =>
        read.Parent?.Parent is ArgumentListSyntax { Arguments.Count: 1 } list && scene.SymbolOf(list.Parent) is IMethodSymbol method
        && method.ContainingType.GetMembers(method.Name).Any(overload => overload is IMethodSymbol
        {
            Parameters: [{ Type: IArrayTypeSymbol }, { Type.SpecialType: SpecialType.System_Int32 }, { Name: "count" or "length" }],
        });

    /// <summary>
    /// Whether the code keeps a count and then forgets it. Code that discards the count, or has other uses for it or for the buffer,
    /// may be filling a field of fixed width. Where the compiler zeroes the buffer that works today, unless it is made into a string.
    /// </summary>
    private static bool IsEvident(Scene scene, FreshBuffer buffer, WrittenPart part, ExpressionSyntax read)
    {
        if (part is not { Variable: { } count, Write: InvocationExpressionSyntax write } || scene.Finding.Calls.Length > 0 || write.Span.End > read.SpanStart
            || !buffer.Mentions.TrueForAll(use => use == read || write.Span.Contains(use.Span) || FreshBuffer.IsLength(use) || Uses.NameOf(use.Parent?.Parent?.Parent) == "Return"))
        {
            return false;
        }

        // A read that has a count of its own, other than the whole size, has not simply forgotten this one.
        if (SliceOf(read) is (_, _, { } limit) ? !buffer.IsWholeSize(limit) : CountFor(scene, buffer, read) is null && read.Parent?.Parent is ArgumentListSyntax list
            && list.Arguments.Any(argument => argument.RefKindKeyword.RawKind == 0 && scene.TypeOf(argument.Expression)?.SpecialType == SpecialType.System_Int32))
        {
            return false;
        }

        var isForgotten = scene.Mentions(count, write).TrueForAll(use => write.Span.Contains(use.Span) || Uses.Outermost(write).Parent == use.Parent
            || (Uses.IsComparison(use.Parent) && use.Parent is BinaryExpressionSyntax test && scene.ConstantOf(test.Right) == 0));
        return isForgotten && (scene.Report.Rule != Rules.UnpromisedStack || scene.TypeOf(scene.Node)?.SpecialType == SpecialType.System_String);
    }
}
