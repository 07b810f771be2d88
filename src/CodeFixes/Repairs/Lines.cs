using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Reads how a file lays out its lines, so that new ones match.</summary>
internal static class Lines
{
    /// <summary>The white space that starts the line on which a node starts.</summary>
    public static string IndentOf(SourceText text, SyntaxNode node) => IndentOf(text.Lines.GetLineFromPosition(node.SpanStart));

    /// <summary>One level of indentation, as the code around a node has it.</summary>
    public static string IndentUnit(SourceText text, SyntaxNode node)
    {
        var inner = IndentOf(text, node);
        var outer = node.Ancestors().Select(ancestor => IndentOf(text, ancestor)).FirstOrDefault(indent => indent.Length < inner.Length);
        return outer is null ? "    " : inner.Substring(outer.Length);
    }

    public static bool StartsLine(SourceText text, SyntaxNode node) => text.Lines.GetLineFromPosition(node.SpanStart).Start + IndentOf(text, node).Length == node.SpanStart;

    public static TextChange WithLineEndsOf(SourceText text, TextChange change)
    {
        var line = text.Lines.GetLineFromPosition(change.Span.Start);
        line = line.End == line.EndIncludingLineBreak ? text.Lines[0] : line;
        return text.ToString(TextSpan.FromBounds(line.End, line.EndIncludingLineBreak)) == "\r\n"
            ? new TextChange(change.Span, change.NewText!.Replace("\r\n", "\n").Replace("\n", "\r\n"))
            : change;
    }

    private static string IndentOf(TextLine line) => new([.. line.ToString().TakeWhile(character => character is ' ' or '\t')]);
}
