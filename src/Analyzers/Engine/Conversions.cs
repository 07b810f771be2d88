using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Casts between numbers, between addresses, and from one to the other.</summary>
internal sealed class Conversions(Machine machine)
{
    private readonly World _world = machine.World;

    public Value Convert(State state, Value value, Shape from, Shape to, Site? site, bool isChecked)
    {
        (from, to) = (_world.Resolve(from), _world.Resolve(to));
        if (from == to)
            return value;
        if (value.Number is { } number)
            return FromNumber(state, number, from, to, site, isChecked);
        if (value.View is not { } view)
            return _world.Fresh(to, Origin.Hidden);

        var isAddress = from.Kind is ShapeKind.Pointer or ShapeKind.Integer && view.Region.Kind != StorageKind.Object;
        switch (to.Kind)
        {
            case ShapeKind.Pointer when site is not null && to.Elements?.Value.Kind is not (null or ShapeKind.Void):
                return machine.Reinterpretations.Cast(state, view, ElementOf(view, from), to.Element, site);
            case ShapeKind.Integer when isAddress && view.Region.Kind == StorageKind.Null:
                return view.Offset;
            case ShapeKind.Integer when isAddress && (to.Bits == 64 || _world.PointerSize == 4):
                return view;
            case ShapeKind.Integer when isAddress:
                Heap.Lose(state, value);
                var cut = _world.Terms.Fresh(to.Min, to.Max, Origin.Hidden);
                (cut.Role, cut.Source) = (isChecked ? SymbolRole.None : SymbolRole.CutAddress, site);
                return cut.Value;
            case ShapeKind.Integer or ShapeKind.Boolean or ShapeKind.Float:
                return _world.Fresh(to, Origin.Hidden);
            case ShapeKind.Array or ShapeKind.Text or ShapeKind.Span when view.Length is null || !HasSameElements(view, to):
                Heap.Lose(state, value);
                return view.Region.Kind == StorageKind.Null
                    ? view with { Length = Linear.Zero }
                    : _world.Remember((view, to), () => _world.Fresh(to, Origin.Hidden));
            case ShapeKind.Span when view.LeastLength > 0:
                return view with { LeastLength = 0 };
            default:
                return view;
        }
    }

    /// <summary>The result of <c>sizeof</c>, which for an automatic layout is not the estimate that strides use.</summary>
    public Linear SizeOf(Shape shape) => _world.LayoutOf(shape) is { IsAuto: true }
        ? _world.Remember((Opcode.SizeOf, _world.Resolve(shape)), () => _world.Terms.Fresh(1, 1 << 20, Origin.Blurred).Value).Number!
        : _world.SizeOf(shape);

    public static Shape ElementOf(View view, Shape pointer) => pointer.Kind == ShapeKind.Pointer && pointer.Elements?.Value.Kind is not (null or ShapeKind.Void)
        ? pointer.Element
        : view.Recast?.To ?? view.Field?.Shape ?? view.Region.Element ?? Shape.Byte;

    private bool HasSameElements(View view, Shape to) =>
        view.Recast is not null || view.Region.Element is not { } element || to.Elements is null || _world.SizeOf(element).Equals(_world.SizeOf(to.Element));

    private Value FromNumber(State state, Linear number, Shape from, Shape to, Site? site, bool isChecked)
    {
        if (from.IsNumber && to.IsNumber && (from.Kind == ShapeKind.Float || to.Kind == ShapeKind.Float))
        {
            machine.Reinterpretations.UseAsQuantity(state, number, site);
            return machine.Calls.Computed(to, [number], isPure: to.Kind == ShapeKind.Float);
        }

        if ((to.Kind == ShapeKind.Pointer || to is { IsNative: true, IsUnsigned: false })
            && number is { Symbols: [{ Role: SymbolRole.CutAddress, Source: Site cut }], Coefficients: [1] } && site is not null)
        {
            machine.Ledger.Accuse(state, new Finding(Fault.CutAddress, cut) { Related = site });
        }

        return to.Kind switch
        {
            ShapeKind.Pointer => machine.Addresses.ViewOf(number),
            ShapeKind.Integer when from.Kind == ShapeKind.Integer => ToInteger(state, number, from, to, isChecked),
            ShapeKind.Nullable => number,
            ShapeKind.Integer when from.Kind == ShapeKind.Nullable && from.Element == to => number,
            _ => machine.Calls.Computed(to, [number], isPure: false),
        };
    }

    private Linear ToInteger(State state, Linear number, Shape from, Shape to, bool isChecked)
    {
        var division = machine.Arithmetic.Division;
        if (from.IsUnsigned && to.Bits > from.Bits && !division.IsNatural(state, number))
            return _world.IsProof ? machine.Arithmetic.Opaque(from, number, Linear.Zero) : number + (from.Max + 1);
        if (number.Lower >= to.Min && number.Upper <= to.Max && (number.Upper < Linear.Unbounded || !from.IsUnsigned || to.IsUnsigned || !_world.IsProof))
            return number;
        if (isChecked)
        {
            var fits = (to.Min <= -Linear.Unbounded || _world.Assume(state, number - to.Min))
                && (to.Max >= Linear.Unbounded || _world.Assume(state, to.Max - number));
            return fits ? number : machine.Arithmetic.Opaque(to, number, Linear.Zero);
        }

        if (to.IsUnsigned && to.Bits >= Math.Max(from.Bits, 32))
            return number.Origin == Origin.Hash ? _world.Fresh(to, Origin.Hash).Number! : number;
        if (to.IsUnsigned && to.Bits < 32)
            return _world.Implies(state, number) && _world.Implies(state, to.Max - number)
                ? number
                : number.Plus(division.Floor(state, number, to.Max + 1), -(to.Max + 1));
        if (number.IsConstant && to.Bits < 64)
            return to.IsUnsigned ? number.Constant & to.Max : number.Constant << (64 - to.Bits) >> (64 - to.Bits);

        var max = Math.Min(to.Max, Linear.Largest / 32);
        var isInside = _world.IsProof || number.Origin == Origin.Hash
            ? _world.Implies(state, max - number) && _world.Implies(state, number - Math.Max(to.Min, -max))
            : to.Bits >= 32 || (_world.Assume(state, max - number, Basis.Incidental) && _world.Assume(state, number - to.Min, Basis.Incidental));
        return isInside ? number : _world.Remember((number, to), () =>
            number.Origin == Origin.Hash ? _world.Fresh(to, Origin.Hash) : machine.Arithmetic.Opaque(to, number, Linear.Zero)).Number!;
    }
}
