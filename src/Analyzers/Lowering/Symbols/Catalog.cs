using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering.Symbols;

/// <summary>One compilation's types, fields and methods as the engine sees them, each translated once.</summary>
internal sealed class Catalog
{
    private readonly ConcurrentDictionary<SyntaxTree, bool> _halfTyped = new();
    private readonly ConcurrentDictionary<SyntaxTree, NameIndex> _names = new();
    private readonly ConcurrentDictionary<SyntaxTree, WeakReference<SemanticModel>> _models = new();

    public Catalog(Compilation compilation)
    {
        Compilation = compilation;
        Shapes = new Shapes(this);
        Fields = new Fields(this);
        Callees = new Callees(this);
    }

    public Compilation Compilation { get; }

    public Shapes Shapes { get; }

    public Fields Fields { get; }

    public Callees Callees { get; }

    /// <summary>False for other projects even where an editor has their source, so that editor and build agree.</summary>
    public bool IsOwn(ISymbol symbol) => SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, Compilation.Assembly);

    /// <summary>Whether the file has a syntax error. A missing brace changes what the rest of it means.</summary>
    public bool IsHalfTyped(SyntaxNode node) => node.SyntaxTree.GetRoot().ContainsDiagnostics
        && _halfTyped.GetOrAdd(node.SyntaxTree, static tree => tree.GetDiagnostics().Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));

    public NameIndex NamesIn(SyntaxTree tree) => _names.GetOrAdd(tree, static file => new NameIndex(file));

    /// <summary>
    /// Notes the host's model of a file, whose bodies are already bound, for the calls that lead into it later.
    /// It is held weakly: binding a few callees again costs less than keeping every body of the project alive.
    /// </summary>
    public SemanticModel Adopt(SemanticModel model)
    {
        if (Known(model.SyntaxTree) is null)
            _models[model.SyntaxTree] = new(model);
        return model;
    }

#pragma warning disable RS1030 // A callee's body may be in another file than the method being analyzed.
    public SemanticModel ModelOf(SyntaxNode node) => Known(node.SyntaxTree) ?? Adopt(Compilation.GetSemanticModel(node.SyntaxTree));
#pragma warning restore RS1030

    private SemanticModel? Known(SyntaxTree tree) => _models.TryGetValue(tree, out var held) && held.TryGetTarget(out var model) ? model : null;
}
