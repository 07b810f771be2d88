using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>What memory holds: the cells of a state, and which of them a store or a call makes stale.</summary>
internal sealed class Heap(World world, Templates templates)
{
    private const int MaxCells = 40;

    private static readonly Field Count = new("Count", Shape.Int32);

    /// <summary>Notes that an address went where it is no longer followed.</summary>
    public static void Lose(State state, Value value)
    {
        if (value.View is { Region: { IsFresh: true } region })
            state.Mark(region.Root, Marks.Escaped | Marks.Filled);
    }

    public View FieldOf(View? owner, Field field)
    {
        owner ??= new View(world.Statics, Linear.Zero);
        var offset = field.Struct is { } holder && world.LayoutOf(holder)?.Offsets is { } offsets && offsets.TryGetValue(field.Name, out var known)
            ? known
            : (int?)null;
        if (offset is not null && field.FixedLength == 0)
        {
            return new View(owner.Region, owner.Offset + offset.Value)
            {
                IsLoose = owner.IsLoose,
                Pin = owner.Pin,
                Recast = owner.Recast,
                Field = field,
                Owner = owner,
            };
        }

        var region = owner.Region.ChildAt(owner.Offset, field) ?? owner.Region.Adopt(owner.Offset, field, NewField(owner, field));
        return new View(region, Linear.Zero) { Field = field, Owner = owner, Pin = owner.Pin, IsLoose = field.FixedLength > 0 };
    }

    public Linear CountOf(State state, View list)
    {
        var address = FieldOf(list, Count);
        if (state.CellAt(address.Region, address.Offset)?.Value.Number is { } known)
            return known;
        var count = world.FreshLength(state.Has(list.Region, Marks.Changed)
            ? Origin.Hidden
            : list.Region.Origin is Origin.Counter or Origin.Blurred ? Origin.Hidden : list.Region.Origin);
        Put(state, new Cell(address.Region, address.Offset, Shape.Int32, Count, count) { Initial = count });
        return count;
    }

    public void SetCount(State state, View list, Linear count)
    {
        Store(state, FieldOf(list, Count), Shape.Int32, count);
        Disturb(state, list.Region);
    }

    public Value Load(State state, View address, Shape shape)
    {
        if (shape.Kind == ShapeKind.Struct)
            return address;
        if (state.CellAt(address.Region, address.Offset) is { } cell && cell.Shape == shape)
            return cell.Value;

        var value = (address.Field is { Construction: not null } ? templates.Instantiate(world, state, address) : null)
            ?? InRange(address, shape) ?? Unseen(state, address, shape);
        Note(state, address, shape, value);
        return value;
    }

    public void Store(State state, View address, Shape shape, Value value)
    {
        world.IsBuiltLate |= world.IsSelfExposed && address.Field?.Construction == world.Building;
        var copied = shape.Kind == ShapeKind.Struct && value.View is { } source ? CellsOf(state, source, shape, address) : [];
        var initial = state.CellAt(address.Region, address.Offset)?.Initial ?? default;
        var size = world.SizeOf(shape).AsConstant;
        state.DropCells((Heap: this, State: state, Address: address, Shape: shape, Size: size), static (cell, store) =>
            (cell.Field != Count || store.Address.Field == Count) && (cell.Region == store.Address.Region
                ? store.Heap.Overlaps(cell, store.Address, store.Size)
                : MayAlias(store.State, cell, store.Address, store.Shape)));
        if (address.Field is null && address.Region.Kind != StorageKind.Variable)
            state.Mark(address.Region, value.Number is { IsZero: true } && !world.IsProof ? Marks.Changed | Marks.Terminated : Marks.Changed);
        if (address.Field is null && address.Region is { Kind: StorageKind.Unknown, IsFresh: false, Origin: >= Origin.Hidden })
            FillEscaped(state);

        if (shape.Kind == ShapeKind.Struct)
        {
            foreach (var cell in copied)
                Put(state, cell);
            return;
        }

        if (value.View is { Region.IsFresh: true } held)
            state.Mark(held.Region.Root, Marks.Escaped);
        Put(state, new Cell(address.Region, address.Offset, shape, address.Field, value) { Initial = initial, IsStored = true });
    }

    /// <summary>Remembers what a read gave.</summary>
    public static void Note(State state, View address, Shape shape, Value value) =>
        Put(state, new Cell(address.Region, address.Offset, shape, address.Field, value) { Initial = value });

