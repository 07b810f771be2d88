using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Where a type's own text writes one of its members. It goes by name, which needs no binding and errs towards "written".</summary>
internal sealed class MemberWrites
{
    private readonly bool _isStatic;

    public MemberWrites(Catalog catalog, ISymbol member)
    {
        _isStatic = member.IsStatic;
        foreach (var part in member.ContainingType.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()))
        {
            foreach (var name in catalog.NamesIn(part.SyntaxTree).Uses(member.Name, part).OfType<IdentifierNameSyntax>())
                Note(name, part);
        }
    }

    public bool IsWrittenLater { get; private set; }

    /// <summary>Whether it is set to null after construction, as <c>Dispose</c> does. <see cref="IsWrittenLater"/> leaves that out.</summary>
    public bool IsCleared { get; private set; }

    /// <summary>The constructors that write it.</summary>
    public HashSet<SyntaxNode> Constructors { get; } = [];

    /// <summary>Whether an <c>init</c> accessor writes it, as one may even if it is read-only.</summary>
    public bool IsWrittenInAccessor { get; private set; }

    public bool AreElementsWritten { get; private set; }

    private static bool IsNull(ExpressionSyntax value) => value.IsKind(SyntaxKind.NullLiteralExpression)
        || (value is PostfixUnaryExpressionSyntax { Operand: var inner } && inner.IsKind(SyntaxKind.NullLiteralExpression));

    private void Note(IdentifierNameSyntax name, SyntaxNode type)
    {
        var use = Uses.Qualified(name);
        if (!Uses.IsWritten(use) && !Uses.IsReferenced(use))
        {
            var isRead = use.Parent is ForEachStatementSyntax or MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" }
                || (use.Parent is ElementAccessExpressionSyntax element && !Uses.IsWritten(element) && !Uses.IsReferenced(element));
            AreElementsWritten |= !isRead;
            return;
        }

        var scope = use.Ancestors().FirstOrDefault(node =>
            node is MemberDeclarationSyntax or AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or InitializerExpressionSyntax);
        IsWrittenInAccessor |= use.FirstAncestorOrSelf<AccessorDeclarationSyntax>().IsKind(SyntaxKind.InitAccessorDeclaration);
        if (scope is ConstructorDeclarationSyntax constructor && constructor.Parent == type
            && use is IdentifierNameSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax })
        {
            Constructors.Add(constructor);
            IsWrittenLater |= _isStatic && !constructor.Modifiers.Any(SyntaxKind.StaticKeyword);
        }
        else if (use.Parent is AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Right: var value } && IsNull(value))
        {
            IsCleared = true;
        }
        else
        {
            IsWrittenLater = true;
        }
    }
}
