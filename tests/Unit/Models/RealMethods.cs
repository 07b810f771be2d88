using ArraySafety.Lowering.Symbols;
using ArraySafety.Models;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Models;

/// <summary>The public methods of .NET that each row of the model tables is chosen for, with their type parameters filled in.</summary>
internal static class RealMethods
{
    public static ILookup<ModelRow, IMethodSymbol> ByRow { get; } = Find();

    private static ILookup<ModelRow, IMethodSymbol> Find()
    {
        var shapes = new Catalog(Framework.Compilation).Shapes;
        var names = Library.Rows.SelectMany(row => row.Types.Split(' ')).ToHashSet();
        var matches =
            from type in Framework.Types
            where names.Contains(type.Name) && type.IsInSystem()
            from method in Closed(type).GetMembers().OfType<IMethodSymbol>()
            where method.DeclaredAccessibility == Accessibility.Public
            from second in method.Arity > 1 ? [SpecialType.System_Int16, SpecialType.System_UInt32] : (SpecialType[])[SpecialType.None]
            let closed = method.Arity == 0 ? method : method.Construct(ArgumentsFor(method.TypeParameters, second))
            let row = Library.Find(type.Name, method.Name, Signatures.Of(closed, shapes))
            where row is not null
            select (Row: row, Method: closed);
        return matches.ToLookup(match => match.Row, match => match.Method);
    }

    // None has one byte, so a model that confuses bytes and elements is caught.
    private static ITypeSymbol[] ArgumentsFor(IEnumerable<ITypeParameterSymbol> parameters, SpecialType second) => [.. parameters.Select(parameter => Framework.Compilation.GetSpecialType(
        parameter.HasReferenceTypeConstraint ? SpecialType.System_String : parameter.Ordinal == 0 ? SpecialType.System_Int32 : second))];

    private static INamedTypeSymbol Closed(INamedTypeSymbol type)
    {
        type = type.ContainingType is { } outer ? Closed(outer).GetTypeMembers(type.Name, type.Arity)[0] : type;
        return type.Arity == 0 ? type : type.Construct(ArgumentsFor(type.TypeParameters, SpecialType.System_Int16));
    }
}
