using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>One compilation's types, fields and methods as the engine sees them, each translated once.</summary>
internal sealed class Catalog
{
    private readonly ConcurrentDictionary<SyntaxTree, bool> _halfTyped = new();
    private readonly ConcurrentDictionary<SyntaxTree, HashSet<string>> _names = new();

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

    public HashSet<string> NamesIn(SyntaxTree tree) =>
        _names.GetOrAdd(tree, static file => [.. file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>().Select(name => name.Identifier.ValueText)]);

#pragma warning disable RS1030 // A callee's body may be in another file than the method being analyzed.
    public SemanticModel ModelOf(SyntaxNode node) => Compilation.GetSemanticModel(node.SyntaxTree);
#pragma warning restore RS1030
}
