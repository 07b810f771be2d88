using ArraySafety.CodeFixes.Indexing;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Follows a variable through the text of its member: where it is declared, named and changed.</summary>
internal static class Locals
{
    public static ExpressionSyntax WithoutParentheses(ExpressionSyntax expression)
    {
        while (expression is ParenthesizedExpressionSyntax parenthesized)
            expression = parenthesized.Expression;
        return expression;
    }

    public static ExpressionSyntax WithoutCasts(ExpressionSyntax expression)
    {
        while ((expression = WithoutParentheses(expression)) is CastExpressionSyntax cast)
            expression = cast.Expression;
        return expression;
    }

    /// <summary>Every expression in the member around a node that names a variable, in source order.</summary>
    public static List<ExpressionSyntax> Mentions(this Scene scene, ISymbol? variable, SyntaxNode near) => [.. scene.UsesOf(variable, Terms.FunctionOf(near)).Select(WithReceiver)];

    /// <summary><c>this.x</c> or <c>other.x</c> for its <c>x</c>.</summary>
    public static ExpressionSyntax WithReceiver(IdentifierNameSyntax name) => name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;

    public static List<ExpressionSyntax> Mentions(this Scene scene, VariableDeclaratorSyntax variable) => scene.Mentions(scene.Model.GetDeclaredSymbol(variable, scene.Cancellation), variable);

    public static bool MayChange(SyntaxNode mention) => Uses.IsWritten(mention) || Uses.IsReferenced(mention);

    public static VariableDeclaratorSyntax? DeclaratorOf(this Scene scene, ExpressionSyntax name) =>
        scene.SymbolOf(name) is ILocalSymbol { DeclaringSyntaxReferences: [var declaration] } ? declaration.GetSyntax(scene.Cancellation) as VariableDeclaratorSyntax : null;

    /// <summary>The initializer of a local that nothing else changes.</summary>
    public static ExpressionSyntax? OnlyValueOf(this Scene scene, ExpressionSyntax name) =>
        scene.DeclaratorOf(name) is { Initializer.Value: { } value } variable && value.Span.End <= name.SpanStart && !scene.Mentions(variable).Exists(MayChange) ? value : null;

    /// <summary>Whether an expression is a local or a parameter that has one value all through its member.</summary>
    public static bool IsSteady(this Scene scene, ExpressionSyntax name) =>
        scene.SymbolOf(name) is (ILocalSymbol or IParameterSymbol) and var variable && !scene.Mentions(variable, name).Exists(MayChange);

    /// <summary>Whether writing an expression a second time does no more work and gives the same value.</summary>
    public static bool CanRepeat(this Scene scene, ExpressionSyntax expression) => expression.DescendantNodesAndSelf().All(node => node switch
    {
        IdentifierNameSyntax name => scene.SymbolOf(name) is not IPropertySymbol property || property.Name is "Length" or "Count" or "Size",
        BinaryExpressionSyntax or CastExpressionSyntax or ParenthesizedExpressionSyntax or MemberAccessExpressionSyntax or ConditionalExpressionSyntax => true,
        LiteralExpressionSyntax or SizeOfExpressionSyntax or ThisExpressionSyntax or TypeSyntax or TypeArgumentListSyntax or ArgumentListSyntax or ArgumentSyntax => true,
        InvocationExpressionSyntax call => scene.SymbolOf(call) is { ContainingType.Name: "Math" } or { Name: "SizeOf", ContainingType.Name: "Unsafe" or "Marshal" },
        _ => false,
    });

    /// <summary>The wanted name, or that with a number where the member already uses it.</summary>
    public static string FreeName(SyntaxNode near, string wanted)
    {
        HashSet<string> taken = [.. Terms.FunctionOf(near).DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => token.ValueText)];
        return Enumerable.Range(1, taken.Count + 1).Select(number => number == 1 ? wanted : wanted + number).First(name => !taken.Contains(name));
    }

    /// <summary>A type as the code around a node would write it.</summary>
    public static string NameOf(this Scene scene, ITypeSymbol type, SyntaxNode near) => type.SpecialType is SpecialType.System_IntPtr or SpecialType.System_UIntPtr && scene.Language < LanguageVersion.CSharp9
        ? type.Name
        : type.ToMinimalDisplayString(scene.Model, near.SpanStart);

    public static bool IsSpan(ITypeSymbol? type) => type is INamedTypeSymbol { Name: "Span" or "ReadOnlySpan", Arity: 1 };

    /// <summary>What an array, a span or a pointer is made of.</summary>
    public static ITypeSymbol? ElementOf(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol { Rank: 1 } array => array.ElementType,
        IPointerTypeSymbol pointer => pointer.PointedAtType,
        INamedTypeSymbol { Name: "Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory", TypeArguments: [var element] } => element,
        _ => null,
    };

    /// <summary>The name in <c>Name(…)</c>, <c>x.Name(…)</c> or <c>x.Name&lt;T&gt;(…)</c>.</summary>
    public static SimpleNameSyntax? CalledName(InvocationExpressionSyntax call) => (call.Expression as MemberAccessExpressionSyntax)?.Name ?? call.Expression as SimpleNameSyntax;
}
