using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>
/// Decides whether code plainly counts on zeros. Zeroing silences every one of these warnings, also where the fault
/// is a missing branch or a product that should start at 1, so a machine may apply it only here.
/// </summary>
internal static class ZeroIsMeant
{
    public static bool For(Scene scene, FreshBuffer buffer, Gap gap, WrittenPart? part)
    {
        if (Terms.FunctionOf(buffer.Statement) != Terms.FunctionOf(scene.Node))
            return false;
        var earlier = buffer.UsesBefore(scene.Node);

        // The compiler zeroes it today, and no branch, loop or count suggests that something else was meant to be there. Text is not padded with zeros.
        var isPadded = gap.IsAllThatIsWritten || (part is { IsCopy: true } && earlier.Count == 1 && buffer.IsBeside(part.Write.Parent));
        if (scene.Report.Rule == Rules.UnpromisedStack && isPadded && scene.TypeOf(scene.Node)?.SpecialType != SpecialType.System_String)
            return true;
        var read = scene.Finding.Site.Node();
        return earlier.Count == 0 && scene.Finding.Related is null && (Accumulates(read) || IsSetOfMarks(scene, buffer, read));
    }

    /// <summary>Whether an element or a variable is updated by an operator for which zero is the neutral start.</summary>
    public static bool Accumulates(SyntaxNode place) => Uses.IsWritten(place) && Uses.Outermost(place).Parent?.Kind() is SyntaxKind.AddAssignmentExpression or SyntaxKind.SubtractAssignmentExpression
        or SyntaxKind.OrAssignmentExpression or SyntaxKind.ExclusiveOrAssignmentExpression
        or SyntaxKind.PreIncrementExpression or SyntaxKind.PostIncrementExpression or SyntaxKind.PreDecrementExpression or SyntaxKind.PostDecrementExpression;

    // if (seen[x]) return; seen[x] = true;
    private static bool IsSetOfMarks(Scene scene, FreshBuffer buffer, SyntaxNode read)
    {
        var elements = buffer.Mentions.Select(mention => mention.Parent).OfType<ElementAccessExpressionSyntax>().ToList();
        var writes = elements.FindAll(Uses.IsWritten);
        return elements.Contains(read) && writes.Count > 0 && !elements.Exists(element => HasOtherSentinel(scene, element)) && writes.TrueForAll(write => Accumulates(write) || Marks(scene, write));
    }

    private static bool Marks(Scene scene, ExpressionSyntax write) => write.Parent is AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Right: var mark }
        && (mark.IsKind(SyntaxKind.TrueLiteralExpression) || scene.ConstantOf(mark) == 1);

    private static bool HasOtherSentinel(Scene scene, ExpressionSyntax element) => element.Parent is BinaryExpressionSyntax test && Uses.IsComparison(test) && scene.ConstantOf(test.Right) < 0;
}
