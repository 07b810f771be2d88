using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Memory;

/// <summary>Reads and writes the value at an address. Every form keeps the machine's byte order.</summary>
internal sealed class Cells(Printer printer, SyntaxNode at)
{
    private readonly Spans _spans = new(printer, at);

    private Framework Framework => printer.Codebase.Framework;

    private string Converter => printer.Names.Framework(Framework.BitConverter, at);

    private string Marshal => printer.Names.Framework(Framework.MemoryMarshal, at);

    /// <summary>Whether the value, or a field of it, may be changed where it stands.</summary>
    public static bool IsModified(ExpressionSyntax cell, Codebase codebase)
    {
        while (true)
        {
            if (cell is MemberAccessExpressionSyntax or ElementAccessExpressionSyntax && codebase.Symbol(cell) is var member && MayModifyReceiver(member))
                return true;
            if (cell.IsWritten())
                return true;
            if (cell.User() is not ((MemberAccessExpressionSyntax or ElementAccessExpressionSyntax) and ExpressionSyntax part) || codebase.Type(cell) is not { IsValueType: true })
                return false;
            cell = part;
        }
    }

    /// <summary>Replaces an expression that names the value at an address.</summary>
    public void Replace(ExpressionSyntax cell, Func<Address> address)
    {
        if (cell.User() is AssignmentExpressionSyntax assignment && assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) && assignment.Left.Bare() == cell && assignment.IsDiscarded())
            printer.Replace(assignment, () => Store(address(), assignment.Right)?.Text ?? printer.Quote(assignment));
        printer.Substitute(cell, () => IsModified(cell, printer.Codebase) ? Place(address()) : Load(address()));
    }

    public Code Load(Address address)
    {
        var type = address.Pointee;
        if (!address.IsPunned)
            return Element(address);
        if (Reinterpret(address.Storage.Element, type) is { } convert)
            return convert(Element(address));
        address = Bytes(address);
        if (Reinterpret(address.Storage.Element, type) is { } fromByte)
            return fromByte(Element(address));
        if (!address.IsPunned)
            return Element(address);
        if (IsWideNumber(type) && address.Storage.Kind == StorageKind.Array)
            return new Code($"{Converter}.To{type.Name}({address.Storage.Code}, {address.Offset})");
        return new Code(IsWideNumber(type) && Framework.HasSpanOverload(Framework.BitConverter, "To" + type.Name)
            ? $"{Converter}.To{type.Name}({_spans.Rest(address)})"
            : $"{Marshal}.Read<{printer.Names.Of(type, at)}>({_spans.Rest(address)})");
    }

    /// <summary>A variable, which can be assigned and passed by reference.</summary>
    public Code Place(Address address)
    {
        Require(!address.Storage.IsReadOnly, "read-only memory is written");
        address = address.IsPunned ? Bytes(address) : address;
        return !address.IsPunned ? Element(address)
            : Framework.Has(Framework.MemoryMarshal, "AsRef") ? new Code($"{Marshal}.AsRef<{printer.Names.Of(address.Pointee, at)}>({_spans.Slice(address)})")
            : Element(_spans.View(address, address.Pointee));
    }

    /// <summary>A statement that writes a punned number; null where assigning to its <see cref="Place"/> is as good.</summary>
    public Code? Store(Address address, ExpressionSyntax value)
    {
        var type = address.Pointee;
        if (!address.IsPunned)
            return null;
        var typed = printer.Codebase.Type(value).Is(type) && !printer.Narrowed.Contains(value.Bare()) ? printer.Of(value) : printer.Of(value).CastTo(printer.Names.Of(type, at));
        if (Reinterpret(type, address.Storage.Element) is { } convert)
            return new Code($"{Place(address with { Pointee = address.Storage.Element })} = {convert(typed)}", Rank.Assignment);
        if (!IsWideNumber(type) || !Framework.Has(Framework.BitConverter, "TryWriteBytes"))
            return null;

        // The slice throws when there is no room, so the write itself cannot fail in silence.
        Require(!address.Storage.IsReadOnly, "read-only memory is written");
        return new Code($"{Converter}.TryWriteBytes({_spans.Slice(Bytes(address), Offset.Of(new Code($"sizeof({printer.Names.Of(type, at)})")))}, {typed})");
    }

    private static bool MayModifyReceiver(ISymbol? member) => member switch
    {
        IFieldSymbol field => field.IsFixedSizeBuffer,
        { ContainingType: { IsValueType: true, IsReadOnly: false, SpecialType: SpecialType.None } } => (member as IMethodSymbol ?? (member as IPropertySymbol)?.GetMethod)?.IsReadOnly != true,
        _ => false,
    };

    private static bool IsWideNumber(ITypeSymbol type) => type.TypeKind != TypeKind.Enum && type.Size() > 1;

    private static Code Element(Address address)
    {
        var (storage, offset, _) = address;
        Require(!storage.IsSingle || offset.IsZero, "a single variable is indexed");
        return storage.IsSingle ? storage.Code : storage.Code.Then($"[{offset}]");
    }

    private Address Bytes(Address address)
    {
        Require(!(address.Storage.IsSingle && address.Pointee.Size() > address.Storage.Element.Size()), "the view is wider than its source");
        return address.Storage is { IsSingle: true, Element.SpecialType: SpecialType.System_Byte }
            ? address with { Storage = new Storage(_spans.Slice(Address.Start(address.Storage)), address.Storage.Element, StorageKind.Span) }
            : _spans.InBytes(address);
    }

    /// <summary>The conversion between two numbers of one size that keeps the bits, if the framework has one.</summary>
    private Func<Code, Code>? Reinterpret(ITypeSymbol from, ITypeSymbol to)
    {
        if (from.Size() != to.Size())
            return null;
        if (from.IsInteger() && to.IsInteger())
            return value => from.Is(to) ? value : new Code($"unchecked({value.CastTo(printer.Names.Of(to, at))})");
        var method = from.IsInteger() ? $"{from.Name}BitsTo{to.Name}" : $"{from.Name}To{to.Name}Bits";
        if (Framework.Has(Framework.BitConverter, method))
            return value => new Code($"{Converter}.{method}({value})");
        if (!from.IsUnsigned() && !to.IsUnsigned())
            return null;
        var signed = printer.Codebase.Compilation.GetSpecialType(from.Size() == 4 ? SpecialType.System_Int32 : SpecialType.System_Int64);
        return Reinterpret(from, signed) is { } first && Reinterpret(signed, to) is { } second ? value => second(first(value)) : null;
    }
}
