using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Tells a method that anyone may call from one whose few callers may keep invariants for it.</summary>
internal static class Callers
{
    /// <summary>Whether a method that is declared public is seen from outside the assembly, or is an entry point that nothing inside calls.</summary>
    public static bool AreUnknown(Catalog catalog, IMethodSymbol method, CancellationToken cancellation)
    {
        var isVisible = method.DeclaredAccessibility == Accessibility.Public || method.IsOverride;
        for (var type = method.ContainingType; type is not null; type = type.ContainingType)
            isVisible &= type.IsDeclaredPublic();
        if (isVisible || method.IsOverride || method.AssociatedSymbol is IPropertySymbol { IsIndexer: true })
            return isVisible;
        var target = method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.AssociatedSymbol ?? method;
        if (method.ContainingType.AllInterfaces.Any(contract => !contract.GetMembers(target.Name).IsEmpty))
            return false;
        return !catalog.Compilation.SyntaxTrees.SelectMany(tree => catalog.NamesIn(tree).Uses(target.Name)).Any(name =>
            !method.DeclaringSyntaxReferences.Any(own => own.SyntaxTree == name.SyntaxTree && own.Span.Contains(name.Span))
                && References.Refers(catalog, name, target, cancellation));
    }
}
