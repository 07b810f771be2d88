using ArraySafety.Ir;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Spells a method's parameters in the letters of the model tables, which docs/extending.md lists.</summary>
internal static class Signatures
{
    public static string Of(IMethodSymbol method, Shapes shapes)
    {
        var receiver = method.IsStatic || method.MethodKind == MethodKind.Constructor ? "" : Letter(method.ContainingType, shapes).ToString();
        return receiver + string.Concat(method.Parameters.Select(parameter => parameter.RefKind switch
        {
            RefKind.None => Letter(parameter.Type, shapes),
            RefKind.Out => 'o',
            _ => 'r',
        }));
    }

    private static char Letter(ITypeSymbol type, Shapes shapes)
    {
        var shape = shapes.Of(type);
        return shape.Kind switch
        {
            ShapeKind.Integer => shape.IsEnum ? 'e' : shape.IsNative ? 'n' : shape == Shape.Char ? 'c' : type.SpecialType == SpecialType.None ? '_' : 'i',
            ShapeKind.Boolean => 'b',
            ShapeKind.Pointer => 'p',
            ShapeKind.Array => 'a',
            ShapeKind.Text => 's',
            ShapeKind.List => 'l',
            ShapeKind.Span => type.Name switch { "Span" => 'S', "ReadOnlySpan" => 'R', _ => 'm' },
            _ => type.SpecialType == SpecialType.System_Array ? 'a' : '_',
        };
    }
}
