using System.Collections.Concurrent;
using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>The code of one method, accessor or initializer, with the lambdas and local functions inside it.</summary>
internal sealed class Member
{
    private readonly ConcurrentDictionary<ISymbol, Field> _shared = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, Procedure?> _nested = new(SymbolEqualityComparer.Default);
    private readonly IOperation _root;
    private ControlFlowGraph? _graph;

    private Member(Catalog catalog, SemanticModel model, ISymbol owner, Usage usage, IOperation root) =>
        (Catalog, Model, Owner, Usage, _root) = (catalog, model, owner, usage, root);

    public Catalog Catalog { get; }

    public SemanticModel Model { get; }

    public ISymbol Owner { get; }

    public Usage Usage { get; }

    /// <summary>Null if there is no code, if it does not compile, or if it is not <paramref name="wanted"/>.</summary>
    public static Member? Bind(Catalog catalog, SemanticModel model, SyntaxNode syntax, ISymbol owner,
        CancellationToken cancellation, Func<IOperation, bool>? wanted = null)
    {
        if (catalog.IsHalfTyped(syntax))
            return null;
        try
        {
            return model.GetOperation(syntax, cancellation) is { Parent: null } root and not IMethodBodyOperation { BlockBody: null, ExpressionBody: null }
                && wanted?.Invoke(root) != false && new Usage(root, catalog.Shapes, cancellation) is { HasErrors: false } usage
                ? new Member(catalog, model, owner, usage, root)
                : null;
        }
        catch (InsufficientExecutionStackException)
        {
            return null;
        }
    }

    /// <summary>Null if the code nests too deeply.</summary>
    public ControlFlowGraph? Graph(CancellationToken cancellation)
    {
        try
        {
            return _graph ??= Usage.IsTooDeep ? null : GraphOf(_root, cancellation);
        }
        catch (InsufficientExecutionStackException)
        {
            return null;
        }
    }

    /// <summary>Null if the code is too large.</summary>
    public Procedure? Lower(CancellationToken cancellation) =>
        Graph(cancellation) is { } graph ? Translation.Run(Owner, [new(this, graph)], cancellation) : null;

    /// <summary>Every lambda and local function, at any depth.</summary>
    public IEnumerable<(IMethodSymbol Symbol, Procedure? Procedure)> LowerNested(CancellationToken cancellation)
    {
        Queue<ControlFlowGraph> pending = new(Usage.HasNested && Graph(cancellation) is { } own ? [own] : []);
        while (pending.Count > 0)
        {
            var graph = pending.Dequeue();
            var lambdas = Usage.HasLambdas
                ? LambdasOf(graph).Select(lambda => (lambda.Symbol, Graph: graph.GetAnonymousFunctionControlFlowGraph(lambda, cancellation)))
                : [];
            foreach (var (symbol, inner) in graph.LocalFunctions.Select(function => (function, graph.GetLocalFunctionControlFlowGraph(function, cancellation)))
                .Concat(lambdas))
            {
                pending.Enqueue(inner);
                if (!symbol.IsExtern)
                    yield return (symbol, Nested(symbol, inner, cancellation));
            }
        }
    }

    public Callee LocalFunction(IMethodSymbol function, ControlFlowGraph caller)
    {
        var definition = function.OriginalDefinition;
        if (function.IsAsync || function.IsExtern || !IsInScope(definition, caller) || Usage.NestedIterators.Contains(definition)
            || definition.Declaration() is not LocalFunctionStatementSyntax syntax)
        {
            return Catalog.Callees.Create(function, null, null);
        }

        return Catalog.Callees.Create(function, (SyntaxNode?)syntax.Body ?? syntax.ExpressionBody, cancellation =>
            Nested(definition, caller.GetLocalFunctionControlFlowGraphInScope(definition, cancellation), cancellation));
    }

    public Field Shared(ISymbol variable, Shape shape)
    {
        if (_shared.TryGetValue(variable, out var field))
            return field;
        var isTable = Usage[variable] == VariableUse.Shared && shape.Kind == ShapeKind.Array && Usage.ArrayLengths.ContainsKey(variable);
        return _shared.GetOrAdd(variable, new Field(variable.Name, shape)
        {
            IsSharedVariable = true,
            IsStable = (Usage[variable] & VariableUse.WrittenByNestedFunction) == 0,
            Construction = isTable ? new Construction(isStatic: true, cancellation =>
                [Constructors.OfTable(_shared[variable], Usage.ArrayLengths[variable], variable.Declaration()!, cancellation)])
            { IsInitializer = true } : null,
        });
    }

    // While a brace is missing, a name can bind to a local function of another member.
    private static bool IsInScope(IMethodSymbol function, ControlFlowGraph? graph) =>
        graph is not null && (graph.LocalFunctions.Contains(function, SymbolEqualityComparer.Default) || IsInScope(function, graph.Parent));

    private static ControlFlowGraph? GraphOf(IOperation root, CancellationToken cancellation) => root switch
    {
        IMethodBodyOperation method => ControlFlowGraph.Create(method, cancellation),
        IConstructorBodyOperation constructor => ControlFlowGraph.Create(constructor, cancellation),
        IBlockOperation block => ControlFlowGraph.Create(block, cancellation),
        IFieldInitializerOperation field => ControlFlowGraph.Create(field, cancellation),
        IPropertyInitializerOperation property => ControlFlowGraph.Create(property, cancellation),
        _ => null,
    };

    private static IEnumerable<IFlowAnonymousFunctionOperation> LambdasOf(ControlFlowGraph graph) =>
        graph.Blocks.SelectMany(block => block.BranchValue is { } value ? block.Operations.Add(value) : block.Operations)
            .SelectMany(operation => operation.DescendantsAndSelf()).OfType<IFlowAnonymousFunctionOperation>();

    private Procedure? Nested(IMethodSymbol function, ControlFlowGraph graph, CancellationToken cancellation) =>
        _nested.TryGetValue(function, out var known) ? known : _nested.GetOrAdd(function, Translation.Run(function, [new(this, graph)], cancellation));
}
