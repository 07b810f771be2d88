using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Tests.Differential;

/// <summary>Takes pieces out of a program for as long as execution still contradicts a verdict of the same kind.</summary>
internal static class Shrinker
{
    public static async Task<string> Describe(Outcome outcome)
    {
        while (await Shrink(outcome) is { } smaller)
            outcome = smaller;
        return $"'{outcome.Claim.Access}' is judged {outcome.Claim.Verdict}, but {outcome.Contradiction()}. {outcome.Claim.Message}\n{outcome.Program}\n";
    }

    private static async Task<Outcome?> Shrink(Outcome outcome)
    {
        foreach (var candidates in Smaller(outcome.Program).Chunk(12))
        {
            var compilation = Trial.Compile(candidates);
            var broken = compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Select(diagnostic => diagnostic.Location.SourceTree).ToHashSet();
            var outcomes = await Trial.Run([.. candidates.Zip(compilation.SyntaxTrees).Where(pair => !broken.Contains(pair.Second)).Select(pair => pair.First)]);
            if (outcomes.FirstOrDefault(other => other.Claim.Verdict == outcome.Claim.Verdict && other.Contradiction() is not null) is { } smaller)
                return smaller;
        }

        return null;
    }

    /// <summary>The programs that are one step smaller, the smallest first. The constructor stays, since it is how inputs reach the fields.</summary>
    private static IEnumerable<string> Smaller(string program)
    {
        var type = SyntaxFactory.ParseCompilationUnit(Sources.InClass(program)).Members.OfType<ClassDeclarationSyntax>().Single();
        var candidates =
            from node in type.DescendantNodes(node => node is not ConstructorDeclarationSyntax)
            let start = node.SpanStart - type.Members.FullSpan.Start
            from text in Replacements(node)
            select program.Remove(start, node.Span.Length).Insert(start, text);
        return candidates.Distinct().OrderBy(candidate => candidate.Length);
    }

    private static IEnumerable<string> Replacements(SyntaxNode node) => node switch
    {
        StatementSyntax { Parent: BlockSyntax or SwitchSectionSyntax } =>
            node.DescendantNodesAndSelf(inner => inner is not BlockSyntax).OfType<BlockSyntax>().Select(block => block.Statements.ToString()).Append(""),
        MethodDeclarationSyntax { Identifier.Text: not "Run" } or ElseClauseSyntax => [""],
        BinaryExpressionSyntax binary => [binary.Left.ToString(), binary.Right.ToString()],
        ConditionalExpressionSyntax choice => [choice.WhenTrue.ToString(), choice.WhenFalse.ToString()],
        _ => [],
    };
}
