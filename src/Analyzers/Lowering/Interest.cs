using System.Collections.Concurrent;
using ArraySafety.Lowering.Symbols;
using ArraySafety.Models;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Picks the members that can hold a fault, so that the others cost no flow graph.</summary>
internal sealed class Interest(Catalog catalog)
{
    private readonly ConcurrentDictionary<SyntaxNode, bool> _callees = new();

    /// <summary>Whether the text has an access, or calls something with the name of a library method that makes one.</summary>
    public static bool HasChecks(SyntaxNode code) => code.DescendantNodesAndSelf().Any(node => node.Kind() switch
    {
        SyntaxKind.ElementAccessExpression or SyntaxKind.ElementBindingExpression or SyntaxKind.ImplicitElementAccess or SyntaxKind.PointerIndirectionExpression
            or SyntaxKind.PointerMemberAccessExpression or SyntaxKind.PointerType or SyntaxKind.AddressOfExpression or SyntaxKind.StackAllocArrayCreationExpression => true,
        SyntaxKind.InvocationExpression => Library.MayCheck(Uses.NameOf(node)),
        SyntaxKind.ObjectCreationExpression => node is ObjectCreationExpressionSyntax { ArgumentList.Arguments.Count: > 0 } creation && (creation.Type is PredefinedTypeSyntax || Library.MayCheck(Uses.NameOf(creation.Type))),
        SyntaxKind.ImplicitObjectCreationExpression => node is ImplicitObjectCreationExpressionSyntax { ArgumentList.Arguments.Count: > 1 },
        _ => false,
    });

    /// <summary>Whether the code hands a buffer or an index to a method that accesses one.</summary>
    public bool CallsChecks(SyntaxNode code, SemanticModel model, CancellationToken cancellation)
    {
        if (!code.DescendantNodes().Any(node => node is ArgumentListSyntax { Arguments.Count: > 0 }))
            return false;
        var hasMeasure = code.DescendantNodes().Any(IsMeasure);
        try
        {
            return model.GetOperation(code, cancellation).Descendants().Any(operation =>
                ((operation as IInvocationOperation)?.TargetMethod ?? (operation as IObjectCreationOperation)?.Constructor) is { } method && (hasMeasure || method.IsGenericMethod) && Accesses(method));
        }
        catch (InsufficientExecutionStackException)
        {
            return false;
        }
    }

    // Without a size, a number or a type argument of its own, a caller knows nothing that its callee does not.
    private static bool IsMeasure(SyntaxNode node) => node.Kind() switch
    {
        SyntaxKind.NumericLiteralExpression or SyntaxKind.ArrayInitializerExpression or SyntaxKind.CollectionExpression or SyntaxKind.ArrayCreationExpression or SyntaxKind.SizeOfExpression => true,
        SyntaxKind.StringLiteralExpression or SyntaxKind.Utf8StringLiteralExpression => node.Parent is ArgumentSyntax or EqualsValueClauseSyntax,
        SyntaxKind.SimpleMemberAccessExpression => Uses.NameOf(node) is "Length" or "Count" or "Empty" or "IndexOf" or "LastIndexOf",
        _ => false,
    };

    private bool Accesses(IMethodSymbol method)
    {
        if (method.Parameters.IsEmpty || !catalog.IsOwn(method))
            return false;
        var takesBuffer = method.Parameters.Any(parameter => catalog.Shapes.Of(parameter.Type) is { IsIndexable: true, Kind: not Ir.ShapeKind.Text });
        return method.IsExtern || method.IsPartialDefinition ? takesBuffer : catalog.Callees.BodyOf(method) is { } body && (takesBuffer || _callees.GetOrAdd(body, HasChecks));
    }
}
