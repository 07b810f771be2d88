using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace ArraySafety.Tests.Differential;

/// <summary>
/// Rewrites a program into the one that is run. The last operand of each access and call goes through <see cref="Probe"/>,
/// so an exception belongs to the site entered last. Pointers become <see cref="CheckedPointer{T}"/>; all else is checked by .NET itself.
/// </summary>
internal sealed class Twin : CSharpSyntaxRewriter
{
    public static string Of(SyntaxNode program) => "using ArraySafety.Tests.Differential;\n" + new Twin().Visit(program).ToFullString();

    public static long SiteOf(SyntaxNode node) => (long)node.SpanStart << 32 | (uint)node.Span.End;

    public override SyntaxNode? VisitBracketedArgumentList(BracketedArgumentListSyntax node) =>
        node.WithArguments(Entered(node.Parent!, ((BracketedArgumentListSyntax)base.VisitBracketedArgumentList(node)!).Arguments));

    public override SyntaxNode? VisitArgumentList(ArgumentListSyntax node) =>
        node.WithArguments(Entered(node.Parent!, ((ArgumentListSyntax)base.VisitArgumentList(node)!).Arguments));

    public override SyntaxNode? VisitBlock(BlockSyntax node)
    {
        var block = (BlockSyntax)base.VisitBlock(node)!;
        return node.Parent switch
        {
            ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax or LabeledStatementSyntax => Block(ParseStatement("Probe.Pass();"), block),
            TryStatementSyntax or CatchClauseSyntax when !node.DescendantNodes().OfType<YieldStatementSyntax>().Any() => Block(ParseStatement($"try {block} catch (Exception thrown) when (Probe.Note(thrown)) {{ throw; }}")),
            _ => block,
        };
    }

    public override SyntaxNode? VisitArrayRankSpecifier(ArrayRankSpecifierSyntax node) =>
        node.ReplaceNodes(node.Sizes.Where(size => size is not OmittedArraySizeExpressionSyntax), (size, _) => ParseExpression($"Probe.Size({Visit(size)})"));

    public override SyntaxNode? VisitPointerType(PointerTypeSyntax node) => ParseTypeName($"CheckedPointer<{node.ElementType}> ");

    public override SyntaxNode? VisitFixedStatement(FixedStatementSyntax node) => ParseStatement($"{{ {Visit(node.Declaration)}; {Visit(node.Statement)} }}");

    public override SyntaxNode? VisitStackAllocArrayCreationExpression(StackAllocArrayCreationExpressionSyntax node) => ParseExpression($"new {Visit(node.Type)} {node.Initializer}");

    public override SyntaxNode? VisitCastExpression(CastExpressionSyntax node) =>
        node.Type is PointerTypeSyntax pointer ? ParseExpression($"({Visit(node.Expression)}).As<{pointer.ElementType}>()") : base.VisitCastExpression(node);

    public override SyntaxNode? VisitPrefixUnaryExpression(PrefixUnaryExpressionSyntax node) => node.IsKind(SyntaxKind.PointerIndirectionExpression)
        ? ParseExpression($"({Visit(node.Operand)})[Probe.Enter({SiteOf(node)}, 0)]").WithTriviaFrom(node)
        : base.VisitPrefixUnaryExpression(node);

    private static SeparatedSyntaxList<ArgumentSyntax> Entered(SyntaxNode site, SeparatedSyntaxList<ArgumentSyntax> arguments) =>
        arguments.LastOrDefault(argument => argument.RefKindKeyword.IsKind(SyntaxKind.None) && argument.Expression is not LambdaExpressionSyntax) is { } last
            ? arguments.Replace(last, last.WithExpression(Entered(site, last.Expression)))
            : arguments;

    // '^i' and 'i..j' keep their form, since the compiler gives them other code than it gives an Index or a Range.
    private static ExpressionSyntax? Entered(SyntaxNode site, ExpressionSyntax? operand) => operand switch
    {
        null => null,
        RangeExpressionSyntax range => RangeExpression(Entered(site, range.LeftOperand), Entered(site, range.RightOperand)),
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "^" } index => index.WithOperand(Entered(site, index.Operand)),
        _ => ParseExpression($"Probe.Enter({SiteOf(site)}, {operand})"),
    };
}
