using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Corrects the remainder, mask, clamp or random draw that is meant to bring an index into range.</summary>
internal sealed class RangeRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose() => suspects.Parts<ExpressionSyntax>().SelectMany(source => source switch
    {
        BinaryExpressionSyntax { OperatorToken.Text: "%" } remainder => suspects.IsPastEnd ? Exclusive(remainder, remainder.Right) : Signed(remainder),
        BinaryExpressionSyntax { OperatorToken.Text: "&", Right: LiteralExpressionSyntax mask } when suspects.IsPastEnd => Mask(source, mask),
        InvocationExpressionSyntax { ArgumentList.Arguments: [.., var last] } call when suspects.IsPastEnd && _scene.SymbolOf(call)?.ContainingNamespace?.Name == "System" => Uses.NameOf(call) switch
        {
            "Next" => Exclusive(call, last.Expression),
            "Clamp" => Inclusive(call, last.Expression),
            "Min" => call.ArgumentList.Arguments.Reverse().SelectMany(argument => Inclusive(call, argument.Expression)),
            "Max" when call.ArgumentList.Arguments.All(argument => _scene.Measured(argument.Expression) is not null) =>
                [Rewrites.Showing(call, false, Edits.Replace(call.Expression.GetLastToken(), "Min"))],
            _ => [],
        },
        _ => [],
    });

    /// <summary>Both forms give what <c>%</c> gave for a value that is not negative.</summary>
    private IEnumerable<Repair> Signed(BinaryExpressionSyntax remainder)
    {
        if (!remainder.Right.IsPure() || _scene.TypeOf(remainder).IsUnsigned())
            yield break;
        var (dividend, divisor) = (_scene.Resolve(remainder.Left), remainder.Right);
        var isHash = _scene.TypeOf(remainder)?.SpecialType == SpecialType.System_Int32 && dividend is InvocationExpressionSyntax && Uses.NameOf(dividend) is "GetHashCode" or "Combine" or "ToHashCode";
        var isStepBack = dividend.DescendantNodesAndSelf().Any(node => node.IsKind(SyntaxKind.SubtractExpression));
        yield return isHash
            ? Rewrites.Showing(remainder, IsTheIndex(remainder), Edits.Replace(remainder.Left, $"({remainder.Left} & int.MaxValue)"))
            : Rewrites.Showing(remainder, isStepBack && IsTheIndex(remainder), Edits.Replace(remainder, $"({remainder} + {divisor}) % {divisor}"));
    }

    private IEnumerable<Repair> Mask(ExpressionSyntax masked, LiteralExpressionSyntax mask)
    {
        if (suspects.Extent is { } extent and > 1 && (extent & (extent - 1)) == 0 && _scene.ConstantOf(mask) >= extent)
            yield return Rewrites.Showing(masked, false, Edits.Replace(mask, Rewrites.Number(mask, extent - 1)));
    }

    private IEnumerable<Repair> Exclusive(ExpressionSyntax source, ExpressionSyntax limit)
    {
        var isFromOne = source is InvocationExpressionSyntax { ArgumentList.Arguments: [var floor, _] } && _scene.ConstantOf(floor.Expression) == 1;
        if (_scene.Split(limit) is (not null and var length, > 0 and var offset))
            yield return Rewrites.Showing(source, !isFromOne && suspects.IsOwnLength(length) && IsTheIndex(source), _scene.Shift(limit, -offset));
        else if (_scene.ConstantOf(limit) > suspects.Extent && _scene.LengthOf(suspects.Buffer) is { } own)
            yield return Rewrites.Showing(source, false, Edits.Replace(limit, own));
    }

    private IEnumerable<Repair> Inclusive(InvocationExpressionSyntax source, ExpressionSyntax limit)
    {
        var isFromOne = source.ArgumentList.Arguments is [_, var floor, _] && _scene.ConstantOf(floor.Expression) == 1;
        var isTerminated = suspects.StoresZero && Uses.NameOf(source) == "Min" && source.ArgumentList.Arguments.Any(argument => argument.Expression != limit && _scene.Measured(argument.Expression) is not null);
        if (suspects.IsOwnLength(limit) || (_scene.ConstantOf(limit) is { } constant && constant == suspects.Extent))
            yield return Rewrites.Showing(source, !isFromOne && IsTheIndex(source) && (isTerminated || (suspects.IsOwnLength(limit) && IsOnlyAnIndex())), _scene.Shift(limit, -1));
        else if (suspects.Finding is { Fault: Fault.Range or Fault.RawRange, IsExact: true } && suspects.Extent is { } extent && (limit.Bare() is SizeOfExpressionSyntax || _scene.ConstantOf(limit) > extent))
            yield return Rewrites.Showing(source, false, Edits.Replace(limit, Rewrites.Number(limit, extent)));
    }

    /// <summary>Whether the value goes straight into the access, every time.</summary>
    private bool IsTheIndex(ExpressionSyntax source) => suspects.Index is { } index && _scene.Resolve(index) == source
        && (suspects.Access.Span.Contains(source.Span) || Paths.Leads(Edits.StatementOf(source), suspects.Access));

    private bool IsOnlyAnIndex() => suspects.Index!.Bare() is not IdentifierNameSyntax name
        || _scene.UsesOf(_scene.SymbolOf(name), Terms.FunctionOf(name)).All(use => use.Parent is ArgumentSyntax { Parent: BracketedArgumentListSyntax });
}
