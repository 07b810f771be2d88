using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Memory;

/// <summary>Writes the safe counterpart of a <see cref="LibraryCall"/>.</summary>
internal sealed class SafeCalls(Printer printer, LibraryCall call, Func<ExpressionSyntax, Address> addressOf)
{
    private readonly Spans _spans = new(printer, call.Node);
    private readonly Cells _cells = new(printer, call.Node);

    private Codebase Codebase => printer.Codebase;

    private Operand First => call.Operands[0];

    public void Register() => printer.Substitute(call.Node, () => call.Kind switch
    {
        CallKind.Copy => Copy(),
        CallKind.Fill => Fill(),
        CallKind.Read => _cells.Load(Typed()),
        CallKind.Write => _cells.Store(Typed(), call.Value!) ?? new Code($"{_cells.Place(Typed())} = {printer.Of(call.Value!)}", Rank.Assignment),
        CallKind.VectorLoad => LoadVector(),
        CallKind.VectorStore => StoreVector(),
        CallKind.NewString => NewString(),
        CallKind.NewSpan => NewSpan(),
        _ => Overload(),
    });

    private Address AddressOf(Operand operand)
    {
        var address = addressOf(operand.Address);
        Require(!operand.IsWritten || !address.Storage.IsReadOnly, "read-only memory is written");
        return operand.Start is null ? address : _spans.Advance(address, _spans.Integer(operand.Start));
    }

    private Address Typed()
    {
        Require(call.Method.TypeArguments[0].IsUnmanagedType, "references are read as data");
        return AddressOf(First) with { Pointee = call.Method.TypeArguments[0] };
    }

    private Address InOwnElements(Operand operand) => AddressOf(operand) is var address && address.IsPunned ? _spans.View(address, address.Pointee) : address;

    private Code Counted(Operand operand) => _spans.Slice(InOwnElements(operand), _spans.Integer(operand.Count!));

    private void RequireAnyOrder(params ExpressionSyntax?[] arguments) =>
        Require(arguments.OfType<ExpressionSyntax>().All(argument => Codebase.IsPure(argument)), "arguments with side effects would change their order");

    // CopyTo handles overlap as MemoryCopy does.
    private Code Copy()
    {
        var (from, to) = (AddressOf(First), AddressOf(call.Operands[1]));
        RequireAnyOrder(First.Address, call.Operands[1].Address, First.Count, call.Value);
        var room = Room();
        var isWhole = from.Storage.Element.Is(to.Storage.Element) && (room is null || Elements(room, to.Storage.Element) is not null);
        var count = isWhole ? Elements(First.Count!, from.Storage.Element) : null;
        if (count is null)
            (from, to, count) = (_spans.InBytes(from), _spans.InBytes(to), _spans.Integer(First.Count!));
        return _spans.Slice(from, count).Then($".CopyTo({(room is null ? _spans.Rest(to) : Limited(to, Elements(room, to.Storage.Element)!))})");
    }

    /// <summary><c>MemoryCopy</c> throws when it is to copy more than the room that it is told of, so that limit has to stay.</summary>
    private ExpressionSyntax? Room()
    {
        var proof = new Proof(Codebase);
        return call.Value is not { } room || SyntaxFactory.AreEquivalent(room, First.Count) || Codebase.Constant(room) is >= int.MaxValue or -1
            || proof.Holds(proof.Values.Of(room) - proof.Values.Of(First.Count!), call.Node) ? null : room;
    }

    private Code Limited(Address to, Offset limit)
    {
        var length = Offset.Of(to.Storage.Code.Then(".Length"));
        if (limit.ToString() == length.ToString() || limit.ToString() == length.Minus(to.Offset).ToString())
            return _spans.Rest(to);
        var rest = to.Storage.Kind == StorageKind.Span ? length.Minus(to.Offset).ToCode() : _spans.Slice(to).Then(".Length");
        return _spans.Slice(to, Offset.Of(new Code($"{printer.Names.Framework("System.Math", call.Node)}.Min({limit}, {rest})")));
    }

    private Code Fill()
    {
        var to = AddressOf(First);
        var isZero = call.Value is null || Codebase.Constant(call.Value) == 0;
        RequireAnyOrder(call.Value, isZero ? null : First.Count);
        var count = isZero ? Elements(First.Count!, to.Storage.Element) : null;
        var span = count is null ? _spans.Slice(_spans.InBytes(to), _spans.Integer(First.Count!)) : _spans.Slice(to, count);
        return span.Then(isZero ? ".Clear()" : $".Fill({printer.Of(call.Value!)})");
    }

