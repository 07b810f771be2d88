using System.Text;
using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using ArraySafety.Numbers;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Expressions that make storage: arrays, <c>stackalloc</c>, literals, collections, tuples and objects.</summary>
internal sealed class Creations(Translation translation)
{
    private const int MaxTable = 1024;
    private const int MaxText = 80;
    private const int MaxStoredElements = 8;

    /// <summary>The kind that Roslyn 4.10 and later give to collection expressions and <c>params</c> collections.</summary>
    private const OperationKind CollectionExpression = (OperationKind)127;

    private readonly Emitter _emitter = translation.Emitter;

    /// <summary>Null if the operation makes no storage.</summary>
    public Operand? Create(IOperation operation, Shape shape) => operation switch
    {
        IObjectCreationOperation creation => translation.Invocations.Construct(creation, shape),
        IDefaultValueOperation => Default(shape, operation.Syntax),
        IArrayCreationOperation array => NewArray(array, shape, StorageKind.Array),
        IUtf8StringOperation text => Utf8(text, shape),
        IDelegateCreationOperation { Target: IFlowAnonymousFunctionOperation lambda } when translation.Member.Usage.CapturedPointers.Count > 0 =>
            Closure(lambda.Symbol, shape),
        ITupleOperation tuple => Tuple(tuple, shape),
        { Kind: OperationKind.None, Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } when IsStackAlloc(operation) => StackAlloc(operation, shape),
        { Kind: CollectionExpression } or { Kind: OperationKind.None, Syntax: CollectionExpressionSyntax } => Collection(operation, shape),
        _ => null,
    };

    /// <summary>A creation whose storage depends on the type that it is converted to.</summary>
    public Operand? Converted(IOperation operand, Shape to) => operand switch
    {
        IArrayCreationOperation { Initializer: { } initializer } array when to is { Kind: ShapeKind.Span, IsReadOnly: true, Type: ITypeSymbol { IsRefLikeType: true } }
            && AreNumbers(initializer.ElementValues) => NewArray(array, to, StorageKind.Literal),
        { Kind: OperationKind.None or CollectionExpression, Syntax: CollectionExpressionSyntax } => Collection(operand, to),
        { Type: null, ConstantValue: { HasValue: true, Value: null } } or IDefaultValueOperation { Type: null } => Default(to, operand.Syntax),
        _ => null,
    };

    public Operand Default(Shape shape, SyntaxNode syntax) => shape.Kind switch
    {
        ShapeKind.Integer or ShapeKind.Boolean or ShapeKind.Float => Operand.Of(0),
        ShapeKind.Span => Allocate(new Allocation(StorageKind.Array, shape.Element), shape, [Operand.Of(0)], syntax),
        ShapeKind.Struct => Temporary(shape, Operand.None),
        ShapeKind.TypeParameter => _emitter.Unknown(shape),
        _ => _emitter.Emit(Opcode.Null, shape, []),
    };

    public Operand Text(string text, Shape shape, SyntaxNode syntax) =>
        Allocate(new Allocation(StorageKind.Literal, Shape.Char) { Contents = text.Length <= MaxText ? [.. text.Select(character => (long)character)] : null },
            shape, [Operand.Of(text.Length)], syntax);

    /// <summary>The address of a new variable that holds a value.</summary>
    public Operand Temporary(Shape shape, Operand value)
    {
        var address = _emitter.Emit(Opcode.Allocate, shape, [], other: new Allocation(StorageKind.Variable, shape));
        if (!value.IsNone)
            _emitter.Emit(Opcode.Store, shape, [address, value]);
        return address;
    }

    public Place Item(Operand tuple, IFieldSymbol item) =>
        Place.InMemory(translation.ShapeOf(item.Type),
            _emitter.Emit(Opcode.FieldAddress, Shape.Address, [tuple], other: translation.Catalog.Fields.Of(item)), null);

    private static bool IsStackAlloc(IOperation operation) => operation.ChildOperations.FirstOrDefault()?.Type?.SpecialType == SpecialType.System_Int32;

    private static bool AreNumbers(IReadOnlyList<IOperation> elements) =>
        elements.Count > 0 && elements.All(element => element.ConstantValue.Value is not (null or string or decimal));

    private static long[]? ContentsOf(IReadOnlyList<IOperation> elements)
    {
        if (elements.Count > MaxTable)
            return null;
        var contents = new long[elements.Count];
        for (var i = 0; i < contents.Length; i++)
        {
            if (SymbolFacts.AsInteger(elements[i].ConstantValue.Value) is not (> -Linear.Largest and < Linear.Largest and var value)
                || (value < 0 && elements[i].ConstantValue.Value is ulong))
            {
                return null;
            }

            contents[i] = value;
        }

        return contents;
    }

    private Operand Allocate(Allocation allocation, Shape shape, Operand[] lengths, SyntaxNode syntax) =>
        _emitter.Emit(Opcode.Allocate, shape, lengths, _emitter.Site(syntax), allocation, isWatched: allocation.Kind == StorageKind.Stack);

