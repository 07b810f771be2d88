namespace ArraySafety.Ir;

/// <summary>How a value of some type lies in memory on one platform.</summary>
internal sealed record Layout(int Size, int Alignment)
{
    public static Lazy<(Layout?, Layout?)> NativeInteger { get; } = new(() => (new(4, 4), new(8, 8)));

    public static Lazy<(Layout?, Layout?)> Reference { get; } = new(() => (new(4, 4) { HasReferences = true }, new(8, 8) { HasReferences = true }));

    public bool HasReferences { get; init; }

    /// <summary>The number of bytes that belong to no field.</summary>
    public int Padding { get; init; }

    /// <summary>Whether the runtime may reorder fields, which makes the size and the offsets estimates.</summary>
    public bool IsAuto { get; init; }

    /// <summary>Offsets by field name; null where the fields are hidden.</summary>
    public IReadOnlyDictionary<string, int>? Offsets { get; init; }

    public static Lazy<(Layout?, Layout?)> Scalar(int size) => new(() => (new(size, size), new(size, size)));
}
