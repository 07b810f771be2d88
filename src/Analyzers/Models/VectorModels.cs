namespace ArraySafety.Models;

/// <summary>SIMD loads and stores. <c>width</c> is the size of the vector.</summary>
internal static class VectorModels
{
    private const string Vectors = "Vector Vector64 Vector128 Vector256 Vector512";
    private const string Processors = "Sse Sse2 Sse3 Sse41 Avx Avx2 Avx512F Avx512BW AdvSimd";

    public static readonly ModelRow[] Rows =
    [
        new(Vectors, "get_Count", "", "r = owner / sizeT"),
        new(Vectors, "Load LoadUnsafe", "x", "r = load(a, 0)"),
        new(Vectors, "LoadUnsafe", "ri", "r = load(a, b * size(a))"),
        new(Vectors + " " + Processors, "LoadAligned*", "p", "aligned(a, width); r = load(a, 0)"),
        new(Processors, "LoadVector64 LoadVector128 LoadVector256 LoadVector512 LoadDquVector*", "p", "r = load(a, 0)"),
        new(Vectors, "Store StoreUnsafe", "?x", "store(b, 0, a)"),
        new(Vectors, "StoreUnsafe", "?ri", "store(b, c * size(b), a)"),
        new(Vectors, "StoreAligned*", "?p", "aligned(b, sizeOf(a)); store(b, 0, a)"),
        new(Processors, "Store", "p_", "store(a, 0, b)"),
        new(Processors, "StoreAligned*", "p_", "aligned(a, sizeOf(b)); store(a, 0, b)"),
        new(Vectors, "Create .ctor", "a R S", "read(a, 0, width / size(a))"),
        new(Vectors, "Create .ctor", "ai", "read(a, b, width / size(a))"),
        new(Vectors, "CopyTo", "?a ?S", "write(b, 0, sizeOf(a) / size(b))"),
        new(Vectors, "CopyTo", "?ai", "write(b, c, sizeOf(a) / size(b))"),
    ];
}
