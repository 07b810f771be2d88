using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine.Modelling;

/// <summary>The functions of the model notation that give a view: of new storage, or of an argument.</summary>
internal static class Buffers
{
    public static Value Evaluate(Scope scope, Formula formula, Shape expected)
    {
        var (machine, state, site, parts) = (scope.Machine, scope.State, scope.Site, formula.Arguments);
        expected = scope.World.Resolve(expected);
        return formula.Name switch
        {
            "view" or "writable" => scope.View(parts[0]) is var view ? view.At(view.Offset, isLoose: false) with { Length = scope.LengthOf(view) } : default,
            "slice" => Checked(scope,
                machine.Addresses.Slice(state, scope.View(parts[0]), scope.Number(parts[1]), scope.Number(parts[2]), expected, site, isCopy: false, 0)),
            "span" => Span(scope, scope.View(parts[0]), scope.Number(parts[1]), expected.Element),
            "part" => Part(scope, scope.View(parts[0]), scope.Number(parts[1]), expected.Element),
            "first" => scope.View(parts[0]) is var whole ? whole.At(whole.Offset, isLoose: true) : default,
            "cast" => Cast(scope, scope.BufferOf(parts[0]), scope.World.Resolve(expected.Element)),
            "recast" => Recast(scope, parts[0], expected),
            "objectcast" => ObjectCast(scope, scope.Evaluate(parts[0], expected), expected),
            "bitcast" => BitCast(scope, parts[0], expected),
            "pointer" => Pointer(scope, scope.View(parts[0])),
            "step" => machine.Addresses.Offset(state, scope.Evaluate(parts[0], expected), scope.Number(parts[1]), scope.Number(parts[2]), site),
            "load" => Load(scope, Addressed(scope, parts[0], parts[1], expected), expected),
            "convert" => machine.Conversions.Convert(state, scope.Evaluate(parts[0], expected), scope.ShapeOf(parts[0]), expected, site, isChecked: false),
            "text" => New(scope, StorageKind.Text, expected, scope.Number(parts[0])),
            "textOf" => scope.BufferOf(parts[0]) is var text && text.Element == Shape.Char
                ? New(scope, StorageKind.Text, expected, scope.LengthOf(text.View))
                : scope.Computed(expected),
            "array" => New(scope, StorageKind.Array, expected, scope.Number(parts[0])),
            "copyOf" => scope.View(parts[0]) is { Length: { } length, Region: { Type: { Kind: ShapeKind.Array } type } source }
                ? machine.Addresses.Allocate(state, new Allocation(StorageKind.Array, type.Element), type, source.Dimensions ?? [length], null, Origin.Hidden)
                : scope.Computed(expected),
            "list" => New(scope, StorageKind.List, expected, scope.Number(parts[0])),
            "pooled" => New(scope, StorageKind.Pooled, expected, scope.Number(parts[0]), Initialization.RawHeap),
            "uninitialized" => New(scope, StorageKind.Array, expected, scope.Number(parts[0]), Initialization.RawHeap),
            "native" or "zeroed" => Native(scope, formula),
            "regrown" => Regrown(scope, scope.View(parts[0]), parts[1]),
            "handle" => Handle(scope, scope.View(parts[0]), expected),
            "pinned" => scope.View(parts[0]) is var handle && state.CellAt(handle.Region, handle.Offset)?.Value.View is { Region.Extent: not null } held
                ? held
                : scope.World.Fresh(expected, Origin.Hidden),
            _ => throw new InvalidOperationException($"No model function is named '{formula.Name}'."),
        };
    }

    /// <summary>Where a load or a store of a type goes. Bytes are meant to be read as anything; other types are reinterpreted.</summary>
    public static View Addressed(Scope scope, Formula address, Formula offset, Shape shape)
    {
        var view = scope.Callee.Owner?.Name == "Unsafe" ? Recast(scope, address, shape) : scope.View(address);
        var bytes = scope.Number(offset);
        return bytes.IsZero ? view : view.At(view.Offset + bytes, isLoose: true);
    }

    private static View Checked(Scope scope, View? view)
    {
        scope.HasFailed |= view is null;
        return view ?? scope.World.Null;
    }

    private static Value Load(Scope scope, View view, Shape shape)
    {
        var value = scope.Machine.Accesses.Load(scope.State, view, shape, scope.Site, isPointer: true);
        scope.HasFailed |= value is null;
        return shape.Kind == ShapeKind.Struct ? scope.World.Fresh(shape, Origin.Hidden) : value ?? default;
    }

    private static View Span(Scope scope, View start, Linear length, Shape element)
    {
        if (scope.Callee.Parameters[0].Passing == Passing.Value && start.Region is { Kind: not StorageKind.Native, Element: not null })
            start = scope.Machine.Reinterpretations.Cast(scope.State, start, Conversions.ElementOf(start, Shape.Address), element, scope.Site);
        scope.HasFailed |= !scope.Machine.Accesses.Reach(scope.State, start, scope.World.Bytes(length, element),
            scope.World.SizeOf(element), scope.Site, Fault.RawRange, 0);
        scope.Assume(length);
        return start.At(start.Offset, isLoose: false) with { Length = length, Pin = start.Pin is { IsMissing: true } ? null : start.Pin };
    }

