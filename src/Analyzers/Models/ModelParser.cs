using System.Globalization;

namespace ArraySafety.Models;

/// <summary>
/// Reads the notation of the model tables, which docs/extending.md describes:
/// <c>if(a &lt;= b); r = a | if(a > b); r = b</c>.
/// </summary>
internal sealed class ModelParser
{
    private static readonly string[][] Levels = [["="], ["<=", ">=", "==", "!=", "<", ">"], ["+", "-"], ["*", "/"]];

    private static readonly string[] Unsafe = ["span(", "cast(", "free(", "pointer(", "step(", "first(", "skipInit(", "native(", "zeroed(",
        "pooled(", "uninitialized(", "pinned(", "scan(", "writable(", "load(", "store(", "aligned(", "serialize("];
    private static readonly string[] Checking = ["at(", "fits(", "read(", "write(", "emit(", "slice(", "need(", "reach(", .. Unsafe];

    private readonly string _text;
    private int _position;

    private ModelParser(string text) => _text = text.Replace(" ", "");

    public static bool HasChecks(string text) => Checking.Any(text.Contains);

    public static Model Parse(string text)
    {
        var parser = new ModelParser(text);
        var cases = parser.List("|", () => parser.List(";", () => parser.Binary(0)));
        if (parser._position != parser._text.Length)
            throw parser.Unexpected();
        return new Model(cases)
        {
            HasChecks = HasChecks(text),
            HasRanges = cases.SelectMany(clauses => clauses).Any(IsRanged),
            IsUnsafe = Unsafe.Any(text.Contains),
            OnlyTouches = Unsafe.Where(text.Contains).All(clause => clause is "load(" or "store(" or "aligned("),
            NeedsTypeArgument = text.Contains("sizeT") || text.Contains("strideT"),
            Compares = text.Contains("if(a ") || text.Contains("when(") || text.Contains("guard("),
        };
    }

    private static bool IsRanged(Formula formula) =>
        formula is { Name: "unproved" } or { Name: "at" or "fits" or "read" or "write" or "emit" or "slice" or "need" or "reach", Arguments.Length: > 1 }
            || formula.Arguments.Any(IsRanged);

    private T[] List<T>(string separator, Func<T> item)
    {
        List<T> items = [item()];
        while (Take(separator))
            items.Add(item());
        return [.. items];
    }

    private Formula Binary(int level)
    {
        if (level == Levels.Length)
            return Primary();
        var left = Binary(level + 1);
        while (Array.Find(Levels[level], Take) is { } name)
            left = new Formula(name, [left, Binary(level + 1)]);
        return left;
    }

    private Formula Primary()
    {
        if (Take("#"))
            return new Formula("#", [Primary()]);
        if (Take("-"))
            return new Formula("-", [new Formula(Formula.Number, []), Primary()]);
        if (Take("("))
            return Closed(Binary(0));

        var start = _position;
        while (_position < _text.Length && char.IsLetterOrDigit(_text[_position]))
            _position++;
        var word = _position > start ? _text.Substring(start, _position - start) : throw Unexpected();
        if (char.IsDigit(word[0]))
            return new Formula(Formula.Number, [], long.Parse(word, CultureInfo.InvariantCulture));
        return new Formula(word, Take("(") && !Take(")") ? Closed(List(",", () => Binary(0))) : []);
    }

    private T Closed<T>(T inside) => Take(")") ? inside : throw Unexpected();

    private bool Take(string token)
    {
        var matches = string.CompareOrdinal(_text, _position, token, 0, token.Length) == 0;
        _position += matches ? token.Length : 0;
        return matches;
    }

    private FormatException Unexpected() => new($"The model '{_text}' cannot be read at character {_position}.");
}
