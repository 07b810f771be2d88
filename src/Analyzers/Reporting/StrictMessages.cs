using ArraySafety.Checks;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Reporting;

/// <summary>Names the fact that a proof lacks, so that a guard or an assertion can supply it.</summary>
internal static class StrictMessages
{
    public static Diagnostic Unproved(Unproved access)
    {
        var node = access.Site.Node();
        var isChecked = access.Fault is Fault.Index or Fault.Range;
        return Diagnostic.Create(isChecked
            ? Rules.IndexUnproved
            : Rules.AccessUnproved, node.GetLocation(), $"{Quotes.Of(node)} is not proved: nothing shows {Missing(access, node)}");
    }

    public static Diagnostic Skipped(ISymbol symbol, SyntaxNode block) => Diagnostic.Create(
        block.DescendantNodes().Any(node => node is PointerTypeSyntax) ? Rules.AccessUnproved : Rules.IndexUnproved,
        symbol.Locations.FirstOrDefault(location => location.SourceTree == block.SyntaxTree && block.Span.Contains(location.SourceSpan))
            ?? block.GetFirstToken().GetLocation(),
        $"{(symbol.CanBeReferencedByName ? $"'{symbol.Name}'" : "This code")} was skipped, so none of its accesses is proved: it is too large, or a 'goto' enters one of its loops");

    private static string Missing(Unproved access, SyntaxNode node)
    {
        if (access.Fault == Fault.Index && node is ElementAccessExpressionSyntax element
            && element.ArgumentList.Arguments.ElementAtOrDefault(Math.Max(0, access.Argument))?.Expression is { } index)
        {
            var length = $"'{Quotes.Text(element.Expression)}.{(element.ArgumentList.Arguments.Count > 1 ? $"GetLength({access.Argument})" : access.IsList ? "Count" : "Length")}'";
            if (index is PrefixUnaryExpressionSyntax { Operand: var distance } && index.IsKind(SyntaxKind.IndexExpression))
                return access.Side == Side.BeforeStart ? $"that {Quotes.Of(distance)} <= {length}" : $"that {Quotes.Of(distance)} > 0";
            return access.Side == Side.BeforeStart ? $"that {Quotes.Of(index)} >= 0" : $"that {Quotes.Of(index)} < {length}";
        }

        if (access is { Fault: Fault.Range, Side: Side.NegativeLength or Side.BeforeStart } && node is InvocationExpressionSyntax
            {
                Expression: MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Slice" or "AsSpan" or "AsMemory" or "Substring" } member,
                ArgumentList.Arguments: [{ Expression: not RangeExpressionSyntax and var start }],
            })
        {
            return access.Side == Side.BeforeStart ? $"that {Quotes.Of(start)} >= 0" : $"that {Quotes.Of(start)} <= '{Quotes.Text(member.Expression)}.Length'";
        }

        return access.Side switch
        {
            Side.None => "how large the memory behind the address is",
            Side.NegativeLength => "that its length is not negative",
            Side.BeforeStart => "that it starts inside its buffer",
            _ => "that it ends inside its buffer",
        };
    }
}
