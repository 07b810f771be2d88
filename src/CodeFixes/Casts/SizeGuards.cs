using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Turns round a test of <c>sizeof(T)</c> that lets in the types which it should keep out.</summary>
internal static class SizeGuards
{
    public static IEnumerable<Repair> Reverse(Scene scene)
    {
        var access = scene.Finding.Site.Node();
        if (!scene.Holds(access))
            yield break;
        foreach (var test in Terms.FunctionOf(access).DescendantNodes().OfType<BinaryExpressionSyntax>().Where(test => Uses.IsComparison(test) && test.Span.End <= access.SpanStart).Reverse())
        {
            var mirrored = test.OperatorToken.Text switch { "<" => ">", "<=" => ">=", ">" => "<", ">=" => "<=", _ => null };
            if (mirrored is not null && (IsSizeOfTypeParameter(scene, test.Left) || IsSizeOfTypeParameter(scene, test.Right)))
                yield return new($"Test '{test.Left} {mirrored} {test.Right}'", Unattended.Never, Edits.Replace(test.OperatorToken, mirrored));
        }
    }

    private static bool IsSizeOfTypeParameter(Scene scene, ExpressionSyntax side) => side is SizeOfExpressionSyntax size
        ? scene.TypeOf(size.Type) is ITypeParameterSymbol
        : scene.SymbolOf(side) is IMethodSymbol { Name: "SizeOf", TypeArguments: [ITypeParameterSymbol] };
}
