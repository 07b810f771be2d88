using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>Checks what memory is seen as. Whether a view fits is a matter for <see cref="Bounds"/>.</summary>
internal sealed class Reinterpretations(World world, Ledger ledger)
{
    /// <summary>Checks a cast of an address from one element type to another, and notes it on the view.</summary>
    public View Cast(State state, View view, Shape from, Shape to, Site site)
    {
        (from, to) = (world.Resolve(from), world.Resolve(to));
        var real = view.Recast?.From ?? view.Field?.Shape ?? (view.Region.Kind == StorageKind.Native ? null : view.Region.Element) ?? from;
        real = world.Resolve(real.Kind == ShapeKind.Pointer && view.Field?.FixedLength > 0 ? real.Element : real);
        if (from == to)
            return view with { IsLoose = true };

        // A 'ref byte' or 'void*' from elsewhere is how any memory is passed around.
        var isUntyped = from == Shape.Byte && (view.Region.Extent is null || view.Region.Kind == StorageKind.Field);
        if (from.Excludes?.Invoke(to) == true)
        {
            ledger.Accuse(state, new Finding(Fault.UnrelatedCast, site) { From = from, To = to });
        }
        else if (world.LayoutOf(from) is { } source && world.LayoutOf(to) is { } target
            && source.HasReferences != target.HasReferences && real == from && !isUntyped
            && !(source.HasReferences && from.Kind == ShapeKind.Struct && to.Kind == ShapeKind.Struct))
        {
            ledger.Accuse(state, new Finding(Fault.ReferencesAsData, site) { From = from, To = to });
        }
        else if ((to.Kind == ShapeKind.Boolean || to.Name == "decimal") && real.Kind == ShapeKind.Integer && CanBeAnyBits(state, view, to))
        {
            ledger.Accuse(state, new Finding(Fault.InvalidBits, site) { From = real, To = to });
        }

        return view with { IsLoose = true, Field = null, Owner = null, Recast = real == to ? null : new Recast(real, to, view.Offset, site) { Frame = world.Frame } };
    }

    /// <summary>Checks <c>Unsafe.As</c> on an object reference.</summary>
    public void CastObject(State state, Shape? from, Shape to, Site site)
    {
        to = world.Resolve(to);
        if (from is not null && world.Resolve(from).Excludes?.Invoke(to) == true)
            ledger.Accuse(state, new Finding(Fault.UnrelatedCast, site) { From = world.Resolve(from), To = to });
    }

    /// <summary>Checks <c>Unsafe.BitCast</c>, which throws unless the sizes agree.</summary>
    public void CastValue(State state, Value value, Shape from, Shape to, Site site)
    {
        (from, to) = (world.Resolve(from), world.Resolve(to));
        if (world.LayoutOf(from) is { IsAuto: false } source && world.LayoutOf(to) is { IsAuto: false } target && source.Size != target.Size)
            ledger.Accuse(state, new Finding(Fault.UnequalSizes, site) { From = from, To = to, Example = (0, target.Size, source.Size) });
        else if (to.Kind == ShapeKind.Boolean ? from.Kind == ShapeKind.Integer && value.Number is { } number && CanExceedOne(state, number)
            : to.Name == "decimal" && from.Name is "Guid" or "Int128" or "UInt128" && value.Origin is Origin.Input or Origin.Outside)
            ledger.Accuse(state, new Finding(Fault.InvalidBits, site) { From = from, To = to });
    }

    public void CheckTail(State state, Linear bytes, Shape from, Shape to, Site site)
    {
        if (world.SizeOf(to).AsConstant is not { } size || size == 1 || !ledger.Wants(site, Fault.DroppedTail))
            return;
        var known = bytes.Stride % size == 0 ? bytes.Constant : world.Solver.ValueOf(state.Facts, bytes);
        if (known is { } total && total % size != 0 && (bytes.IsConstant || bytes.Origin.IsFree()) && !IsOnlyThisPath(state, bytes))
            ledger.Accuse(state, new Finding(Fault.DroppedTail,
                site)
            { From = from, To = world.Resolve(to), Example = (Linear.FloorModulo(total, size), size, total), IsExact = bytes.IsConstant });
        else
            ledger.Acquit(site, Fault.DroppedTail);
    }

    /// <summary>Checks bytes that are hashed, compared or written out.</summary>
    public void Expose(State state, View view, Site site)
    {
        if ((view.Recast is { To.Kind: ShapeKind.Integer } recast ? recast : state.StatusOf(view.Region)?.Holds) is not { } source)
            return;
        if (world.LayoutOf(source.From) is { HasReferences: false } layout && (layout.IsAuto || layout.Padding > 0))
        {
            var fault = layout.IsAuto ? Fault.AutoLayout : Fault.Padding;
            ledger.Accuse(state, new Finding(fault, site) { From = source.From, Related = source.Site, Example = (0, layout.Padding, layout.Size) });
        }
    }

