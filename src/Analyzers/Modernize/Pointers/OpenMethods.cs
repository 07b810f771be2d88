using System.Collections.Concurrent;
using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// Tells from names alone that a method is handed a pointer which entered through a public signature, and so cannot change.
/// That is true of most methods of a large C port, and saves binding their bodies.
/// </summary>
internal sealed class OpenMethods(Codebase codebase)
{
    private const int MaxCopies = 8;

    private readonly ConcurrentDictionary<MethodDeclarationSyntax, List<MethodDeclarationSyntax>?> _feeders = new();

    public bool IsOpen(MethodDeclarationSyntax method) => Closure.Of([method], fed => Feeders(fed) ?? []).Any(feeder => Feeders(feeder) is null);

    /// <summary>The methods that pass one of their own pointer parameters to this one. Null if its callers cannot be known.</summary>
    private List<MethodDeclarationSyntax>? Feeders(MethodDeclarationSyntax method) => _feeders.GetOrAdd(method, _ =>
    {
        if (codebase.Model(method).GetDeclaredSymbol(method) is not { } symbol || !codebase.MayBeClosed(symbol))
            return null;
        var pointers = symbol.Parameters.Where(parameter => parameter.Type is IPointerTypeSymbol).Select(parameter => parameter.Ordinal).ToList();
        var calls = symbol.ContainingType.GetMembers(symbol.Name).Length > 1 ? [] : codebase.Mentions(symbol.Name, method.SyntaxTree).Select(name => name.Parent).OfType<InvocationExpressionSyntax>();
        return [.. calls.SelectMany(call => call.Member() is MethodDeclarationSyntax caller && caller.Parent == method.Parent
            && pointers.Exists(i => i < call.ArgumentList.Arguments.Count && ComesFromParameter(call.ArgumentList.Arguments[i].Expression, caller)) ? new[] { caller } : []).Distinct()];
    });

    private static bool ComesFromParameter(ExpressionSyntax? pointer, MethodDeclarationSyntax method)
    {
        for (var copies = 0; pointer is not null && copies < MaxCopies;)
        {
            if (pointer is IdentifierNameSyntax { Identifier.ValueText: var name })
            {
                copies++;
                if (method.ParameterList.Parameters.Any(parameter => parameter.Type is PointerTypeSyntax && parameter.Identifier.ValueText == name))
                    return true;
                pointer = pointer.Ancestors().OfType<BlockSyntax>().SelectMany(block => block.Statements).OfType<LocalDeclarationStatementSyntax>()
                    .Where(local => local.Declaration.Type is PointerTypeSyntax).SelectMany(local => local.Declaration.Variables)
                    .FirstOrDefault(variable => variable.Identifier.ValueText == name)?.Initializer?.Value;
                continue;
            }

            // "p->f" is either a stored pointer, which cannot change either, or a buffer that is linked to "p".
            pointer = pointer switch
            {
                ParenthesizedExpressionSyntax => pointer.Bare(),
                CastExpressionSyntax cast => cast.Expression,
                BinaryExpressionSyntax { Left: IdentifierNameSyntax or CastExpressionSyntax { Type: PointerTypeSyntax } } sum when sum.IsKind(SyntaxKind.AddExpression) => sum.Left,
                MemberAccessExpressionSyntax member => member.Expression,
                _ => pointer.OperandOf(SyntaxKind.AddressOfExpression),
            };
        }

        return false;
    }
}
