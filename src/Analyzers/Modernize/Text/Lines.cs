using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Modernize.Text;

/// <summary>The indentation and line ends of a file, which new text follows.</summary>
internal static class Lines
{
    public static string Indent(SyntaxNode node) => Indent(node.GetFirstToken());

    public static string Indent(SyntaxToken token)
    {
        var line = LineAt(token.SyntaxTree!, token.SpanStart).ToString();
        return line.Substring(0, line.Length - line.TrimStart().Length);
    }

    /// <summary>One level of indentation.</summary>
    public static string Step(SyntaxNode node)
    {
        var own = Indent(node);
        var outer = node.Ancestors().Select(Indent).FirstOrDefault(indent => indent.Length < own.Length);
        return outer is null ? "    " : own.Substring(outer.Length);
    }

    public static string Break(SyntaxTree tree)
    {
        var line = tree.GetText().Lines[0];
        return line.EndIncludingLineBreak - line.End == 2 ? "\r\n" : "\n";
    }

    /// <summary>What goes between this statement and a new one beside it.</summary>
    public static string Separator(SyntaxNode statement, bool isAfter = false) =>
        StartsLine(statement.GetFirstToken()) || (isAfter && EndWithComment(statement.GetLastToken()) > statement.Span.End) ? Break(statement.SyntaxTree) + Indent(statement) : " ";

    public static bool StartsLine(SyntaxToken token) => LineAt(token.SyntaxTree!, token.SpanStart).Start + Indent(token).Length == token.SpanStart;

    public static int EndWithComment(SyntaxToken token) =>
        token.TrailingTrivia.Where(trivia => trivia.IsKind(SyntaxKind.SingleLineCommentTrivia)).Select(trivia => trivia.Span.End).DefaultIfEmpty(token.Span.End).Last();

    /// <summary>The span to delete in order to remove a node: its whole lines, if it has them to itself.</summary>
    public static TextSpan Extent(SyntaxNode node)
    {
        var last = LineAt(node.SyntaxTree, node.Span.End);
        var rest = last.Text!.ToString(TextSpan.FromBounds(node.Span.End, last.End));
        return StartsLine(node.GetFirstToken()) && rest.Trim().Length == 0
            ? TextSpan.FromBounds(LineAt(node.SyntaxTree, node.SpanStart).Start, last.EndIncludingLineBreak)
            : TextSpan.FromBounds(node.SpanStart, last.End - rest.TrimStart().Length);
    }

    private static TextLine LineAt(SyntaxTree tree, int position) => tree.GetText().Lines.GetLineFromPosition(position);
}