    private static View Part(Scope scope, View whole, Linear length, Shape element) =>
        scope.Machine.Addresses.Window(whole, Quantities.Between(scope, Linear.Zero, scope.LengthOf(whole) - length, isEvidence: false), length, element);

    private static View Cast(Scope scope, Buffer source, Shape to)
    {
        var (machine, bytes, size) = (scope.Machine, scope.World.Bytes(scope.LengthOf(source.View), source.Element), scope.World.SizeOf(to));
        machine.Reinterpretations.CheckTail(scope.State, bytes, source.Element, to, scope.Site);
        var length = scope.World.Terms.Over(bytes, size) ?? (size.IsConstant ? machine.Arithmetic.Division.Quotient(scope.State, bytes, size) : null)
            ?? scope.World.FreshLength(Origin.Hidden);
        return machine.Reinterpretations.Cast(scope.State, source.View, source.Element, to, scope.Site) with { Length = length, IsLoose = false };
    }

    private static View Recast(Scope scope, Formula address, Shape to)
    {
        var view = scope.View(address);
        var from = !address.IsName ? Shape.Byte : scope.ParameterOf(address).Passing != Passing.Value
            ? scope.ShapeOf(address)
            : Conversions.ElementOf(view, scope.ShapeOf(address));
        return scope.Machine.Reinterpretations.Cast(scope.State, view, from, to, scope.Site);
    }

    private static Value ObjectCast(Scope scope, Value value, Shape to)
    {
        scope.Machine.Reinterpretations.CastObject(scope.State, value.View is { Region: var region }
            ? scope.State.StatusOf(region)?.Type ?? region.Type
            : null, to, scope.Site);
        if (to.Kind != ShapeKind.Object)
            return scope.Machine.Conversions.Convert(scope.State, value, Shape.Object, to, null, isChecked: false);

        // A class used this way is often a mere window on the object's bytes, so its fields bound nothing.
        Heap.Lose(scope.State, value);
        return scope.World.Fresh(to, Origin.Blurred);
    }

    private static Value BitCast(Scope scope, Formula source, Shape to)
    {
        scope.Machine.Reinterpretations.CastValue(scope.State, scope.Evaluate(source, to), scope.ShapeOf(source), to, scope.Site);
        return scope.World.Fresh(to, Origin.Hidden);
    }

    private static View Pointer(Scope scope, View view)
    {
        var isUnpinned = view.Pin is null && Lifetimes.CanMove(scope.State, view) && !scope.State.Has(view.Region.Root, Marks.Fixed);
        return view with { IsLoose = true, Length = null, Pin = isUnpinned ? new Pin(scope.Site, scope.World.Frame, IsMissing: true) : view.Pin };
    }

    private static View New(Scope scope, StorageKind kind, Shape shape, Linear length, Initialization initialization = Initialization.Written)
    {
        scope.Assume(length);
        var source = Array.Find(scope.Arguments, argument => argument.View is { Length: not null } or { Region.Kind: StorageKind.List }).View;
        var contents = source is null || scope.Callee.Owner?.Name is "ArrayPool" or "GC"
            || scope.Arguments.Count(argument => argument.View?.Length is not null) > 1 && kind == StorageKind.Text ? Origin.Counter : scope.ContentsOf(source);
        var view = scope.Machine.Addresses.Allocate(scope.State, new Allocation(kind, shape.Element) { Initialization = initialization },
            shape, [length], kind == StorageKind.Text ? null : scope.Site, contents);
        if (source is not null && scope.State.Has(source.Region, Marks.Searched))
            scope.State.Mark(view.Region, Marks.Examined);
        return view;
    }

    private static View Native(Scope scope, Formula formula)
    {
        var size = scope.Number(formula.Arguments[0]);
        scope.Assume(size);
        var allocation = new Allocation(StorageKind.Native,
            Shape.Byte)
        { Initialization = formula.Name == "native" ? Initialization.RawHeap : Initialization.Written };
        var view = scope.Machine.Addresses.Allocate(scope.State, allocation, Shape.Address, [size], scope.Site, Origin.Counter);
        if (formula.Arguments.Length > 1)
            view.Region.Alignment = scope.Number(formula.Arguments[1]).AsConstant is > 0 and var alignment ? alignment : 1;
        return view;
    }

    /// <summary>A block that keeps what the old one held. Its tail is unwritten, which can be told only if the old size is known.</summary>
    private static View Regrown(Scope scope, View old, Formula size)
    {
        var block = Native(scope, new Formula(old.Region.Extent is null ? "zeroed" : "native", [size]));
        if (old.Region.Extent is { } kept)
            scope.Machine.Initialized.Write(scope.State, block, kept, scope.Site, isText: false);
        return block;
    }

    private static View Handle(Scope scope, View target, Shape shape)
    {
        var handle = scope.Machine.Addresses.Allocate(scope.State, new Allocation(StorageKind.Variable, shape), shape, [], null, Origin.Counter);
        scope.Machine.Heap.Store(scope.State, handle, Shape.Address,
            target.At(target.Offset, isLoose: true) with { Pin = new Pin(scope.Site, scope.World.Frame) });
        return handle;
    }
}
