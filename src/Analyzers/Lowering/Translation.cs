using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace ArraySafety.Lowering;

/// <summary>One flow graph of a procedure. Only a construction has several.</summary>
internal sealed record Part(Member Member, ControlFlowGraph Graph);

/// <summary>The parts of the lowering of one flow graph, wired together. Expressions nest in every way, so each holds this.</summary>
internal sealed class Translation
{
    private Translation(ISymbol owner, Part part, Emitter emitter)
    {
        (Owner, Member, Graph, Emitter) = (owner, part.Member, part.Graph, emitter);
        Variables = new Variables(this);
        Places = new Places(this);
        Expressions = new Expressions(this);
        Assignments = new Assignments(this);
        Operators = new Operators(this);
        Invocations = new Invocations(this);
        Creations = new Creations(this);
        Indexes = new Indexes(this);
        Patterns = new Patterns(this);
        Captures = new Captures(this);
    }

    public ISymbol Owner { get; }

    public Member Member { get; }

    public ControlFlowGraph Graph { get; }

    public Emitter Emitter { get; }

    public Catalog Catalog => Member.Catalog;

    public Variables Variables { get; }

    public Places Places { get; }

    public Expressions Expressions { get; }

    public Assignments Assignments { get; }

    public Operators Operators { get; }

    public Invocations Invocations { get; }

    public Creations Creations { get; }

    public Indexes Indexes { get; }

    public Patterns Patterns { get; }

    public Captures Captures { get; }

    /// <summary>Lowers the graphs, one after the other, into one procedure. Null if that is too large.</summary>
    public static Procedure? Run(ISymbol owner, List<Part> parts, CancellationToken cancellation)
    {
        var (catalog, method, hasReceiver) = (parts[0].Member.Catalog, owner as IMethodSymbol, Callees.HasReceiver(owner));
        var parameters = method is not null ? catalog.Callees.ParametersOf(method, hasReceiver) : hasReceiver
            ? [catalog.Callees.Receiver(owner.ContainingType, isReadOnly: false)]
            : [];
        var emitter = new Emitter(parameters.Length, cancellation);
        foreach (var part in parts)
        {
            var translation = new Translation(owner, part, emitter);
            translation.Variables.DeclareParameters();
            new Flow(translation).Lower();
        }

        if (emitter.IsFull)
            return null;
        var procedure = new Procedure(method?.AssociatedSymbol?.Name ?? (method?.MethodKind == MethodKind.Constructor ? owner.ContainingType.Name : owner.Name),
            parameters, emitter.Entry, emitter.Current, emitter.Registers)
        {
            Identity = parts[^1].Graph.OriginalOperation.Syntax,
            HasReceiver = hasReceiver,
            IsConstructing = method?.MethodKind is null or MethodKind.Constructor or MethodKind.StaticConstructor || method.IsInitOnly,
            IsPublic = method is not null && (owner.IsDeclaredPublic() || owner.Name is "Main" or WellKnownMemberNames.TopLevelStatementsEntryPointMethodName),
            IsOpen = token => Callers.AreUnknown(catalog, method!, token),
            DependsOnPointerSize = parts[^1].Member.Usage.DependsOnPointerSize,
        };
        ControlFlow.Analyze(procedure);
        return procedure;
    }

    public Shape ShapeOf(ITypeSymbol? type) => Catalog.Shapes.Of(type);

    public Operand Value(IOperation operation) => Expressions.Value(operation);
}
