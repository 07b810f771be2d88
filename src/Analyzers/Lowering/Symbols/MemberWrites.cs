using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Where a type's own text writes its members. It goes by name, which needs no binding and errs towards "written".</summary>
internal sealed class MemberWrites
{
    private readonly HashSet<string> _afterConstruction = [];
    private readonly HashSet<string> _inConstructors = [];
    private readonly HashSet<string> _inAccessors = [];
    private readonly HashSet<string> _cleared = [];
    private readonly HashSet<string> _elements = [];
    private readonly HashSet<SyntaxNode> _writingConstructors = [];

    public MemberWrites(INamedTypeSymbol type)
    {
        HashSet<string> names = [.. type.MemberNames];
        foreach (var part in type.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()))
            names.UnionWith((part as TypeDeclarationSyntax)?.ParameterList?.Parameters.Select(parameter => parameter.Identifier.ValueText) ?? []);
        foreach (var part in type.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()))
        {
            foreach (var node in part.DescendantNodes(parent => parent is not InitializerExpressionSyntax { Expressions.Count: > 2000 }))
            {
                if (node is IdentifierNameSyntax name && names.Contains(name.Identifier.ValueText))
                    Note(name, part);
            }
        }
    }

    public bool IsWrittenLater(string name) => _afterConstruction.Contains(name);

    /// <summary>Whether it is set to null after construction, as <c>Dispose</c> does. <see cref="IsWrittenLater"/> leaves that out.</summary>
    public bool IsCleared(string name) => _cleared.Contains(name);

    public bool IsWrittenInConstructor(string name) => _inConstructors.Contains(name);

    /// <summary>Whether an <c>init</c> accessor writes it, as one may even if it is read-only.</summary>
    public bool IsWrittenInAccessor(string name) => _inAccessors.Contains(name);

    public bool AreElementsWritten(string name) => _elements.Contains(name);

    public bool WritesMembers(SyntaxNode constructor) => _writingConstructors.Contains(constructor);

    private static bool IsNull(ExpressionSyntax value) => value.IsKind(SyntaxKind.NullLiteralExpression)
        || (value is PostfixUnaryExpressionSyntax { Operand: var inner } && inner.IsKind(SyntaxKind.NullLiteralExpression));

    private void Note(IdentifierNameSyntax name, SyntaxNode type)
    {
        var text = name.Identifier.ValueText;
        ExpressionSyntax use = name.Parent switch
        {
            MemberAccessExpressionSyntax access when access.Name == name => access,
            MemberBindingExpressionSyntax binding => binding,
            _ => name,
        };
        if (!Uses.IsWritten(use) && !Uses.IsReferenced(use))
        {
            var isRead = use.Parent is ForEachStatementSyntax or MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" }
                || (use.Parent is ElementAccessExpressionSyntax element && !Uses.IsWritten(element) && !Uses.IsReferenced(element));
            if (!isRead)
                _elements.Add(text);
            return;
        }

        var scope = use.Ancestors().FirstOrDefault(node =>
            node is MemberDeclarationSyntax or AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or InitializerExpressionSyntax);
        if (use.FirstAncestorOrSelf<AccessorDeclarationSyntax>().IsKind(SyntaxKind.InitAccessorDeclaration))
            _inAccessors.Add(text);
        if (scope is ConstructorDeclarationSyntax constructor && constructor.Parent == type
            && use is IdentifierNameSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax })
        {
            _inConstructors.Add(text);
            _writingConstructors.Add(constructor);
            if (!constructor.Modifiers.Any(SyntaxKind.StaticKeyword))
                _afterConstruction.Add("static " + text);
        }
        else if (use.Parent is AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Right: var value } && IsNull(value))
        {
            _cleared.Add(text);
        }
        else
        {
            _afterConstruction.Add(text);
        }
    }
}
