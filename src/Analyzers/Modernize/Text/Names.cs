using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Modernize.Text;

/// <summary>Hands out unused variable names, and names of types along with the <c>using</c> directives that they need.</summary>
internal sealed class Names(Codebase codebase)
{
    private readonly Dictionary<SyntaxNode, HashSet<string>> _taken = [];
    private readonly Dictionary<SyntaxTree, SortedSet<string>> _namespaces = [];

    /// <summary>The first candidate that nothing in the scope mentions, or else the last with a number.</summary>
    public string Fresh(SyntaxNode scope, params string[] candidates) =>
        Unused(scope, candidates.Concat(Enumerable.Range(2, 10_000).Select(number => candidates[candidates.Length - 1] + number)))!;

    public string? Unused(SyntaxNode scope, IEnumerable<string> candidates)
    {
        if (!_taken.TryGetValue(scope, out var taken))
            _taken[scope] = taken = [.. scope.DescendantTokens().Concat(InactiveCode.Tokens(scope)).Select(token => token.ValueText)];
        return candidates.Where(name => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None).FirstOrDefault(taken.Add);
    }

    public string Of(ITypeSymbol type, SyntaxNode at) => type.ToMinimalDisplayString(codebase.Model(at), at.SpanStart);

    /// <summary>The name of a framework type, without type arguments.</summary>
    public string Framework(string metadataName, SyntaxNode at)
    {
        var type = codebase.Framework.Type(metadataName);
        ObstacleException.Require(type is not null, "the target framework lacks " + metadataName);
        var visible = codebase.Model(at).LookupSymbols(at.SpanStart, name: type.Name).Where(symbol => symbol is not INamedTypeSymbol other || other.Arity == type.Arity).ToList();
        var space = type.ContainingNamespace.ToDisplayString();
        if (visible.Count == 0)
            Import(space, at.SyntaxTree);
        return visible.TrueForAll(symbol => symbol.Is(type)) ? type.Name : $"{space}.{type.Name}";
    }

    public string Attribute(string metadataName, SyntaxNode at)
    {
        var name = Framework(metadataName, at);
        return name.Substring(0, name.Length - "Attribute".Length);
    }

    public string Span(ITypeSymbol element, bool isReadOnly, SyntaxNode at)
    {
        ObstacleException.Require(at.Speaks(LanguageVersion.CSharp7_2), "spans need C# 7.2");
        return $"{Framework(isReadOnly ? Facts.Framework.ReadOnlySpan : Facts.Framework.Span, at)}<{Of(element, at)}>";
    }

    public IEnumerable<TextChange> Usings(SyntaxTree tree)
    {
        if (!_namespaces.TryGetValue(tree, out var namespaces))
            return [];
        var root = tree.GetCompilationUnitRoot();
        var lineBreak = Lines.Break(tree);
        var existing = (root is { Usings.Count: 0, Members: [BaseNamespaceDeclarationSyntax only] } ? only.Usings : root.Usings)
            .Where(directive => directive is { Alias: null, StaticKeyword.RawKind: 0, GlobalKeyword.RawKind: 0 } && !IsConditional(root, directive.SpanStart)).ToList();
        if (existing.Count == 0)
            return [new TextChange(new TextSpan(Top(root), 0), string.Concat(namespaces.Select(space => $"using {space};{lineBreak}")) + lineBreak)];
        return namespaces.Select(space =>
        {
            var next = existing.Find(directive => directive.Name?.ToString() is { } name && (!name.StartsWith("System", StringComparison.Ordinal) || string.CompareOrdinal(name, space) > 0));
            var last = existing[existing.Count - 1];
            return next is not null
                ? (Position: next.SpanStart, Text: $"using {space};{Lines.Separator(next)}")
                : (Position: Lines.EndWithComment(last.SemicolonToken), Text: $"{lineBreak}{Lines.Indent(last)}using {space};");
        }).GroupBy(insertion => insertion.Position, (position, all) => new TextChange(new TextSpan(position, 0), string.Concat(all.Select(insertion => insertion.Text))));
    }

    private static bool IsConditional(SyntaxNode root, int position)
    {
        var depth = 0;
        for (var directive = root.GetFirstDirective(); directive?.SpanStart < position; directive = directive.GetNextDirective())
            depth += directive is IfDirectiveTriviaSyntax ? 1 : directive is EndIfDirectiveTriviaSyntax ? -1 : 0;
        return depth > 0;
    }

    /// <summary>The place for a file's first <c>using</c>: below what must precede it, and below a header that a blank line sets off.</summary>
    private static int Top(CompilationUnitSyntax root)
    {
        if (root.Externs.Concat<SyntaxNode>(root.Usings.Where(directive => directive.GlobalKeyword.RawKind != 0)).LastOrDefault() is { } leading)
            return leading.FullSpan.End;
        var lines = root.SyntaxTree.GetText().Lines;
        return root.GetLeadingTrivia().Where(trivia => !IsConditional(root, trivia.FullSpan.End)
                && (trivia.IsDirective || (trivia.IsKind(SyntaxKind.EndOfLineTrivia) && lines.GetLineFromPosition(trivia.SpanStart).Span.IsEmpty)))
            .Select(trivia => trivia.FullSpan.End).LastOrDefault();
    }

    private void Import(string space, SyntaxTree tree)
    {
        if (!_namespaces.TryGetValue(tree, out var namespaces))
            _namespaces[tree] = namespaces = new(StringComparer.Ordinal);
        namespaces.Add(space);
    }
}
