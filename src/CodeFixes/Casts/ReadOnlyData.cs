using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Copies a literal or static data at the point where the method that writes to it first takes it.</summary>
internal static class ReadOnlyData
{
    public static IEnumerable<Repair> CopyFirst(Scene scene)
    {
        if (scene.Finding.Related?.Node() is not ExpressionSyntax literal)
            yield break;
        var member = Locals.MemberOf(scene.Node);
        var owner = literal.Ancestors().FirstOrDefault(node => node is PropertyDeclarationSyntax or VariableDeclaratorSyntax { Parent.Parent: FieldDeclarationSyntax })?.Span;
        var entries = literal.Ancestors().Contains(member) ? [literal] : member.DescendantNodes().OfType<IdentifierNameSyntax>()
            .Where(name => scene.SymbolOf(name)?.DeclaringSyntaxReferences is [var declared] && declared.SyntaxTree == literal.SyntaxTree && declared.Span == owner)
            .Select(name => name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : (ExpressionSyntax)name).ToList();
        foreach (var entry in entries)
        {
            // A new string keeps the terminator and the type, which an array of chars would not.
            var type = scene.TypeOf(entry);
            var isText = type?.SpecialType == SpecialType.System_String;
            if (!isText && !Locals.IsSpan(type))
                continue;
            var copy = isText ? $"new string({Edits.Operand(entry)}.ToCharArray())" : $"{Edits.Operand(entry)}.ToArray()";

            // Later reads see the writes only through a local that holds the copy.
            var isKept = entries.Count == 1 && entry.Parent is EqualsValueClauseSyntax { Parent.Parent.Parent: LocalDeclarationStatementSyntax } && (entry is LiteralExpressionSyntax || !isText);
            yield return new($"Write to a copy of {Quotes.Of(entry)}", isKept ? Unattended.IfAlone : Unattended.Never, [Edits.Replace(entry, copy), .. KeepType(scene, entry, type!)]);
        }
    }

    private static IEnumerable<TextChange> KeepType(Scene scene, ExpressionSyntax entry, ITypeSymbol type) =>
        Locals.IsSpan(type) && entry.Parent?.Parent?.Parent is VariableDeclarationSyntax { Type.IsVar: true } declaration ? [Edits.Replace(declaration.Type, scene.NameOf(type, entry))] : [];
}
