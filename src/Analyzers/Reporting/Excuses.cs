using ArraySafety.Checks;
using ArraySafety.Lowering;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Reporting;

/// <summary>Real findings that the surrounding code shows to be meant.</summary>
internal static class Excuses
{
    public static bool Cover(Finding finding) => finding.Fault switch
    {
        _ when finding.Proof == Proof.LateGuard && !IsAbout(finding.Reasons[0].Site!.Node(), finding.Site.Node()) => true,
        Fault.Index or Fault.Range or Fault.UnequalSizes => finding.Calls.Append(finding.Site).Any(site => IsProvoked(site.Node())),
        Fault.DroppedTail => finding.Calls.Length > 0 || finding.Site.Node().Parent is ElementAccessExpressionSyntax || IsTailUsed(finding.Site.Node()),
        Fault.UnrelatedCast => finding.To?.Type is INamedTypeSymbol target && IsWindowOnBytes(target),
        Fault.StoredAddress => IsLent(finding),
        _ => false,
    };

    public static bool IsProvoked(SyntaxNode access) => access.AncestorsAndSelf().Any(node => node switch
    {
        BlockSyntax { Parent: TryStatementSyntax attempt } => attempt.Catches.Any(handler => IsRangeException(Uses.NameOf(handler.Declaration?.Type))),
        AnonymousFunctionExpressionSyntax lambda =>
            IsExpectedToThrow(lambda) || (lambda.Parent?.Parent is VariableDeclaratorSyntax variable && IsHandedToAssertion(variable.Identifier, variable)),
        LocalFunctionStatementSyntax function => IsHandedToAssertion(function.Identifier, function),
        MethodDeclarationSyntax method => method.AttributeLists.SelectMany(list => list.Attributes)
            .Any(attribute => Uses.NameOf(attribute.Name).StartsWith("ExpectedException", StringComparison.Ordinal)),
        _ => false,
    });

    /// <summary>Whether a later test is about this access, and not about the next pass or about numbers that happen to be equal.</summary>
    private static bool IsAbout(SyntaxNode test, SyntaxNode access)
    {
        var names = access.DescendantNodes().OfType<IdentifierNameSyntax>().Select(name => name.Identifier.ValueText).ToList();
        var isNextPass = test.FirstAncestorOrSelf<StatementSyntax>() is DoStatementSyntax loop && loop.Statement.Contains(access);
        return !isNextPass && test.DescendantNodes().OfType<IdentifierNameSyntax>().Select(name => name.Identifier.ValueText)
            .Any(name => name is "Length" or "IsEmpty" || names.Contains(name));
    }

    /// <summary>Whether the source of a cast is indexed or sliced afterwards, as it is when the tail gets a loop of its own.</summary>
    private static bool IsTailUsed(SyntaxNode cast) => cast is InvocationExpressionSyntax { ArgumentList.Arguments: [var source] }
        && source.DescendantNodes().OfType<IdentifierNameSyntax>().FirstOrDefault() is { } name
        && cast.FirstAncestorOrSelf<BlockSyntax>()?.DescendantNodes().OfType<IdentifierNameSyntax>()
        .Any(use => use.SpanStart > cast.Span.End && use.Identifier.ValueText == name.Identifier.ValueText
            && (use.Parent is ElementAccessExpressionSyntax || Uses.NameOf(use.Parent) is "Slice" or "AsSpan")) == true;

    /// <summary>Whether a class is nothing but fields that end in a byte, which is how code gets at the data of any object.</summary>
    private static bool IsWindowOnBytes(INamedTypeSymbol type) => !type.IsDeclaredPublic()
        && type.GetMembers().Where(member => !member.IsImplicitlyDeclared).ToList() is [.., IFieldSymbol { Type.SpecialType: SpecialType.System_Byte }] members
        && members.TrueForAll(member => member is IFieldSymbol { Type.IsUnmanagedType: true });

    private static bool IsRangeException(string name) => name is "IndexOutOfRangeException" or "ArgumentOutOfRangeException" or "ArgumentException";

    private static bool IsExpectedToThrow(SyntaxNode code) => code.Ancestors()
        .FirstOrDefault(node => node is StatementSyntax or ArrowExpressionClauseSyntax)?.DescendantNodes(node => node != code).OfType<SimpleNameSyntax>()
        .Any(name => name.Identifier.ValueText is var text && (text.Contains("Throw") || text is "Catch" or "Exception")) == true;

    private static bool IsHandedToAssertion(SyntaxToken name, SyntaxNode declaration) =>
        declaration.Ancestors().OfType<BlockSyntax>().FirstOrDefault()?.DescendantNodes().OfType<IdentifierNameSyntax>()
        .Any(use => use.Identifier.ValueText == name.ValueText && IsExpectedToThrow(use)) == true;

    /// <summary>Whether an address is put in a field only for a call that follows while it is still good, or is taken out again.</summary>
    private static bool IsLent(Finding finding)
    {
        var store = finding.Site.Node();
        var member = store.Ancestors().LastOrDefault(node => node is BlockSyntax);
        var scope = finding.Related?.Node() as FixedStatementSyntax ?? member;
        var target = store.ToString();
        if (member?.DescendantNodes().OfType<AssignmentExpressionSyntax>()
            .Any(later => later.SpanStart > store.Span.End && later.Left.ToString() == target) == true)
        {
            return true;
        }

        var statement = store.FirstAncestorOrSelf<StatementSyntax>();
        var holder = (store as MemberAccessExpressionSyntax)?.Expression.ToString();
        return scope?.DescendantNodes().OfType<InvocationExpressionSyntax>().Any(call => call.SpanStart > statement?.Span.End
            && (call.Expression is IdentifierNameSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax }
                || call.DescendantNodes().OfType<ExpressionSyntax>()
                .Any(part => part is ThisExpressionSyntax || part.ToString() == holder || part.ToString() == target))) == true;
    }
}