    /// <summary>A size in bytes as a number of elements, if it is plainly a whole number of them.</summary>
    private Offset? Elements(ExpressionSyntax bytes, ITypeSymbol element)
    {
        bytes = bytes.Bare();
        if (element.Size() == 1)
            return _spans.Integer(bytes);
        if (bytes is SizeOfExpressionSyntax size && Codebase.Type(size.Type).Is(element))
            return Offset.Of(1);
        if (bytes is CastExpressionSyntax cast && Codebase.Type(cast) is { } wide && !(wide.Size() < 4))
            return Elements(cast.Expression, element);
        if (bytes is BinaryExpressionSyntax product && product.IsKind(SyntaxKind.MultiplyExpression))
            return Elements(product.Right, element) is { } right ? _spans.Integer(product.Left).Times(right) : Elements(product.Left, element)?.Times(_spans.Integer(product.Right));
        return Codebase.Constant(bytes) is { } constant && constant % element.Size() == 0 ? Offset.Of(constant / element.Size()!.Value) : null;
    }

    private Code LoadVector()
    {
        var owner = "System.Runtime.Intrinsics." + call.Method.ReturnType.Name;
        Require(Codebase.Framework.HasSpanOverload(owner, "Create"), "the target framework cannot make a vector from a span");
        var address = InOwnElements(First);
        var typeArgument = address.Storage.Kind == StorageKind.ReadOnlySpan ? "" : $"<{printer.Names.Of(address.Pointee, call.Node)}>";
        return new Code($"{printer.Names.Framework(owner, call.Node)}.Create{typeArgument}({_spans.Slice(address)})");
    }

    private Code StoreVector()
    {
        var owner = "System.Runtime.Intrinsics." + Codebase.Type(call.Value!)?.Name;
        Require(Codebase.Framework.Has(owner, "CopyTo"), "the target framework cannot copy a vector to a span");
        if (First.Address.SpanStart < call.Value!.SpanStart)
            RequireAnyOrder(First.Address, call.Value);
        printer.Names.Framework(owner, call.Node);
        return printer.Of(call.Value).Then($".CopyTo({_spans.Slice(InOwnElements(First))})");
    }

    private Code NewString()
    {
        var address = InOwnElements(First);
        if (First.Count is null)
        {
            RequireAnyOrder(First.Address);
            printer.Names.Framework(Framework.MemoryExtensions, call.Node);
            return AsString(_spans.Slice(address, Offset.Of(_spans.Slice(address).Then(".IndexOf('\\0')"))));
        }

        var count = _spans.Integer(First.Count);
        var hasSpans = Codebase.Framework.Type(Framework.Span) is not null && call.Node.Speaks(LanguageVersion.CSharp7_2);
        if (!hasSpans && address.Storage.Kind == StorageKind.Array)
            return new Code($"new string({address.Storage.Code} ?? new char[0], {address.Offset}, {count})");
        return AsString(_spans.Slice(address, count));
    }

    private Code AsString(Code span) => Codebase.Framework.HasSpanOverload("System.String", ".ctor") ? new Code($"new string({span})") : span.Then(".ToString()");

    private Code NewSpan()
    {
        var type = call.Method.ContainingType;
        var address = _spans.View(AddressOf(First), type.TypeArguments[0]);
        var span = _spans.Slice(address, _spans.Integer(First.Count!));
        Require(call.Node.User() is ArgumentSyntax or MemberAccessExpressionSyntax or EqualsValueClauseSyntax, "the span may outlive its memory");
        return First.IsWritten || address.Storage.IsReadOnly ? span : span.CastTo(printer.Names.Of(type, call.Node));
    }

    private Code Overload()
    {
        var owner = call.Method.Name == "Append" ? "System.Text.StringBuilder" : "System.Text.Encoding";
        Require(Codebase.Framework.HasSpanOverload(owner, call.Method.Name), "the target framework lacks the span overload");
        Require(call.Node.FirstAncestorOrSelf<TypeDeclarationSyntax>()?.BaseList?.ToString().Contains("Encoding") != true, "the overloads call each other");
        return new Code($"{printer.Quote(((InvocationExpressionSyntax)call.Node).Expression)}({string.Join(", ", call.Operands.Select(Counted))})");
    }
}
