using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine.Modelling;

/// <summary>The verbs of the model notation: what a library method needs and does. Each gives false if the call cannot go on.</summary>
internal static class Effects
{
    public static bool Run(Scope scope, Formula clause)
    {
        var (machine, state, site, parts) = (scope.Machine, scope.State, scope.Site, clause.Arguments);
        switch (clause.Name)
        {
            case "if" or "when" or "assume" or "guard":
                var condition = scope.Number(parts[0]);
                scope.Condition = clause.Name is "if" or "when" && scope.Condition.IsConstant ? condition : scope.Condition;
                var isGuard = clause.Name == "guard";
                return machine.Conditions.Assume(state, condition, true, isGuard ? Basis.Guard : clause.Name == "when"
                    ? Basis.Incidental
                    : Basis.Assumed, isGuard ? scope.World.Blame(state, site) : null);
            case "match":
                Searches.NoteMatch(scope, scope.BufferOf(parts[0]), scope.Number(parts[1]), scope.Evaluate(parts[2], Shape.Void));
                return true;
            case "proof":
                return scope.World.IsProof;
            case "need":
                return machine.Bounds.Check(state, new Access(Fault.RawRange, site, scope.View(parts[0]).Region, Linear.Zero,
                    scope.Number(parts[1]), scope.Number(parts[2]))
                { Argument = scope.BufferOf(parts[0]).Argument });
            case "at":
                return machine.Bounds.Check(state,
                    new Access(Fault.Index, site, scope.View(parts[0]).Region, scope.Number(parts[1]), Linear.One, scope.LengthOf(scope.View(parts[0]))));
            case "fits" or "reach":
                return Fits(scope, scope.BufferOf(parts[0]), scope.Number(parts[1]), scope.Number(parts[2]), parts.Length > 3 ? scope.Number(parts[3]) : null);
            case "read" or "emit" or "write" or "wrote":
                return Touch(scope, clause.Name, scope.BufferOf(parts[0]), parts);
            case "put":
                return machine.Accesses.Store(state, scope.View(parts[0]), scope.ShapeOf(parts[0]),
                    scope.Evaluate(parts[1], scope.ShapeOf(parts[0])), site, isPointer: false);
            case "store":
                return machine.Accesses.Store(state, Buffers.Addressed(scope, parts[0], parts[1], scope.ShapeOf(parts[2])),
                    scope.ShapeOf(parts[2]), scope.Evaluate(parts[2], Shape.Void), site, isPointer: true);
            case "modify":
                return machine.Accesses.Store(state, scope.View(parts[0]), scope.ShapeOf(parts[0]),
                    scope.World.Fresh(scope.ShapeOf(parts[0]), Origin.Hidden), site, isPointer: false);
            default:
                Note(scope, clause);
                return true;
        }
    }

    /// <summary>The verbs that cannot stop a call.</summary>
    private static void Note(Scope scope, Formula clause)
    {
        var (machine, state, site, parts) = (scope.Machine, scope.State, scope.Site, clause.Arguments);
        var value = scope.Evaluate(parts[0], Shape.Void);
        if (value.View is null && clause.Name is "keep" or "look" or "unpin")
            return;
        var view = machine.Addresses.ViewOf(value);
        switch (clause.Name)
        {
            case "look" or "scan":
                // A search may stop at the first element.
                if (clause.Name == "scan" || view.Length?.Lower > 0)
                    machine.Accesses.Read(state, view, clause.Name == "scan" ? Initialized.ScanLength(state, view) : Linear.One, site);
                state.Mark(view.Region, Marks.Searched);
                break;
            case "stir":
                machine.Lifetimes.Use(state, view, site);
                machine.Reinterpretations.CheckWritable(state, view, site);
                machine.Heap.Disturb(state, view.Region);
                break;
            case "unproved":
                if (scope.World.IsProof)
                    machine.Ledger.FailToProve(new Unproved(Fault.Range, site, Side.PastEnd, scope.BufferOf(parts[0]).Argument));
                break;
            case "input":
                state.Mark(view.Region, Marks.Outside);
                break;
            case "keep":
                Heap.Lose(state, view);
                break;
            case "free":
                machine.Lifetimes.Free(state, view, site);
                break;
            case "pin":
                state.Mark(view.Region.Root, Marks.Pinned);
                break;
            case "unpin":
                if (view.Pin is { } pin)
                    state.Put((state.StatusOf(view.Region.Root) ?? new Status(view.Region.Root)) with { Unpinned = (pin, scope.World.Blame(state, site)!) });
                break;
            case "aligned" when scope.Number(parts[1]).AsConstant is { } alignment:
                machine.Reinterpretations.CheckAlignment(state, view, alignment, site);
                break;
            case "serialize":
                machine.Reinterpretations.Serialize(state, view, scope.Callee.TypeArguments[0], site, isWrite: scope.Callee.Result.Kind == ShapeKind.Void);
                break;
            // A call on a type parameter's value may be what fills it.
            case "skipInit" when view.Region.Kind == StorageKind.Variable && scope.ShapeOf(parts[0]).Kind != ShapeKind.TypeParameter
                && view.Region.Frame == scope.World.Frame && view.Field is null && site.Block.Loop is null:
                if (!Array.Exists(state.Cells, cell => cell.Region.Root == view.Region) && state.StatusOf(view.Region) is null)
                    view.Region.Initialization = Initialization.RawHeap;
                break;
            case "aligned" or "skipInit":
                break;
            default:
                throw new InvalidOperationException($"No model verb is named '{clause.Name}'.");
        }
    }

    private static bool Fits(Scope scope, Buffer buffer, Linear start, Linear count, Linear? limit = null)
    {
        var (world, view) = (scope.World, buffer.View);
        if (buffer.IsRaw)
            return scope.Machine.Accesses.Reach(scope.State, view.At(view.Offset + world.Bytes(start, buffer.Element), isLoose: true),
                world.Bytes(count, buffer.Element), world.SizeOf(buffer.Element), scope.Site, Fault.RawRange, buffer.Argument);

        // Null throws another exception, or counts as an empty span.
        return view.Region.Kind == StorageKind.Null
            ? world.Assume(scope.State, -count)
            : scope.Machine.Bounds.Check(scope.State,
            new Access(Fault.Range, scope.Site, view.Region, start, count, limit ?? scope.LengthOf(view)) { Argument = buffer.Argument });
    }

    private static bool Touch(Scope scope, string verb, Buffer buffer, Formula[] parts)
    {
        var (machine, state, site) = (scope.Machine, scope.State, scope.Site);
        var (start, count) = parts.Length > 2 ? (scope.Number(parts[1]), scope.Number(parts[2])) : (Linear.Zero, scope.LengthOf(buffer.View));
        if (parts.Length > 2 && verb != "wrote" && !Fits(scope, buffer, start, count))
            return false;
        var (window, bytes) = (machine.Addresses.Window(buffer.View, start, count, buffer.Element), scope.World.Bytes(count, buffer.Element));
        if (verb is "write" or "wrote")
            machine.Accesses.Write(state, window, bytes, site, isText: scope.Callee.Name == "TryFormat"
                || (!buffer.IsRaw && Array.Exists(scope.Arguments, argument => argument.View?.Region is { Kind: StorageKind.Text, Origin: Origin.Input })));
        else
            machine.Accesses.Read(state, window, bytes, site, buffer.Argument);
        if (verb == "emit")
            machine.Reinterpretations.Expose(state, window, site);
        return true;
    }
}
