using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Modernize;

/// <summary>One change that is made whole or not at all. Any number of them can be written with one printer.</summary>
/// <param name="Anchor">The node that the diagnostic belongs to.</param>
/// <param name="Title">The text for the editor's menu.</param>
internal sealed record Rewrite(DiagnosticDescriptor Rule, SyntaxNode Anchor, Location Location, string Message, string Title, Action<Printer> Write)
{
    private const int MaxExcerpt = 48;

    public static string Excerpt(SyntaxNode node) =>
        string.Join(" ", node.ToString().Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)) is var text && text.Length > MaxExcerpt ? text.Substring(0, MaxExcerpt) + "..." : text;

    /// <summary>Prints it once, since some obstacles, such as a missing API, show only then.</summary>
    public Rewrite Rehearsed(Codebase codebase)
    {
        var printer = new Printer(codebase);
        Write(printer);
        printer.Changes();
        return this;
    }
}
