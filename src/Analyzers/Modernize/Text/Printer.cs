using System.Collections.Immutable;
using System.Text;
using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Modernize.Text;

/// <summary>
/// Collects replacements and turns them into text changes. A replacement is printed only after all are known, and quotes
/// the source through the printer, so rewrites nest: in <c>a[b[i]]</c> each pointer may belong to another one.
/// </summary>
internal sealed class Printer(Codebase codebase)
{
    private readonly Dictionary<SyntaxTree, SortedList<TextSpan, Edit>> _edits = [];
    private readonly Dictionary<SyntaxNode, Lazy<Code>> _expressions = [];
    private readonly Dictionary<SyntaxToken, List<Func<string>>> _insertions = [];

    public Codebase Codebase => codebase;

    public Names Names { get; } = new(codebase);

    /// <summary>The <c>fixed</c> and <c>unsafe</c> statements that give way to their bodies, each with the locals that take its place.</summary>
    public Dictionary<StatementSyntax, Func<IReadOnlyList<string>>> Unwrapped { get; } = [];

    /// <summary>Expressions of type <c>long</c> that are printed as <c>int</c>.</summary>
    public HashSet<ExpressionSyntax> Narrowed { get; } = [];

    /// <summary>The first replacement of a span stands.</summary>
    public void Replace(SyntaxTree tree, TextSpan span, Func<string> text)
    {
        if (!_edits.TryGetValue(tree, out var edits))
            _edits[tree] = edits = new(Comparer<TextSpan>.Create((a, b) => a.Start != b.Start ? a.Start - b.Start : b.Length - a.Length));
        if (!edits.ContainsKey(span))
            edits.Add(span, new Edit(text));
    }

    public void Replace(SyntaxNode node, Func<string> text) => Replace(node.SyntaxTree, node.Span, text);

    public void InsertAfter(SyntaxToken token, Func<string> text)
    {
        if (!_insertions.TryGetValue(token, out var texts))
            _insertions[token] = texts = [];
        texts.Add(text);
        var span = TextSpan.FromBounds(token.SpanStart, Lines.EndWithComment(token));
        Replace(token.SyntaxTree!, span, () => token.SyntaxTree!.GetText().ToString(span) + string.Concat(texts.Select(inserted => inserted())));
    }

    /// <summary>Replaces an expression, with as many parentheses as the new one needs.</summary>
    public void Substitute(ExpressionSyntax expression, Func<Code> code)
    {
        var printed = _expressions[expression.Bare()] = new Lazy<Code>(code, LazyThreadSafetyMode.None);
        var outer = expression.WithParentheses();
        var keepsParentheses = outer != expression && outer.Parent is ExpressionSyntax and not AssignmentExpressionSyntax && expression is not CastExpressionSyntax;
        Replace(outer, () => printed.Value.In(keepsParentheses && Code.RankAt(outer) < Rank.Unary ? Rank.Unary : Code.RankAt(outer)));
    }

    public Code Of(ExpressionSyntax expression)
    {
        expression = expression.Bare();
        return _expressions.TryGetValue(expression, out var code) ? code.Value : new Code(Quote(expression), Code.RankOf(expression));
    }

    public string Quote(SyntaxNode node) => Quote(node.SyntaxTree, node.Span);

    public string Quote(SyntaxTree tree, TextSpan span)
    {
        var source = tree.GetText();
        var text = new StringBuilder();
        var position = span.Start;
        foreach (var change in Outermost(tree, span))
        {
            text.Append(source.ToString(TextSpan.FromBounds(position, change.Span.Start))).Append(change.NewText);
            position = change.Span.End;
        }

        return text.Append(source.ToString(TextSpan.FromBounds(position, span.End))).ToString();
    }

    public ImmutableDictionary<SyntaxTree, ImmutableArray<TextChange>> Changes()
    {
        var changes = _edits.Keys.ToDictionary(tree => tree, tree => Outermost(tree, new TextSpan(0, tree.Length)).ToList());
        foreach (var file in changes)
        {
            ObstacleException.Require(!codebase.IsGenerated(file.Key), "generated code would change");
            file.Value.ForEach(change => RequireComments(file.Key, change));
        }

        return changes.ToImmutableDictionary(file => file.Key, file => Names.Usings(file.Key).Concat(file.Value).OrderBy(change => change.Span.Start).ToImmutableArray());
    }

    private static void RequireComments(SyntaxTree tree, TextChange change)
    {
        if (tree.GetText().ToString(change.Span).IndexOfAny(['/', '#']) < 0)
            return;
        foreach (var trivia in tree.GetRoot().DescendantTrivia(change.Span))
        {
            if (!change.Span.Contains(trivia.Span) || trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia or SyntaxKind.DisabledTextTrivia)
                continue;
            var isKept = trivia.ToString().Split('\n').All(line => change.NewText!.Contains(line.Trim()));
            ObstacleException.Require(isKept, "a comment or directive would be lost");
        }
    }

    private IEnumerable<TextChange> Outermost(SyntaxTree tree, TextSpan within)
    {
        if (!_edits.TryGetValue(tree, out var edits))
            yield break;
        int first = 0, last = edits.Count;
        while (first < last)
        {
            var middle = (first + last) / 2;
            (first, last) = edits.Keys[middle].Start < within.Start ? (middle + 1, last) : (first, middle);
        }

        for (int i = first, position = within.Start; i < edits.Count && edits.Keys[i].Start < within.End; i++)
        {
            var (span, edit) = (edits.Keys[i], edits.Values[i]);
            if (span.End > within.End || span.End <= position || edit.IsPrinting)
                continue;
            ObstacleException.Require(span.Start >= position, "two changes overlap");
            position = span.End;
            yield return new TextChange(span, edit.Print());
        }
    }

    private sealed class Edit(Func<string> print)
    {
        private string? _text;

        public bool IsPrinting { get; private set; }

        public string Print()
        {
            IsPrinting = true;
            _text ??= print();
            IsPrinting = false;
            return _text;
        }
    }
}
