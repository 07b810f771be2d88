using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Memory;

/// <summary>Address arithmetic, and the spans that start at an address, as they can be written at one place.</summary>
internal sealed class Spans(Printer printer, SyntaxNode at)
{
    private Codebase Codebase => printer.Codebase;

    private string Marshal => printer.Names.Framework(Framework.MemoryMarshal, at);

    /// <summary>An index or a count of any integer type, as an <c>int</c>.</summary>
    public Offset Integer(ExpressionSyntax expression)
    {
        expression = expression.Bare();
        var type = Codebase.Type(expression);
        if (expression is LiteralExpressionSyntax { Token.Text: not ['0', 'x' or 'X', ..] and not ['\'', ..] } or PrefixUnaryExpressionSyntax { Operand: LiteralExpressionSyntax }
            && Codebase.Constant(expression) is { } literal)
        {
            return Offset.Of(literal);
        }

        if (expression is CastExpressionSyntax cast && !type.FitsInt() && Codebase.Type(cast.Expression).FitsInt())
            return Integer(cast.Expression);
        var code = printer.Of(expression);
        if (!type.FitsInt() && !printer.Narrowed.Contains(expression))
        {
            Require(Codebase.Constant(expression) is null or (>= int.MinValue and <= int.MaxValue), "an offset does not fit an int");

            // An unsigned offset may wrap on purpose, and "checked" would also reach any arithmetic inside.
            code = code.CastTo("int");
            if (expression is IdentifierNameSyntax or MemberAccessExpressionSyntax && type?.SpecialType is SpecialType.System_Int64 or SpecialType.System_IntPtr)
                code = new Code($"checked({code})");
        }

        return Offset.Of(code, Codebase.IsPure(expression));
    }

    public Offset SizeOf(ITypeSymbol type)
    {
        if (type.Size() is { } size)
            return Offset.Of(size);
        Require(at.Ancestors().Any(Unsafety.IsScope), "sizeof needs an unsafe context");
        return Offset.Of(new Code($"sizeof({printer.Names.Of(type, at)})"));
    }

    public Address Advance(Address address, Offset elements)
    {
        if (elements.IsZero)
            return address;
        address = address.IsPunned ? InBytes(address) : address;
        return address with { Offset = address.Offset.Plus(address.IsPunned ? elements.Times(SizeOf(address.Pointee)) : elements) };
    }

    public Address InBytes(Address address)
    {
        var (storage, offset, pointee) = address;
        if (storage.Element.IsRaw())
            return address;
        var bytes = new Storage(new Code($"{Marshal}.AsBytes({Slice(Address.Start(storage))})"), Codebase.Framework.Byte, Storage.SpanKind(storage.IsReadOnly));
        return new Address(bytes, offset.IsZero ? offset : offset.Times(SizeOf(storage.Element)), pointee);
    }

    /// <summary>The same address in a storage of other elements. Unless these are bytes, what lies before it is lost.</summary>
    public Address View(Address address, ITypeSymbol element)
    {
        if (element.IsRaw() || element.Is(address.Storage.Element))
            return (element.IsRaw() ? InBytes(address) : address) with { Pointee = element };
        var cast = $"{Marshal}.Cast<{printer.Names.Of(address.Storage.Element, at)}, {printer.Names.Of(element, at)}>({Slice(address)})";
        return Address.Start(new Storage(new Code(cast), element, Storage.SpanKind(address.Storage.IsReadOnly)));
    }

    /// <summary>The rest of the storage, as an expression that converts to a span but need not be one.</summary>
    public Code Rest(Address address) => address.Offset.IsZero && (address.Storage.Kind is StorageKind.Array or StorageKind.InlineArray
        || (address.Storage.Kind == StorageKind.String && Codebase.Framework.Has("System.String", "op_Implicit"))) ? address.Storage.Code : Slice(address);

    /// <summary>A span from the address on. The length counts elements of the storage.</summary>
    public Code Slice(Address address, Offset? length = null)
    {
        var (storage, offset, _) = address;

        // The length of a null array throws, and its span does not.
        if (length is not null && offset.IsPure && offset.Plus(length).ToString() == storage.Code.Then(".Length").Text
            && (storage.Kind is StorageKind.Span or StorageKind.ReadOnlySpan || (storage.Source is { } source && Codebase.IsNotNull(source, at))))
        {
            length = null;
        }

        var arguments = length is null ? offset.ToString() : $"{offset}, {length}";
        var isAll = offset.IsZero && length is null;
        Require(at.Speaks(LanguageVersion.CSharp7_2), "spans need C# 7.2");
        Require(storage.Kind != StorageKind.Interior, "the pointer may reach the neighbours of its target");
        switch (storage.Kind)
        {
            case StorageKind.Array or StorageKind.String:
                printer.Names.Framework(Framework.MemoryExtensions, at);
                return storage.Code.Then(isAll ? ".AsSpan()" : $".AsSpan({arguments})");
            case StorageKind.InlineArray:
                var from = offset.IsZero ? length is null ? "[..]" : "" : $"[{offset.ToCode().In(Rank.Unary)}..]";
                return storage.Code.Then(length is null ? from : $"{from}[..{length.ToCode().In(Rank.Unary)}]");
            case StorageKind.Variable:
                var one = OneElement(storage);
                return offset.IsZero && length?.Constant is 1 || isAll ? one : one.Then($".Slice({arguments})");
            default:
                return isAll ? storage.Code : storage.Code.Then($".Slice({arguments})");
        }
    }

    private Code OneElement(Storage variable)
    {
        if (at.Speaks(LanguageVersion.CSharp11) && Codebase.Framework.Has(Framework.Span, ".ctor", constructor => constructor.Parameters is [{ RefKind: RefKind.Ref }]))
            return new Code($"new {printer.Names.Span(variable.Element, false, at)}(ref {variable.Code})");
        Require(Codebase.Framework.Has(Framework.MemoryMarshal, "CreateSpan"), "the target framework has no span over a variable");
        return new Code($"{Marshal}.CreateSpan(ref {variable.Code}, 1)");
    }
}
