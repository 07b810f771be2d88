using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Lifetimes;

/// <summary>Repairs for a span or a memory that is returned while its buffer dies.</summary>
internal static class Escapes
{
    public static IEnumerable<Repair> CopyOut(Scene scene)
    {
        if (scene.Node is not ExpressionSyntax { Parent: ReturnStatementSyntax or ArrowExpressionClauseSyntax } view || scene.TypeOf(view) is not INamedTypeSymbol type || Locals.ElementOf(type) is null)
            yield break;
        var isPinned = scene.Finding.Related?.Node() is FixedStatementSyntax;
        if (isPinned && OverPinnedArray(scene, view) is { } slice)
            yield return new($"Return '{slice}'", Unattended.IfAlone, Edits.Replace(view, slice)) { Usings = ["System"] };

        // Pinned memory lives on, and the caller may mean to write to it.
        var receiver = view is BaseObjectCreationExpressionSyntax ? view.ToString() : Edits.Operand(view);
        yield return new("Return a copy: '.ToArray()'", isPinned ? Unattended.Never : Unattended.IfAlone, Edits.Replace(view, receiver + ".ToArray()"));
    }

    private static string? OverPinnedArray(Scene scene, ExpressionSyntax view) =>
        view is BaseObjectCreationExpressionSyntax { ArgumentList.Arguments: [var pointer, var length] } && scene.OnlyValueOf(pointer.Expression) is { } array && scene.IsSteady(array)
        && scene.TypeOf(array) is IArrayTypeSymbol { ElementType: var element } && SymbolEqualityComparer.Default.Equals(element, Locals.ElementOf(scene.TypeOf(view)))
            ? $"{array}.AsSpan(0, {length.Expression})"
            : null;
}
