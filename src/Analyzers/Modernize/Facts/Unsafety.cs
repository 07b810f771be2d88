using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Facts;

/// <summary>Tells whether an <c>unsafe</c> block or modifier is needed.</summary>
internal static class Unsafety
{
    public static SyntaxTokenList Modifiers(SyntaxNode node) => (node as MemberDeclarationSyntax)?.Modifiers ?? (node as LocalFunctionStatementSyntax)?.Modifiers ?? default;

    public static bool IsScope(SyntaxNode node) => node is UnsafeStatementSyntax || Modifiers(node).Any(SyntaxKind.UnsafeKeyword);

    /// <summary>Whether anything in the scope, and outside the unsafe scopes within it, needs an unsafe context.</summary>
    public static bool IsNeeded(SyntaxNode scope, Codebase codebase)
    {
        // Both parts of a partial method must agree.
        if (scope is not TypeDeclarationSyntax && Modifiers(scope).Any(SyntaxKind.PartialKeyword))
            return true;
        var nodes = scope.DescendantNodes(node => node == scope || !IsScope(node)).ToList();
        return nodes.Exists(LooksUnsafe) || nodes.Exists(node => IsUnsafe(node, codebase))
            || InactiveCode.MayNeedUnsafe(scope, name => codebase.Compilation.GetSymbolsWithName(name, SymbolFilter.Member).Any(HasPointer));
    }

    private static bool LooksUnsafe(SyntaxNode node) => node is PointerTypeSyntax or FunctionPointerTypeSyntax or FixedStatementSyntax
        || node.Kind() is SyntaxKind.AddressOfExpression or SyntaxKind.PointerIndirectionExpression or SyntaxKind.PointerMemberAccessExpression
        || (node is FieldDeclarationSyntax field && field.Modifiers.Any(SyntaxKind.FixedKeyword) && !IsScope(field));

    private static bool IsUnsafe(SyntaxNode node, Codebase codebase) => node switch
    {
        SizeOfExpressionSyntax size => codebase.Constant(size) is null,
        SimpleNameSyntax or BaseObjectCreationExpressionSyntax or ElementAccessExpressionSyntax or InvocationExpressionSyntax or ConstructorInitializerSyntax =>
            HasPointer(codebase.Model(node).GetSymbolInfo(node).Symbol),
        AnonymousFunctionExpressionSyntax lambda => HasPointer(codebase.Symbol(lambda)),
        _ => false,
    };

    private static bool HasPointer(ISymbol? symbol) => symbol switch
    {
        IMethodSymbol method => method.ReturnType.IsUnsafe() || method.Parameters.Any(HasPointer),
        IPropertySymbol property => property.Type.IsUnsafe() || property.Parameters.Any(HasPointer),
        _ => ((symbol as IFieldSymbol)?.Type ?? (symbol as ILocalSymbol)?.Type ?? (symbol as IParameterSymbol)?.Type ?? symbol as ITypeSymbol).IsUnsafe(),
    };
}
