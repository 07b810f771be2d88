using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>The options that change what the engine reports.</summary>
/// <param name="StackLimit">The most bytes that one <c>stackalloc</c> may take.</param>
/// <param name="PointerSize">4 or 8 if the project fixes its platform, else 0.</param>
internal sealed record Settings(long StackLimit, int PointerSize = 0)
{
    public static Settings Default { get; } = new(64 * 1024);
}

/// <summary>The engine's front door: the faults of one procedure, or the accesses in it that cannot be proved.</summary>
internal sealed class Analysis(Settings settings, Templates templates, CancellationToken cancellation, FieldRanges? ranges = null)
{
    private const int MaxDepth = 2;
    private const int SearchSteps = 4_500;
    private const int ProofSteps = 1_000_000;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The value of an argument of the analyzed procedure.</summary>
    public static Value Argument(World world, Parameter parameter, Origin origin)
    {
        if (parameter.Passing == Passing.Value)
            return world.Fresh(parameter.Shape, origin);

        // 'ref byte' is as often the start of a buffer as one byte, so only an inline array has a known extent.
        var isWhole = parameter.Shape.InlineLength > 0;
        var region = new Region(StorageKind.Unknown, origin)
        {
            Extent = isWhole ? world.SizeOf(parameter.Shape) : null,
            Element = parameter.Shape,
            IsMovable = origin.IsFree(),
        };
        return new View(region, Linear.Zero);
    }

    public List<Finding> FindFaults(Procedure procedure, int depth = 0)
    {
        var isOpen = procedure.IsPublic;
        var findings = Search(procedure, isOpen, settings.PointerSize == 4 ? 4 : 8);
        if (findings.Count > 0 && isOpen && !procedure.IsOpen(cancellation))
            findings = Search(procedure, isOpen = false, settings.PointerSize == 4 ? 4 : 8);
        if (procedure.DependsOnPointerSize && settings.PointerSize == 0)
        {
            var narrow = Search(procedure, isOpen: false, 4).Where(finding => finding.Fault is Fault.WideView or Fault.UnequalSizes);
            findings.AddRange(narrow.Where(finding => !findings.Exists(other => other.Anchor == finding.Anchor))
                .Select(finding => finding with { IsOn32Bits = true }).ToList());
        }

        // The search blurs what it cannot follow. A proof has the last word on the few accesses that it accuses.
        if (findings.Exists(IsRefutable) && Run(procedure, isProof: true, isOpen: false, 8, ProofSteps / 20) is { World.Dropped: 0 } proof)
        {
            // Code after an access that always fails is unreachable, but only until that is mended.
            var refuted = findings.FindAll(finding => IsRefutable(finding) && finding.Calls.Length == 0 && proof.Ledger.IsProved(finding));
            var blocked = findings.Except(refuted).FirstOrDefault(finding => finding.IsCertain)?.Anchor.Start;
            findings.RemoveAll(finding => refuted.Contains(finding) && (proof.Ledger.WasReached(finding) || !(finding.Anchor.Start > blocked)));
        }

        // What a callee shows by itself is reported there, and not again at each call.
        findings.RemoveAll(finding =>
            Array.Exists(finding.Callees, callee => depth < MaxDepth && FindFaults(callee, depth + 1).Exists(own => own.Site.Syntax == finding.Site.Syntax)));
        return findings;
    }

    /// <summary>The accesses that are not proved to be inside their buffers; null if the procedure is too much for a proof.</summary>
    /// <param name="procedure">The code that makes the accesses.</param>
    /// <param name="route">Calls that lead to it, outermost first. Only the executions that come that way are then covered.</param>
    public List<Unproved>? FindUnproved(Procedure procedure, params Waypoints[] route)
    {
        Frame FrameAt(int step) => step == route.Length ? new Frame(procedure) : new Frame(route[step].Procedure) { Waypoints = route[step] };
        void Descend(Machine machine, State state, Instruction call) =>
            machine.Calls.Visit(state, call, FrameAt(Array.IndexOf(route, machine.World.Frame.Waypoints) + 1));

        return Prove(FrameAt(0), [procedure, .. route.Select(step => step.Procedure)], Descend, ranges is null ? null : field => ranges.Of(field, this));
    }

    /// <summary>Shows an observer states that cover every execution of some instructions. False if the proof was given up.</summary>
    public bool Observe(Waypoints waypoints, Func<Field, Interval?> rangeOf, Observer observer) =>
        Prove(new Frame(waypoints.Procedure) { Waypoints = waypoints }, [waypoints.Procedure], observer, rangeOf) is not null;

    private static bool IsRefutable(Finding finding) => finding.Fault is Fault.Index or Fault.Range or Fault.Access or Fault.RawRange;

    private List<Unproved>? Prove(Frame root, Procedure[] procedures, Observer observer, Func<Field, Interval?>? rangeOf)
    {
        if (Array.Exists(procedures, procedure => procedure.IsIrreducible))
            return null;
        List<Unproved> unproved = [];
        var steps = root.Waypoints is null ? ProofSteps : ProofSteps / 4;
        var isForBoth = Array.Exists(procedures, procedure => procedure.DependsOnPointerSize);
        foreach (var pointerSize in settings.PointerSize != 0 ? [settings.PointerSize] : isForBoth ? [8, 4] : (int[])[8])
        {
            var world = new World(root.Procedure, isProof: true, new Budget(steps, cancellation))
            { Frame = root, PointerSize = pointerSize, RangeOf = rangeOf, MaxStates = root.Waypoints is null ? 8 : 4 };
            if (Run(world, observer) is not { World.Dropped: 0 } proof)
                return null;
            unproved.AddRange(proof.Ledger.Unproved);
        }

        return unproved;
    }

    private List<Finding> Search(Procedure procedure, bool isOpen, int pointerSize) =>
        Run(procedure, isProof: false, isOpen, pointerSize, SearchSteps + 6 * procedure.Size)?.Ledger.Verdicts() ?? [];

    private Machine? Run(Procedure procedure, bool isProof, bool isOpen, int pointerSize, long steps) =>
        Run(new World(procedure, isProof, new Budget(steps, cancellation)) { IsOpen = isOpen, PointerSize = pointerSize });

    private Machine? Run(World world, Observer? observer = null)
    {
        var (procedure, isOpen) = (world.Frame.Procedure, world.IsOpen);
        var machine = new Machine(world, settings, templates) { Observer = observer };
        var entry = new State { Registers = new Value[procedure.Registers] };
        for (var i = 0; i < procedure.Parameters.Length; i++)
        {
            var (parameter, isReceiver) = (procedure.Parameters[i], i == 0 && procedure.HasReceiver);
            var argument = entry.Registers[i] = Argument(world, parameter, isOpen && !isReceiver ? Origin.Input : Origin.Hidden);
            if (argument.View is { Region: var region })
                (region.IsArgument, region.IsUnderConstruction) = (!isReceiver, isReceiver && procedure.IsConstructing);
            if (isOpen && parameter.Shape.Members?.Value is var (least, greatest) && argument.Number is { } member)
                entry.Facts = entry.Facts.With(member - least, Basis.Range).With(greatest - member, Basis.Range);
        }

        try
        {
            machine.Walker.Run(procedure, entry);
            return machine;
        }
        catch (OverflowException)
        {
            return null;
        }
    }
}
