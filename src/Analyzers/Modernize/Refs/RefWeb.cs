using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Refs;

/// <summary>What a call of the framework does to a <c>ref</c>.</summary>
internal enum RefStep
{
    None,

    /// <summary><c>GetReference</c> and <c>GetArrayDataReference</c>.</summary>
    Start,
    Add,
    Subtract,
    As,
    Compare,
}

/// <summary>Refs within one member that are linked by <c>Unsafe.Add</c> and its kin, with everything that is done to them.</summary>
internal sealed class RefWeb(Codebase codebase)
{
    // An address is traced back through the locals by recursion.
    private const int MaxLocals = 64;

    private readonly Queue<ExpressionSyntax> _pending = new();

    public Codebase Codebase => codebase;

    /// <summary>Every expression that yields one of the refs.</summary>
    public HashSet<ExpressionSyntax> Refs { get; } = [];

    /// <summary>The ref locals, with their declarators.</summary>
    public Dictionary<ISymbol, VariableDeclaratorSyntax> Locals { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The refs whose target is read or written.</summary>
    public List<ExpressionSyntax> Cells { get; } = [];

    /// <summary>Each <c>r = ref ...</c>.</summary>
    public HashSet<AssignmentExpressionSyntax> Moves { get; } = [];

    public HashSet<InvocationExpressionSyntax> Comparisons { get; } = [];

    public Dictionary<ExpressionSyntax, LibraryCall> LibraryCalls { get; } = [];

    /// <summary>Whether a call looks like one that takes or makes an unchecked ref.</summary>
    public static bool MayBegin(InvocationExpressionSyntax call) => ((call.Expression as MemberAccessExpressionSyntax)?.Name ?? call.Expression as SimpleNameSyntax)?.Identifier.Text switch
    {
        "GetReference" or "GetArrayDataReference" => true,
        "Add" or "Subtract" or "As" or "ReadUnaligned" or "WriteUnaligned" or "LoadUnsafe" or "StoreUnsafe" or "CopyBlock" or "CopyBlockUnaligned" or "InitBlock" or "InitBlockUnaligned" =>
            call.ArgumentList.Arguments.Any(argument => argument.RefKindKeyword.RawKind != 0),
        _ => false,
    };

    public static ExpressionSyntax Argument(ExpressionSyntax call, int index) => ((InvocationExpressionSyntax)call).ArgumentList.Arguments[index].Expression.Bare();

    public static ExpressionSyntax Target(ExpressionSyntax? reference) => (reference as RefExpressionSyntax)?.Expression.Bare() ?? throw new ObstacleException("the code does not bind");

    public RefStep StepOf(SyntaxNode? node) =>
        node is not InvocationExpressionSyntax call || Codebase.Symbol(call) is not IMethodSymbol method || !method.IsInSystem() || call.ArgumentList.Arguments.Any(argument => argument.NameColon is not null)
            ? RefStep.None
            : (method.ContainingType.Name, method.Name, method.ReturnsByRef) switch
            {
                ("MemoryMarshal", "GetReference" or "GetArrayDataReference", _) when method.IsGenericMethod => RefStep.Start,
                ("Unsafe", "Add", true) => RefStep.Add,
                ("Unsafe", "Subtract", true) => RefStep.Subtract,
                ("Unsafe", "As", true) => RefStep.As,
                ("Unsafe", "AreSame" or "IsAddressLessThan" or "IsAddressGreaterThan", _) => RefStep.Compare,
                _ => RefStep.None,
            };

    public ILocalSymbol? LocalAt(ExpressionSyntax expression) => expression is IdentifierNameSyntax && Codebase.Symbol(expression) is ILocalSymbol { IsRef: true } local ? local : null;

    public void Weave(InvocationExpressionSyntax seed, CancellationToken cancellation)
    {
        Require(codebase.BodyOf(seed).IsTractable, "the member cannot hold spans");
        if (StepOf(seed) is RefStep.None or RefStep.Compare)
            AddCall(seed);
        else
            Add(seed);
        while (_pending.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var next = _pending.Dequeue();
            FollowOperand(next);
            FollowUser(next);
        }
    }

    private void Add(ExpressionSyntax reference)
    {
        if (Refs.Add(reference))
            _pending.Enqueue(reference);
    }

    private void Add(ISymbol? local)
    {
        Require(local is ILocalSymbol && local.Declaration() is VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax { Variables.Count: 1, Parent: LocalDeclarationStatementSyntax } },
            "the ref is declared in an unusual way");
        if (Locals.ContainsKey(local))
            return;
        var declarator = Locals[local] = (VariableDeclaratorSyntax)local.Declaration()!;
        var body = Codebase.BodyOf(declarator);
        Require(Locals.Count <= MaxLocals, "the web is too large");
        Require(!body.Inactive.Exists(token => token.Mentions(local.Name)), "inactive code uses the ref");
        Add(Target(declarator.Initializer?.Value));
        body.References(local).ForEach(Add);
    }