    /// <summary>Forgets the elements of a buffer and of whatever may be the same buffer.</summary>
    public void Disturb(State state, Region region)
    {
        state.DropCells(region, static (cell, disturbed) => cell.Region == disturbed);
        if (world.IsProof && !state.IsPrivate(region))
            state.DropCells(state, static (cell, path) => cell.Field is null && !path.IsPrivate(cell.Region));
        state.Mark(region, Marks.Changed);
    }

    /// <summary>Forgets all that code which was handed this address may change through it.</summary>
    public void Surrender(State state, View view)
    {
        var root = view.Region.Root;
        state.DropCells(view, static (cell, handed) => (cell.Region == handed.Region || IsInside(cell.Region, handed.Region))
            && (cell.Field is not { IsStable: true } || cell.Field.Struct is not null || cell.Field == handed.Field));
        Disturb(state, view.Region);
        state.Mark(root, root.IsFresh ? Marks.Escaped | Marks.Filled : Marks.None);
    }

    /// <summary>Forgets all that unseen code may change.</summary>
    public void Forget(State state, bool everything = false)
    {
        // A search follows the usual execution, in which a list that was passed in is not changed behind the method's back.
        state.DropCells((State: state, Everything: everything, KeepsCounts: !everything && !world.IsProof), static (cell, call) =>
            !(call.KeepsCounts && cell.Field == Count && cell.Region.Root.IsArgument) && (call.Everything || !call.State.IsPrivate(cell.Region))
            && (cell.Field is not { IsStable: true } || (cell.Region.Root.IsUnderConstruction && cell.Field.Construction is not { IsInitializer: true })));
        FillEscaped(state);
        if (everything)
            state.Statuses = Array.ConvertAll(state.Statuses, status => status with { Marks = status.Marks | Marks.Filled | Marks.Changed });
    }

    /// <summary>Forgets remembered properties, which any call with effects may change.</summary>
    public static void ForgetGuesses(State state) => state.DropCells(cell => cell.Field is { IsGuess: true });

    private static void FillEscaped(State state)
    {
        foreach (var status in state.Statuses)
        {
            if (status.Has(Marks.Escaped))
                state.Mark(status.Region, Marks.Filled | Marks.Changed);
        }
    }

    private static bool IsInside(Region region, Region outer) => region.Parent is { } parent && (parent == outer || IsInside(parent, outer));

    private static void Put(State state, Cell cell)
    {
        var (cells, replaced) = (state.Cells, 0);
        while (replaced < cells.Length && !cells[replaced].IsAt(cell.Region, cell.Offset))
            replaced++;
        if (replaced == cells.Length && cells.Length >= MaxCells)
            replaced = Math.Max(0, Array.FindIndex(cells, other => !other.IsNamed));
        var next = new Cell[replaced == cells.Length ? cells.Length + 1 : cells.Length];
        Array.Copy(cells, next, replaced);
        if (replaced < cells.Length)
            Array.Copy(cells, replaced + 1, next, replaced, cells.Length - replaced - 1);
        next[^1] = cell;
        state.Cells = next;
    }

    private Region NewField(View owner, Field field)
    {
        if (field.FixedLength == 0)
        {
            // A field at an unknown offset has at most the rest of its struct after it.
            var room = field is { Struct: null, IsHead: false } && world.LayoutOf(field.Shape) is not { IsAuto: true } and not { HasReferences: true }
                && field.Shape.Kind is not (ShapeKind.Nullable or ShapeKind.Span)
                && (field.Shape.Kind == ShapeKind.TypeParameter || world.LayoutOf(field.Shape) is not null) && owner.Region.Origin != Origin.Blurred
                ? world.SizeOf(field.Shape)
                : field.Struct is not null && !world.IsProof && owner.Region is { Kind: StorageKind.Variable, Extent.IsConstant: true }
                ? owner.Region.Extent
                : null;
            return new Region(StorageKind.Field, Origin.Hidden) { Parent = owner.Region, Extent = room };
        }


        // 'fixed byte Data[1]' at the end of a native struct is the start of an array that the allocation makes room for.
        var layout = world.LayoutOf(field.Struct!);
        var isLast = layout?.Offsets is not { } offsets || offsets.Values.Max() == offsets[field.Name];
        var isOpenEnded = isLast && owner.Region.Kind is not (StorageKind.Variable or StorageKind.Field or StorageKind.Array)
            && (field.FixedLength == 1 || owner.Region.Extent is { } extent && extent.AsConstant != layout?.Size);
        var element = field.Shape.Element;
        return new Region(StorageKind.FixedBuffer,
            Origin.Hidden)
        { Parent = owner.Region, Element = element, Extent = isOpenEnded ? null : world.Bytes(field.FixedLength, element) };
    }

