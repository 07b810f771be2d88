using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>A cast of a value, a span or a pointer through which elements are only read, with each of those reads.</summary>
internal sealed class View(Scene scene, ITypeSymbol from, ITypeSymbol to)
{
    /// <summary>The edits that take the cast away.</summary>
    private readonly List<TextChange> _undoing = [];

    /// <summary>Each read, and what it says once the cast is gone.</summary>
    private readonly List<(ExpressionSyntax Node, string Operand)> _reads = [];

    public ITypeSymbol From => from;

    public ITypeSymbol To => to;

    /// <summary>Null if the view is written through, handed on or kept.</summary>
    public static View? At(Scene scene, SyntaxNode? cast)
    {
        if (Pun.At(scene, cast) is { } pun)
            return pun.IsRead ? new View(scene, pun.From, pun.To) { _reads = { (pun.Node, pun.Operand) } } : null;
        var source = cast switch
        {
            CastExpressionSyntax { Type: PointerTypeSyntax } pointer => pointer.Expression,
            InvocationExpressionSyntax { ArgumentList.Arguments: [var span] } when scene.SymbolOf(cast) is { Name: "Cast", ContainingType.Name: "MemoryMarshal" } => span.Expression,
            _ => null,
        };
        if (Locals.ElementOf(scene.TypeOf(source)) is not { } from || Locals.ElementOf(scene.TypeOf(cast)) is not { } to)
            return null;
        var view = new View(scene, from, to);
        return view.Follow((ExpressionSyntax)Uses.Outermost(cast!), source!) ? view : null;
    }

    /// <summary>The edits that read the source in its own type, and pass each value through a conversion.</summary>
    public TextChange[] Convert(Func<string, string> conversion) => [.. _undoing, .. _reads.Select(read => Pun.InPlaceOf(read.Node, conversion(read.Operand)))];

    private bool Follow(ExpressionSyntax cast, ExpressionSyntax source)
    {
        if (cast.Parent is EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax { Variables.Count: 1 } declaration } variable })
        {
            _undoing.Add(Edits.Replace(cast, Locals.WithoutParentheses(source).ToString()));
            Retype((declaration.Type as PointerTypeSyntax)?.ElementType ?? declaration.Type.DescendantNodes().OfType<TypeArgumentListSyntax>().FirstOrDefault()?.Arguments[0]);
            return scene.Mentions(variable).TrueForAll(mention => IsOnlyRead(mention, mention.ToString()));
        }

        if (cast.Parent is ForEachStatementSyntax)
            _undoing.Add(Edits.Replace(cast, source.ToString()));
        return cast.Parent is not MemberAccessExpressionSyntax && IsOnlyRead(cast, Edits.Operand(source));
    }

    private bool IsOnlyRead(ExpressionSyntax buffer, string text)
    {
        switch (buffer.Parent)
        {
            case MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" or "IsEmpty" }:
                return true;
            case ElementAccessExpressionSyntax element when SymbolEqualityComparer.Default.Equals(scene.TypeOf(element), to):
                return Add(element, text + element.ArgumentList);
            case PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.PointerIndirectionExpression } first:
                return Add(first, "*" + text);
            case ForEachStatementSyntax loop when scene.Model.GetDeclaredSymbol(loop, scene.Cancellation) is { IsRef: false } item && SymbolEqualityComparer.Default.Equals(item.Type, to):
                Retype(loop.Type.IsVar ? null : loop.Type);
                return scene.Mentions(item, loop).TrueForAll(mention => Add(mention, mention.ToString()));
            default:
                return false;
        }
    }

    private bool Add(ExpressionSyntax read, string operand)
    {
        _reads.Add((read, operand));
        return !Locals.MayChange(read);
    }

    private void Retype(TypeSyntax? type)
    {
        if (type is not null)
            _undoing.Add(Edits.Replace(type, scene.NameOf(from, type)));
    }
}
