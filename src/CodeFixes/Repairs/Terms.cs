using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Reads the expressions that indexes, lengths and limits are made of.</summary>
internal static class Terms
{
    /// <summary>Without the parentheses and the casts between integer types around it.</summary>
    public static ExpressionSyntax Bare(this ExpressionSyntax expression)
    {
        while (true)
        {
            if (expression is ParenthesizedExpressionSyntax parentheses)
                expression = parentheses.Expression;
            else if (expression is CastExpressionSyntax cast && cast.Type.ToString() is "int" or "uint" or "long" or "ulong" or "nint" or "nuint")
                expression = cast.Expression;
            else
                return expression;
        }
    }

    public static bool IsSameAs(this ExpressionSyntax? left, ExpressionSyntax? right) => left is not null && right is not null && SyntaxFactory.AreEquivalent(left.Bare(), right.Bare());

    /// <summary><c>x + 3</c> as <c>(x, 3)</c>, and a literal as <c>(null, 3)</c>.</summary>
    public static (ExpressionSyntax? Term, long Offset) Split(this Scene scene, ExpressionSyntax expression) => expression.Bare() switch
    {
        LiteralExpressionSyntax literal when scene.ConstantOf(literal) is { } value => (null, value),
        BinaryExpressionSyntax { OperatorToken.Text: "+" or "-", Right: LiteralExpressionSyntax } sum when scene.ConstantOf(sum.Right) is { } value =>
            (sum.Left.Bare(), sum.IsKind(SyntaxKind.AddExpression) ? value : -value),
        var other => (other, 0),
    };

    /// <summary>The initializer of a local, whether or not it is assigned again.</summary>
    public static ExpressionSyntax? InitializerOf(this Scene scene, ISymbol? variable) =>
        variable is ILocalSymbol { DeclaringSyntaxReferences: [var declaration] } && declaration.GetSyntax(scene.Cancellation) is VariableDeclaratorSyntax { Initializer.Value: var value } ? value : null;

    /// <summary>What an expression stands for, seen through locals that are assigned only once.</summary>
    public static ExpressionSyntax Resolve(this Scene scene, ExpressionSyntax expression)
    {
        expression = expression.Bare();
        while (expression is IdentifierNameSyntax && scene.SymbolOf(expression) is var local && scene.InitializerOf(local) is { } value
            && value.Span.End <= expression.SpanStart && !scene.WritesOf(local, FunctionOf(value)).Any())
        {
            expression = value.Bare();
        }

        return expression;
    }

    /// <summary>The <c>a</c> of <c>a.Length</c>, <c>a.Count</c> or <c>a.GetLength(0)</c>, also through a local.</summary>
    public static ExpressionSyntax? Measured(this Scene scene, ExpressionSyntax? length) => length is null ? null : scene.Resolve(length) switch
    {
        MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" or "LongLength" or "Count" } access when scene.SymbolOf(access) is { IsStatic: false } => access.Expression,
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "GetLength" } access } => access.Expression,
        _ => null,
    };

    /// <summary>The code for the length of a sequence, or of one of its dimensions.</summary>
    public static string? LengthOf(this Scene scene, ExpressionSyntax? sequence, int dimension = 0)
    {
        if (sequence is null || scene.TypeOf(sequence) is not { } type)
            return null;
        var name = type is IArrayTypeSymbol { Rank: > 1 } ? $"GetLength({Math.Max(0, dimension)})"
            : Array.Find(["Length", "Count"], name => scene.Model.LookupSymbols(sequence.SpanStart, type, name).Any(member => member is IPropertySymbol));
        return name is null ? null : $"{Edits.Operand(sequence)}.{name}";
    }

    /// <summary>The type of the elements of an array, a span or a pointer.</summary>
    public static ITypeSymbol? ElementOf(this Scene scene, SyntaxNode? sequence) => scene.TypeOf(sequence) switch
    {
        IArrayTypeSymbol array => array.ElementType,
        IPointerTypeSymbol pointer => pointer.PointedAtType,
        INamedTypeSymbol { Name: "Span" or "ReadOnlySpan", TypeArguments: [var element] } => element,
        _ => null,
    };

    public static IEnumerable<IdentifierNameSyntax> UsesOf(this Scene scene, ISymbol? variable, SyntaxNode scope) => variable is null ? [] : scope.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
        .Where(name => name.Identifier.ValueText == variable.Name && SymbolEqualityComparer.Default.Equals(scene.SymbolOf(name), variable));

    /// <summary>The assignments, increments and <c>ref</c> or <c>out</c> arguments that can change a variable.</summary>
    public static IEnumerable<SyntaxNode> WritesOf(this Scene scene, ISymbol? variable, SyntaxNode scope) => scene.UsesOf(variable, scope)
        .Select(name => name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : (ExpressionSyntax)name)
        .Where(use => variable is ILocalSymbol { IsRef: true }
            ? use.Parent is AssignmentExpressionSyntax { Right: RefExpressionSyntax } rebinding && rebinding.Left == use
            : Uses.IsWritten(use) || use.Parent is ArgumentSyntax { RefKindKeyword.Text: "ref" or "out" })
        .Select(use => use.Parent!);

    /// <summary>The locals, parameters, fields and properties that code reads, leaving out constants and the members of other objects.</summary>
    public static IEnumerable<ISymbol> VariablesOf(this Scene scene, SyntaxNode code) => code.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
        .Where(name => name.Parent is not MemberAccessExpressionSyntax { Expression: not ThisExpressionSyntax } access || access.Name != name)
        .Select(scene.SymbolOf).OfType<ISymbol>().Where(symbol => symbol is ILocalSymbol { IsConst: false } or IParameterSymbol or IFieldSymbol { IsConst: false } or IPropertySymbol);

    /// <summary>Whether code can be evaluated once more, or once less, and nothing changes.</summary>
    public static bool IsPure(this SyntaxNode code) => !code.DescendantNodesAndSelf().Any(HasEffect);

    public static bool HasEffect(SyntaxNode node) => node switch
    {
        InvocationExpressionSyntax call => Uses.NameOf(call) is not ("GetLength" or "nameof" or "SizeOf"),
        AssignmentExpressionSyntax or AwaitExpressionSyntax or BaseObjectCreationExpressionSyntax or ThrowExpressionSyntax or SingleVariableDesignationSyntax => true,
        _ => StepOf(node) != 0,
    };

    /// <summary>1 for <c>++</c>, -1 for <c>--</c>, else 0.</summary>
    public static int StepOf(SyntaxNode? node) => node?.Kind() switch
    {
        SyntaxKind.PreIncrementExpression or SyntaxKind.PostIncrementExpression => 1,
        SyntaxKind.PreDecrementExpression or SyntaxKind.PostDecrementExpression => -1,
        _ => 0,
    };

    public static bool IsInteger(this ITypeSymbol? type) =>
        type?.SpecialType is (>= SpecialType.System_Char and <= SpecialType.System_UInt64) or SpecialType.System_IntPtr or SpecialType.System_UIntPtr || type?.TypeKind == TypeKind.Enum;

    public static bool IsUnsigned(this ITypeSymbol? type) => type?.SpecialType is SpecialType.System_UInt32 or SpecialType.System_UInt64 or SpecialType.System_UIntPtr;

    /// <summary>The member, or the file of top-level statements, that holds a node.</summary>
    public static SyntaxNode FunctionOf(SyntaxNode node) => node.AncestorsAndSelf().First(ancestor => ancestor is (MemberDeclarationSyntax and not GlobalStatementSyntax) or CompilationUnitSyntax);
}
