using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Uninitialized memory, and the variable that one statement puts it in.</summary>
/// <param name="Allocation">The <c>stackalloc</c> or the allocator's call.</param>
/// <param name="Value">What the variable is given: the allocation, or a cast, slice or choice of it.</param>
/// <param name="Name">The variable, as the code writes it.</param>
/// <param name="Type">The variable's type.</param>
/// <param name="Statement">The declaration or the assignment.</param>
/// <param name="Mentions">The variable's mentions after that statement.</param>
internal sealed record FreshBuffer(ExpressionSyntax Allocation, ExpressionSyntax Value, string Name, ITypeSymbol Type, StatementSyntax Statement, List<ExpressionSyntax> Mentions)
{
    public bool IsSpan => Locals.IsSpan(Type);

    /// <summary>The size that was asked for, in elements or for native memory in bytes, if the variable has all of it.</summary>
    public ExpressionSyntax? Size => Locals.WithoutCasts(Value) != Allocation ? null : Allocation switch
    {
        StackAllocArrayCreationExpressionSyntax stack => SizeOf(stack),
        InvocationExpressionSyntax { ArgumentList.Arguments: [{ NameColon: null } first, ..] } => first.Expression,
        _ => null,
    };

    public static ExpressionSyntax? SizeOf(StackAllocArrayCreationExpressionSyntax stack) =>
        stack.Type is ArrayTypeSyntax { RankSpecifiers: [{ Sizes: [not OmittedArraySizeExpressionSyntax and var size] }] } ? size : null;

    public static FreshBuffer? Of(Scene scene)
    {
        if (scene.Finding.Region?.Allocation?.Node() is not ExpressionSyntax allocation || !scene.Holds(allocation) || !IsFresh(scene, allocation))
            return null;
        var value = allocation;
        while (Around(value) is { } outer && IsFresh(scene, outer))
            value = outer;

        var (name, variable, statement) = value.Parent switch
        {
            EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax { Parent.Parent: LocalDeclarationStatementSyntax declaration } declarator } =>
                (declarator.Identifier.Text, scene.Model.GetDeclaredSymbol(declarator, scene.Cancellation), declaration),
            AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Parent: ExpressionStatementSyntax store } assignment when scene.CanRepeat(assignment.Left) =>
                (assignment.Left.ToString(), scene.SymbolOf(assignment.Left), (StatementSyntax?)store),
            _ => default((string, ISymbol?, StatementSyntax?)),
        };
        if (((variable as ILocalSymbol)?.Type ?? (variable as IParameterSymbol)?.Type ?? (variable as IFieldSymbol)?.Type) is not { } type)
            return null;

        // In 'int* a = stackalloc int[2], b = Fill(a);' there is no place between the allocation and its first use.
        var mentions = scene.Mentions(variable, value).FindAll(mention => mention.SpanStart > value.Span.End);
        return mentions.Exists(mention => statement!.Span.Contains(mention.Span)) ? null : new(allocation, value, name, type, statement!, mentions);
    }

    /// <summary>The mentions that stand before a node in the text, other than those that only ask for the length.</summary>
    public List<ExpressionSyntax> UsesBefore(SyntaxNode node) => Mentions.FindAll(mention => mention.Span.End <= node.SpanStart && !IsLength(mention));

    /// <summary>Whether a statement stands in the same list as the allocation, and so runs once for each buffer.</summary>
    public bool IsBeside(SyntaxNode? statement) => statement is StatementSyntax && ListOf(statement) == ListOf(Statement);

    /// <summary>Whether a node is in the allocation's own block.</summary>
    public bool Dominates(SyntaxNode node) => node.Ancestors().Any(IsBeside);

    /// <summary>Whether an expression is the size of the whole buffer.</summary>
    public bool IsWholeSize(ExpressionSyntax count) =>
        (count is MemberAccessExpressionSyntax access && Mentions.Contains(access.Expression) && IsLength(access.Expression)) || Size?.IsEquivalentTo(count, topLevel: false) == true;

    public static bool IsLength(ExpressionSyntax mention) => mention.Parent is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" };

    private static SyntaxNode? ListOf(SyntaxNode statement) => statement.Parent switch
    {
        GlobalStatementSyntax global => global.Parent,
        BlockSyntax or SwitchSectionSyntax => statement.Parent,
        _ => statement,
    };

    private static ExpressionSyntax? Around(ExpressionSyntax value) => value.Parent switch
    {
        AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax } => null,
        MemberAccessExpressionSyntax { Parent: InvocationExpressionSyntax call } => call,
        ArgumentSyntax { Parent.Parent: ExpressionSyntax taker } => taker,
        var parent => parent as ExpressionSyntax,
    };

    /// <summary>Whether a value is new memory on every path. Clearing <c>given ?? Rent(n)</c> would wipe the caller's data.</summary>
    private static bool IsFresh(Scene scene, ExpressionSyntax value) => Locals.WithoutCasts(value) switch
    {
        StackAllocArrayCreationExpressionSyntax { Initializer: null } or ArrayCreationExpressionSyntax { Initializer: null } => true,
        ConditionalExpressionSyntax choice => IsFresh(scene, choice.WhenTrue) && IsFresh(scene, choice.WhenFalse),
        AssignmentExpressionSyntax assignment => assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) && IsFresh(scene, assignment.Right),
        ElementAccessExpressionSyntax { ArgumentList.Arguments: [{ Expression: RangeExpressionSyntax }] } slice => IsFresh(scene, slice.Expression),
        BaseObjectCreationExpressionSyntax { ArgumentList.Arguments: [var memory, ..] } span => Locals.IsSpan(scene.TypeOf(span)) && IsFresh(scene, memory.Expression),
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call when Uses.NameOf(call) is "Slice" or "AsSpan" or "ToPointer" => IsFresh(scene, access.Expression),
        InvocationExpressionSyntax { ArgumentList.Arguments: [var span] } cast when scene.SymbolOf(cast) is { Name: "Cast" or "AsBytes", ContainingType.Name: "MemoryMarshal" } => IsFresh(scene, span.Expression),
        InvocationExpressionSyntax call => scene.SymbolOf(call) is { Name: "Rent", ContainingType.Name: "ArrayPool" } or { Name: "AllocateUninitializedArray", ContainingType.Name: "GC" }
            or { Name: "Alloc" or "AlignedAlloc", ContainingType.Name: "NativeMemory" } or { Name: "AllocHGlobal" or "AllocCoTaskMem", ContainingType.Name: "Marshal" },
        _ => false,
    };
}
