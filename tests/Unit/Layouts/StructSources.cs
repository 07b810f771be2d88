using CsCheck;

namespace ArraySafety.Tests.Layouts;

/// <summary>Generates a family of structs <c>S0</c>, <c>S1</c> and so on, each of which may hold the earlier ones.</summary>
internal static class StructSources
{
    private const int FamilySize = 5;

    private const string Shared = """
        enum Small : byte { A }
        enum Wide : long { A }
        struct Pair<T, U> { public T First; public U Second; }
        [StructLayout(LayoutKind.Sequential, Pack = 2)] struct Packed<T> { public byte Tag; public T Value; }
        record struct Reading(byte Kind, long Value);
        """;

    private static readonly Gen<string> Primitive = Gen.OneOfConst("byte", "byte", "bool", "short", "char", "int", "int", "float", "long", "double");
    private static readonly Gen<string> Plain = Gen.Frequency(
        (6, Primitive), (2, Gen.OneOfConst("Small", "Wide", "nint", "decimal", "Guid", "Half", "DateTime", "Int128", "Reading", "System.Numerics.Vector3")));

    private static readonly Gen<string> Packing = Gen.Select(
        Gen.OneOfConst("", "", "", ", Pack = 1", ", Pack = 2", ", Pack = 4", ", Pack = 8", ", Pack = 16"),
        Gen.Frequency((4, Gen.Const("")), (1, Gen.Int[1, 40].Select(size => $", Size = {size}"))),
        (pack, size) => pack + size);

    public static Gen<string> Families { get; } = Enumerable.Range(0, FamilySize)
        .Aggregate(Gen.Const(Shared), (earlier, index) => Gen.Select(earlier, Declaration(index), (text, next) => $"{text}\n{next}"));

    private static Gen<string> Declaration(int index)
    {
        var simple = Gen.Frequency((12, Plain), (1, Gen.OneOfConst("object", "string")), (4, index == 0 ? Primitive : Gen.Int[0, index - 1].Select(earlier => $"S{earlier}")));
        var type = Gen.Frequency(
            (12, simple),
            (1, simple.Array[2, 4].Select(items => $"({string.Join(", ", items)})")),
            (1, Gen.Select(Gen.OneOfConst("Pair", "KeyValuePair"), simple, simple, (name, first, second) => $"{name}<{first}, {second}>")),
            (1, Gen.OneOf(simple.Select(item => $"Packed<{item}>"), Plain.Select(item => item + "?"), Primitive.Array[8, 9].Select(items => $"({string.Join(", ", items)})"))));
        var unmanaged = Gen.Frequency((6, Plain.Select(Field)), (1, Gen.Const("public int* @;")), (1, Gen.Select(Primitive, Gen.Int[1, 5], (item, count) => $"public fixed {item} @[{count}];")));
        var field = Gen.Frequency((8, type.Select(Field)), (2, unmanaged), (1, type.Select(item => $"public {item} @ {{ get; set; }}")));

        // The runtime refuses a reference that overlaps anything, or that is not aligned.
        var overlapping = Gen.Select(Gen.Int[0, 20], unmanaged, (offset, text) => $"[FieldOffset({offset})] {text}").Array[1, 4];
        var apart = Gen.OneOf(Primitive, Gen.Const("object")).Array[1, 3].Select(items => items.Select((item, i) => $"[FieldOffset({8 * i})] {Field(item)}").ToArray());
        return Gen.Frequency(
            (4, field.Array[0, 5].Select(fields => Struct("", fields))),
            (4, Gen.Select(Packing, field.Array[1, 5], (packing, fields) => Struct($"[StructLayout(LayoutKind.Sequential{packing})]", fields))),
            (3, Gen.Select(Packing, Gen.OneOf(overlapping, overlapping, apart), (packing, fields) => Struct($"[StructLayout(LayoutKind.Explicit{packing})]", fields))),
            (2, Gen.Select(Packing, field.Array[1, 5], (packing, fields) => Struct($"[StructLayout(LayoutKind.Auto{packing})]", fields))),
            (2, Gen.Select(Gen.Int[1, 5], type, (length, item) => Struct($"[InlineArray({length})]", [Field(item)]))));

        string Struct(string attribute, string[] fields) =>
            $"{attribute} unsafe struct S{index} {{ {string.Join(" ", fields.Select((text, i) => text.Replace("@", $"F{i}")))} }}";
    }

    private static string Field(string type) => $"public {type} @;";
}
