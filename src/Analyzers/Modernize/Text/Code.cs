using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Text;

/// <summary>Operator precedence, loosest first.</summary>
internal enum Rank
{
    Assignment,
    Conditional,
    Or,
    And,
    Bitwise,
    Comparison,
    Shift,
    Additive,
    Multiplicative,
    Switch,
    Unary,
    Primary,
}

/// <summary>The text of an expression, which knows where it needs parentheses.</summary>
internal readonly record struct Code(string Text, Rank Rank = Rank.Primary)
{
    public static Rank RankOf(SyntaxNode node) => node switch
    {
        AssignmentExpressionSyntax or LambdaExpressionSyntax or QueryExpressionSyntax or RefExpressionSyntax => Rank.Assignment,
        ConditionalExpressionSyntax => Rank.Conditional,
        IsPatternExpressionSyntax => Rank.Comparison,
        SwitchExpressionSyntax or WithExpressionSyntax or RangeExpressionSyntax => Rank.Switch,
        PrefixUnaryExpressionSyntax or CastExpressionSyntax or AwaitExpressionSyntax or ConditionalAccessExpressionSyntax or ArrayCreationExpressionSyntax => Rank.Unary,
        BinaryExpressionSyntax => node.Kind() switch
        {
            SyntaxKind.CoalesceExpression => Rank.Conditional,
            SyntaxKind.LogicalOrExpression => Rank.Or,
            SyntaxKind.LogicalAndExpression => Rank.And,
            SyntaxKind.BitwiseOrExpression or SyntaxKind.BitwiseAndExpression or SyntaxKind.ExclusiveOrExpression => Rank.Bitwise,
            SyntaxKind.LeftShiftExpression or SyntaxKind.RightShiftExpression or SyntaxKind.UnsignedRightShiftExpression => Rank.Shift,
            SyntaxKind.AddExpression or SyntaxKind.SubtractExpression => Rank.Additive,
            SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression or SyntaxKind.ModuloExpression => Rank.Multiplicative,
            _ => Rank.Comparison,
        },
        _ => Rank.Primary,
    };

    /// <summary>The loosest expression that can stand in the place of this one.</summary>
    public static Rank RankAt(ExpressionSyntax place) => place.Parent switch
    {
        BinaryExpressionSyntax binary when binary.IsKind(SyntaxKind.LogicalAndExpression) || binary.IsKind(SyntaxKind.LogicalOrExpression) => RankOf(binary),
        BinaryExpressionSyntax binary => binary.Left == place && RankOf(binary) > Rank.Comparison ? RankOf(binary) : RankOf(binary) + 1,
        ConditionalExpressionSyntax or InterpolationSyntax => Rank.Or,
        PrefixUnaryExpressionSyntax or CastExpressionSyntax or RangeExpressionSyntax or SwitchExpressionSyntax or IsPatternExpressionSyntax => Rank.Unary,
        AssignmentExpressionSyntax or CheckedExpressionSyntax or InitializerExpressionSyntax or LambdaExpressionSyntax => Rank.Assignment,
        ExpressionSyntax => Rank.Primary,
        _ => Rank.Assignment,
    };

    public string In(Rank rank) => Rank < rank ? $"({Text})" : Text;

    public Code Then(string suffix) => new(In(Rank.Primary) + suffix);

    public Code CastTo(string type) => new($"({type}){(Text[0] is '-' or '+' ? $"({Text})" : In(Rank.Unary))}", Rank.Unary);

    public override string ToString() => Text;
}