    private Operand NewArray(IArrayCreationOperation array, Shape shape, StorageKind kind) =>
        Filled(new Allocation(kind, shape.Element), shape, [.. array.DimensionSizes.Select(translation.Value)], array.Initializer?.ElementValues
            ?? (IReadOnlyList<IOperation>)[], array.Syntax);

    private Operand Filled(Allocation allocation, Shape shape, Operand[] lengths, IReadOnlyList<IOperation> elements, SyntaxNode syntax)
    {
        var contents = elements.Count > 0 ? ContentsOf(elements) : null;
        var buffer = Allocate(allocation with { Contents = contents }, shape, lengths, syntax);
        var isStored = contents is null && lengths.Length == 1 && elements.Count <= MaxStoredElements && allocation.Element.Kind != ShapeKind.Float;
        for (var i = 0; i < elements.Count && contents is null; i++)
        {
            if (isStored && translation.Value(elements[i]) is var value)
                _emitter.Emit(Opcode.Store, allocation.Element, [_emitter.Emit(Opcode.Element, allocation.Element, [buffer, Operand.Of(i)]), value]);
            else if (!elements[i].ConstantValue.HasValue && (elements.Count <= MaxText || Interest.HasChecks(elements[i].Syntax)))
                translation.Value(elements[i]);
        }

        return buffer;
    }

    private Operand StackAlloc(IOperation operation, Shape shape)
    {
        var children = operation.ChildOperations.ToArray();
        var declared = operation.Syntax is StackAllocArrayCreationExpressionSyntax { Type: ArrayTypeSyntax type } ? type.ElementType : null;
        var element = shape.Elements is null || shape.Elements.Value == Shape.Void
            ? translation.ShapeOf(declared is null ? null : translation.Member.Model.GetTypeInfo(declared).Type)
            : shape.Element;
        var initialization = operation.Syntax is not StackAllocArrayCreationExpressionSyntax { Initializer: null } ? Initialization.Written
            : translation.Owner.SkipsLocalsInit() ? Initialization.SkippedStack
            : Initialization.UnpromisedStack;
        return Filled(new Allocation(StorageKind.Stack, element) { Initialization = initialization }, shape.Kind == ShapeKind.Span
            ? shape
            : Shape.Address, [translation.Value(children[0])], children.Skip(1).ToArray(), operation.Syntax);
    }

    // The compiler puts a zero after the bytes.
    private Operand Utf8(IUtf8StringOperation text, Shape shape)
    {
        var bytes = Encoding.UTF8.GetBytes(text.Value + "\0");
        var stored = Allocate(new Allocation(StorageKind.Literal,
            Shape.Byte)
        { Contents = bytes.Length <= MaxText ? Array.ConvertAll(bytes, value => (long)value) : null },
            shape, [Operand.Of(bytes.Length)], text.Syntax);
        return _emitter.Emit(Opcode.Slice, shape, [stored, Operand.Of(0), Operand.Of(bytes.Length - 1)], _emitter.Site(text.Syntax));
    }

    /// <summary>A delegate as an object that holds the pointers that its lambda captures.</summary>
    private Operand Closure(IMethodSymbol lambda, Shape shape)
    {
        var closure = _emitter.Emit(Opcode.Allocate, shape, [], other: new Allocation(StorageKind.Object, shape));
        foreach (var (_, pointer) in translation.Member.Usage.CapturedPointers.Where(captured =>
            SymbolEqualityComparer.Default.Equals(captured.Function, lambda)))
        {
            var variable = translation.Variables.PlaceOf(pointer, pointer.Type, null);
            var field = _emitter.Emit(Opcode.FieldAddress, Shape.Address, [closure], other: new Field(pointer.Name, variable.Shape));
            _emitter.Emit(Opcode.Store, variable.Shape, [field, translation.Places.Read(variable)]);
        }

        return closure;
    }

    private Operand Tuple(ITupleOperation tuple, Shape shape)
    {
        var values = tuple.Elements.Select(translation.Value).ToArray();
        if (tuple.Type is not INamedTypeSymbol { IsTupleType: true, TupleElements: { Length: < 8 } items })
            return _emitter.Unknown(shape, values);
        var address = Temporary(shape, Operand.None);
        for (var i = 0; i < items.Length; i++)
            translation.Places.Write(Item(address, items[i]), values[i]);
        return address;
    }

    private Operand Collection(IOperation operation, Shape shape)
    {
        var elements = operation.ChildOperations.ToArray();
        var isPlain = operation.Syntax is not CollectionExpressionSyntax syntax
            || (syntax.Elements.Count == elements.Length && syntax.Elements.All(element => element is ExpressionElementSyntax));
        if (!shape.IsIndexable || !isPlain)
            return _emitter.Emit(Opcode.Unknown, shape, [.. elements.Where(element => !element.ConstantValue.HasValue).Select(translation.Value)], flag: true);
        var kind = shape.Kind == ShapeKind.List ? StorageKind.List
            : shape is { IsReadOnly: true, Type: ITypeSymbol { IsRefLikeType: true } } && AreNumbers(elements) ? StorageKind.Literal
            : StorageKind.Array;
        return Filled(new Allocation(kind, shape.Element), shape, [Operand.Of(elements.Length)], elements, operation.Syntax);
    }
}
