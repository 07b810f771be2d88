using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine.Modelling;

/// <summary>The functions of the model notation that ask what a text or a sequence holds. The same question gets the same answer.</summary>
internal static class Searches
{
    /// <summary>Null if the function is not one of these.</summary>
    public static Value? Evaluate(Scope scope, Formula formula)
    {
        var parts = formula.Arguments;
        return formula.Name switch
        {
            "found" when SeeksOwnTerminator(scope, scope.View(parts[0]), scope.Evaluate(parts[1], Shape.Void)) => Linear.One,
            "found" => Found(scope, scope.View(parts[0]), scope.Evaluate(parts[1], Shape.Void), parts.Length > 2 ? scope.Number(parts[2]) : Linear.Zero).Value,
            "contains" => scope.Machine.Conditions.Implying(Found(scope, scope.View(parts[0]), scope.Evaluate(parts[1], Shape.Void), Linear.Zero),
                scope.LengthOf(scope.View(parts[0])) - scope.Number(parts[2])),
            "affix" => Affix(scope, parts[0], scope.Evaluate(parts[1], Shape.Void), scope.Number(parts[2])),
            "matched" => IsLiteralMatch(scope) ? scope.LengthOf(scope.View(parts[0])) : Linear.Zero,
            "same" => Same(scope, scope.View(parts[0]), scope.View(parts[1])),
            "hasText" => HasText(scope, scope.View(parts[0])),
            "trimmed" => Trimmed(scope, scope.View(parts[0])),
            "pieces" => Pieces(scope, scope.View(parts[0]), scope.Evaluate(parts[1], Shape.Void)),
            _ => (Value?)null,
        };
    }

    /// <summary>Notes what a search found where, so that searches for different things find different places.</summary>
    public static void NoteMatch(Scope scope, Buffer haystack, Linear position, Value needle)
    {
        if (scope.World.IsProof || scope.Callee.Name is not ("IndexOf" or "LastIndexOf") || !haystack.Element.IsNumber || TextOf(needle) is not { } text)
            return;
        for (var i = 0; i < Math.Min(text.Length, 3); i++)
            Heap.Note(scope.State, scope.Machine.Addresses.Window(haystack.View, position + i, Linear.One, haystack.Element),
                haystack.Element, (Linear)text[i]);
    }

    /// <summary>False where a proof must allow for a comparison by culture, which may match fewer characters than it was given.</summary>
    private static bool IsLiteralMatch(Scope scope) => !scope.World.IsProof || (scope.Callee.Parameters[^1].Shape.IsEnum
        ? (StringComparison?)scope.Arguments[^1].Number?.AsConstant is StringComparison.Ordinal or StringComparison.OrdinalIgnoreCase
        : scope.Callee.Parameters[0].Shape.Kind != ShapeKind.Text || scope.Callee.Name == "Contains");

    /// <summary>Whether a search looks for a terminator that the path has put there.</summary>
    private static bool SeeksOwnTerminator(Scope scope, View haystack, Value needle) =>
        !scope.World.IsProof && needle.Number is { IsZero: true } && scope.State.Has(haystack.Region, Marks.Terminated);

    private static string? TextOf(Value needle) => needle switch
    {
        { Number.AsConstant: >= 0 and <= char.MaxValue and var code } => ((char)code).ToString(),
        { View: { Region: { Kind: StorageKind.Literal or StorageKind.Array, Contents: { } contents }, Offset.IsZero: true, Length.AsConstant: { } length } } when length <= contents.Length =>
            new string([.. contents.Take((int)length).Select(code => (char)code)]),
        _ => null,
    };

    private static object KeyOf(Value value) =>
        TextOf(value) ?? (value.View is { } view ? (view.Region, view.Offset, view.Length) : (object?)value.Number ?? new object());

    /// <summary>A truth value about some data. A proof keeps it only for data that cannot change.</summary>
    private static Symbol Truth(Scope scope, View subject, object question, Origin origin)
    {
        Value Create() => scope.World.Terms.Fresh(0, 1, origin == Origin.Blurred ? Origin.Hidden : origin).Value;
        var isRemembered = !scope.World.IsProof || subject.Region.Kind is StorageKind.Text or StorageKind.Literal;
        return (isRemembered ? scope.World.Remember((KeyOf(subject), scope.LengthOf(subject), question), Create) : Create()).Number!.Symbols[0];
    }

    private static Symbol Found(Scope scope, View haystack, Value needle, Linear start)
    {
        // That a table holds what is looked up in it is the caller's affair only if the caller chooses what to look up.
        var contents = haystack.Region is { Contents: not null } or { Kind: StorageKind.Literal }
            or { Kind: StorageKind.Array, IsFresh: false, Allocation: not null, Extent.IsConstant: true }
            ? needle.Origin.Worst(needle.Origin == Origin.Counter ? Origin.Hidden : Origin.Result)
            : scope.ContentsOf(haystack);
        var truth = Truth(scope, haystack, (KeyOf(needle), start), contents.Worst(needle.Origin));
        truth.Sources = [.. scope.LengthOf(haystack).Symbols, .. (needle.Number ?? needle.View?.Length)?.Symbols ?? []];
        return truth;
    }

