using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Modernize.Facts;

/// <summary>The branches of <c>#if</c> that this compilation skips. They cannot be bound, so they are judged by their tokens.</summary>
internal static class InactiveCode
{
    /// <summary>The tokens, with their positions in the file.</summary>
    public static List<SyntaxToken> Tokens(SyntaxNode scope) => !scope.ContainsDirectives ? [] :
    [
        .. scope.DescendantTrivia(node => node.ContainsDirectives)
            .Where(trivia => trivia.IsKind(SyntaxKind.DisabledTextTrivia) && (scope.Parent is null || scope.Span.Contains(trivia.Span)))
            .SelectMany(trivia => SyntaxFactory.ParseTokens(trivia.ToString(), initialTokenPosition: trivia.SpanStart)),
    ];

    public static bool Mentions(this SyntaxToken token, string name) =>
        token.IsKind(SyntaxKind.IdentifierToken) ? token.ValueText == name : token.IsKind(SyntaxKind.InterpolatedStringToken) && token.Text.Contains(name);

    /// <summary>Whether the tokens from <paramref name="first"/> to <paramref name="last"/> may be assigned, or have their address taken.</summary>
    public static bool MayWrite(List<SyntaxToken> tokens, int first, int last) =>
        (first > 0 && tokens[first - 1].Kind() is SyntaxKind.RefKeyword or SyntaxKind.OutKeyword or SyntaxKind.PlusPlusToken or SyntaxKind.MinusMinusToken)
        || (first > 0 && IsPrefix(tokens, first - 1, SyntaxKind.AmpersandToken))
        || (last + 1 < tokens.Count && (SyntaxFacts.IsAssignmentExpressionOperatorToken(tokens[last + 1].Kind()) || SyntaxFacts.IsPostfixUnaryExpressionToken(tokens[last + 1].Kind())))
        || (last + 2 < tokens.Count && tokens[last + 1].IsKind(SyntaxKind.GreaterThanToken) && tokens[last + 2].Kind() is SyntaxKind.GreaterThanEqualsToken);

    /// <summary>Whether a token looks like pointer code, or names a member that has a pointer in its signature.</summary>
    public static bool MayNeedUnsafe(SyntaxNode scope, Func<string, bool> isUnsafeName)
    {
        var tokens = Tokens(scope);
        return Enumerable.Range(0, tokens.Count).Any(i => tokens[i].Kind() switch
        {
            SyntaxKind.AsteriskToken or SyntaxKind.MinusGreaterThanToken or SyntaxKind.FixedKeyword or SyntaxKind.StackAllocKeyword or SyntaxKind.SizeOfKeyword => true,
            SyntaxKind.IdentifierToken => isUnsafeName(tokens[i].ValueText),
            _ => IsPrefix(tokens, i, SyntaxKind.AmpersandToken),
        });
    }

    // After ")" it may be either, as in "(nint)&x" and "(a | b) & c", where the spacing tells.
    private static bool IsPrefix(List<SyntaxToken> tokens, int i, SyntaxKind kind) => tokens[i].IsKind(kind) && (i == 0 || tokens[i - 1].Kind() switch
    {
        SyntaxKind.IdentifierToken or SyntaxKind.NumericLiteralToken or SyntaxKind.CloseBracketToken => false,
        SyntaxKind.CloseParenToken => !tokens[i].HasTrailingTrivia,
        _ => true,
    });
}
