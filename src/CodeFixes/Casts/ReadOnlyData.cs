using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Copies a literal or static data at the point where the method that writes to it first takes it.</summary>
internal static class ReadOnlyData
{
    public static IEnumerable<Repair> CopyFirst(Scene scene)
    {
        if (scene.Finding.Related?.Node() is not ExpressionSyntax literal)
            yield break;
        var member = Terms.FunctionOf(scene.Node);
        var owner = literal.Ancestors().FirstOrDefault(node => node is PropertyDeclarationSyntax or VariableDeclaratorSyntax { Parent.Parent: FieldDeclarationSyntax })?.Span;
        var entries = literal.Ancestors().Contains(member) ? [literal] : member.DescendantNodes().OfType<IdentifierNameSyntax>()
            .Where(name => scene.SymbolOf(name)?.DeclaringSyntaxReferences is [var declared] && declared.SyntaxTree == literal.SyntaxTree && declared.Span == owner)
            .Select(Locals.WithReceiver).ToList();

        // A second mention would go on reading the original, and miss what is written to the copy.
        if (entries is not [var entry] || scene.Mentions(scene.SymbolOf(entry), entry).Count > 1)
            yield break;
        var (title, type) = ($"Write to a copy of {Quotes.Of(entry)}", scene.TypeOf(entry));
        var local = entry.Parent is EqualsValueClauseSyntax { Parent.Parent: VariableDeclarationSyntax { Parent: LocalDeclarationStatementSyntax } declaration } ? declaration : null;
        var unattended = local is null ? Unattended.Never : Unattended.IfAlone;
        if (type?.SpecialType == SpecialType.System_String)
        {
            // A new string keeps the terminator and the type, which an array of chars would not. A named string may be patched on purpose, for others to see.
            yield return new(title, entry is LiteralExpressionSyntax ? unattended : Unattended.Never, Edits.Replace(entry, $"new string({Edits.Operand(entry)}.ToCharArray())"));
        }
        else if (type is not null && Locals.IsSpan(type))
        {
            var copy = Edits.Replace(entry, $"{Edits.Operand(entry)}.ToArray()");
            yield return new(title, unattended, local is { Type.IsVar: true } ? [Edits.Replace(local.Type, scene.NameOf(type, entry)), copy] : [copy]);
        }
        else if (local is { Variables.Count: 1, Type: GenericNameSyntax { Identifier: { ValueText: "ReadOnlySpan" } name } })
        {
            // The compiler allocates the array that it gives to a writable span.
            yield return new("Declare it as a 'Span'", unattended, Edits.Replace(name, "Span"));
        }
    }
}
