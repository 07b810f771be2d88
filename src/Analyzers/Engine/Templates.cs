using System.Collections.Concurrent;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// What construction leaves in stable fields: <c>_cells = new bool[_rows * _columns]</c> holds in every method.
/// Each construction is analyzed once for a compilation, and its result is copied into the analyses that read such a field.
/// </summary>
/// <param name="depth">How many constructions may build on one another. A fixed depth keeps results free of cycles and of thread order.</param>
internal sealed class Templates(int depth = 2)
{
    private const int Steps = 4000;

    private readonly ConcurrentDictionary<Construction, Template?> _templates = new();
    private readonly Templates? _inner = depth > 0 ? new Templates(depth - 1) : null;

    /// <summary>The value that construction gave the field at an address, if that is known.</summary>
    public Value? Instantiate(World world, State state, View address)
    {
        var (field, owner) = (address.Field!, address.Owner!);
        var construction = field.Construction!;

        // A field that is set to null later has no length then, which strict mode must allow for.
        if (_inner is null || (!field.IsStable && world.IsStrict) || construction == world.Building || construction.Follows(world.Building)
            || (!construction.IsInitializer && (owner.Region.Root.IsUnderConstruction || (construction.IsStatic && world.Frame.Procedure.IsConstructing))))
        {
            return null;
        }

        if (!_templates.TryGetValue(construction, out var template))
            template = _templates.GetOrAdd(construction, Build(construction, world.Budget.Cancellation));
        if (template is null || (template.IsLate && world.IsProof) || !template.Values.TryGetValue(field, out var value))
            return null;

        var key = (construction, owner.Region, owner.Offset);
        HashSet<Symbol> symbols = [];
        foreach (var part in (Linear?[])[value.Number, value.View?.Length, value.View?.Region.Extent])
            part?.CollectInto(symbols);
        template.Facts.Connect(symbols);
        foreach (var fact in template.Facts.Since(Facts.None).Where(fact => !fact.IsDisequality && symbols.Contains(fact.Expression.Symbols[0])))
        {
            if (Copy(world, key, fact.Expression) is var copy && !state.Facts.State(copy))
                state.Facts = state.Facts.With(copy);
        }

        return value.View is { } view ? world.Remember((key, field), () => Copy(world, key, view, field)) : Copy(world, key, value.Number!);
    }

    private static View Copy(World world, object key, View view, Field field)
    {
        var original = view.Region;
        var region = new Region(original.Kind == StorageKind.Pooled ? StorageKind.Array : original.Kind, Origin.Hidden)
        {
            Extent = Copy(world, key, original.Extent!),
            Dimensions = original.Dimensions?.Select(length => Copy(world, key, length)).ToArray(),
            Element = original.Element,
            Type = original.Type,
            Allocation = original.Allocation,
            Contents = field.HasStableElements || original.Kind == StorageKind.Literal ? original.Contents : null,
            Alignment = original.Alignment,
            IsMovable = original.IsMovable && !view.IsLoose,
        };
        return new View(region, Copy(world, key,
            view.Offset))
        { Length = view.Length is null ? null : Copy(world, key, view.Length), IsLoose = field.Shape.Kind == ShapeKind.Pointer };
    }

    private static Linear Copy(World world, object key, Linear expression)
    {
        Linear copy = expression.Constant;
        for (var i = 0; i < expression.Symbols.Length; i++)
        {
            var symbol = expression.Symbols[i];
            copy = copy.Plus(world.Remember((key, symbol), () => Copy(world, key, symbol)).Number!, expression.Coefficients[i]);
        }

        return copy;
    }

    private static Linear Copy(World world, object key, Symbol symbol)
    {
        if (symbol is { Role: SymbolRole.TypeSize, Source: Shape { IsVariableVector: false } shape })
            return world.SizeOf(shape);
        if (symbol.Definition is { Kind: TermKind.Product } term
            && world.Terms.Product(Copy(world, key, term.Left), Copy(world, key, term.Right)) is { } product)
        {
            return product;
        }

        var copy = world.Terms.Fresh(symbol.Min, symbol.Max, Origin.Hidden);
        copy.Role = symbol.Role == SymbolRole.Length ? SymbolRole.Length : SymbolRole.Approximate;
        return copy.Value;
    }

    private Template? Build(Construction construction, CancellationToken cancellation)
    {
        if (construction.Constructors(cancellation) is not { Length: > 0 and <= 6 } constructors || constructors.Any(constructor => constructor.IsIrreducible))
            return null;

        var world = new World(constructors[0], isProof: true, new Budget(Steps, cancellation)) { IsMuted = true, Building = construction };
        var machine = new Machine(world, Settings.Default, _inner!);
        var self = new View(new Region(StorageKind.Object, Origin.Hidden) { IsUnderConstruction = true }, Linear.Zero);
        List<State> exits = [];
        try
        {
            foreach (var constructor in constructors)
            {
                world.Frame = new Frame(constructor);
                var arguments = constructor.Parameters.Select((parameter, i) =>
                    i == 0 && !construction.IsStatic ? self : Analysis.Argument(world, parameter, Origin.Hidden));
                exits.AddRange(machine.Walker.Run(constructor, new State { Registers = Calls.Registers(constructor, [.. arguments]) }));
            }

            exits.ForEach(exit => exit.Registers = []);
            return exits.Count == 0 || world.Dropped > 0 ? null : Read(((Fixpoint)machine.Walker).Join(exits, null), construction, construction.IsStatic
                ? world.Statics
                : self.Region) with
            { IsLate = world.IsBuiltLate };
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private static Template Read(State state, Construction construction, Region owner)
    {
        var values = state.Cells
            .Where(cell => cell.IsStored && cell.Field?.Construction == construction && (cell.Region == owner || cell.Region.Parent == owner))
            .Where(cell => cell.Value.Number is not null ? cell.Shape.Kind == ShapeKind.Integer : cell.Value.View is { Region.Extent: not null, Pin: null })
            .GroupBy(cell => cell.Field!)
            .ToDictionary(cells => cells.Key, cells => state.Has(cells.First().Value.View?.Region ?? owner, Marks.Pinned)
            && cells.First().Value.View is { } pinned ? pinned with { IsLoose = true } : cells.First().Value);
        return new Template(values, state.Facts.Where(fact => fact.Basis != Basis.Survived));
    }

    private sealed record Template(Dictionary<Field, Value> Values, Facts Facts, bool IsLate = false);
}
