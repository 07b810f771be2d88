using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Reads the author's intent from the way that code is written.</summary>
internal static class Traits
{
    private const int MaxClimb = 40;
    private static readonly string[] BitWords = ["bit", "hash", "raw", "ulp", "mantissa",
        "exponent", "fast", "approx", "reinterpret", "checksum", "radix", "ieee"];

    public static SiteTraits OfTest(SyntaxNode test)
    {
        var node = test;
        for (var climbed = 0; climbed < MaxClimb && node is not null; climbed++, node = node.Parent)
        {
            switch (node.Parent)
            {
                case ForStatementSyntax loop when loop.Condition == node:
                    return CountsIdly(loop) ? SiteTraits.LoopCondition | SiteTraits.CountsIdly : SiteTraits.LoopCondition;
                case WhileStatementSyntax or DoStatementSyntax when node is ExpressionSyntax:
                    return SiteTraits.LoopCondition;
                case CommonForEachStatementSyntax when node == test:
                    return SiteTraits.LoopCondition;
            }

            switch (node)
            {
                case InvocationExpressionSyntax call when Callees.IsAssertion(Uses.NameOf(call))
                    || call.Expression is MemberAccessExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.ValueText: "Assert" } }:
                    return SiteTraits.Asserted;
                case WhenClauseSyntax or StatementSyntax or AnonymousFunctionExpressionSyntax:
                    return SiteTraits.None;
                case CaseSwitchLabelSyntax or ConstantPatternSyntax { Parent: SwitchExpressionArmSyntax or CasePatternSwitchLabelSyntax }:
                    return SiteTraits.Case;
            }
        }

        return SiteTraits.None;
    }

    public static SiteTraits OfLengthTest(SyntaxNode? test) =>
        test is BinaryExpressionSyntax { Right: LiteralExpressionSyntax { Token.Text: "0" }, Left: MemberAccessExpressionSyntax length }
            && Uses.IsComparison(test) && Uses.NameOf(length) is "Length" or "Count" ? SiteTraits.TestsLength : SiteTraits.None;

    public static SiteTraits OfComparison(SyntaxNode test)
    {
        static bool IsLength(ExpressionSyntax side) => Uses.NameOf((side as CastExpressionSyntax)?.Expression ?? side) is "Length" or "Count";
        if (test is not BinaryExpressionSyntax { Left: var left, Right: var right }
            || test.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression)
        {
            return OfLengthTest(test);
        }

        var isElision = left is CastExpressionSyntax && right is CastExpressionSyntax
            && test.Kind() is SyntaxKind.LessThanExpression or SyntaxKind.GreaterThanOrEqualExpression;
        return OfLengthTest(test) | (isElision ? SiteTraits.ElidesCheck : 0) | (IsLength(left) || IsLength(right) ? SiteTraits.NamesLength : 0)
            | (test.Kind() is SyntaxKind.LessThanExpression or SyntaxKind.GreaterThanExpression ? SiteTraits.Strict : 0);
    }

    public static SiteTraits OfReinterpretation(SyntaxNode syntax)
    {
        foreach (var node in syntax.Ancestors().Concat(syntax.DescendantNodes().Take(MaxClimb)))
        {
            var name = node switch
            {
                IdentifierNameSyntax identifier => identifier.Identifier.ValueText,
                VariableDeclaratorSyntax variable => variable.Identifier.ValueText,
                AssignmentExpressionSyntax assignment => Uses.NameOf(assignment.Left),
                LocalFunctionStatementSyntax function => function.Identifier.ValueText,
                MethodDeclarationSyntax method => method.Identifier.ValueText,
                _ => "",
            };
            if (Array.Exists(BitWords, word => name.IndexOf(word, StringComparison.OrdinalIgnoreCase) >= 0))
                return SiteTraits.MeansBits;
        }

        return SiteTraits.None;
    }

    public static SiteTraits OfOffset(IOperation offset, ITypeSymbol? element, int depth = 0) => offset switch
    {
        ISizeOfOperation size => Scaled(size.TypeOperand, element),
        IInvocationOperation { TargetMethod: { Name: "SizeOf", TypeArguments: [var sized] } } => Scaled(sized, element),
        IConversionOperation conversion when depth < 6 => OfOffset(conversion.Operand, element, depth + 1),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } product when depth < 6 =>
            OfOffset(product.LeftOperand, element, depth + 1) | OfOffset(product.RightOperand, element, depth + 1),
        _ => SiteTraits.None,
    };

    /// <summary>Whether a pointer variable is never dereferenced or handed on, as an end marker is not.</summary>
    public static SiteTraits OfPointer(string name, SyntaxNode assignment, NameIndex names)
    {
        var scope = assignment.Ancestors().LastOrDefault(node => node is BlockSyntax) ?? assignment.SyntaxTree.GetRoot();
        var isUsed = names.Uses(name, scope).Select(Uses.Outermost).Any(use =>
            !Uses.IsComparison(use.Parent) && !use.Parent.IsKind(SyntaxKind.SubtractExpression)
                && !(use.Parent is AssignmentExpressionSyntax write && write.Left == use)
            && !(use.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call }
            && Uses.NameOf(call) is "IsAddressLessThan" or "IsAddressGreaterThan" or "AreSame"));
        return isUsed ? SiteTraits.None : SiteTraits.OnlyCompared;
    }

    /// <summary>Whether a product is the step of a hash function: <c>h = h * 31 + c</c>.</summary>
    public static bool IsHashStep(SyntaxNode product, IOperation value, IOperation factor)
    {
        if (SymbolFacts.AsInteger(factor.ConstantValue.Value) is not { } constant
            || constant % 2 == 0 || constant is > -17 and < 17 || value.ConstantValue.HasValue)
        {
            return false;
        }

        var assignment = product.AncestorsAndSelf().Take(6).OfType<AssignmentExpressionSyntax>().FirstOrDefault();
        return assignment?.Left is IdentifierNameSyntax target
            && value.Syntax.DescendantNodesAndSelf().Any(node => node is IdentifierNameSyntax name && name.Identifier.ValueText == target.Identifier.ValueText);
    }

    private static bool CountsIdly(ForStatementSyntax loop) => loop is { Declaration.Variables: [{ Identifier.ValueText: var counter }], Incrementors.Count: 1 }
        && !loop.Statement.DescendantNodes().Any(node => node is IdentifierNameSyntax name && name.Identifier.ValueText == counter);

    private static SiteTraits Scaled(ITypeSymbol sized, ITypeSymbol? element) =>
        SymbolEqualityComparer.Default.Equals(sized, element) ? SiteTraits.ScaledBySize : SiteTraits.None;
}