    private static Linear Affix(Scope scope, Formula subject, Value needle, Linear length)
    {
        var (text, isPrefix, literal) = (scope.View(subject), scope.Callee.Name == "StartsWith", TextOf(needle));
        var truth = Truth(scope, text, (KeyOf(needle), isPrefix), scope.ContentsOf(text).Worst(needle.Origin));
        truth.Source = literal is null ? null : scope.Site;

        // "(" at the start and ")" at the end make two characters; a quote at each end may be one.
        var known = scope.Machine.Affixes;
        foreach (var other in known.Where(other =>
            other.IsPrefix != isPrefix && other.Text.IsSameAs(text) && scope.State.Facts.State(other.Truth.Value - 1)).Take(1))
        {
            if (literal is not null && other.Literal is not null)
                length = isPrefix ? Joined(literal, other.Literal) : Joined(other.Literal, literal);
            else
                scope.State.Trail = new Decision(scope.Site, 0, DecisionKind.Vetting,
                    scope.Computed(Shape.Boolean).Number!, scope.World.Frame, scope.State.Trail);
        }

        if (!known.Exists(other => other.Truth == truth))
            known.Add(new Affix(text, isPrefix, literal, truth));
        var found = scope.World.IsProof ? Linear.One : Found(scope, text, needle, Linear.Zero).Value;
        var end = literal?.Length > 0 && !scope.World.IsProof && text.Length is not null && scope.BufferOf(subject).Element == Shape.Char
            ? scope.Machine.Heap.Load(scope.State, scope.Machine.Addresses.Window(text, isPrefix ? Linear.Zero : text.Length - 1, Linear.One, Shape.Char),
            Shape.Char).Number! - literal[isPrefix ? 0 : literal.Length - 1]
            : Linear.Zero;
        return scope.Machine.Conditions.Implying(truth, scope.LengthOf(text) - length, found - 1, end, -end);
    }

    private static int Joined(string prefix, string suffix)
    {
        var overlap = Math.Min(prefix.Length, suffix.Length);
        while (overlap > 0 && string.Compare(prefix, prefix.Length - overlap, suffix, 0, overlap, StringComparison.OrdinalIgnoreCase) != 0)
            overlap--;
        return prefix.Length + suffix.Length - overlap;
    }

    private static Linear Same(Scope scope, View left, View right)
    {
        var difference = scope.LengthOf(left) - scope.LengthOf(right);
        if ((left.Length?.IsZero == true || right.Length?.IsZero == true) && !scope.World.IsProof)
            return scope.Machine.Conditions.Relate(Operator.Equal, difference, scope.Site);
        if (left.Region.Kind == StorageKind.Literal && right.Region.Kind == StorageKind.Literal
            && TextOf(left) is { } one && TextOf(right) is { } other && scope.Arguments.Length == 2)
        {
            return one == other ? 1 : 0;
        }

        (left, right) = left.Region.Kind == StorageKind.Literal ? (right, left) : (left, right);
        var truth = Truth(scope, left, ("==", KeyOf(right)), scope.ContentsOf(left).Worst(right.Origin));

        // A comparison by culture may skip characters.
        return scope.World.IsProof && scope.Arguments.Length > 2 ? truth.Value : scope.Machine.Conditions.Implying(truth, difference, -difference);
    }

    private static Linear HasText(Scope scope, View text)
    {
        var truth = Truth(scope, text, "hasText", scope.ContentsOf(text));
        truth.Source = scope.Site;
        return scope.Machine.Conditions.Implying(truth, scope.LengthOf(text) - 1, TrimmedLength(scope, text, "") - 1);
    }

    private static Linear TrimmedLength(Scope scope, View text, object what) =>
        scope.World.Remember((KeyOf(text), "trimmed", what), () => scope.World.FreshLength(scope.ContentsOf(text))).Number!;

    private static Linear Trimmed(Scope scope, View text)
    {
        var whole = scope.LengthOf(text);
        var length = scope.World.IsProof
            ? scope.World.FreshLength(Origin.Hidden)
            : TrimmedLength(scope, text, scope.Arguments.Length > 1 ? KeyOf(scope.Arguments[1]) : "");
        scope.Assume(whole - length);

        // A test for empty text before the trim shows that the author minds it, and misses text that is all blanks.
        var isTested = scope.State.Facts.Since(Facts.None)
            .Any(fact => fact is { Basis: Basis.Guard, IsDisequality: false } && fact.Expression.Equals(whole - 1));
        if (isTested && !scope.State.Has(text.Region, Marks.Searched) && !Array.Exists(scope.State.Cells, cell => cell.Region == text.Region))
            scope.State.Facts = scope.State.Facts.With(length, Basis.Range, scope.World.Blame(scope.State, scope.Site));
        return length;
    }

    private static Linear Pieces(Scope scope, View text, Value separator)
    {
        var options = scope.Callee.Parameters[^1].Shape.IsEnum ? scope.Arguments[^1].Number?.AsConstant ?? 1 : 0;
        var isLimited = scope.Arguments.Length > 2 && !scope.Callee.Parameters[2].Shape.IsEnum;
        var limit = isLimited ? scope.Arguments[2].Number : null;
        var keepsEmpty = (options & 1) == 0;
        var least = keepsEmpty && (!isLimited || limit?.Lower > 0) ? 1 : 0;
        var isFound = !scope.World.IsProof && scope.World.Implies(scope.State, Found(scope, text, separator, Linear.Zero).Value - 1);
        var count = scope.World.Terms.Fresh(isFound && keepsEmpty && !(limit?.Lower < 2) ? 2 : least, World.MaxLength, scope.ContentsOf(text));
        (count.Role, count.Sources) = (SymbolRole.Length, scope.LengthOf(text).Symbols);
        if (limit is not null)
            scope.Assume(limit - count.Value);
        if (!scope.State.Has(text.Region, Marks.Searched) && count.Origin.IsFree() && keepsEmpty)
            scope.State.Facts = scope.State.Facts.With(count.Value - least, Basis.Range, scope.World.Blame(scope.State, scope.Site));
        return count.Value;
    }
}

/// <summary>A <c>StartsWith</c> or <c>EndsWith</c> that has been asked.</summary>
internal sealed record Affix(View Text, bool IsPrefix, string? Literal, Symbol Truth);
