using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Models;

/// <summary>The receiver or an argument of a call, as a local variable. A raw one is an address of memory that nothing checks.</summary>
internal sealed record Operand(string Name, ITypeSymbol Type, RefKind Passing, bool IsRaw)
{
    /// <summary>Its values; for a raw operand, the lengths of its buffer.</summary>
    public string[] Choices { get; init; } = IsRaw ? [.. Samples.Lengths.Select(length => $"{length}")] : Passing == RefKind.Out ? ["default"] : Samples.Of(Type);

    public string Argument => Passing switch { RefKind.None => Name, RefKind.Out => $"out {Name}", RefKind.Ref => $"ref {Name}", _ => $"in {Name}" };

    private string Element => Passing != RefKind.None ? $"{Type}" : Type is IPointerTypeSymbol { PointedAtType: { SpecialType: not SpecialType.System_Void } element } ? $"{element}" : "byte";

    /// <summary>For the analyzer: one value, in plain sight.</summary>
    public string Declare(int choice) => IsRaw ? Address($"stackalloc {Element}[{Choices[choice]}]") : $"{Type} {Name} = {Choices[choice]};";

    /// <summary>For execution: the value that an expression picks.</summary>
    public string Declare(string choice)
    {
        var value = $"{choice} switch {{ {string.Concat(Choices.Select((text, i) => $"{(i == Choices.Length - 1 ? "_" : i)} => {text}, "))} }}";
        return IsRaw ? Address($"Arena.Take<{Element}>({value})") : $"{Type} {Name} = {value};";
    }

    private string Address(string buffer) =>
        $"{Element}* {Name}Start = {buffer}; " + (Passing == RefKind.None ? $"{Type} {Name} = ({Type}){Name}Start;" : $"ref {Type} {Name} = ref Unsafe.AsRef<{Type}>({Name}Start);");
}
