using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Facts;

/// <summary>Reads integers and pointers as linear forms over the values that variables have just before the expression runs.</summary>
internal sealed class Values(Codebase codebase)
{
    public Affine Of(ExpressionSyntax expression)
    {
        expression = expression.Bare();
        return Linear(expression) is { IsSmall: true } value ? value : Affine.Of(new Atom(AtomKind.Opaque, null, expression));
    }

    /// <summary>The position that a dereference touches.</summary>
    public Affine Touched(ExpressionSyntax access) =>
        Of(codebase.Dereferenced(access)!) + (access is ElementAccessExpressionSyntax element ? Of(element.ArgumentList.Arguments[0].Expression) : Affine.Of(0));

    public Affine? LengthOf(ExpressionSyntax buffer) =>
        codebase.Model(buffer).GetConstantValue(buffer).Value is string text ? Affine.Of(text.Length)
        : buffer.Bare() is IdentifierNameSyntax && codebase.Symbol(buffer) is (ILocalSymbol or IParameterSymbol or IFieldSymbol) and var symbol ? Affine.Of(new Atom(AtomKind.Length, symbol))
        : null;

    private Affine? Linear(ExpressionSyntax expression)
    {
        if (codebase.Constant(expression) is { } constant)
            return constant is >= int.MinValue and <= int.MaxValue ? Affine.Of(constant) : null;
        var type = codebase.Type(expression);
        if (expression.AsStep() is var (operand, step))
            return type.IsUnsigned() ? null : Of(operand) + (expression is PrefixUnaryExpressionSyntax ? step : 0);
        if (expression.OperandOf(SyntaxKind.AddressOfExpression) is ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element)
            return codebase.IsPointer(element.Expression) ? Touched(element) : Of(index.Expression);
        if (expression is StackAllocArrayCreationExpressionSyntax || codebase.Symbol(expression) is IFieldSymbol { IsFixedSizeBuffer: true }
            || (expression.User() is EqualsValueClauseSyntax { Parent.Parent.Parent: FixedStatementSyntax } && type is not IPointerTypeSymbol))
        {
            return Affine.Of(0);
        }

        return expression switch
        {
            IdentifierNameSyntax when codebase.Symbol(expression) is (ILocalSymbol or IParameterSymbol) and var symbol => Affine.Of(new Atom(AtomKind.Value, symbol)),
            MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" } member when codebase.Symbol(member)?.ContainingType is { } owner
                && (owner.SpecialType is SpecialType.System_Array or SpecialType.System_String || owner.SpanElement() is not null) => LengthOf(member.Expression),
            CastExpressionSyntax cast when KeepsValue(cast, type) => Of(cast.Expression),
            BinaryExpressionSyntax binary when type is IPointerTypeSymbol || type?.IsInteger() == true => binary.Kind() switch
            {
                SyntaxKind.AddExpression => Of(binary.Left) + Of(binary.Right),
                SyntaxKind.SubtractExpression when !type.IsUnsigned() => Of(binary.Left) - Of(binary.Right),
                SyntaxKind.MultiplyExpression when Of(binary.Right) is { Terms.IsEmpty: true } factor => Of(binary.Left) * factor.Constant,
                SyntaxKind.MultiplyExpression when Of(binary.Left) is { Terms.IsEmpty: true } factor => Of(binary.Right) * factor.Constant,
                SyntaxKind.LeftShiftExpression when codebase.Constant(binary.Right) is >= 0 and < 16 and var bits => Of(binary.Left) * (1L << (int)bits),
                _ => null,
            },
            _ => null,
        };
    }

    private bool KeepsValue(CastExpressionSyntax cast, ITypeSymbol? type) => codebase.Type(cast.Expression) is { } source && (type.Is(source)
        || (type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64 && source.FitsInt())
        || (type.Is(SpecialType.System_Int32) && cast.Expression.Bare() is BinaryExpressionSyntax difference && codebase.IsPointer(difference.Right))
        || (type?.SpecialType is SpecialType.System_UInt32 or SpecialType.System_UInt64 or SpecialType.System_UIntPtr
            && codebase.Symbol(cast.Expression) is IPropertySymbol { Name: "Length" } length && length.IsInSystem()));
}
