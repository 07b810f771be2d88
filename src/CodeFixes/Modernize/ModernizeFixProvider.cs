using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Modernize;

/// <summary>Applies the rewrites that <see cref="ModernizeAnalyzer"/> reports.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(ModernizeFixProvider))]
[Shared]
public sealed class ModernizeFixProvider : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = new ModernizeAnalyzer().SupportedDiagnostics.Select(rule => rule.Id).ToImmutableArray();

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => new ModernizeFixAll();

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        if (await Rewriter.For(context.Document.Project, context.CancellationToken).ConfigureAwait(false) is not { } rewriter)
            return;
        foreach (var diagnostic in context.Diagnostics)
        {
            if (rewriter.Find(diagnostic, context.CancellationToken) is { } rewrite)
                context.RegisterCodeFix(CodeAction.Create(rewrite.Title, cancellation => rewriter.Apply([rewrite], cancellation), nameof(ModernizeFixProvider)), diagnostic);
        }
    }
}
