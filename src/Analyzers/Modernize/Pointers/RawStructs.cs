using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// The compiler takes every field of a struct for assigned once its address is taken. When the address goes, a struct with a
/// field that no code assigns states its layout instead, which is the one it had, and so stays free of warning CS0649.
/// </summary>
internal static class RawStructs
{
    /// <summary>The type and the structs that lie within it.</summary>
    public static HashSet<ITypeSymbol> Within(ITypeSymbol type) => Closure.Of([type.OriginalDefinition], outer => Fields(outer).Select(field => field.Type.OriginalDefinition));

    public static void Register(Web web, Printer printer)
    {
        var addressed = web.Origins.Values.Select(origin => origin.Kind switch
        {
            OriginKind.Variable => origin.Element,
            OriginKind.FixedBuffer => web.Codebase.Symbol(origin.Memory)!.ContainingType,
            _ => null,
        });
        foreach (var type in addressed.OfType<ITypeSymbol>().Distinct<ITypeSymbol>(SymbolEqualityComparer.Default).SelectMany(Within))
        {
            if (type.Declaration() is not StructDeclarationSyntax declaration || type.Attribute("StructLayoutAttribute") is not null || type.Attribute("InlineArrayAttribute") is not null
                || !Fields(type).Any(field => IsNeverAssigned(field, web.Codebase)))
            {
                continue;
            }

            var first = declaration.GetFirstToken();
            printer.Replace(declaration.SyntaxTree, first.Span, () =>
                $"[{printer.Names.Attribute("System.Runtime.InteropServices.StructLayoutAttribute", declaration)}"
                + $"({printer.Names.Framework("System.Runtime.InteropServices.LayoutKind", declaration)}.Sequential)]{Lines.Separator(declaration)}{first}");
        }
    }

    private static IEnumerable<IFieldSymbol> Fields(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Struct, SpecialType: SpecialType.None } ? type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic) : [];

    private static bool IsNeverAssigned(IFieldSymbol field, Codebase codebase) =>
        field is { IsImplicitlyDeclared: false, IsFixedSizeBuffer: false } && codebase.References(field)?.Exists(use => Cells.IsModified(use, codebase)) == false;
}
