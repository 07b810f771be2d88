using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Adds and removes whole statements, and moves them into or out of a block.</summary>
internal static class Statements
{
    /// <summary>The statements that follow one in its block, without the local functions at the end.</summary>
    public static List<StatementSyntax> After(StatementSyntax statement) => statement.Parent is BlockSyntax block
        ? [.. block.Statements.Skip(block.Statements.IndexOf(statement) + 1).Reverse().SkipWhile(later => later is LocalFunctionStatementSyntax).Reverse()]
        : [];

    public static bool HasOwnLines(Scene scene, SyntaxNode statement) => Lines.StartsLine(scene.Text, statement) && statement.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia);

    /// <summary>Puts lines after a statement, in braces with it where it stands alone under an <c>if</c> or a loop.</summary>
    public static TextChange[] Append(Scene scene, StatementSyntax statement, string[] lines)
    {
        if (Edits.After(scene, statement, lines) is [_, ..] after)
            return after;
        return lines is [var line] && !statement.ToString().Contains('\n') && Edits.Before(scene, statement, statement.ToString()) is [_, ..] before ? [.. before, Edits.Replace(statement, line)] : [];
    }

    /// <summary>Removes a statement of a block, and its line unless a comment is on it.</summary>
    public static TextChange Remove(Scene scene, StatementSyntax statement)
    {
        var rest = statement.GetTrailingTrivia();
        if (HasOwnLines(scene, statement) && rest.All(IsBlank))
            return new(TextSpan.FromBounds(scene.Text.Lines.GetLineFromPosition(statement.SpanStart).Start, statement.FullSpan.End), "");
        return new(TextSpan.FromBounds(statement.SpanStart, rest is [{ RawKind: (int)SyntaxKind.WhitespaceTrivia } space, ..] ? space.Span.End : statement.Span.End), "");
    }

    /// <summary>Leaves the statements of a block in place of the statement that owns it. Empty where a comment would be lost.</summary>
    public static TextChange[] Unwrap(Scene scene, StatementSyntax owner, BlockSyntax block)
    {
        if (owner.Parent is not BlockSyntax || block.Statements is not [var first, ..] || block.Statements[^1] is not { } last)
            return [];
        var (opening, closing) = (TextSpan.FromBounds(owner.SpanStart, first.SpanStart), TextSpan.FromBounds(last.Span.End, owner.Span.End));
        if (!owner.DescendantTrivia().Where(trivia => opening.Contains(trivia.Span) || closing.Contains(trivia.Span)).All(IsBlank))
            return [];
        var (indent, extra) = (Lines.IndentOf(scene.Text, first), Lines.IndentOf(scene.Text, first).Length - Lines.IndentOf(scene.Text, owner).Length);
        var starts = LineStarts(scene, first.SpanStart, last)
            .Where(start => start > first.SpanStart && extra > 0 && scene.Text.Lines.GetLineFromPosition(start).ToString().StartsWith(indent, StringComparison.Ordinal));
        return [new(opening, ""), .. starts.Select(start => new TextChange(new(start, extra), "")), new(closing, "")];
    }

    /// <summary>Turns a declaration into <c>fixed (…)</c> around the rest of its block. Empty where that cannot be done.</summary>
    public static TextChange[] Pin(Scene scene, StatementSyntax declaration, string[] before, string pinned, params string[] inside)
    {
        if (After(declaration) is not [.., var last] || !CanEnclose(declaration, last))
            return [];
        var (indent, unit) = (Lines.IndentOf(scene.Text, declaration), Lines.IndentUnit(scene.Text, declaration));
        string[] header = [.. before, $"fixed ({pinned})"];
        if (!HasOwnLines(scene, declaration) || !HasOwnLines(scene, last))
            return [Edits.Replace(declaration, string.Join(" ", [.. header, "{", .. inside])), Edits.Insert(last.Span.End, " }")];
        var opening = $"{indent}{{\n{string.Concat(inside.Select(line => $"{indent}{unit}{line}\n"))}";
        var body = AfterBlankLines(After(declaration)[0]);
        return [Edits.Replace(declaration, string.Join("\n" + indent, header)), new(TextSpan.FromBounds(declaration.FullSpan.End, body), opening), .. Enclose(scene, body, last, indent, unit)];
    }

    /// <summary>Moves the rest of the block into a <c>fixed</c>. Empty where that cannot be done.</summary>
    public static TextChange[] Extend(Scene scene, FixedStatementSyntax pin)
    {
        var (outer, body) = (pin, pin.Statement);
        while (outer.Parent is FixedStatementSyntax stacked)
            outer = stacked;
        while (body is FixedStatementSyntax stacked)
            body = stacked.Statement;
        if (After(outer) is not [.., var last] || !CanEnclose(outer, last))
            return [];

        var (indent, unit) = (Lines.IndentOf(scene.Text, outer), Lines.IndentUnit(scene.Text, outer));
        var isLaidOut = HasOwnLines(scene, outer) && HasOwnLines(scene, last);
        if (body is not BlockSyntax { CloseBraceToken: var brace })
        {
            return isLaidOut && Lines.StartsLine(scene.Text, body)
                ? [Edits.Insert(body.FullSpan.Start, indent + "{\n"), .. Enclose(scene, outer.FullSpan.End, last, indent, unit)]
                : [Edits.Insert(body.SpanStart, "{ "), Edits.Insert(last.Span.End, " }")];
        }

        var line = scene.Text.Lines.GetLineFromPosition(brace.SpanStart);
        var previous = brace.GetPreviousToken();
        var gap = previous.TrailingTrivia.Concat(brace.LeadingTrivia).All(IsBlank) ? previous.Span.End : brace.SpanStart;
        return isLaidOut && line.ToString().Trim() == "}"
            ? [new(line.SpanIncludingLineBreak, ""), .. Enclose(scene, outer.FullSpan.End, last, indent, unit)]
            : [new(TextSpan.FromBounds(gap, brace.Span.End), ""), Edits.Insert(last.Span.End, " }")];
    }

    public static bool IsBlank(SyntaxTrivia trivia) => trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia;

    private static int AfterBlankLines(StatementSyntax statement) => statement.GetLeadingTrivia().TakeWhile(IsBlank)
        .Where(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia)).Select(trivia => trivia.Span.End).DefaultIfEmpty(statement.FullSpan.Start).Last();

    // Under other symbols, an '#if' could leave the new braces unmatched, or its own code outside them.
    private static bool CanEnclose(StatementSyntax first, StatementSyntax last) =>
        !first.Parent!.DescendantTrivia().Any(trivia => trivia.SpanStart > first.SpanStart && trivia.Kind() is SyntaxKind.IfDirectiveTrivia or SyntaxKind.ElseDirectiveTrivia or SyntaxKind.EndIfDirectiveTrivia)
        && !last.ContainsDiagnostics;

    private static IEnumerable<TextChange> Enclose(Scene scene, int start, StatementSyntax last, string indent, string unit) =>
        [.. LineStarts(scene, start, last).Select(position => Edits.Insert(position, unit)), Edits.Insert(last.FullSpan.End, indent + "}\n")];

    /// <summary>The lines up to the end of a statement whose indentation may change: not those inside a literal, nor empty ones.</summary>
    private static IEnumerable<int> LineStarts(Scene scene, int start, StatementSyntax last)
    {
        var lines = scene.Text.Lines;
        foreach (var line in lines.Skip(lines.IndexOf(start)).TakeWhile(line => line.Start < last.Span.End))
        {
            var token = last.SyntaxTree.GetRoot(scene.Cancellation).FindToken(line.Start);
            var isInLiteral = token.Span.Contains(line.Start - 1) || token.Parent!.AncestorsAndSelf().Any(node => node is InterpolatedStringExpressionSyntax && node.SpanStart < line.Start);
            if (!isInLiteral && line.ToString().Trim().Length > 0 && scene.Text[line.Start] != '#')
                yield return line.Start;
        }
    }
}
