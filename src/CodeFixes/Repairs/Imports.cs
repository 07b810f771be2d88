using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Adds <c>using</c> directives among the file's own, in their order.</summary>
internal static class Imports
{
    public static IEnumerable<TextChange> Add(SemanticModel model, SyntaxNode user, string[] namespaces, CancellationToken cancellation)
    {
        var missing = namespaces.Distinct().Where(name => !IsInScope(model, user, name, cancellation)).OrderBy(SortKey, StringComparer.Ordinal).ToList();
        if (missing.Count == 0)
            return [];

        var text = model.SyntaxTree.GetText(cancellation);
        var root = model.SyntaxTree.GetCompilationUnitRoot(cancellation);
        var usings = user.Ancestors().OfType<BaseNamespaceDeclarationSyntax>().Select(scope => scope.Usings).Append(root.Usings)
            .Select(list => list.Where(directive => directive is { Alias: null, StaticKeyword.RawKind: 0, GlobalKeyword.RawKind: 0 } && !IsConditional(directive)).ToList())
            .FirstOrDefault(list => list.Count > 0);
        if (usings is not null)
            return missing.Select(name => Among(text, usings, name));

        var lines = string.Concat(missing.Select(name => $"using {name};\n"));
        var last = root.Externs.Concat<SyntaxNode>(root.Usings.Where(directive => directive.GlobalKeyword.RawKind != 0)).LastOrDefault();
        return [last is null ? Edits.Insert(AfterHeader(root), lines + "\n") : Edits.Insert(last.FullSpan.End, lines)];
    }

    private static TextChange Among(SourceText text, List<UsingDirectiveSyntax> usings, string name) =>
        usings.Find(directive => string.CompareOrdinal(SortKey(directive.Name?.ToString() ?? ""), SortKey(name)) > 0) is { } next
            ? Edits.Insert(next.SpanStart, $"using {name};\n{Lines.IndentOf(text, next)}")
            : Edits.Insert(usings[^1].FullSpan.End, $"{Lines.IndentOf(text, usings[^1])}using {name};\n");

    private static bool IsInScope(SemanticModel model, SyntaxNode user, string name, CancellationToken cancellation) =>
        (model.GetEnclosingSymbol(user.SpanStart, cancellation)?.ContainingNamespace?.ToDisplayString() + ".").StartsWith(name + ".", StringComparison.Ordinal)
        || model.GetImportScopes(user.SpanStart, cancellation).SelectMany(scope => scope.Imports).Any(import => import.NamespaceOrType.ToDisplayString() == name);

    private static bool IsConditional(UsingDirectiveSyntax directive) =>
        directive.SyntaxTree.GetRoot().DescendantTrivia(TextSpan.FromBounds(0, directive.SpanStart)).Where(trivia => trivia.SpanStart < directive.SpanStart)
            .Sum(trivia => trivia.Kind() switch { SyntaxKind.IfDirectiveTrivia => 1, SyntaxKind.EndIfDirectiveTrivia => -1, _ => 0 }) > 0;

    /// <summary>Past a licence header and any <c>#define</c>, but before the comments and conditions that belong to the first declaration.</summary>
    private static int AfterHeader(CompilationUnitSyntax root)
    {
        var position = 0;
        foreach (var trivia in root.GetLeadingTrivia().TakeWhile(trivia => !trivia.IsKind(SyntaxKind.IfDirectiveTrivia)))
        {
            var isBlankLine = trivia.IsKind(SyntaxKind.EndOfLineTrivia) && trivia.GetLocation().GetLineSpan().StartLinePosition.Character == 0;
            if (isBlankLine || trivia.Kind() is SyntaxKind.DefineDirectiveTrivia or SyntaxKind.UndefDirectiveTrivia or SyntaxKind.ShebangDirectiveTrivia)
                position = trivia.FullSpan.End;
        }

        return position;
    }

    private static string SortKey(string name) => (name == "System" || name.StartsWith("System.", StringComparison.Ordinal) ? "0" : "1") + name;
}
