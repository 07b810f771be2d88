namespace ArraySafety.Ir;

[Flags]
internal enum SiteTraits
{
    None = 0,
    /// <summary>A comparison of a length or count, by name, with 0.</summary>
    TestsLength = 1,

    /// <summary>Part of the condition of a <c>for</c>, <c>while</c>, <c>do</c> or <c>foreach</c>.</summary>
    LoopCondition = 2,

    /// <summary>Part of the argument of an assertion.</summary>
    Asserted = 4,

    /// <summary>The offset is multiplied by the <c>sizeof</c> of the element that it steps over.</summary>
    ScaledBySize = 8,

    /// <summary>The result is only compared, or only used as a distance between addresses.</summary>
    OnlyCompared = 16,

    /// <summary>A case of a <c>switch</c>, whose other cases say little about the values that the author expects.</summary>
    Case = 32,

    /// <summary>A name nearby says that bits, not values, are meant.</summary>
    MeansBits = 64,

    /// <summary>An access through a pointer or a ref, which the runtime does not check.</summary>
    Unchecked = 128,

    /// <summary><c>(uint)i &lt; (uint)n</c>, which is often there only to spare the runtime its own check.</summary>
    ElidesCheck = 256,

    /// <summary>A comparison by <c>&lt;</c> or <c>&gt;</c>.</summary>
    Strict = 512,

    /// <summary>A comparison with a <c>Length</c> or <c>Count</c> on one side, and no arithmetic there.</summary>
    NamesLength = 1024,

    /// <summary>The condition of a <c>for</c> whose body never names the counter.</summary>
    CountsIdly = 2048,
}

/// <summary>A place in the source. The engine passes the syntax through to reporting without looking at it.</summary>
internal sealed class Site(object syntax, int start, int end, Block block, SiteTraits traits = SiteTraits.None)
{
    public object Syntax => syntax;

    public int Start => start;

    public int End => end;

    public Block Block => block;

    public bool Has(SiteTraits trait) => (traits & trait) != 0;

    public bool Contains(Site other) => start <= other.Start && other.End <= end;
}