    private void AddCall(ExpressionSyntax call)
    {
        if (StepOf(call) == RefStep.Compare)
        {
            Comparisons.Add((InvocationExpressionSyntax)call);
            Add(Argument(call, 0));
            Add(Argument(call, 1));
            return;
        }

        var known = LibraryCalls[call] = LibraryCall.Of(call, Codebase) ?? throw new ObstacleException("the ref is passed on");
        Require(known.Operands.All(operand => operand.Address.User() is ArgumentSyntax { RefKindKeyword.RawKind: not 0 }), "the call takes no plain refs");
        Array.ForEach(known.Operands, operand => Add(operand.Address));
    }

    private void FollowOperand(ExpressionSyntax reference)
    {
        if (LocalAt(reference) is { } local)
            Add(local);
        else if (StepOf(reference) is RefStep.Add or RefStep.Subtract or RefStep.As)
            Add(Argument(reference, 0));
    }

    private void FollowUser(ExpressionSyntax reference)
    {
        switch (reference.User())
        {
            case ArgumentSyntax { RefKindKeyword.RawKind: not 0, Parent.Parent: InvocationExpressionSyntax call } when StepOf(call) is RefStep.Add or RefStep.Subtract or RefStep.As:
                Add(call);
                break;
            case ArgumentSyntax { Parent.Parent: ExpressionSyntax call } argument when MayTravel(argument, call):
                AddCall(call);
                break;
            case RefExpressionSyntax { Parent: EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax declarator } }:
                Add(Codebase.Model(declarator).GetDeclaredSymbol(declarator));
                break;
            case RefExpressionSyntax { Parent: AssignmentExpressionSyntax move }:
                AddMove(move);
                break;
            case AssignmentExpressionSyntax { Right: RefExpressionSyntax } move:
                AddMove(move);
                break;
            case var user:
                Require(user is not RefExpressionSyntax && !user.IsKind(SyntaxKind.AddressOfExpression) && user is not ExpressionStatementSyntax, "the ref is passed on");
                Cells.Add(reference);
                break;
        }
    }

    // A callee that gets the ref may do arithmetic on it. "in" parameters get it without a keyword.
    private bool MayTravel(ArgumentSyntax argument, ExpressionSyntax call) => !argument.RefKindKeyword.IsKind(SyntaxKind.OutKeyword) && (argument.RefKindKeyword.RawKind != 0
        || (Codebase.Symbol(call) is IMethodSymbol method && method.Parameters.Any(parameter => parameter.RefKind is not (RefKind.None or RefKind.Ref or RefKind.Out))));

    private void AddMove(AssignmentExpressionSyntax move)
    {
        Require(move.IsDiscarded() && LocalAt(move.Left.Bare()) is not null, "the ref is passed on");
        Moves.Add(move);
        Add(move.Left.Bare());
        Add(Target(move.Right));
    }
}
