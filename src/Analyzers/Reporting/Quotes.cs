using System.Text.RegularExpressions;
using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Reporting;

/// <summary>Finds the user's own words for the parts of a finding.</summary>
internal static class Quotes
{
    private const int MaxLength = 72;

    public static SyntaxNode Node(this Site site) => (SyntaxNode)site.Syntax;

    /// <summary>The code on one line, in quotes.</summary>
    public static string Of(SyntaxNode node) => $"'{Text(node)}'";

    public static string Of(Site? site) => site?.Syntax is SyntaxNode node ? Of(node) : "it";

    public static string Text(SyntaxNode node)
    {
        var text = Regex.Replace(node is FixedStatementSyntax statement ? $"fixed ({statement.Declaration})" : node.ToString(), @"\s*\n\s*", " ");
        return text.Length <= MaxLength ? text : text.Substring(0, MaxLength - 3) + "...";
    }

    /// <summary>How a test came out, as in "'n > 0' is false".</summary>
    public static string Outcome(Reason reason) => reason.Site!.Node() switch
    {
        var pattern and (PatternSyntax or SwitchLabelSyntax or { Parent: SwitchLabelSyntax }) =>
            $"the value {(reason.IsTrue ? "matches" : "does not match")} {Of(pattern)}",
        var loop and { Parent: CommonForEachStatementSyntax } => $"{Of(loop)} has no more elements",
        BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or CompilationUnitSyntax
            or LocalFunctionStatementSyntax or AnonymousFunctionExpressionSyntax => "an exception is caught",
        var test => $"{Of(test)} is {(reason.IsTrue ? "true" : "false")}",
    };

    public static string Count(long count, string unit) => $"{count} {unit}{(count == 1 ? "" : "s")}";

    /// <summary>The variable that the buffer was made for, or else the expression that the access goes through.</summary>
    public static string Buffer(Finding finding)
    {
        var allocation = finding.Region?.Allocation?.Node();
        var owner = allocation?.AncestorsAndSelf().TakeWhile(node => node is not (StatementSyntax or ArgumentSyntax)).Select(node => node switch
        {
            VariableDeclaratorSyntax variable => variable.Identifier.Text,
            ParameterSyntax parameter => parameter.Identifier.Text,
            SingleVariableDesignationSyntax variable => variable.Identifier.Text,
            PropertyDeclarationSyntax property => property.Identifier.Text,
            AssignmentExpressionSyntax assignment => Text(assignment.Left),
            _ => null,
        }).FirstOrDefault(name => name is not null);
        return owner is not null ? $"'{owner}'" : allocation is ExpressionSyntax ? Of(allocation) : "its buffer";
    }

    /// <summary>The sequence that an access or a library call is about.</summary>
    public static SyntaxNode? Sequence(SyntaxNode access, int argument, bool hasReceiver) =>
        access is ElementAccessExpressionSyntax element ? element.Expression : Argument(access, argument, hasReceiver);

    /// <summary>The argument for a parameter, counting a receiver. Null where the text does not show it plainly.</summary>
    public static SyntaxNode? Argument(SyntaxNode call, int parameter, bool hasReceiver)
    {
        var arguments = (call as InvocationExpressionSyntax)?.ArgumentList ?? (call as BaseObjectCreationExpressionSyntax)?.ArgumentList;
        if (parameter < 0 || arguments is null || arguments.Arguments.Any(argument => argument.NameColon is not null))
            return null;
        if (hasReceiver && parameter == 0)
            return call is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } ? access.Expression : null;
        return arguments.Arguments.ElementAtOrDefault(parameter - (hasReceiver ? 1 : 0))?.Expression;
    }

    public static string Verb(SyntaxNode access) => Uses.IsWritten(access) ? "writes" : Uses.IsReferenced(access) && !access.Parent.IsKind(SyntaxKind.Argument)
        ? "points"
        : access is ElementAccessExpressionSyntax or PrefixUnaryExpressionSyntax ? "reads" : "reaches";
}
