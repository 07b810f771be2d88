using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Modernize.Text;

/// <summary>Replaces a <c>fixed</c> or <c>unsafe</c> statement by its body. The braces stay where a scope is needed.</summary>
internal sealed class Unwrapping
{
    private readonly Printer _printer;
    private readonly StatementSyntax _outermost;
    private readonly List<StatementSyntax> _headers = [];
    private readonly StatementSyntax _body;

    // In "fixed (a) fixed (b) { }" both headers share one body, so the outermost prints them all.
    private Unwrapping(Printer printer, StatementSyntax statement)
    {
        (_printer, _outermost, _body) = (printer, statement, statement);
        for (; printer.Unwrapped.ContainsKey(_body); _body = BodyOf(_body))
            _headers.Add(_body);
    }

    private SyntaxTree Tree => _outermost.SyntaxTree;

    public static void Register(Printer printer, StatementSyntax statement, Func<IReadOnlyList<string>> locals)
    {
        printer.Unwrapped[statement] = locals;

        // The indentation is replaced too, since a body that begins with a directive has none.
        var indent = Lines.StartsLine(statement.GetFirstToken()) ? Lines.Indent(statement) : "";
        printer.Replace(statement.SyntaxTree, TextSpan.FromBounds(statement.SpanStart - indent.Length, statement.Span.End), () => new Unwrapping(printer, statement).Print(indent));
    }

    private static StatementSyntax BodyOf(StatementSyntax header) => (header as FixedStatementSyntax)?.Statement ?? ((UnsafeStatementSyntax)header).Block;

    private static IEnumerable<string> DeclaredNames(SyntaxNode scope, Func<SyntaxNode, bool> entered) => scope.DescendantNodes(entered).Select(node => node switch
    {
        VariableDeclaratorSyntax variable => variable.Identifier.ValueText,
        SingleVariableDesignationSyntax variable => variable.Identifier.ValueText,
        LocalFunctionStatementSyntax function => function.Identifier.ValueText,
        LabeledStatementSyntax label => label.Identifier.ValueText,
        _ => null,
    }).OfType<string>();

    private string Print(string margin)
    {
        var locals = _headers.SelectMany(header => _printer.Unwrapped[header]()).ToList();
        var (indent, lineBreak) = (Lines.Indent(_outermost), Lines.Break(Tree));
        var comments = _headers.SelectMany(header => header.DescendantTrivia(TextSpan.FromBounds(header.SpanStart, BodyOf(header).SpanStart))
            .Where(trivia => trivia.SpanStart > header.SpanStart && trivia.SpanStart < BodyOf(header).SpanStart && trivia.IsKind(SyntaxKind.SingleLineCommentTrivia)));
        var opening = comments.Select(comment => comment.ToString()).Concat(locals).ToList();

        var block = _body as BlockSyntax;
        var span = block is null ? _body.Span : TextSpan.FromBounds(block.OpenBraceToken.Span.End, block.CloseBraceToken.SpanStart);
        var first = block is null ? _body : block.Statements.FirstOrDefault();
        var inner = first is not null && Lines.StartsLine(first.GetFirstToken()) ? Lines.Indent(first) : indent;
        var quoted = _printer.Quote(Tree, span).TrimEnd();
        var content = quoted.TrimStart();
        var isFlush = content.StartsWith("#", StringComparison.Ordinal) && quoted.EndsWith("\n" + content, StringComparison.Ordinal);
        string Indented(string to) => string.Concat(opening.Select(line => to + line + lineBreak)) + (isFlush ? "" : to) + Reindent(content, inner, to);

        var isInList = _outermost.Parent is BlockSyntax or SwitchSectionSyntax;
        var endsInComment = block is not null && block.CloseBraceToken.GetPreviousToken().TrailingTrivia.Concat(block.CloseBraceToken.LeadingTrivia)
            .Any(trivia => trivia.Kind() is not (SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia));
        var next = _outermost.GetLastToken().GetNextToken();
        var sharesLine = !Lines.StartsLine(_outermost.GetFirstToken()) || (!next.IsKind(SyntaxKind.None) && !Lines.StartsLine(next));
        var needsBraces = isInList ? Collides(locals) || (sharesLine && (endsInComment || content.StartsWith("#", StringComparison.Ordinal)))
            : block is not null || opening.Count > 0 || _body is IfStatementSyntax;
        if (!needsBraces && margin != indent && !opening.Exists(line => line.Contains("//")))
            return string.Join(" ", opening.Append(Reindent(content, inner, indent)));
        if (!needsBraces)
            return margin == indent ? Indented(indent) : Indented(indent).TrimStart();
        if (block is not null && opening.Count == 0)
            return margin + _printer.Quote(block);
        var deeper = inner.Length > indent.Length ? inner : indent + Lines.Step(_outermost);
        return margin + "{" + lineBreak + Indented(deeper) + lineBreak + indent + "}";
    }

    private string Reindent(string content, string from, string to)
    {
        // The white space in a string that spans lines is part of its value.
        if (_body.DescendantTokens().Any(token => token.Text.IndexOf('\n') >= 0))
            return content;
        return content.Replace("\n" + from, "\n" + to);
    }

    /// <summary>Whether the body's locals would change their meaning or their lifetime in the enclosing block.</summary>
    private bool Collides(List<string> locals)
    {
        if (_body is BlockSyntax block && block.Statements.Any(statement => statement is LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 }))
            return true;
        bool IsHoisted(SyntaxNode node) => node == _body || (node is StatementSyntax statement && _printer.Unwrapped.ContainsKey(statement))
            || (node.Parent is StatementSyntax parent && _printer.Unwrapped.ContainsKey(parent))
            || node is not (BlockSyntax or ForStatementSyntax or CommonForEachStatementSyntax or FixedStatementSyntax or AnonymousFunctionExpressionSyntax);
        var pins = _outermost.DescendantNodesAndSelf(IsHoisted).OfType<FixedStatementSyntax>().Where(_printer.Unwrapped.ContainsKey).ToList();
        var printed = locals.Concat(pins.Except(_headers).SelectMany(pin => _printer.Unwrapped[pin]())).ToList();
        var gone = pins.SelectMany(pin => pin.Declaration.Variables).Select(variable => variable.Identifier.ValueText)
            .Where(name => !printed.Exists(local => local.Contains($" {name} = ")));
        HashSet<string> names = [.. DeclaredNames(_outermost, IsHoisted).Except(gone)];
        var scope = _outermost.Parent is SwitchSectionSyntax section ? section.Parent! : _outermost.Parent!;
        return names.Count > 0 && (scope.DescendantTokens(node => node != _outermost).Any(token => token.IsKind(SyntaxKind.IdentifierToken) && names.Contains(token.ValueText))
            || Facts.InactiveCode.Tokens(scope).Any(token => !_outermost.Span.Contains(token.Span) && names.Contains(token.ValueText)));
    }
}
