using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

[Flags]
internal enum VariableUse
{
    None = 0,
    Written = 1,

    /// <summary>Written inside a larger expression, so that a read before the write needs a copy.</summary>
    WrittenInExpression = 2,
    Referenced = 4,
    Shared = 8,
    WrittenByNestedFunction = 16,
}

/// <summary>What must be known of a member's code before any of it is lowered. One walk, without recursion.</summary>
internal sealed class Usage
{
    private const int MaxDepth = 160;

    private readonly Dictionary<ISymbol, VariableUse> _variables = new(SymbolEqualityComparer.Default);
    private readonly Shapes _shapes;

    public Usage(IOperation root, Shapes shapes, CancellationToken cancellation)
    {
        _shapes = shapes;
        Stack<(IOperation Operation, IMethodSymbol? Function, int Depth)> pending = new([(root, null, 0)]);
        while (pending.Count > 0 && !HasErrors && !IsTooDeep)
        {
            cancellation.ThrowIfCancellationRequested();
            var (operation, function, depth) = pending.Pop();
            IsTooDeep = depth > MaxDepth;
            HasNested |= operation is IAnonymousFunctionOperation or ILocalFunctionOperation;
            function = (operation as IAnonymousFunctionOperation)?.Symbol ?? (operation as ILocalFunctionOperation)?.Symbol ?? function;
            Note(operation, function);

            // A chain of 'else if' nests in the tree, but not in the flow graph.
            foreach (var child in operation.ChildOperations)
                pending.Push((child, function, child is IConditionalOperation { Type: null } && operation is IConditionalOperation ? depth : depth + 1));
        }
    }

    public bool HasErrors { get; private set; }

    public bool IsTooDeep { get; }

    public bool IsIterator { get; private set; }

    public HashSet<IMethodSymbol> NestedIterators { get; } = new(SymbolEqualityComparer.Default);

    public List<(IMethodSymbol Function, ILocalSymbol Pointer)> CapturedPointers { get; } = [];

    /// <summary>The locals that start as an array of a constant length.</summary>
    public Dictionary<ISymbol, int> ArrayLengths { get; } = new(SymbolEqualityComparer.Default);

    public bool HasNested { get; }

    public bool HasLambdas { get; private set; }

    public bool SkipsInit { get; private set; }

    /// <summary>Whether integers are seen as floating point somewhere, or the reverse.</summary>
    public bool PunsNumbers { get; private set; }

    public bool DependsOnPointerSize { get; private set; }

    public VariableUse this[ISymbol variable] => _variables.TryGetValue(variable, out var use) ? use : VariableUse.None;

    private static VariableUse UseOf(IOperation reference)
    {
        var (node, isPart) = (reference, false);
        while (node.Parent is IDeclarationExpressionOperation or ITupleOperation
            || (node.Parent is IConditionalOperation { IsRef: true } choice && choice.Condition != node)
            || (node.Parent is IFieldReferenceOperation or IInlineArrayAccessOperation && node.Type is { IsValueType: true }))
        {
            (node, isPart) = (node.Parent, isPart || node.Parent is IFieldReferenceOperation or IInlineArrayAccessOperation);
        }

        return node.Parent switch
        {
            IAssignmentOperation assignment when assignment.Target == node => Written(assignment),
            IIncrementOrDecrementOperation step => Written(step),
            IArgumentOperation { Parameter.RefKind: not RefKind.None } or IAddressOfOperation or ISimpleAssignmentOperation { IsRef: true } =>
                VariableUse.Referenced,
            IInvocationOperation or IPropertyReferenceOperation when ExtensionBlocks.PassingOf(node) != RefKind.None => VariableUse.Referenced,
            IInvocationOperation or IPropertyReferenceOperation when node.Type is { IsValueType: true, IsReadOnly: false, SpecialType: SpecialType.None, TypeKind: TypeKind.Struct } => VariableUse.Written,
            _ => Uses.IsReferenced(node.Syntax) ? VariableUse.Referenced : isPart && node.Type is IPointerTypeSymbol ? VariableUse.Written : VariableUse.None,
        };
    }

    private static VariableUse Written(IOperation write) => write.Parent is IExpressionStatementOperation && write is not IDeconstructionAssignmentOperation
        ? VariableUse.Written
        : VariableUse.Written | VariableUse.WrittenInExpression;

    private void Note(IOperation operation, IMethodSymbol? function)
    {
        HasErrors |= operation.Kind == OperationKind.Invalid || operation.Type is { TypeKind: TypeKind.Error };
        switch (operation)
        {
            case ILocalReferenceOperation local:
                Note(local.Local, operation, function);
                break;
            case IParameterReferenceOperation parameter:
                Note(parameter.Parameter, operation, function);
                break;
            case IVariableDeclaratorOperation { Initializer.Value: IArrayCreationOperation { DimensionSizes: [{ ConstantValue.Value: int length }] } } declarator:
                ArrayLengths[declarator.Symbol] = length;
                break;
            case IAnonymousFunctionOperation:
                HasLambdas = true;
                break;
            case IReturnOperation { Kind: not OperationKind.Return }:
                IsIterator |= function is null;
                if (function is not null)
                    NestedIterators.Add(function);
                break;
            case IConversionOperation { Type: IPointerTypeSymbol to, Operand.Type: IPointerTypeSymbol from }:
                NoteView(from.PointedAtType);
                NoteView(to.PointedAtType);
                break;
            case IInvocationOperation { TargetMethod: { IsGenericMethod: true, ContainingType.Name: "Unsafe" or "MemoryMarshal" } method }:
                SkipsInit |= method.Name == "SkipInit";
                foreach (var argument in method.TypeArguments)
                    NoteView(argument);
                break;
        }
    }

    private void NoteView(ITypeSymbol type)
    {
        var shape = _shapes.Of(type);
        PunsNumbers |= shape.Kind == ShapeKind.Float;
        DependsOnPointerSize |= shape.LayoutFor(4)?.Size != shape.LayoutFor(8)?.Size;
    }

    private void Note(ISymbol variable, IOperation reference, IMethodSymbol? function)
    {
        var use = UseOf(reference);
        if (function is not null && !SymbolEqualityComparer.Default.Equals(variable.ContainingSymbol, function))
            use |= use == VariableUse.None ? VariableUse.Shared : VariableUse.Shared | VariableUse.WrittenByNestedFunction;
        if ((use & VariableUse.Shared) != 0 && variable is ILocalSymbol { Type: IPointerTypeSymbol } pointer)
            CapturedPointers.Add((function!, pointer));
        if (use != VariableUse.None)
            _variables[variable] = this[variable] | use;
    }
}
