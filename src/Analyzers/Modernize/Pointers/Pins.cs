using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>What a <c>fixed</c> statement or an <c>&amp;</c> takes the address of, and what has to stand in its place.</summary>
internal static class Pins
{
    /// <summary>The array, string or span that an initializer pins. Null if it is a variable or a fixed-size buffer.</summary>
    public static Origin? OriginOf(ExpressionSyntax initializer, Codebase codebase)
    {
        var (memory, index) = initializer.OperandOf(SyntaxKind.AddressOfExpression) switch
        {
            null when !codebase.IsPointer(initializer) => (initializer, null),
            ElementAccessExpressionSyntax { ArgumentList.Arguments: [var only] } element when !codebase.IsPointer(element.Expression) => (element.Expression.Bare(), only.Expression.Bare()),
            InvocationExpressionSyntax { ArgumentList.Arguments: [var span] } call when codebase.Symbol(call) is { Name: "GetReference" or "GetArrayDataReference" } method && method.IsInSystem() =>
                (span.Expression.Bare(), null),
            _ => default((ExpressionSyntax?, ExpressionSyntax?)),
        };
        if (memory is null)
            return null;
        var storage = Storage.Of(default, codebase.Type(memory), codebase.Compilation);
        Require(storage is { Element.IsUnmanagedType: true } && !storage.Element.IsUnsafe() && codebase.Type(index ?? memory)?.Name is not ("Index" or "Range"), "what is pinned has no plain indexer");
        var body = codebase.BodyOf(initializer);
        Require(!body.Mentions("AsPointer") && !body.Mentions("UnsafeAddrOfPinnedArrayElement"), "other code relies on the pin");
        return new Origin(OriginKind.Pin, memory, storage.Element, storage.Kind, index);
    }

    /// <summary>Whether the pointer is not null even for an empty span, as <c>&amp;MemoryMarshal.GetReference(span)</c> is.</summary>
    public static bool PinsReference(Origin pin) => pin.Memory.User() is ArgumentSyntax;

    public static Origin VariableOrigin(ExpressionSyntax target, Codebase codebase)
    {
        var type = codebase.Type(target);
        Require(type is { IsUnmanagedType: true, IsRefLikeType: false } && !type.IsUnsafe(), "no span can hold the elements");
        for (var part = target; codebase.Dereferenced(part) is null; part = ((MemberAccessExpressionSyntax)part).Expression.Bare())
        {
            var symbol = codebase.Symbol(part);
            Require(part is ElementAccessExpressionSyntax ? symbol is null : symbol is IFieldSymbol { IsReadOnly: false, RefKind: RefKind.None }
                or ILocalSymbol { RefKind: RefKind.None or RefKind.Ref, IsForEach: false, IsUsing: false } or IParameterSymbol { RefKind: RefKind.None or RefKind.Ref }, "the variable cannot be passed by reference");
            if (part is not MemberAccessExpressionSyntax || symbol is not IFieldSymbol { IsStatic: false, ContainingType.IsValueType: true })
                break;
        }

        var isWhole = target is IdentifierNameSyntax && codebase.Symbol(target) is ILocalSymbol { RefKind: RefKind.None } or IParameterSymbol { RefKind: RefKind.None };
        return new Origin(OriginKind.Variable, target, type, isWhole ? StorageKind.Variable : StorageKind.Interior);
    }

    /// <summary>Whether the pointer's name goes to a local that holds the buffer, since the expression cannot be repeated.</summary>
    public static bool KeepsName(Pointer pointer, Group group, Codebase codebase) => group.CopiesString || !IsStable(pointer.Pin!.Memory, pointer, codebase);

    public static bool NeedsIndex(Pointer pointer, Codebase codebase) => pointer.Pin!.Index is { } index && !IsStable(index, pointer, codebase);

    /// <summary>The statements that replace one declarator of a <c>fixed</c> statement.</summary>
    public static IEnumerable<string> Locals(Pointer pointer, Addresses addresses)
    {
        var (printer, pin, at) = (addresses.Printer, pointer.Pin!, pointer.Declaration);
        var group = addresses.Plan.Groups.Of(pointer);
        Require(pointer.Uses.Count > 0, "the pin itself is the purpose");
        if (group.CopiesString)
            yield return $"string {Naming.Spelled(pointer)} = {printer.Of(pin.Memory).In(Rank.Additive)} + \"\\0\"; // The terminator may be read.";
        else if (KeepsName(pointer, group, printer.Codebase))
            yield return $"{printer.Names.Of(printer.Codebase.Model(at).GetTypeInfo(pin.Memory).Type!, at)} {Naming.Spelled(pointer)} = {printer.Of(pin.Memory)};";
        if (addresses.Naming.Index(pointer) is { } index)
            yield return $"int {index} = {new Spans(printer, at).Integer(pin.Index!)};";
        if (pin.Index is not null && !IsCheckRedundant(pointer, group, printer.Codebase))
        {
            Require(at.Speaks(LanguageVersion.CSharp7) && printer.Codebase.Model(at).LookupSymbols(at.SpanStart, name: "_").IsEmpty, "the check of the pinned element cannot be kept");
            var address = addresses.Of(pointer, at);
            yield return $"_ = {address.Storage.Code.Then($"[{address.Offset}]")}; // Throws if there is no such element.";
        }
    }

    private static bool IsStable(ExpressionSyntax expression, Pointer pointer, Codebase codebase) =>
        codebase.BodyOf(expression).IsStable(expression, pointer.Declaration.Parent!.Parent!);

    /// <summary><c>&amp;a[i]</c> throws for a bad index even if the pointer is never used.</summary>
    private static bool IsCheckRedundant(Pointer pointer, Group group, Codebase codebase)
    {
        var statement = (FixedStatementSyntax)pointer.Declaration.Parent!.Parent!;
        var first = statement.Statement is BlockSyntax block ? block.Statements.FirstOrDefault() : statement.Statement;
        if (first is not null && group.Accesses.Exists(access => access.IsAlwaysRunBy(first) && access is not ElementAccessExpressionSyntax
            && Web.WithoutCasts(codebase.Dereferenced(access)!) is var through && pointer.Uses.Contains(through)))
        {
            return true;
        }

        var proof = new Proof(codebase);
        var index = proof.Values.Of(pointer.Pin!.Index!);
        return proof.Values.LengthOf(pointer.Pin.Memory) is { } length && proof.Holds(index, pointer.Pin.Index!) && proof.Holds(length - index + -1, pointer.Pin.Index!);
    }
}
