using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Replaces <c>Unsafe.SkipInit</c> with an assignment.</summary>
internal static class SkippedVariables
{
    public static IEnumerable<Repair> Initialize(Scene scene)
    {
        if (scene.Finding.Region?.Allocation?.Node() is not { } declaration || !scene.Holds(declaration))
            yield break;
        var variable = scene.Model.GetDeclaredSymbol(declaration, scene.Cancellation);
        var unattended = scene.Finding.Related is null && ZeroIsMeant.Accumulates(scene.Finding.Site.Node()) ? Unattended.IfAlone : Unattended.Never;
        foreach (var call in Terms.FunctionOf(declaration).DescendantNodes().OfType<InvocationExpressionSyntax>())
        {
            if (call is not { Parent: ExpressionStatementSyntax, ArgumentList.Arguments: [{ Expression: var target }] } || scene.SymbolOf(call) is not IMethodSymbol { Name: "SkipInit", TypeArguments: [var type] })
                continue;
            if (!target.Span.Contains(declaration.Span) && (variable is null || !SymbolEqualityComparer.Default.Equals(scene.SymbolOf(target), variable)))
                continue;
            var place = target is DeclarationExpressionSyntax { Type.IsVar: true } inferred ? $"{scene.NameOf(type, call)} {inferred.Designation}" : target.ToString();
            var assignment = $"{place} = {Zeroing.ZeroOf(type)}";
            yield return new($"Use '{assignment}'", unattended, Edits.Replace(call, assignment));
        }
    }
}
