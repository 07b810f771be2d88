using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Turns a fixed-size buffer into a field of an inline array type, which has the same size and alignment.</summary>
internal static class InlineArrays
{
    private static readonly string[] Witnesses = ["Equals", "GetHashCode", "StructureToPtr"];

    public static void RequireConvertible(IFieldSymbol field, Codebase codebase)
    {
        Require(field.Declaration() is { Parent: VariableDeclarationSyntax { Variables.Count: 1, Parent.Parent: StructDeclarationSyntax } } declarator
            && declarator.Speaks(LanguageVersion.CSharp12) && codebase.Framework.Type(Framework.InlineArray) is not null, "inline arrays need C# 12 and .NET 8");

        // "fixed byte Data[1]" is the head of a longer allocation.
        Require(field.FixedSize > 1, "the buffer is longer than it is declared");
    }

    /// <summary>An inline array has no default equality, and the marshaller treats its <c>char</c> and <c>bool</c> elements differently.</summary>
    public static void RequireNoWitness(IFieldSymbol field, Codebase codebase)
    {
        bool Holds(ITypeSymbol? type) => type is not null && RawStructs.Within(type).Any(part => part.Is(field.ContainingType));
        foreach (var name in Witnesses.SelectMany(witness => codebase.Mentions(witness)))
        {
            var operands = name.WithReceiver().Parent is InvocationExpressionSyntax call ? call.ArgumentList.Arguments.Select(argument => argument.Expression) : [];
            Require(!operands.Concat(name.Parent is MemberAccessExpressionSyntax member ? [member.Expression] : []).Any(operand => Holds(codebase.Type(operand))), "the struct is compared or marshalled");
        }

        foreach (var name in codebase.Mentions(field.ContainingType.Name))
        {
            var isTypeArgument = name.Parent is TypeArgumentListSyntax { Parent: GenericNameSyntax generic } && generic.Identifier.Text is not ("Span" or "ReadOnlySpan")
                && codebase.Symbol(generic)?.ContainingType?.Name is not ("MemoryMarshal" or "Unsafe");
            var isNative = name.Member() is RecordDeclarationSyntax or DelegateDeclarationSyntax
                || Unsafety.Modifiers(name.Member()).Any(modifier => modifier.Kind() is SyntaxKind.ExternKeyword or SyntaxKind.PartialKeyword);
            Require(!isTypeArgument && !isNative && name.Parent is not TypeOfExpressionSyntax, "the struct is compared or marshalled");
        }
    }

    public static void Register(IFieldSymbol field, Printer printer)
    {
        var declarator = (VariableDeclaratorSyntax)field.Declaration()!;
        var declaration = (FieldDeclarationSyntax)declarator.Parent!.Parent!;
        var owner = (StructDeclarationSyntax)declaration.Parent!;
        var stem = field.Name.TrimStart('_') is { Length: > 0 } trimmed ? char.ToUpperInvariant(trimmed[0]) + trimmed.Substring(1) : "Element";
        var type = printer.Names.Fresh(owner, stem + (stem.EndsWith("Buffer", StringComparison.Ordinal) ? "Array" : "Buffer"));
        var modifiers = string.Concat(declaration.Modifiers.Where(modifier => modifier.Kind() is not (SyntaxKind.FixedKeyword or SyntaxKind.UnsafeKeyword)).Select(modifier => modifier + " "));
        var span = TextSpan.FromBounds(declaration.Modifiers[0].SpanStart, declarator.Span.End);
        printer.Replace(declaration.SyntaxTree, span, () => $"{modifiers}{type} {declarator.Identifier}");
        printer.InsertAfter(owner.CloseBraceToken.GetPreviousToken(), () =>
        {
            var length = declarator.ArgumentList!.Arguments[0];
            string[] lines =
            [
                $"[{printer.Names.Attribute(Framework.InlineArray, declaration)}({length})]", $"{modifiers}struct {type}", "{",
                $"{Lines.Step(declaration)}private {declaration.Declaration.Type} _element;", "}",
            ];
            var isSpread = Lines.StartsLine(declaration.GetFirstToken());
            return (isSpread ? Lines.Break(owner.SyntaxTree) : "") + string.Concat(lines.Select(line => Lines.Separator(declaration) + (isSpread ? line : line.Trim())));
        });
    }
}
