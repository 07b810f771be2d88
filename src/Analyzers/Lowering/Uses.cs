using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering;

/// <summary>What the surrounding syntax does with an expression.</summary>
internal static class Uses
{
    public static SyntaxNode Outermost(SyntaxNode node)
    {
        while (node.Parent is ParenthesizedExpressionSyntax or PostfixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.SuppressNullableWarningExpression })
            node = node.Parent;
        return node;
    }

    /// <summary>A name with the receiver or the type before it.</summary>
    public static ExpressionSyntax Qualified(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access when access.Name == name => access,
        MemberBindingExpressionSyntax binding => binding,
        _ => name,
    };

    /// <summary>Whether it is assigned, stepped, or a target of a deconstruction.</summary>
    public static bool IsWritten(SyntaxNode node)
    {
        node = Outermost(node);
        while (node.Parent is ArgumentSyntax { Parent: TupleExpressionSyntax tuple })
            node = tuple;
        return node.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left == node,
            { } parent => parent.Kind() is SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression
                or SyntaxKind.PostIncrementExpression or SyntaxKind.PostDecrementExpression,
            _ => false,
        };
    }

    /// <summary>Whether its address is taken, by <c>ref</c>, <c>out</c>, <c>in</c> or <c>&amp;</c>.</summary>
    public static bool IsReferenced(SyntaxNode node) => Outermost(node).Parent switch
    {
        ArgumentSyntax argument => argument.RefKindKeyword.RawKind != 0,
        RefExpressionSyntax => true,
        var parent => parent.IsKind(SyntaxKind.AddressOfExpression),
    };

    public static bool IsComparison(SyntaxNode? node) => node?.Kind() is SyntaxKind.LessThanExpression or SyntaxKind.LessThanOrEqualExpression
        or SyntaxKind.GreaterThanExpression or SyntaxKind.GreaterThanOrEqualExpression or SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression;

    /// <summary>The simple name that a call or a member access ends in.</summary>
    public static string NameOf(SyntaxNode? node) => node switch
    {
        InvocationExpressionSyntax call => NameOf(call.Expression),
        MemberAccessExpressionSyntax access => access.Name.Identifier.ValueText,
        MemberBindingExpressionSyntax binding => binding.Name.Identifier.ValueText,
        QualifiedNameSyntax name => name.Right.Identifier.ValueText,
        SimpleNameSyntax name => name.Identifier.ValueText,
        _ => "",
    };
}
