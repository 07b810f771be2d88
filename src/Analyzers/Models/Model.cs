namespace ArraySafety.Models;

/// <summary>A number, a name, or an operator or function applied to other formulas.</summary>
internal sealed record Formula(string Name, Formula[] Arguments, long Constant = 0)
{
    public const string Number = "number";

    public bool IsName => Arguments.Length == 0 && Name.Length == 1;
}

/// <summary>What a library method needs, reads, writes and returns: one or more cases, each a list of clauses.</summary>
internal sealed record Model(Formula[][] Cases)
{
    /// <summary>Whether some clause can be a fault.</summary>
    public bool HasChecks { get; init; }

    /// <summary>Whether it touches a range or an address, as opposed to whole buffers only.</summary>
    public bool HasRanges { get; init; }

    /// <summary>Whether it makes or frees memory that other instructions can then misuse.</summary>
    public bool IsUnsafe { get; init; }

    /// <summary>Whether it does no more than read or write the memory that it is given.</summary>
    public bool OnlyTouches { get; init; }

    public bool NeedsTypeArgument { get; init; }

    /// <summary>Whether it branches on its arguments, so that unsigned ones must be settled first.</summary>
    public bool Compares { get; init; }
}
