using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Replaces a reinterpretation with a conversion of each value that is read through it.</summary>
internal static class Conversions
{
    public static IEnumerable<Repair> ToBoolean(Scene scene)
    {
        var cast = scene.Finding.Site.Node();
        if (scene.Finding.To?.Kind != Ir.ShapeKind.Boolean)
            yield break;
        if (View.At(scene, cast) is { From.SpecialType: SpecialType.System_Byte or SpecialType.System_SByte } view)
            yield return new("Compare with zero: '!= 0'", Unattended.IfAlone, view.Convert(value => $"{value} != 0"));
        else if (Pun.At(scene, cast) is { IsRead: true } pun)
            yield return new($"Compare with zero: '{pun.Operand} != 0'", Unattended.Never, Pun.InPlaceOf(pun.Node, $"{pun.Operand} != 0"));
        else if (cast is InvocationExpressionSyntax { ArgumentList.Arguments: [var bytes] } read && scene.SymbolOf(read) is { Name: "Read", ContainingType.Name: "MemoryMarshal" })
            yield return new("Compare with zero: '[0] != 0'", Unattended.Never, Pun.InPlaceOf(read, $"{Edits.Operand(bytes.Expression)}[0] != 0"));
    }

    public static IEnumerable<Repair> ValueOrBits(Scene scene)
    {
        if (View.At(scene, scene.Finding.Related?.Node()) is not { } view)
            yield break;
        var type = scene.NameOf(view.To, scene.Node);
        yield return new($"Convert the value: '({type})'", Unattended.Never, view.Convert(value => $"({type}){value}"));
        if (Bits.Converter(scene, view.From, view.To) is { } converter)
            yield return new($"Keep the bits: '{converter}'", Unattended.Never, view.Convert(value => $"{converter}({value})")) { Usings = ["System"] };
    }
}
