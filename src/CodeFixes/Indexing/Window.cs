using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>The part of a sequence that a slice, a copy or a fixed-width read needs, as code.</summary>
/// <param name="Buffer">The sequence.</param>
/// <param name="Length">Its length.</param>
/// <param name="Start">Where the part starts.</param>
/// <param name="Count">How long it is. Null if it has an <paramref name="End"/>, or takes the rest.</param>
/// <param name="End">Where it ends.</param>
internal sealed record Window(ExpressionSyntax Buffer, string Length, string Start, string? Count, string? End = null)
{
    /// <summary>Null if the access has a form that is not known, or parts that cannot be evaluated twice.</summary>
    public static Window? Of(Suspects suspects)
    {
        var scene = suspects.Scene;
        var window = suspects.Access is ElementAccessExpressionSyntax ? Sliced(scene, suspects.Access) : Called(scene, suspects.Access, suspects.Subject!);
        return window is not null && window.Buffer.IsPure() && new[] { window.Start, window.Count, window.End }.All(part => SyntaxFactory.ParseExpression(part ?? "0").IsPure()) ? window : null;
    }

    /// <summary>The tests for the side that is known to fail, and then those for all sides.</summary>
    public IEnumerable<Refusal[]> Refusals(Side side)
    {
        Refusal[] before = IsNumber(Start) ? [] : [new(Start, "<", "0")];
        Refusal[] negative = End is not null ? (End == Length || (IsNumber(Start) && IsNumber(End)) ? [] : [new(End, "<", Start)]) : Count is null || IsNumber(Count) || Count.EndsWith(".Length", StringComparison.Ordinal) ? [] : [new(Count, "<", "0")];
        Refusal[] past = (End ?? Count) is null || End == Length ? [Exceeds(Start)]
            : End is not null ? [Exceeds(End)]
            : long.TryParse(Start, out var start) && long.TryParse(Count, out var count) ? [Exceeds(FormattableString.Invariant($"{start + count}"))]
            : Start == "0" ? [Exceeds(Count!)]
            : IsNumber(Count!) ? [new(Start, ">", $"{Length} - {Count}")]
            : [new(Count!, ">", $"{Length} - {Rewrites.Factor(SyntaxFactory.ParseExpression(Start))}")];
        return new[] { side == Side.PastEnd ? past : side == Side.BeforeStart ? before : negative, [.. before, .. negative, .. past] }.Where(form => form.Length > 0);
    }

    private static bool IsNumber(string code) => code.All(char.IsDigit);

    private static Window? Sliced(Scene scene, SyntaxNode slice)
    {
        if (slice is not ElementAccessExpressionSyntax { ArgumentList.Arguments: [{ Expression: RangeExpressionSyntax range }] } element || scene.LengthOf(element.Expression) is not { } length)
            return null;
        return new Window(element.Expression, length, Position(range.LeftOperand) ?? "0", null, Position(range.RightOperand));

        string? Position(ExpressionSyntax? end) => end is null ? null
            : end is PrefixUnaryExpressionSyntax { OperatorToken.Text: "^" } back ? $"{length} - {Rewrites.Factor(back.Operand)}"
            : Rewrites.Addend(end is ParenthesizedExpressionSyntax inner ? inner.Expression : end);
    }

    /// <summary>The framework's convention: the number after a buffer is its start, and the last number is the count.</summary>
    private static Window? Called(Scene scene, SyntaxNode call, ExpressionSyntax buffer)
    {
        var arguments = call.ChildNodes().OfType<ArgumentListSyntax>().SelectMany(list => list.Arguments).ToList();
        if (scene.SymbolOf(call) is not IMethodSymbol method || arguments.Exists(argument => argument.NameColon is not null))
            return null;
        var values = arguments.ConvertAll(argument => argument.Expression);
        var width = WidthOf(method);
        var numbers = values.Where((_, i) => i < method.Parameters.Length && method.Parameters[i] is { Type.SpecialType: SpecialType.System_Int32, Name: not "value" }).ToList();
        var start = values.ElementAtOrDefault(values.IndexOf(buffer) + 1) is { } next && numbers.Contains(next) && !(numbers.Count == 1 && method.Parameters[values.IndexOf(next)].Name is "length" or "count") ? next : null;
        var source = method.Name == "CopyTo" && values.Contains(buffer) ? ((call as InvocationExpressionSyntax)?.Expression as MemberAccessExpressionSyntax)?.Expression : null;
        var count = width ?? (numbers.LastOrDefault() is { } last && last != start ? Rewrites.Addend(last) : scene.LengthOf(source));

        // 'Read(data[6..])' needs six more of 'data'.
        if (start is null && count is not null && Rest(scene, buffer) is { } rest)
            return rest with { Count = count };
        return scene.LengthOf(buffer) is { } length ? new Window(buffer, length, start is null ? "0" : Rewrites.Addend(start), count) : null;
    }

    private static Window? Rest(Scene scene, ExpressionSyntax slice) =>
        (slice is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "Slice" or "AsSpan" } access } ? Called(scene, slice, access.Expression) : Sliced(scene, slice))
        is { Count: null, End: null } rest ? rest : null;

    private static string? WidthOf(IMethodSymbol method) => method.ContainingType.Name is not ("BinaryPrimitives" or "BitConverter" or "MemoryMarshal") ? null
        : (method.ReturnsVoid ? method.Parameters.LastOrDefault()?.Type : method.ReturnType)?.SpecialType switch
        {
            SpecialType.System_Int16 or SpecialType.System_UInt16 or SpecialType.System_Char => "2",
            SpecialType.System_Int32 or SpecialType.System_UInt32 or SpecialType.System_Single => "4",
            SpecialType.System_Int64 or SpecialType.System_UInt64 or SpecialType.System_Double => "8",
            _ => null,
        };

    private Refusal Exceeds(string position) => IsNumber(position) ? new(Length, "<", position) : new(position, ">", Length);
}
