using ArraySafety.Checks;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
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

    /// <summary>A pinned string ends in a zero, which its copy in an array lacks. A string must not be written, though.</summary>
    public IEnumerable<Repair> Terminators() =>
        from call in suspects.Sources.OfType<InvocationExpressionSyntax>()
        where call is { ArgumentList.Arguments.Count: 0, Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "ToCharArray" }, Parent.Parent.Parent.Parent: FixedStatementSyntax }
        where !call.Ancestors().OfType<FixedStatementSyntax>().First().Statement.DescendantNodes().Any(node => _scene.TypeOf(node is ArgumentSyntax argument ? argument.Expression : null) is IPointerTypeSymbol
            || (node is ElementAccessExpressionSyntax or PrefixUnaryExpressionSyntax { OperatorToken.Text: "*" } && Uses.IsWritten(node)))
        select new Repair("Pin the string itself", Unattended.Never, Edits.Replace(call, ((MemberAccessExpressionSyntax)call.Expression).Expression.ToString()));

    /// <summary>For outside input the check is the repair, so a machine may add it. Elsewhere it would silence a warning that has a better answer.</summary>
    public IEnumerable<Repair> Checks() => suspects is { AlwaysFails: false, Finding: { Fault: Fault.Access, Calls.Length: 0 } } && IsOneElement()
        ? new BoundsChecks(suspects).Indexes(Extent(), suspects.Finding.Proof == Proof.OutsideInput ? Unattended.Always : Unattended.Never)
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
