using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Modernize.Facts;

internal enum AtomKind
{
    /// <summary>The latest value of an expression that is not linear.</summary>
    Opaque,

    /// <summary>The current value of a variable. For a pointer, its distance from the start of its buffer.</summary>
    Value,

    /// <summary>The length of an array, string or span, or of the buffer behind a pointer parameter.</summary>
    Length,

    /// <summary>The value that a parameter had on entry.</summary>
    Entry,
}

internal sealed record Atom(AtomKind Kind, ISymbol? Symbol, SyntaxNode? Node = null)
{
    public bool Equals(Atom? other) => other is not null && Kind == other.Kind && Symbol.Is(other.Symbol) && Node == other.Node;

    public override int GetHashCode() => Node?.GetHashCode() ?? SymbolEqualityComparer.Default.GetHashCode(Symbol);
}

/// <summary>A linear form over source variables. As a fact or a goal it states that the form is not negative.</summary>
internal sealed record Affine(ImmutableList<(Atom Atom, long Factor)> Terms, long Constant)
{
    private const long Limit = 1L << 31;

    /// <summary>Whether multiplying by a number of an <c>int</c>'s size cannot overflow.</summary>
    public bool IsSmall => Math.Abs(Constant) <= Limit && Terms.TrueForAll(term => Math.Abs(term.Factor) < Limit / 2);

    public static Affine Of(long constant) => new(ImmutableList<(Atom, long)>.Empty, constant);

    public static Affine Of(Atom atom) => new(ImmutableList.Create((atom, 1L)), 0);

    public static Affine operator +(Affine left, long right) => left with { Constant = left.Constant + right };

    public static Affine operator -(Affine left, Affine right) => left + right * -1;

    public static Affine operator *(Affine left, long factor) =>
        factor == 0 ? Of(0) : new(left.Terms.ConvertAll(term => (term.Atom, term.Factor * factor)), left.Constant * factor);

    public static Affine operator +(Affine left, Affine right) => new(
        left.Terms.Concat(right.Terms).GroupBy(term => term.Atom, (atom, terms) => (Atom: atom, Factor: terms.Sum(term => term.Factor))).Where(term => term.Factor != 0).ToImmutableList(),
        left.Constant + right.Constant);

    public long FactorOf(Atom atom) => Terms.Find(term => atom.Equals(term.Atom)).Factor;
}
