namespace ArraySafety.Models;

/// <summary>Collections whose count changes, and the LINQ methods that keep a count.</summary>
internal static class CollectionModels
{
    private const string Lists = "List IList ICollection Collection";

    public static readonly ModelRow[] Rows =
    [
        new("List", ".ctor", " i", "r = list(0)"),
        new("List", ".ctor", "_", "r = list(#a)"),
        new("ImmutableArray", "CreateBuilder", " i", "r = list(0)"),
        new("List Builder", "Add", "l?", "#a = #a + 1; keep(b)"),
        new("IList ICollection Collection", "Add", "l?", "#a = #a + some(0, 1); keep(b)"),
        new("List", "AddRange", "l?", "#a = #a + #b"),
        new(Lists, "Insert", "li?", "fits(a, b, 0); #a = #a + 1; keep(c)"),
        new("List", "InsertRange", "li?", "fits(a, b, 0); #a = #a + #c"),
        new(Lists, "RemoveAt", "li", "at(a, b); #a = #a - 1"),
        new("List", "RemoveRange", "lii", "fits(a, b, c); #a = #a - c"),
        new(Lists, "Remove", "l?", "if(found(a, b) == 1); assume(#a >= 1); #a = #a - 1; r = 1 | if(found(a, b) == 0); r = 0"),
        new("List", "RemoveAll", "l?", "r = any(0, #a); #a = #a - r"),
        new(Lists, "Clear", "l", "#a = 0"),
        new("List", "GetRange Slice", "lii", "fits(a, b, c); r = list(c)"),
        new("List", "ToArray", "l", "r = array(#a)"),
        new("List", "CopyTo", "la", "write(b, 0, #a)"),
        new("List", "CopyTo", "liaii", "fits(a, b, e); write(c, d, e)"),
        new("List", "Sort Reverse TrimExcess", "l", "stir(a)"),
        new("List", "Reverse", "lii", "fits(a, b, c); stir(a)"),
        new("List", "get_Capacity", "l", "r = atLeast(#a)"),
        new("List", "set_Capacity EnsureCapacity", "li", "stir(a)"),
        new("List", "AsReadOnly", "l", "r = a"),
        new("Builder", "set_Count", "li", "assume(b >= 0); #a = b"),
        new("CollectionsMarshal", "SetCount", "li", "assume(b >= 0); #a = b"),
        new("Enumerable", "ToArray", "_", "r = array(#a)"),
        new("Enumerable", "ToList", "_", "r = list(#a)"),
        new("Enumerable", "Count", "_", "r = #a"),
        new("Enumerable", "Any", "_", "r = #a > 0"),
    ];
}
