using System.Collections.Immutable;
using System.Globalization;
using System.Text;

namespace ArraySafety.Modernize.Text;

/// <summary>A sum of <c>int</c> expressions. Terms keep their order of evaluation, and only those without side effects cancel.</summary>
internal sealed class Offset
{
    private readonly ImmutableArray<Term> _terms;
    private readonly long _constant;

    private Offset(ImmutableArray<Term> terms, long constant)
    {
        ObstacleException.Require(Math.Abs(constant) <= int.MaxValue && terms.All(term => Math.Abs(term.Factor) <= int.MaxValue), "an offset does not fit an int");
        (_terms, _constant) = (terms, constant);
    }

    public static Offset Zero { get; } = Of(0);

    public bool IsZero => Constant == 0;

    public bool IsPure => _terms.All(term => term.IsPure);

    public long? Constant => _terms.IsEmpty ? _constant : null;

    public static Offset Of(long constant) => new(ImmutableArray<Term>.Empty, constant);

    public static Offset Of(Code code, bool isPure = true) => new(ImmutableArray.Create(new Term(code, 1, isPure)), 0);

    public Offset Plus(Offset other)
    {
        var terms = _terms.ToBuilder();
        var canMerge = IsPure && other.IsPure;
        foreach (var term in other._terms)
        {
            var twin = canMerge ? terms.FirstOrDefault(known => known.Code == term.Code) : null;
            if (twin is null)
                terms.Add(term);
            else if (twin.Factor + term.Factor == 0)
                terms.Remove(twin);
            else
                terms[terms.IndexOf(twin)] = twin with { Factor = twin.Factor + term.Factor };
        }

        return new Offset(terms.ToImmutable(), _constant + other._constant);
    }

    public Offset Minus(Offset other) => Plus(other.Times(-1));

    public Offset Times(long factor) => new(_terms.Select(term => term with { Factor = term.Factor * factor }).ToImmutableArray(), _constant * factor);

    public Offset Times(Offset factor) =>
        factor.Constant is { } known ? Times(known)
        : Constant is { } own ? own == 0 ? Zero : factor.Times(own)
        : Of(new Code($"{ToCode().In(Rank.Multiplicative)} * {factor.ToCode().In(Rank.Unary)}", Rank.Multiplicative), IsPure);

    public Code ToCode()
    {
        if (_terms.IsEmpty)
            return new Code(Print(_constant), _constant < 0 ? Rank.Unary : Rank.Primary);
        if (_terms is [{ Factor: 1 } only] && _constant == 0)
            return only.Code;

        // "11 - p" rather than "-p + 11".
        var constantFirst = _terms[0].Factor < 0 && _constant > 0;
        var text = new StringBuilder(constantFirst ? Print(_constant) : "");
        foreach (var term in _terms)
        {
            // "p - n" rather than "p + -n".
            var (code, factor) = text.Length > 0 && term is { Factor: 1, Code: { Rank: Rank.Unary, Text: ['-', var letter, ..] negated } } && char.IsLetter(letter)
                ? (new Code(negated.Substring(1)), -1)
                : (term.Code, term.Factor);
            var isNegation = text.Length == 0 && factor < 0;
            text.Append(isNegation ? "-" : text.Length == 0 ? "" : factor < 0 ? " - " : " + ");
            text.Append(code.In(isNegation ? Rank.Primary : factor == 1 ? Rank.Additive : Rank.Multiplicative));
            text.Append(Math.Abs(factor) == 1 ? "" : " * " + Print(Math.Abs(factor)));
        }

        if (_constant != 0 && !constantFirst)
            text.Append(_constant < 0 ? " - " : " + ").Append(Print(Math.Abs(_constant)));
        return new Code(text.ToString(), _terms.Length == 1 && _constant == 0 ? Rank.Multiplicative : Rank.Additive);
    }

    public override string ToString() => ToCode().Text;

    private static string Print(long number) => number.ToString(CultureInfo.InvariantCulture);

    private sealed record Term(Code Code, long Factor, bool IsPure);
}
