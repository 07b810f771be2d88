using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Modernize;

/// <summary>A file is one document for each project and target framework that compiles it.</summary>
internal static class LinkedFiles
{
    public static Solution WithTextEverywhere(this Solution solution, Document document, SourceText text) =>
        solution.WithDocumentText(document.GetLinkedDocumentIds().Add(document.Id), text);
}
