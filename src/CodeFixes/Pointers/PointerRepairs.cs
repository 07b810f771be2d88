using ArraySafety.Checks;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Pointers;

/// <summary>Mends the moves of a walking pointer, and checks an offset against the buffer's real extent.</summary>
internal sealed class PointerRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    /// <summary>A pointer that starts at the end has to step back before it is used: <c>*--p</c>.</summary>
    public IEnumerable<Repair> Steps()
    {
        if (suspects is { IsPastEnd: true, Access: PrefixUnaryExpressionSyntax { Operand: PostfixUnaryExpressionSyntax { OperatorToken.Text: "--" } step } })
            yield return Rewrites.Showing(suspects.Access, false, Edits.Replace(step, $"--{step.Operand}"));
    }

    /// <summary>The check throws where the access would have left the buffer, so a machine may add it.</summary>
    public IEnumerable<Repair> Checks() => suspects.Finding is { Fault: Fault.Access, IsCertain: false, Calls.Length: 0 } && IsOneElement()
        ? new BoundsChecks(suspects).Indexes(Extent(), Trial.IsStrict(_scene.Report.Rule.Id) ? Unattended.Never : Unattended.Always)
        : [];

    // The address of the end, '&p[n]', is no access.
    private bool IsOneElement() => suspects.Access is ElementAccessExpressionSyntax or PrefixUnaryExpressionSyntax && !suspects.Access.Parent.IsKind(SyntaxKind.AddressOfExpression);

    /// <summary>The number of elements behind a pointer that stays at the start of its buffer.</summary>
    private string? Extent()
    {
        if (_scene.SymbolOf(suspects.Subject) is IFieldSymbol { IsFixedSizeBuffer: true } field)
            return FormattableString.Invariant($"{field.FixedSize}");
        if (suspects.Subject is not IdentifierNameSyntax || _scene.SymbolOf(suspects.Subject) is not ILocalSymbol pointer || _scene.WritesOf(pointer, Terms.FunctionOf(suspects.Access)).Any())
            return null;
        var (origin, element) = (_scene.InitializerOf(pointer), (pointer.Type as IPointerTypeSymbol)?.PointedAtType);
        if (origin is StackAllocArrayCreationExpressionSyntax { Type: ArrayTypeSyntax type } stack && SymbolEqualityComparer.Default.Equals(_scene.TypeOf(type.ElementType), element))
        {
            var size = type.RankSpecifiers[0].Sizes[0];
            return stack.Initializer is { } elements ? FormattableString.Invariant($"{elements.Expressions.Count}") : IsStable(size) ? Rewrites.Addend(size) : null;
        }

        // A pinned string has a terminator, which may be read.
        return pointer.IsFixed && origin is IdentifierNameSyntax && IsStable(origin) && _scene.TypeOf(origin) is IArrayTypeSymbol { Rank: 1 } or INamedTypeSymbol { Name: "Span" or "ReadOnlySpan" } ? _scene.LengthOf(origin) : null;
    }

    private bool IsStable(ExpressionSyntax value) => value.IsPure() && _scene.VariablesOf(value).All(variable =>
        variable is IFieldSymbol { IsReadOnly: true } or ILocalSymbol or IParameterSymbol && !_scene.WritesOf(variable, Terms.FunctionOf(value)).Any())
        && value.DescendantNodesAndSelf().OfType<MemberAccessExpressionSyntax>().All(member => _scene.ConstantOf(member) is not null || _scene.TypeOf(member.Expression) is IArrayTypeSymbol or { Name: "String" or "Span" or "ReadOnlySpan" });
}
