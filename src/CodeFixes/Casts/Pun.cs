using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>One value seen as another type: <c>*(long*)&amp;x</c>, <c>Unsafe.As&lt;int, long&gt;(ref x)</c> and their kin.</summary>
/// <param name="Node">The whole expression.</param>
/// <param name="Target">Where it names the type that it yields.</param>
/// <param name="Source">The variable or the value that is seen.</param>
/// <param name="Operand">How to read the source in its own type, fit to stand beside any binary operator or after a cast.</param>
/// <param name="From">The type of the source.</param>
/// <param name="To">The type that it is seen as.</param>
internal sealed record Pun(ExpressionSyntax Node, TypeSyntax Target, ExpressionSyntax Source, string Operand, ITypeSymbol From, ITypeSymbol To)
{
    private const int MaxHops = 4;

    public bool IsRead => !Locals.MayChange(Node) && !(Uses.Outermost(Node).Parent is MemberAccessExpressionSyntax member && Locals.MayChange(member));

    /// <summary>The pun that a node is, or is the pointer cast of.</summary>
    public static Pun? At(Scene scene, SyntaxNode? node)
    {
        if (!scene.Holds(node))
            return null;
        node = node is CastExpressionSyntax ? Uses.Outermost(node).Parent : node;
        if (node is not ExpressionSyntax pun || scene.TypeOf(pun) is not { } to)
            return null;
        var address = pun switch
        {
            PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.PointerIndirectionExpression } read => read.Operand,
            ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } first when scene.ConstantOf(index.Expression) == 0 => first.Expression,
            _ => null,
        };
        if (address is not null)
            return Locals.WithoutParentheses(address) is CastExpressionSyntax { Type: PointerTypeSyntax type } cast ? Through(scene, pun, type.ElementType, cast.Expression, to) : null;
        if (pun is not InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: var argument }] } call || Locals.CalledName(call) is not GenericNameSyntax { TypeArgumentList.Arguments: [.., var target] })
            return null;
        return scene.SymbolOf(call) switch
        {
            IMethodSymbol { ContainingType.Name: "Unsafe", Name: "As" or "BitCast", TypeArguments: [var from, _] } => new(pun, target, argument, Edits.Operand(argument), from, to),
            IMethodSymbol { ContainingType.Name: "Unsafe", Name: "Read" or "ReadUnaligned" or "AsRef", Parameters: [{ Type: IPointerTypeSymbol }] } => Through(scene, pun, target, argument, to),
            IMethodSymbol { ContainingType.Name: "Unsafe", Name: "ReadUnaligned" } when argument is InvocationExpressionSyntax =>
                At(scene, argument) is { } bytes ? bytes with { Node = pun, Target = target, To = to } : null,
            _ => null,
        };
    }

    /// <summary>Replaces an expression with one that has an operator, in parentheses where its surroundings bind more tightly.</summary>
    public static TextChange InPlaceOf(ExpressionSyntax node, string text)
    {
        var needsParentheses = SyntaxFactory.ParseExpression(text) switch
        {
            BinaryExpressionSyntax => node.Parent is BinaryExpressionSyntax { OperatorToken.Text: not ("&&" or "||") } or PrefixUnaryExpressionSyntax or CastExpressionSyntax
                or IsPatternExpressionSyntax or SwitchExpressionSyntax || IsReceiver(node),
            ConditionalExpressionSyntax => node.Parent is not (StatementSyntax or ArgumentSyntax or EqualsValueClauseSyntax or ArrowExpressionClauseSyntax or ParenthesizedExpressionSyntax),
            CastExpressionSyntax or PrefixUnaryExpressionSyntax => IsReceiver(node),
            _ => false,
        };
        return Edits.Replace(node, needsParentheses ? $"({text})" : text);
    }

    private static bool IsReceiver(ExpressionSyntax node) =>
        node.Parent is MemberAccessExpressionSyntax or ElementAccessExpressionSyntax or ConditionalAccessExpressionSyntax or PostfixUnaryExpressionSyntax;

    /// <summary>An address that was kept in a local is still read through that local, so that nothing is left unused.</summary>
    private static Pun? Through(Scene scene, ExpressionSyntax pun, TypeSyntax target, ExpressionSyntax address, ITypeSymbol to)
    {
        var holder = Locals.WithoutCasts(address);
        var origin = holder;
        for (var hops = 0; hops < MaxHops && scene.OnlyValueOf(origin) is { } value; hops++)
            origin = Locals.WithoutCasts(value);
        if (origin is not PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.AddressOfExpression, Operand: var source } || scene.TypeOf(source) is not { } from)
            return null;
        var isTyped = scene.TypeOf(holder) is IPointerTypeSymbol pointer && SymbolEqualityComparer.Default.Equals(pointer.PointedAtType, from);
        return new(pun, target, source, origin == holder ? Edits.Operand(source) : isTyped ? $"*{holder}" : $"*({scene.NameOf(from, pun)}*){holder}", from, to);
    }
}
