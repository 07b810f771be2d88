using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>A pointer local, a pointer parameter, or the result of a method.</summary>
internal sealed class Pointer(ISymbol symbol, SyntaxNode declaration, ITypeSymbol pointee, bool isIndirect)
{
    public ISymbol Symbol => symbol;

    public SyntaxNode Declaration => declaration;

    public ITypeSymbol Pointee => pointee;

    /// <summary>A <c>T**</c> parameter. The variable is then <c>*pp</c>, passed by reference.</summary>
    public bool IsIndirect => isIndirect;

    public bool IsByReference => isIndirect || symbol is IParameterSymbol { RefKind: not RefKind.None };

    public bool IsParameter => symbol is IParameterSymbol;

    public bool IsResult => symbol is IMethodSymbol;

    public ExpressionSyntax? Initializer => Continues is null ? (declaration as VariableDeclaratorSyntax)?.Initializer?.Value.Bare() : null;

    public List<ExpressionSyntax> Uses { get; } = [];

    /// <summary>What it is initialized with, assigned, passed or made to return.</summary>
    public List<ExpressionSyntax> Sources { get; } = [];

    /// <summary>The array, string or span that its <c>fixed</c> statement pins.</summary>
    public Origin? Pin { get; set; }

    /// <summary>Whether its variable serves another buffer elsewhere.</summary>
    public bool IsReused { get; set; }

    /// <summary>For a later stretch of a reused variable, the first one.</summary>
    public Pointer? Continues { get; init; }

    public bool IsReassigned => IsByReference || IsReused || Uses.Exists(use => use.IsWritten());

    public bool IsWalked => IsByReference || IsReused || Uses.Exists(use => use.IsWritten() && !use.User().IsKind(SyntaxKind.SimpleAssignmentExpression));
}

internal enum OriginKind
{
    Pin,
    Stack,
    FixedBuffer,
    Variable,
}

/// <summary>An expression that makes a pointer out of memory whose extent is known.</summary>
/// <param name="Memory">The array, the <c>stackalloc</c>, the buffer or the variable.</param>
/// <param name="Index">The <c>i</c> of <c>fixed (T* p = &amp;a[i])</c>.</param>
internal sealed record Origin(OriginKind Kind, ExpressionSyntax Memory, ITypeSymbol Element, StorageKind Storage, ExpressionSyntax? Index = null)
{
    public long? ConstantLength(Codebase codebase) =>
        Memory is StackAllocArrayCreationExpressionSyntax { Type: ArrayTypeSyntax { RankSpecifiers: [{ Sizes: [var size] }] } } ? codebase.Constant(size) : null;
}

/// <summary>A method whose signature changes, with all of its calls.</summary>
internal sealed record Routine(IMethodSymbol Method, SyntaxNode Declaration, List<InvocationExpressionSyntax> Calls)
{
    public SeparatedSyntaxList<ParameterSyntax> Parameters => Declaration.ChildNodes().OfType<ParameterListSyntax>().First().Parameters;

    public BlockSyntax? Block => Declaration.ChildNodes().OfType<BlockSyntax>().FirstOrDefault();

    public TypeSyntax ReturnType => (Declaration as MethodDeclarationSyntax)?.ReturnType ?? ((LocalFunctionStatementSyntax)Declaration).ReturnType;

    public SyntaxToken Identifier => (Declaration as MethodDeclarationSyntax)?.Identifier ?? ((LocalFunctionStatementSyntax)Declaration).Identifier;
}

/// <summary>Pointers that are linked by assignments, comparisons, calls or a shared declaration, with everything that is done to them.</summary>
internal sealed class Web(Codebase codebase)
{
    public Codebase Codebase => codebase;

    public Dictionary<ISymbol, Pointer> Pointers { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The later stretches of reused variables.</summary>
    public List<Pointer> Continuations { get; } = [];

    public IEnumerable<Pointer> AllPointers => Pointers.Values.Concat(Continuations);

    public Dictionary<ISymbol, Routine> Routines { get; } = new(SymbolEqualityComparer.Default);

    public HashSet<IFieldSymbol> Fields { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Every expression of a pointer type, without its parentheses.</summary>
    public HashSet<ExpressionSyntax> Expressions { get; } = [];

    public Dictionary<ExpressionSyntax, Origin> Origins { get; } = [];

    /// <summary>The variable that a name, or the <c>*pp</c> of an indirect parameter, stands for.</summary>
    public Dictionary<ExpressionSyntax, Pointer> Names { get; } = [];

    /// <summary>Each <c>*p</c>, <c>p[i]</c> and <c>p->f</c>, with the pointer that it goes through.</summary>
    public Dictionary<ExpressionSyntax, ExpressionSyntax> Accesses { get; } = [];

    /// <summary>Comparisons and differences.</summary>
    public HashSet<BinaryExpressionSyntax> Relations { get; } = [];

    public Dictionary<ExpressionSyntax, LibraryCall> LibraryCalls { get; } = [];

    /// <summary>The alternatives of a conditional, or the expression itself.</summary>
    public static IEnumerable<ExpressionSyntax> Alternatives(ExpressionSyntax expression) =>
        expression.Bare() is ConditionalExpressionSyntax choice ? Alternatives(choice.WhenTrue).Concat(Alternatives(choice.WhenFalse)) : [expression.Bare()];

    public static ExpressionSyntax WithoutCasts(ExpressionSyntax expression) => expression.Bare() is CastExpressionSyntax cast ? WithoutCasts(cast.Expression) : expression.Bare();

    public Pointer? Named(ExpressionSyntax expression) => Names.TryGetValue(expression.Bare(), out var pointer) ? pointer : null;

    public Origin? OriginAt(ExpressionSyntax expression) => Origins.TryGetValue(expression.Bare(), out var origin) ? origin : null;

    public Routine RoutineOf(ExpressionSyntax call) => Routines[codebase.Symbol(call)!.OriginalDefinition];

    /// <summary>What a call passes for a parameter. For an indirect one that is the variable, without its <c>&amp;</c>.</summary>
    public static ExpressionSyntax Argument(InvocationExpressionSyntax call, Pointer parameter)
    {
        var argument = call.ArgumentList.Arguments[((IParameterSymbol)parameter.Symbol).Ordinal].Expression.Bare();
        return parameter.IsIndirect ? argument.OperandOf(SyntaxKind.AddressOfExpression) ?? argument : argument;
    }

    /// <summary>The pointer that this one is computed from; null for a variable, an origin, a call or a conditional.</summary>
    public ExpressionSyntax? Operand(ExpressionSyntax expression) => Names.ContainsKey(expression) || Origins.ContainsKey(expression) ? null : (expression switch
    {
        CastExpressionSyntax cast => cast.Expression,
        BinaryExpressionSyntax sum => Expressions.Contains(sum.Left.Bare()) ? sum.Left : sum.Right,
        AssignmentExpressionSyntax assignment => assignment.Left,
        _ => expression.AsStep()?.Operand ?? codebase.Dereferenced(expression.OperandOf(SyntaxKind.AddressOfExpression)),
    })?.Bare();

    /// <summary>The variable, origin, call or conditional at the bottom of an expression.</summary>
    public ExpressionSyntax Root(ExpressionSyntax expression) => Operand(expression.Bare()) is { } operand ? Root(operand) : expression.Bare();
}
