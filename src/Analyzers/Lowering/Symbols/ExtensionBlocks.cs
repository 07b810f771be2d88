using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering.Symbols;

/// <summary>The <c>extension(T receiver) { }</c> blocks of C# 14, which are newer than the Roslyn that this is built against.</summary>
internal static class ExtensionBlocks
{
    private const TypeKind Kind = (TypeKind)14;

    private static readonly PropertyInfo? Parameter = typeof(INamedTypeSymbol).GetProperty("ExtensionParameter") ?? typeof(ITypeSymbol).GetProperty("ExtensionParameter");

    /// <summary>The receiver that a block declares; null for any other type.</summary>
    public static IParameterSymbol? ReceiverOf(INamedTypeSymbol? type) => type?.TypeKind == Kind ? Parameter?.GetValue(type) as IParameterSymbol : null;

    /// <summary>How a member of a block takes this operation as its receiver, for which no keyword is written.</summary>
    public static RefKind PassingOf(IOperation instance) => ReceiverOf(instance.Parent switch
    {
        IInvocationOperation call when call.Instance == instance => call.TargetMethod.ContainingType,
        IPropertyReferenceOperation reference when reference.Instance == instance => reference.Property.ContainingType,
        _ => null,
    })?.RefKind ?? RefKind.None;

    /// <summary>Whether this is the static method that the compiler adds beside a block's member. It has the member's syntax, but parameters of its own.</summary>
    public static bool IsStaticTwin(IMethodSymbol method) => method is { IsStatic: true, ContainingType.IsStatic: true }
        && method.Declaration()?.FirstAncestorOrSelf<TypeDeclarationSyntax>()?.Keyword.ValueText == "extension" && method.ContainingType.TypeKind != Kind;
}
