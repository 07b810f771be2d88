namespace ArraySafety.Models;

/// <summary>Arrays, spans, memories and segments, and the searches that strings and lists share with them.</summary>
internal static class SpanModels
{
    private const string Windows = "Span ReadOnlySpan Memory ReadOnlyMemory ArraySegment ImmutableArray";
    private const string Searchable = "String MemoryExtensions Array List IList ImmutableArray";
    private const string Searches = "IndexOf LastIndexOf IndexOfAny* LastIndexOfAny* FindIndex FindLastIndex";

    // A search for a text or a run of elements: the match lies wholly inside.
    private const string RunSearch = "if(found(a, b) == 1); assume(#a >= matched(b)); r = any(0, #a - matched(b)); match(a, r, b); look(a) | if(found(a, b) == 0); r = -1; look(a)";
    private const string ItemSearch = "if(found(a, b) == 1); assume(#a >= 1); r = any(0, #a - 1); match(a, r, b); look(a) | if(found(a, b) == 0); r = -1; look(a)";

    public static readonly ModelRow[] Rows =
    [
        new(Windows, "op_Implicit get_Span AsSpan AsMemory", "q", "r = view(a)"),
        new(Windows, ".ctor", "a", "r = view(a)"),
        new(Windows, ".ctor Slice AsSpan", "qii", "r = slice(a, b, c)"),
        new(Windows, "Slice", "qi", "r = slice(a, b, #a - b)"),
        new(Windows, ".ctor", "pi", "r = span(a, b)"),
        new(Windows, ".ctor", "r", "r = span(a, 1)"),
        new("ArraySegment", "get_Offset", "q", "r = offset(a)"),
        new(Windows, "get_IsEmpty", "q", "r = #a == 0"),
        new(Windows, "get_Empty", "", "r = array(0)"),
        new(Windows, "Clear Fill", "S*", "write(a)"),
        new(Windows + " String", "CopyTo", "qS qm", "read(a); write(b, 0, #a)"),
        new(Windows + " String", "TryCopyTo", "qS qm", "if(#a <= #b); read(a); wrote(b, 0, #a); r = 1 | if(#a > #b); r = 0"),
        new(Windows, "ToArray", "q", "emit(a); r = array(#a)"),
        new("Span ReadOnlySpan", "ToString", "q", "read(a); r = textOf(a)"),
        new("Span ReadOnlySpan", "GetPinnableReference", "q", "r = first(a)"),
        new("MemoryExtensions String", "AsSpan AsMemory op_Implicit", "q", "r = view(a)"),
        new("MemoryExtensions", "AsSpan AsMemory", "qi", "r = slice(a, b, #a - b)"),
        new("MemoryExtensions", "AsSpan AsMemory", "qii", "r = slice(a, b, c)"),
        new("MemoryExtensions", "CopyTo", "aS am", "read(a); write(b, 0, #a)"),
        new("MemoryExtensions", "Overlaps", "qq", "r = some(0, 1)"),
        new("MemoryExtensions", "Reverse Sort", "S", "stir(a)"),
        new("MemoryExtensions", "Split SplitAny", "RS*", "read(a); r = any(0, #b); wrote(b, 0, r)"),
        new("MemoryExtensions", "Count", "q?", "read(a); r = some(0, #a)"),
        new("MemoryExtensions String", "Equals SequenceEqual op_Equality", "qq qqe qq_", "emit(a); emit(b); r = same(a, b)"),
        new("String", "op_Inequality", "ss", "r = 1 - same(a, b)"),
        new("MemoryExtensions", "Trim TrimStart TrimEnd", "R*", "read(a); r = part(a, trimmed(a))"),
        new("MemoryExtensions", "CommonPrefixLength", "qq*", "r = some(0, #a); assume(r <= #b)"),
        new("MemoryExtensions", "ToUpperInvariant ToLowerInvariant ToUpper ToLower", "RS*", "read(a); wrote(b, 0, #a); r = some(-1, #a)"),

        new("String MemoryExtensions", "IndexOf LastIndexOf", "ss sse SR RR RRe", RunSearch),
        new(Searchable, Searches, "q? q?e", ItemSearch),
        new("String", "IndexOf", "ssi ssie", "fits(a, c, #a - c); if(found(a, b, c) == 1); assume(#a - matched(b) >= c); r = any(c, #a - matched(b)); match(a, r, b) | if(found(a, b, c) == 0); r = -1"),
        new("String Array List", "IndexOf IndexOfAny", "q?i", "fits(a, c, #a - c); if(found(a, b, c) == 1); assume(#a > c); r = any(c, #a - 1); match(a, r, b) | fits(a, c, #a - c); if(found(a, b, c) == 0); r = -1"),
        new("String Array List", "IndexOf IndexOfAny", "q?ii*", "fits(a, c, d); if(found(a, b, c) == 1); r = some(c, c + d) | fits(a, c, d); if(found(a, b, c) == 0); r = -1"),
        new("String Array List", "LastIndexOf LastIndexOfAny", "sci sai a?i l?i", "if(found(a, b, c) == 1); assume(#a >= 1); r = some(0, c); assume(r < #a) | if(found(a, b, c) == 0); r = -1"),
        new("MemoryExtensions", "IndexOfAny* LastIndexOfAny*", "q*", ItemSearch),
        new(Searchable, "BinarySearch", "q? q?_", "if(found(a, b) == 1); assume(#a >= 1); r = some(0, #a - 1) | if(found(a, b) == 0); r = -1 - any(0, #a)"),
        new("String MemoryExtensions", "Contains", "ss sse RRe", "look(a); r = contains(a, b, matched(b))"),
        new(Searchable + " ICollection Enumerable", "Contains ContainsAny Exists", "q? q?e", "look(a); r = contains(a, b, 1)"),
        new("String MemoryExtensions", "StartsWith EndsWith", "qq qqe", "look(a); r = affix(a, b, matched(b))"),
        new("String MemoryExtensions", "StartsWith EndsWith", "q?", "look(a); r = affix(a, b, 1)"),

        new("Array", "Empty", "", "r = array(0)"),
        new("Array", "Clone", "a", "read(a); r = copyOf(a)"),
        new("Array", "Clear", "a", "write(a)"),
        new("Array", "Fill", "a?", "write(a)"),
        new("Array", "Clear", "aii", "write(a, b, c)"),
        new("Array", "Fill", "a?ii", "write(a, c, d)"),
        new("Array", "Copy", "aai", "read(a, 0, c); write(b, 0, c)"),
        new("Array", "Copy ConstrainedCopy", "aiaii", "read(a, b, e); write(c, d, e)"),
        new("Array List ICollection ImmutableArray", "CopyTo", "qai", "read(a); write(b, c, #a)"),
        new("Array", "Resize", "ri", "assume(b >= 0); put(a, array(b))"),
        new("Array", "Reverse Sort", "a", "stir(a)"),
        new("Array", "Reverse Sort", "aii", "fits(a, b, c); stir(a)"),
        new("Buffer", "BlockCopy", "aiaii", "read(bytes(a), b, e); write(bytes(c), d, e)"),
        new("Buffer", "ByteLength", "a", "r = #bytes(a)"),
        new("ArrayPool", "Rent", "_i", "assume(b >= 0); r = pooled(atLeast(b))"),
        new("ArrayPool", "Return", "_a*", "free(b)"),
        new("GC", "AllocateUninitializedArray", "ib", "if(b == 0); r = uninitialized(a) | if(b == 1); r = uninitialized(a); pin(r)"),
        new("GC", "AllocateArray", "ib", "if(b == 0); r = array(a) | if(b == 1); r = array(a); pin(r)"),
        new("GC", "KeepAlive SuppressFinalize", "?", "r = 0"),
        new("ImmutableArray", "Create CreateRange ToImmutableArray", "a R", "r = array(#a)"),
        new("CollectionsMarshal", "AsSpan", "l", "r = view(a)"),
    ];
}
