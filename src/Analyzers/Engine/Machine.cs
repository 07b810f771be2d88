using ArraySafety.Checks;
using ArraySafety.Engine.Modelling;
using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Engine;

internal delegate void Observer(Machine machine, State state, Instruction instruction);

/// <summary>The parts of one analysis, wired together. Calls and loops make them depend on each other, so each holds this.</summary>
internal sealed class Machine
{
    public Machine(World world, Settings settings, Templates templates)
    {
        World = world;
        Ledger = new Ledger(world);
        Bounds = new Bounds(world, Ledger);
        Initialized = new Initialized(world, Ledger);
        Lifetimes = new Lifetimes(world, Ledger);
        Reinterpretations = new Reinterpretations(world, Ledger);
        StackSizes = new StackSizes(world, Ledger, settings.StackLimit);
        LateGuards = new LateGuards(world, Ledger);
        Heap = new Heap(world, templates);
        Conditions = new Conditions(this);
        Arithmetic = new Arithmetic(this);
        Conversions = new Conversions(this);
        Addresses = new Addresses(this);
        Accesses = new Accesses(this);
        Calls = new Calls(this);
        Interpreter = new Interpreter(this);
        Walker = world.IsProof ? new Fixpoint(this) : new PathSearch(this);
    }

    public World World { get; }

    public Ledger Ledger { get; }

    public Bounds Bounds { get; }

    public Initialized Initialized { get; }

    public Lifetimes Lifetimes { get; }

    public Reinterpretations Reinterpretations { get; }

    public StackSizes StackSizes { get; }

    public LateGuards LateGuards { get; }

    public Heap Heap { get; }

    public List<Affix> Affixes { get; } = [];

    public Conditions Conditions { get; }

    public Arithmetic Arithmetic { get; }

    public Conversions Conversions { get; }

    public Addresses Addresses { get; }

    public Accesses Accesses { get; }

    public Calls Calls { get; }

    public Interpreter Interpreter { get; }

    public Walker Walker { get; }

    /// <summary>Is shown each state that reaches one of the current frame's waypoints.</summary>
    public Observer? Observer { get; init; }
}