    /// <summary>Notes that a whole struct was stored into a buffer of bytes, or read from one.</summary>
    public void Serialize(State state, View bytes, Shape shape, Site site, bool isWrite)
    {
        shape = world.Resolve(shape);
        if (!isWrite && (shape.Kind == ShapeKind.Boolean || shape.Name == "decimal") && CanBeAnyBits(state, bytes, shape))
            ledger.Accuse(state, new Finding(Fault.InvalidBits, site) { From = Shape.Byte, To = shape });
        if (shape.Kind != ShapeKind.Struct || world.LayoutOf(shape) is not { HasReferences: false } layout)
            return;
        if (layout.IsAuto)
            ledger.Accuse(state, new Finding(Fault.AutoLayout, site) { From = shape });
        else if (layout.Padding > 0 && isWrite)
            state.Put((state.StatusOf(bytes.Region) ?? new Status(bytes.Region)) with { Holds = new Recast(shape, Shape.Byte, bytes.Offset, site) });
    }

    public void CheckWritable(State state, View view, Site site)
    {
        if (view.Region.Kind == StorageKind.Literal)
            ledger.Accuse(state, new Finding(Fault.ReadOnlyWrite, site) { Region = view.Region, Related = view.Region.Allocation });
    }

    public void CheckAlignment(State state, View view, long needed, Site site)
    {
        var known = Math.Min(view.Region.Alignment, needed);
        var offset = view.Offset;
        var drifts = offset.Symbols.Any(symbol => symbol is { Origin: Origin.Counter, Definition: null } && offset.CoefficientOf(symbol) % known != 0)
            && offset.Symbols.All(symbol => symbol.Origin == Origin.Counter) && world.Solver.ValueOf(state.Facts, offset) is null;
        if (known > 1 && ((offset.Stride % known == 0 && offset.Constant % known != 0) || drifts))
            ledger.Accuse(state, new Finding(Fault.Misaligned,
                site)
            { Region = view.Region, Example = (Linear.FloorModulo(offset.Constant, known), needed, known), IsExact = !drifts });
        else
            ledger.Acquit(site, Fault.Misaligned);
    }

    /// <summary>Tags a number loaded through a view that turns integers into floating point or the reverse, unless bits are plainly meant.</summary>
    public void TagIfPunned(View view, Shape shape, Symbol loaded, Cell? cell)
    {
        if (view.Recast is not { } recast || recast.Site.Has(SiteTraits.MeansBits) || !shape.IsNumber || !recast.From.IsNumber
            || (shape.Kind == ShapeKind.Float) == (recast.From.Kind == ShapeKind.Float) || world.SizeOf(recast.From).Constant < 2)
        {
            return;
        }

        // One variable is usually a deliberate bit trick, unless it holds a small count or a plain argument.
        var isBuffer = view.Region.Kind is not (StorageKind.Variable or StorageKind.Field) && view.Region.Extent is not null;
        var held = cell is { Shape.Kind: ShapeKind.Integer } ? cell.Value.Number : null;
        var isCount = held is not null && !held.IsZero
            && (held.Lower >= -(1 << 20) && held.Upper <= 1 << 20 || held.Symbols.Any(symbol => symbol.Role == SymbolRole.Length)
            || held.AsSymbol is { Origin: Origin.Input, Role: SymbolRole.None, Min: < 0 });
        if (isBuffer || isCount)
            (loaded.Role, loaded.Source) = (SymbolRole.Punned, recast);
    }

    /// <summary>Checks an operand of arithmetic or of a numeric conversion.</summary>
    public void UseAsQuantity(State state, Linear number, Site? site)
    {
        if (site is not null && number.AsSymbol is { Role: SymbolRole.Punned, Source: Recast recast } && !site.Has(SiteTraits.MeansBits))
            ledger.Accuse(state, new Finding(Fault.PunnedNumber, site) { From = recast.From, To = recast.To, Related = recast.Site });
    }

    private static bool IsOnlyThisPath(State state, Linear bytes) =>
        !bytes.IsConstant && state.Facts.Since(Facts.None).Any(fact => fact.Basis == Basis.Incidental);

    private bool CanBeAnyBits(State state, View view, Shape to)
    {
        if (to.Kind == ShapeKind.Boolean && state.CellAt(view.Region, view.Offset)?.Value.Number is { } number)
            return CanExceedOne(state, number);
        if (view.Region.Contents is { } contents && !state.Has(view.Region, Marks.Changed))
            return to.Kind == ShapeKind.Boolean && contents.Any(value => value is not (0 or 1));
        return state.Has(view.Region, Marks.Outside)
            || (view.Region.Origin is Origin.Input or Origin.Outside && !state.Has(view.Region, Marks.Changed | Marks.Examined));
    }

    private bool CanExceedOne(State state, Linear number) =>
        world.Allows(state, number - 2) && (number.Origin.IsFree() || (number.Origin != Origin.Blurred && number.Stride > 1));
}