    private Value? InRange(View address, Shape shape)
    {
        if (address is not { Field: { } field, Recast: null } || field.Shape != shape || world.RangeOf?.Invoke(field) is not var (min, max))
            return null;
        return shape.IsSequence ? (Value)(world.Fresh(shape, Origin.Hidden).View! with { LeastLength = (int)min }) : world.Terms.Fresh(min, max, Origin.Hidden).Value;
    }

    private Value Unseen(State state, View address, Shape shape)
    {
        var region = address.Region;
        var marks = state.StatusOf(region)?.Marks ?? Marks.None;
        if (region.Contents is { } table && (marks & Marks.Changed) == 0 && shape == region.Element && (!world.IsProof || region.Kind == StorageKind.Literal)
            && world.Terms.Over(address.Offset, world.SizeOf(shape)) is { } index && table.Length > 0)
        {
            var isInside = index.IsConstant && index.Constant >= 0 && index.Constant < table.Length;
            return isInside ? table[index.Constant] : world.Terms.Name(new Term(TermKind.Lookup, index, Linear.Zero, table), table.Min(), table.Max()).Value;
        }

        var origin = address.Field is not null ? Origin.Hidden
            : (marks & Marks.Outside) != 0 ? ((marks & Marks.Examined) != 0 ? Origin.Hidden : Origin.Outside)
            : (marks & (Marks.Changed | Marks.Examined | Marks.Searched)) != 0 || region.Origin == Origin.Counter ? Origin.Hidden : region.Origin;
        var value = world.Fresh(shape, origin == Origin.Blurred ? Origin.Hidden : origin);
        if (address.Field is null && value.Number?.AsSymbol is { } symbol && region.Extent is not null)
            symbol.Role = SymbolRole.Data;
        return value;
    }

    private Cell[] CellsOf(State state, View source, Shape shape, View target)
    {
        if (world.LayoutOf(shape) is not { Offsets: not null } && shape.Name != "GCHandle")
        {
            var fields = Array.FindAll(state.Cells, cell => cell.Field is { Struct: not null, FixedLength: 0 } field
                && cell.Region.Parent == source.Region && FieldOf(source, field).Region == cell.Region);
            return Array.ConvertAll(fields, cell => cell with { Region = FieldOf(target, cell.Field!).Region, Initial = default, IsStored = true });
        }

        var size = world.SizeOf(shape).Constant;
        var inside = Array.FindAll(state.Cells, cell =>
            cell.Region == source.Region && cell.Offset.IsParallelTo(source.Offset) && (ulong)(cell.Offset.Constant - source.Offset.Constant) < (ulong)size);
        return Array.ConvertAll(inside, cell =>
            cell with { Region = target.Region, Offset = target.Offset + (cell.Offset.Constant - source.Offset.Constant), Initial = default, IsStored = true });
    }

    private bool Overlaps(Cell cell, View address, long? size)
    {
        if (!cell.Offset.IsParallelTo(address.Offset))
            return cell.Field is null || address.Field is null || cell.Field == address.Field || address.Recast is not null;
        var distance = cell.Offset.Constant - address.Offset.Constant;
        return distance >= 0 ? !(distance >= size) : !(-distance >= world.SizeOf(cell.Shape).AsConstant);
    }

    // Type safety keeps apart different fields, and fields and array elements; a pointer or ref of unknown origin can be anything of its type.
    private static bool MayAlias(State state, Cell cell, View address, Shape shape)
    {
        if (IsInside(cell.Region, address.Region))
            return true;
        var (mine, theirs) = (address.Region.Root, cell.Region.Root);
        if (mine != theirs && ((mine.IsFresh && theirs.IsFresh) || state.IsPrivate(mine) || state.IsPrivate(theirs)))
            return false;
        if (cell.Field is { IsGuess: true })
            return address.Field is not { IsGuess: true } && !address.Region.IsOnStack;
        if (shape.Kind == ShapeKind.Struct)
            return cell.Field is null
                ? cell.Region.Kind == StorageKind.Unknown
                : cell.Field.Struct is not null && !(cell.Field.IsStable && address.Region.IsOnStack);
        if (cell.Field is not null && address.Field is not null)
            return cell.Field == address.Field && !(cell.Field == Count && mine.Type is { } one
                && theirs.Type is { } other && (one.Name == "StringBuilder") != (other.Name == "StringBuilder"));
        if (cell.Shape != shape)
            return address.Recast is not null && cell.Field is null;
        return (cell.Field is null && address.Field is null)
            || (cell.Field is not { IsStable: true } && (cell.Field is null ? cell.Region : address.Region).Kind == StorageKind.Unknown);
    }
}
