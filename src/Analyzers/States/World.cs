using ArraySafety.Ir;
using ArraySafety.Numbers;

namespace ArraySafety.States;

/// <summary>What all the paths of one analysis share: its symbols, its solver, its budget and the current call.</summary>
internal sealed class World
{
    /// <summary>Leaves room above every length, so that adding a small stride to an index cannot overflow.</summary>
    public const long MaxLength = int.MaxValue - 0xFFFF;

    private readonly Dictionary<object, Value> _remembered = [];

    public World(Procedure root, bool isProof, Budget budget)
    {
        Frame = new Frame(root);
        IsProof = isProof;
        Budget = budget;
        Solver = new Solver(Terms, budget, usesTypeLimits: isProof);
    }

    public Terms Terms { get; } = new();

    public Solver Solver { get; }

    public Budget Budget { get; }

    /// <summary>True when states must cover every execution; false when each must be a real one.</summary>
    public bool IsProof { get; }

    /// <summary>Whether the analyzed method's arguments are anyone's to choose.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The construction that is being analyzed, whose own fields are not known yet.</summary>
    public Construction? Building { get; init; }

    /// <summary>Whether the object being built has been handed to other code.</summary>
    public bool IsSelfExposed { get; set; }

    /// <summary>Whether a stable field was written after that, so that the other code may have seen it unwritten.</summary>
    public bool IsBuiltLate { get; set; }

    /// <summary>In strict mode: the range of a mutable field's value, or of its length.</summary>
    public Func<Field, Interval?>? RangeOf { get; init; }

    public bool IsStrict => RangeOf is not null;

    /// <summary>How many states a proof keeps apart at one point.</summary>
    public int MaxStates { get; init; } = 4;

    public int PointerSize { get; init; } = 8;

    public Frame Frame { get; set; }

    /// <summary>Set while states are tentative, so that nothing is reported from them.</summary>
    public bool IsMuted { get; set; }

    /// <summary>Set during a pass that starts from forgotten values, where only a plain off-by-one guard is evidence.</summary>
    public bool IsBlurred { get; set; }

    /// <summary>Set during a pass that only suggests invariants, and so may be optimistic.</summary>
    public bool IsProposing { get; set; }

    /// <summary>While one pass of a loop is replayed: the way to go at each site, or -1 for any.</summary>
    public Dictionary<Site, int>? Script { get; set; }

    /// <summary>How many of the loops around the current point are past their first passes.</summary>
    public int Acceleration { get; set; }

    /// <summary>How many paths were given up.</summary>
    public int Dropped { get; set; }

    public Region Statics { get; } = new(StorageKind.Object, Origin.Hidden);

    public View Null { get; } = new(new Region(StorageKind.Null, Origin.Counter), Linear.Zero);

    public bool Permits(Site site, int way) => Script is null || !Script.TryGetValue(site, out var scripted) || scripted < 0 || scripted == way;

    /// <summary>Whether a state that gets to a block can still show a fault, or be of use to a caller.</summary>
    public bool Needs(Block block) =>
        Frame.Waypoints?.LieAhead(block) ?? (block.CanFault || (block.CanReturn && (Frame.Caller is not null || Building is not null)));

    public bool Allows(State state, Linear goal) => Solver.Allows(state.Facts, goal);

    public bool Implies(State state, Linear goal) => Solver.Implies(state.Facts, goal);

    /// <summary>Adds <c>fact >= 0</c>. False if that leaves no execution.</summary>
    public bool Assume(State state, Linear fact, Basis basis = Basis.Assumed, Decision? cause = null)
    {
        if (fact.Lower >= 0 || (basis < Basis.Guard && state.Facts.State(fact)))
            return true;
        if (!Allows(state, fact))
            return false;
        state.Facts = state.Facts.With(fact, basis, cause);
        return true;
    }

    /// <summary>A cause for a fact that no branch brought in.</summary>
    public Decision? Blame(State state, Site? site) => site is null ? null : new(site, 0, DecisionKind.Forced, Linear.Zero, Frame, state.Trail);

    public Value Remember(object key, Func<Value> create)
    {
        if (!_remembered.TryGetValue(key, out var value))
            _remembered[key] = value = create();
        return value;
    }

    /// <summary>The type argument that the current call gives a type parameter.</summary>
    public Shape Resolve(Shape shape) =>
        shape.Kind == ShapeKind.TypeParameter && Array.IndexOf(Frame.TypeParameters, shape) is >= 0 and var index ? Frame.TypeArguments[index] : shape;

    public Layout? LayoutOf(Shape shape) => Resolve(shape).LayoutFor(PointerSize);

    public Linear SizeOf(Shape shape) => LayoutOf(shape) is { } layout ? layout.Size : SymbolicSize(Resolve(shape));

    /// <summary>The bytes that <paramref name="count"/> elements take.</summary>
    public Linear Bytes(Linear count, Shape element) => Terms.Product(count, SizeOf(element)) ?? Terms.Fresh(Origin.Blurred).Value;

    public Linear FreshLength(Origin origin)
    {
        var length = Terms.Fresh(0, MaxLength, origin);
        length.Role = SymbolRole.Length;
        return length.Value;
    }

    /// <summary>Any value of a type.</summary>
    public Value Fresh(Shape shape, Origin origin)
    {
        shape = Resolve(shape);
        if (shape.IsNumber)
            return Terms.Fresh(shape.Min, shape.Max, origin).Value;
        if (shape.IsSequence)
            return FreshSequence(shape, origin);
        if (shape.Kind == ShapeKind.Void)
            return default;
        var kind = shape.Kind switch { ShapeKind.Pointer => StorageKind.Unknown, ShapeKind.List => StorageKind.List, _ => StorageKind.Object };
        return new View(new Region(kind, origin) { Type = shape }, Linear.Zero) { IsLoose = shape.Kind == ShapeKind.Pointer };
    }

    public Linear NumberOf(Value value, Shape shape) => value.Number ?? Terms.Fresh(shape.Min, shape.Max, Origin.Hidden).Value;

    public Linear Product(Linear[] lengths) => lengths.Aggregate((left, right) => Terms.Product(left, right) ?? FreshLength(Origin.Blurred));

    private View FreshSequence(Shape shape, Origin origin)
    {
        var dimensions = shape.Rank > 1 ? Array.ConvertAll(new int[shape.Rank], _ => FreshLength(origin)) : null;
        var length = dimensions is null ? FreshLength(origin) : Product(dimensions);
        var kind = shape.Kind switch { ShapeKind.Array => StorageKind.Array, ShapeKind.Text => StorageKind.Text, _ => StorageKind.Unknown };
        var region = new Region(kind, origin)
        {
            Extent = Bytes(length, shape.Element),
            Dimensions = dimensions,
            Element = Resolve(shape.Element),
            Type = shape,
            IsMovable = kind == StorageKind.Text || (kind == StorageKind.Array && origin.IsFree()),
            Alignment = kind == StorageKind.Array ? PointerSize : 1,
        };
        return new View(region, Linear.Zero) { Length = length };
    }

    // One real processor is enough to show a fault in Vector<T> code; a proof needs them all.
    private Linear SymbolicSize(Shape shape) => shape.IsVariableVector && !IsProof ? 32 : Remember(shape.IsVariableVector ? "vector" : shape, () =>
    {
        var size = Terms.Fresh(1, shape.IsVariableVector ? 4 : 1 << 20, Origin.Hidden);
        (size.Role, size.Source) = (SymbolRole.TypeSize, shape);
        return size.Value * (shape.IsVariableVector ? 16 : 1);
    }).Number!;
}
