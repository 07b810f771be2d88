using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Models;

/// <summary>Small values of each type, as C#. Neighbours in a list differ little, so that a step between them can find a boundary.</summary>
internal static class Samples
{
    public static readonly int[] Lengths = [0, 1, 2, 3, 4, 7, 8, 15, 16, 19, 20, 31, 32, 63, 64];

    private const string Bytes = "new MemoryStream(new byte[] { 2, 65, 66, 0, 255, 255, 255, 127, 1 })";

    private static readonly Dictionary<string, string[]> ByName = new()
    {
        ["Boolean"] = ["false", "true"],
        ["Char"] = ["','", "' '", "'/'", "'0'", "'9'", "':'", "'@'", "'A'", "'Z'", "'['", "'`'", "'a'", "'z'", "'{'", @"'\x7F'", @"'\x80'"],
        ["String"] = ["null", "\"\"", "\"a\"", "\",\"", "\"12\"", "\"a,\"", "\" a \"", "\"a,,a\"", "\"\\u00E9\\u00DF\""],
        ["Object"] = ["null", "\"a\"", "1", "new int[2]"],
        ["Array"] = ["new int[0]", "new int[1]", "new int[2]", "new int[3]"],
        ["StringBuilder"] = ["new StringBuilder()", "new StringBuilder(\"a\")", "new StringBuilder(\"ab\")", "new StringBuilder(\"abc\")"],
        ["Stream"] = ["new MemoryStream()", Bytes],
        ["BinaryReader"] = ["new BinaryReader(new MemoryStream())", $"new BinaryReader({Bytes})"],
        ["BinaryWriter"] = ["new BinaryWriter(new MemoryStream())"],
        ["TextReader"] = ["new StringReader(\"\")", "new StringReader(\"a\\nb\")"],
        ["TextWriter"] = ["new StringWriter()"],
        ["Encoding"] = ["Encoding.UTF8", "Encoding.Unicode", "Encoding.ASCII"],
        ["UTF8Encoding"] = ["new UTF8Encoding()"],
        ["Random"] = ["new Random(1)", "new Random(2)", "new Random(3)"],
        ["RandomNumberGenerator"] = ["System.Security.Cryptography.RandomNumberGenerator.Create()"],
        ["HashAlgorithm"] = ["System.Security.Cryptography.SHA256.Create()"],
        ["IncrementalHash"] = ["System.Security.Cryptography.IncrementalHash.CreateHash(new(\"SHA256\"))"],
        ["CultureInfo"] = ["System.Globalization.CultureInfo.InvariantCulture"],
        ["StringComparer"] = ["StringComparer.Ordinal"],
        ["Version"] = ["new Version(1, 2)"],
        ["Predicate"] = ["_ => false", "_ => true"],
        ["GCHandle"] = ["GCHandle.Alloc(new int[2], GCHandleType.Pinned)"],
    };

    /// <summary>Null or <c>default</c> for a type that is not known here.</summary>
    public static string[] Of(ITypeSymbol type) => type switch
    {
        _ when ByName.TryGetValue(type.Name, out var values) => values,
        { TypeKind: TypeKind.Enum } => [.. type.GetMembers().OfType<IFieldSymbol>().Take(6).Select(member => $"{type}.{member.Name}")],
        IArrayTypeSymbol array => [.. Arrays(array.ElementType)],
        { Name: "Builder", ContainingType.TypeArguments: [_] } => [.. Of(type.ContainingType).Select(array => array + ".ToBuilder()")],
        INamedTypeSymbol { TypeArguments: [var element] } => type.Name switch
        {
            "Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory" or "ArraySegment" or "IEnumerable" => [.. Arrays(element)],
            "List" or "IList" or "ICollection" or "IReadOnlyList" => [.. Arrays(element).Take(5).Select(array => $"new List<{element}>({array})")],
            "Collection" => [.. Arrays(element).Take(5).Select(array => $"new {type}(new List<{element}>({array}))")],
            "ImmutableArray" => [.. Arrays(element).Take(5).Select(array => $"System.Collections.Immutable.ImmutableArray.Create({array})")],
            "Nullable" => ["null", .. Of(element)],
            "ArrayPool" => [$"{type}.Shared"],
            "SearchValues" => [$"SearchValues.Create({Arrays(element).ElementAt(1)})"],
            "EqualityComparer" or "IEqualityComparer" => [$"EqualityComparer<{element}>.Default"],
            _ => [$"default({type})"],
        },
        _ when IsInteger(type) => [.. Enumerable.Range(type.Name[0] is 'U' or 'B' ? 0 : -1, 6).Append(8).Select(value => $"({type})({value})")],
        _ when !type.GetMembers("MaxValue").IsEmpty => [$"{type}.MinValue", $"{type}.MaxValue"],
        _ => [$"default({type})"],
    };

    public static bool IsInteger(ITypeSymbol type) => type.SpecialType is (>= SpecialType.System_Char and <= SpecialType.System_UInt64) or SpecialType.System_IntPtr or SpecialType.System_UIntPtr;

    private static IEnumerable<string> Arrays(ITypeSymbol element)
    {
        string[] items = element.SpecialType == SpecialType.System_Char ? ["'1'", "'a'", "' '", "','"] : IsInteger(element) ? ["1", "0", "2", "1"] : [.. Enumerable.Repeat(Of(element)[^1], 4)];
        return Lengths.Select(length => length is > 0 and <= 4 ? $"new {element}[] {{ {string.Join(", ", items[..length])} }}" : $"new {element}[{length}]");
    }
}
