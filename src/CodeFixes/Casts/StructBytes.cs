using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Repairs for a struct whose bytes are not all its own to define. Each changes a format, so none is applied unasked.</summary>
internal static class StructBytes
{
    public static IEnumerable<Repair> SkipPadding(Scene scene) => WriteFields(scene).Concat(CompareValues(scene)).Concat(Pack(scene));

    public static IEnumerable<Repair> FixOrder(Scene scene)
    {
        if (DeclarationOf(scene) is { } type && LayoutOf(type)?.ArgumentList?.Arguments.FirstOrDefault()?.Expression is MemberAccessExpressionSyntax { Name: { Identifier.ValueText: "Auto" } kind })
            yield return new($"Give '{type.Identifier}' 'LayoutKind.Sequential'", Unattended.Never, Edits.Replace(kind, "Sequential"));
    }

    private static TypeDeclarationSyntax? DeclarationOf(Scene scene) =>
        scene.Finding.From?.Type is ITypeSymbol { DeclaringSyntaxReferences: [var only] } && only.GetSyntax(scene.Cancellation) is TypeDeclarationSyntax type && scene.Holds(type) ? type : null;

    private static AttributeSyntax? LayoutOf(TypeDeclarationSyntax type) =>
        type.AttributeLists.SelectMany(list => list.Attributes).FirstOrDefault(attribute => Uses.NameOf(attribute.Name) is "StructLayout" or "StructLayoutAttribute");

    private static IEnumerable<Repair> Pack(Scene scene)
    {
        if (DeclarationOf(scene) is not { } type)
            yield break;
        var layout = LayoutOf(type)?.ArgumentList;
        var gap = Lines.StartsLine(scene.Text, type) ? "\n" + Lines.IndentOf(scene.Text, type) : " ";
        var edit = layout is null ? Edits.Insert(type.SpanStart, "[StructLayout(LayoutKind.Sequential, Pack = 1)]" + gap)
            : layout.Arguments.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == "Pack") is { } pack ? Edits.Replace(pack.Expression, "1")
            : Edits.Insert(layout.CloseParenToken.SpanStart, ", Pack = 1");
        yield return new($"Give '{type.Identifier}' 'Pack = 1'", Unattended.Never, edit) { Usings = layout is null ? ["System.Runtime.InteropServices"] : [] };
    }

    // writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Entry>(in entry)));
    private static IEnumerable<Repair> WriteFields(Scene scene)
    {
        if (scene.Node is not InvocationExpressionSyntax { Parent: ExpressionStatementSyntax statement, Expression: MemberAccessExpressionSyntax write, ArgumentList.Arguments: [var bytes] } call
            || scene.SymbolOf(call) is not { Name: "Write", ContainingType.Name: "BinaryWriter" } || !scene.CanRepeat(write)
            || OnlyItemOf(scene, ItemsOf(scene, bytes.Expression)) is not { } value || scene.TypeOf(value) is not { } type)
        {
            yield break;
        }

        // A 'char' would be written in the writer's encoding.
        var fields = type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).ToList();
        string[] writes = [.. fields.Select(field => $"{write}({value}.{(field.AssociatedSymbol ?? field).Name})")];
        if (writes.Length > 1 && fields.TrueForAll(field => field.Type.SpecialType is SpecialType.System_Boolean or (>= SpecialType.System_SByte and <= SpecialType.System_Double))
            && Edits.Before(scene, statement, [.. writes.Take(writes.Length - 1).Select(line => line + ";")]) is [_, ..] first)
        {
            yield return new($"Write '{value}' field by field", Unattended.Never, [.. first, Edits.Replace(call, writes[^1])]);
        }
    }

    private static IEnumerable<Repair> CompareValues(Scene scene)
    {
        if (scene.Node is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.ValueText: "SequenceEqual" } access, ArgumentList.Arguments: [var other] } call
            && ItemsOf(scene, access.Expression) is { } left && ItemsOf(scene, other.Expression) is { } right)
        {
            var comparison = OnlyItemOf(scene, left) is { } first && OnlyItemOf(scene, right) is { } second ? $"{first}.Equals({second})" : $"{Edits.Operand(left)}.SequenceEqual({right})";
            yield return new("Compare the values, not their bytes", Unattended.Never, Edits.Replace(call, comparison));
        }
    }

    private static ExpressionSyntax? ItemsOf(Scene scene, ExpressionSyntax bytes) =>
        bytes is InvocationExpressionSyntax { ArgumentList.Arguments: [var items] } && scene.SymbolOf(bytes) is { Name: "AsBytes", ContainingType.Name: "MemoryMarshal" } ? items.Expression : null;

    /// <summary>The variable in <c>new ReadOnlySpan&lt;T&gt;(in x)</c> or <c>CreateSpan(ref x, 1)</c>.</summary>
    private static IdentifierNameSyntax? OnlyItemOf(Scene scene, ExpressionSyntax? span) => span switch
    {
        ObjectCreationExpressionSyntax { ArgumentList.Arguments: [{ RefKindKeyword.RawKind: not 0, Expression: IdentifierNameSyntax item }] } => item,
        InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: IdentifierNameSyntax item }, var count] }
            when Uses.NameOf(span) is "CreateSpan" or "CreateReadOnlySpan" && scene.ConstantOf(count.Expression) == 1 => item,
        _ => null,
    };
}
