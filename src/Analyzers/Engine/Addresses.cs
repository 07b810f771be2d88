using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Makes views: of new storage, of an element, of a slice, of another offset.</summary>
internal sealed class Addresses(Machine machine)
{
    private readonly World _world = machine.World;

    /// <summary>A value as an address. An <c>IntPtr</c> that is a mere number gets a region of its own, so that two uses of it agree.</summary>
    public View ViewOf(Value value)
    {
        if (value.View is { } view)
            return view;
        if (value.Number is not { } number)
            return _world.Fresh(Shape.Address, Origin.Hidden).View!;
        return number.IsConstant ? _world.Null with { Offset = number } : MemoryAt(number.Symbols[0]).At(number - number.Symbols[0].Value, isLoose: true);
    }

    public View? Allocate(State state, Instruction instruction)
    {
        var allocation = (Allocation)instruction.Other!;
        var lengths = Array.ConvertAll(instruction.Operands, operand => _world.NumberOf(state[operand], Shape.Int32));
        if (!Array.TrueForAll(lengths, length => _world.Assume(state, length)))
            return null;
        var view = Allocate(state, allocation, instruction.Shape, lengths, instruction.Site, Origin.Counter);
        if (allocation.Kind == StorageKind.Stack)
            machine.StackSizes.Check(state, view.Region.Extent!, instruction.Site!);
        return view;
    }

    public View Allocate(State state, Allocation allocation, Shape shape, Linear[] lengths, Site? site, Origin contents)
    {
        var kind = allocation.Kind;
        var element = _world.Resolve(allocation.Element);
        var length = lengths.Length == 0 ? Linear.One : _world.Product(lengths);
        var isBuffer = kind is not (StorageKind.Object or StorageKind.List);
        var region = new Region(kind, contents)
        {
            Extent = isBuffer && !(kind == StorageKind.Variable && _world.LayoutOf(element) is { IsAuto: true }) ? _world.Bytes(length, element) : null,
            Dimensions = lengths.Length > 1 ? lengths : null,
            Element = isBuffer ? element : null,
            Type = shape,
            Allocation = site,
            Frame = kind == StorageKind.Literal ? null : _world.Frame,
            Contents = allocation.Contents,
            Initialization = allocation.Initialization,
            IsMovable = kind is StorageKind.Array or StorageKind.Text or StorageKind.Pooled,
            Alignment = kind is StorageKind.Array or StorageKind.Pooled or StorageKind.Native or StorageKind.Stack ? _world.PointerSize : 1,
        };
        if (_world.IsProof && kind is StorageKind.Array or StorageKind.Text)
            state.Facts = state.Facts.With(World.MaxLength - length);

        var view = new View(region,
            Linear.Zero)
        { Length = shape.IsSequence && kind != StorageKind.Variable ? length : null, IsLoose = shape.Kind == ShapeKind.Pointer && kind != StorageKind.Variable };
        if (kind == StorageKind.List)
            machine.Heap.SetCount(state, view, length);
        return view;
    }

    /// <summary>False if the reference is null, which throws another exception than ours.</summary>
    public bool Dereference(State state, View view) =>
        view.Region.Kind != StorageKind.Null && (view.Region.Nullness is not { } nullness || _world.Assume(state, -nullness.Value))
        && (view is not { LeastLength: > 0, Length: { } length } || _world.Assume(state, length - view.LeastLength));

    public Linear Length(State state, Value value, Linear? dimension = null)
    {
        if (value.View is not { } view)
            return _world.FreshLength(Origin.Hidden);
        if (dimension is null || view.Region.Dimensions is not { } dimensions)
            return dimension is not null ? _world.FreshLength(Origin.Hidden) : view.Length ?? machine.Heap.CountOf(state, view);
        if (dimension.AsConstant is not (>= 0 and var index) || index >= dimensions.Length)
            return _world.FreshLength(Origin.Hidden);

        // A method that asks for both dimensions does not take them to be equal.
        if (dimensions[index].AsSymbol is { Role: SymbolRole.Length } asked)
            asked.Source = dimension;
        return dimensions[index];
    }

    public View? Element(State state, Instruction instruction)
    {
        var (operands, site) = (instruction.Operands, instruction.Site);
        var view = ViewOf(state[operands[0]]);
        if (!Dereference(state, view))
            return null;
        if (site is not null)
            machine.Lifetimes.Use(state, view, site);

        var position = Linear.Zero;
        for (var i = 1; i < operands.Length; i++)
        {
            var index = _world.NumberOf(state[operands[i]], Shape.Int32);
            var length = Length(state, view, operands.Length > 2 && view.Region.Dimensions is null ? -1 : null);
            length = operands.Length > 2 && view.Region.Dimensions is { } dimensions ? dimensions[i - 1] : length;
            if (site is not null && !machine.Bounds.Check(state, new Access(Fault.Index, site, view.Region, index, Linear.One, length) { Argument = i - 1 }))
                return null;
            position = i == 1 ? index : (_world.Terms.Product(position, length) ?? _world.FreshLength(Origin.Blurred)) + index;
        }

        return view.At(view.Offset + _world.Bytes(position, instruction.Shape), isLoose: false);
    }

    /// <summary>Checks a range of a sequence and gives the window on it, or for an array or a string a copy of it.</summary>
    public View? Slice(State state, Value value, Linear start, Linear count, Shape shape, Site site, bool isCopy, int argument = -1)
    {
        var view = ViewOf(value);
        if (view.Region.Kind == StorageKind.Null)
            return _world.Assume(state, -count) ? view : null;
        if (!machine.Bounds.Check(state, new Access(Fault.Range, site, view.Region, start, count, Length(state, view)) { Argument = argument }))
            return null;
        var window = Window(view, start, count, shape.Element);
        if (!isCopy)
            return window;
        machine.Accesses.Read(state, window, _world.Bytes(count, shape.Element), site);
        var kind = shape.Kind switch { ShapeKind.Text => StorageKind.Text, ShapeKind.List => StorageKind.List, _ => StorageKind.Array };
        return Allocate(state, new Allocation(kind, shape.Element), shape, [count], null, view.Region.Origin);
    }

    public View Window(View view, Linear start, Linear count, Shape element) =>
        view.At(view.Offset + _world.Bytes(start, element), isLoose: false) with { Length = count };

    public View InlineSpan(Value address, Shape inlineArray)
    {
        var view = ViewOf(address);
        return view.At(view.Offset, isLoose: false) with { Length = inlineArray.InlineLength };
    }

    public Value Offset(State state, Value address, Linear count, Linear size, Site site)
    {
        var view = ViewOf(address);
        if (site.Has(SiteTraits.ScaledBySize) && size.AsConstant != 1)
        {
            machine.Ledger.Accuse(state, new Finding(Fault.ScaledTwice, site) { Region = view.Region, ElementSize = size.AsConstant ?? 0 });
            Heap.Lose(state, view);
            return _world.Fresh(Shape.Address, Origin.Blurred);
        }

        var bytes = _world.Terms.Product(count, size) ?? _world.Terms.Fresh(Origin.Blurred).Value;
        return bytes.IsZero ? view with { IsLoose = true, Length = null } : view.At(view.Offset + bytes, isLoose: true);
    }

    private View MemoryAt(Symbol address) => _world.Remember(address, () => _world.Fresh(Shape.Address, address.Origin.Worst(Origin.Hidden))).View!;
}
