using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Lifetimes;

/// <summary>Repairs for address arithmetic that loses half an address, or mixes two buffers.</summary>
internal static class Addresses
{
    private const int MaxHops = 8;

    public static IEnumerable<Repair> KeepWhole(Scene scene)
    {
        if (scene.Finding.Site.Node() is not CastExpressionSyntax cut || scene.TypeOf(cut) is not { } narrow || HasNarrowMask(scene, cut))
            yield break;
        var isSigned = narrow.SpecialType == SpecialType.System_Int32;
        var holder = cut.Ancestors().FirstOrDefault(node => node is not (BinaryExpressionSyntax or ParenthesizedExpressionSyntax or EqualsValueClauseSyntax or VariableDeclaratorSyntax));
        var declared = holder is VariableDeclarationSyntax { Variables.Count: 1, Type: { IsVar: false } type } && SymbolEqualityComparer.Default.Equals(scene.TypeOf(type), narrow) ? type : null;

        // 'nint' needs C# 9, and the trial rejects it before that.
        foreach (var wide in isSigned ? (string[])["nint", "long"] : ["nuint", "ulong"])
        {
            TextChange[] changes = declared is null ? [Edits.Replace(cut.Type, wide)] : [Edits.Replace(declared, wide), Edits.Replace(cut.Type, wide)];
            yield return new($"Cast to '{wide}'", Unattended.IfAlone, changes) { Group = "width" };
        }
    }

    /// <summary>Swaps one side for a pointer into the buffer of the other. Which side is wrong is a guess.</summary>
    public static IEnumerable<Repair> MeasureFromOwnStart(Scene scene)
    {
        if (scene.Finding.Site.Node() is not BinaryExpressionSyntax measure || !scene.Holds(measure))
            yield break;
        var (kept, swapped) = measure.IsKind(SyntaxKind.SubtractExpression) ? (measure.Left, measure.Right) : (measure.Right, measure.Left);
        if (StartOf(scene, kept) is not { } start)
            yield break;

        // A difference is measured from the start of a buffer, and a loop compares its cursor.
        var pointers = scene.Model.LookupSymbols(measure.SpanStart).OfType<ILocalSymbol>().Where(local => local.Type is IPointerTypeSymbol)
            .Select(local => local.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(scene.Cancellation)).OfType<VariableDeclaratorSyntax>().OrderBy(variable => variable.SpanStart);
        var rivals = measure.IsKind(SyntaxKind.SubtractExpression) ? [start] : pointers.Where(variable =>
            variable.Initializer is { } initializer && StartOf(scene, initializer.Value) == start && scene.Mentions(variable).Exists(Locals.MayChange));
        foreach (var name in rivals.Select(variable => variable.Identifier.Text).Where(name => name != kept.ToString()))
            yield return new($"Use '{name}' in place of '{Quotes.Text(swapped)}'", Unattended.Never, Edits.Replace(swapped, name));
    }

    // '& ~15u' would go on cutting the address, with nothing left to warn of it.
    private static bool HasNarrowMask(Scene scene, SyntaxNode cut) => Terms.FunctionOf(cut).DescendantNodes().OfType<ExpressionSyntax>().Any(mask =>
        Uses.Outermost(mask).Parent?.Kind() is SyntaxKind.BitwiseAndExpression or SyntaxKind.AndAssignmentExpression && !mask.Span.Contains(cut.Span)
        && scene.TypeOf(mask)?.SpecialType == SpecialType.System_UInt32 && (scene.ConstantOf(mask) > int.MaxValue || mask.IsKind(SyntaxKind.BitwiseNotExpression)));

    /// <summary>The first pointer that an address was derived from.</summary>
    private static VariableDeclaratorSyntax? StartOf(Scene scene, ExpressionSyntax? address)
    {
        VariableDeclaratorSyntax? start = null;
        for (var hops = 0; hops < MaxHops && address is not null; hops++)
        {
            address = Locals.WithoutCasts(address);
            if (address is BinaryExpressionSyntax offset)
                address = offset.Left;
            else if (scene.TypeOf(address) is IPointerTypeSymbol && scene.DeclaratorOf(address) is { } variable)
                (start, address) = (variable, variable.Initializer?.Value);
            else
                break;
        }

        return start;
    }
}
