using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Repairs code that takes <c>Stream.Read</c> to fill its buffer.</summary>
internal static class ShortReads
{
    public static IEnumerable<Repair> Complete(Scene scene)
    {
        if (scene.Finding.Related?.Node() is InvocationExpressionSyntax { Parent: ExpressionStatementSyntax } call && scene.Holds(call) && Locals.CalledName(call) is { Identifier.ValueText: "Read" } name)
            yield return new("Fill the buffer or throw: 'ReadExactly'", Unattended.Never, Edits.Replace(name, "ReadExactly"));
    }
}
