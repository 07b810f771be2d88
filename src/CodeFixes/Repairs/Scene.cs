using ArraySafety.Checks;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>One fault in its file: all that a provider needs to propose repairs.</summary>
internal sealed class Scene(Draft draft, Report report, CancellationToken cancellation)
{
    public Report Report => report;

    public Finding Finding => report.Finding;

    /// <summary>The code under the squiggle.</summary>
    public SyntaxNode Node => report.Node;

    public SemanticModel Model => draft.Model;

    public SourceText Text => draft.Text;

    public CancellationToken Cancellation => cancellation;

    public LanguageVersion Language => ((CSharpParseOptions)Model.SyntaxTree.Options).LanguageVersion;

    /// <summary>Whether a node is in the one file that a repair can edit. A callee or an allocation need not be.</summary>
    public bool Holds(SyntaxNode? node) => node?.SyntaxTree == Model.SyntaxTree;

    public ISymbol? SymbolOf(SyntaxNode? node) => Holds(node) ? Model.GetSymbolInfo(node!, cancellation).Symbol : null;

    public ITypeSymbol? TypeOf(SyntaxNode? node) => Holds(node) ? Model.GetTypeInfo(node!, cancellation).Type : null;

    /// <summary>The value of a constant of an integer type.</summary>
    public long? ConstantOf(SyntaxNode? node) => !Holds(node) ? null : Model.GetConstantValue(node!, cancellation).Value switch
    {
        int value => value,
        uint value => value,
        long value => value,
        ulong value when value <= long.MaxValue => (long)value,
        short value => value,
        ushort value => value,
        byte value => value,
        sbyte value => value,
        _ => null,
    };

    /// <summary>Whether the target framework has a type, or a member of it.</summary>
    public bool Has(string metadataName, string? member = null) =>
        Model.Compilation.GetTypeByMetadataName(metadataName) is { } type && (member is null || !type.GetMembers(member).IsEmpty);
}
