using ArraySafety.Checks;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>One version of a file, which can be compiled, analyzed and edited without touching the workspace.</summary>
internal sealed class Draft
{
    private readonly AnalyzerOptions _options;
    private readonly Inspector _inspector;

    /// <summary>The file in each project that compiles it, as in a build for several frameworks. Its own project comes first.</summary>
    private readonly SemanticModel[] _models;

    /// <summary>The workspace's tree. Settings are looked up by tree, and an edited tree has none.</summary>
    private readonly SyntaxTree _original;
    private readonly Dictionary<(SyntaxNode, bool), List<Report>> _reports = [];
    private readonly Dictionary<TextSpan, List<string>> _complaints = [];

    private Draft(SourceText text, SemanticModel[] models, AnalyzerOptions options, SyntaxTree original)
    {
        (Text, _models, _options, _original) = (text, models, options, original);
        _inspector = new Inspector(Model.Compilation, new AnalyzerOptions(options.AdditionalFiles, new SettingsOfOriginal(options.AnalyzerConfigOptionsProvider, original)));
    }

    public SourceText Text { get; }

    public SemanticModel Model => _models[0];

    public static async Task<Draft?> Of(Document document, CancellationToken cancellation)
    {
        List<SemanticModel> models = [];
        var text = await document.GetTextAsync(cancellation).ConfigureAwait(false);
        foreach (var id in document.GetLinkedDocumentIds().Prepend(document.Id))
        {
            if (document.Project.Solution.GetDocument(id) is { } copy && await copy.GetSemanticModelAsync(cancellation).ConfigureAwait(false) is { } model)
                models.Add(model);
        }

        models.RemoveAll(model => !model.SyntaxTree.GetText(cancellation).ContentEquals(text));
        return document.SupportsSemanticModel && models.Count > 0 ? new Draft(text, [.. models], document.Project.AnalyzerOptions, models[0].SyntaxTree) : null;
    }

    public Draft With(IEnumerable<TextChange> changes)
    {
        var text = Text.WithChanges(changes);
        return new Draft(text, Array.ConvertAll(_models, model =>
        {
            var tree = model.SyntaxTree.WithChangedText(text);
            return model.Compilation.ReplaceSyntaxTree(model.SyntaxTree, tree).GetSemanticModel(tree);
        }), _options, _original);
    }

    /// <summary>The member, accessor or initializer at a position: the unit that is analyzed.</summary>
    public SyntaxNode MemberAt(int position, CancellationToken cancellation)
    {
        var root = Model.SyntaxTree.GetRoot(cancellation);
        return Members.Around(root.FindToken(Math.Min(position, root.FullSpan.End)).Parent ?? root);
    }

    /// <summary>The faults of a member, and if asked, the accesses in it that are not proved.</summary>
    public List<Report> ReportsIn(SyntaxNode member, bool isStrict, CancellationToken cancellation)
    {
        if (!_reports.TryGetValue((member, isStrict), out var reports))
            _reports[(member, isStrict)] = reports = isStrict ? [.. ReportsIn(member, false, cancellation), .. Unproved(member, cancellation)] : _inspector.FaultsAround(member, Model, cancellation);
        return reports;
    }

    /// <summary>The IDs of the compiler's errors and warnings in a part of the file.</summary>
    public List<string> Complaints(TextSpan span, CancellationToken cancellation)
    {
        if (!_complaints.TryGetValue(span, out var ids))
            _complaints[span] = ids = [.. _models.SelectMany(model => model.GetDiagnostics(span, cancellation)).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning).Select(diagnostic => diagnostic.Id)];
        return ids;
    }

    private IEnumerable<Report> Unproved(SyntaxNode member, CancellationToken cancellation) =>
        _inspector.UnprovedAround(member, Model, cancellation).GroupBy(access => access.Site.Node(), (node, accesses) => Describe(node, accesses.First()));

    private static Report Describe(SyntaxNode node, Unproved access) => new(
        access.Fault is Fault.Index or Fault.Range ? Rules.IndexUnproved : Rules.AccessUnproved, node, new Finding(access.Fault, access.Site) { Side = access.Side, Argument = access.Argument });

    private sealed class SettingsOfOriginal(AnalyzerConfigOptionsProvider settings, SyntaxTree original) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => settings.GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => settings.GetOptions(tree.FilePath == original.FilePath ? original : tree);

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => settings.GetOptions(textFile);
    }
}
