using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Whether Fix All and <c>dotnet format</c> may apply a repair with nobody watching.</summary>
internal enum Unattended
{
    /// <summary>A guess at what was meant, or a check that only changes which exception is thrown.</summary>
    Never,

    /// <summary>What was meant, unless another such repair also clears the fault: then the two are a choice.</summary>
    IfAlone,

    /// <summary>Right whatever was meant, as is a form that throws where the old one corrupted memory.</summary>
    Always,
}

/// <summary>A proposed edit of the file that holds a fault. It is offered only if it passes its <see cref="Trial"/>.</summary>
/// <param name="Title">Shows the change in a few words.</param>
/// <param name="Unattended">Whether a machine may apply it.</param>
/// <param name="Changes">Edits that do not overlap. A <c>\n</c> in them becomes the file's own line end.</param>
internal sealed record Repair(string Title, Unattended Unattended, params TextChange[] Changes)
{
    /// <summary>The namespaces that the new code needs. Those already in scope are not added again.</summary>
    public string[] Usings { get; init; } = [];

    /// <summary>Whether it turns unchecked accesses into checked ones, so that an indexing rule may take over the fault.</summary>
    public bool MakesChecked { get; init; }

    /// <summary>Whether it can leave an <c>unsafe</c> or a <c>using</c> without a purpose, which is then removed.</summary>
    public bool NeedsTidying { get; init; }

    /// <summary>Repairs with the same group are spellings of one idea, best first, and only the first that passes is offered.</summary>
    public string? Group { get; init; }
}
