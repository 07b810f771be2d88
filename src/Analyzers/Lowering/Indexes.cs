using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Elements and ranges of sequences, with <c>^</c> and <c>..</c> turned into plain numbers.</summary>
internal sealed class Indexes(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;

    /// <summary>Null for a range, and for a type whose indexer is its own.</summary>
    public Place? Of(IOperation access, Shape element)
    {
        if (Parts(access) is not var (instance, indexes) || indexes[0].Type.IsSystem("Range"))
            return null;
        var sequence = Sequence(instance);
        return new Place(PlaceKind.Element, element, [sequence, .. indexes.Select(index => Position(index, sequence, instance))], access.Syntax);
    }

    public Operand? Slice(IOperation access, Shape shape) =>
        Parts(access) is var (instance, indexes) && indexes[0].Type.IsSystem("Range") ? Slice(instance, indexes[0], shape, access.Syntax) : null;

    public Operand? AsSpan(IInvocationOperation call) =>
        call is { TargetMethod: { Name: "AsSpan" or "AsMemory", ContainingType.Name: "MemoryExtensions" }, Arguments: [var source, var range] }
            && range.Value.Type.IsSystem("Range")
            ? Slice(source.Value, range.Value, translation.ShapeOf(call.Type), call.Syntax)
            : null;

    public Operand? Dimension(IInvocationOperation call)
    {
        if (call is not { TargetMethod.Name: "GetLength" or "GetLongLength" or "GetUpperBound" or "GetLowerBound", Instance.Type: IArrayTypeSymbol array, Arguments: [var dimension] })
            return null;
        var length = _emitter.Emit(Opcode.Length, translation.ShapeOf(array), array.Rank == 1 && dimension.Value.ConstantValue.Value is 0
            ? [translation.Value(call.Instance)]
            : [translation.Value(call.Instance), translation.Value(dimension.Value)]);
        return call.TargetMethod.Name switch
        {
            "GetUpperBound" => _emitter.Compute(Operator.Subtract, length, Operand.Of(1), call.Syntax),
            "GetLowerBound" => Operand.Of(0),
            _ => length,
        };
    }

    private (IOperation Instance, IReadOnlyList<IOperation> Indexes)? Parts(IOperation access) => access switch
    {
        IArrayElementReferenceOperation array => (array.ArrayReference, array.Indices),
        IImplicitIndexerReferenceOperation indexer when translation.ShapeOf(indexer.Instance.Type).IsIndexable => (indexer.Instance, [indexer.Argument]),
        IInlineArrayAccessOperation inline when translation.ShapeOf(inline.Instance.Type).InlineLength > 0 => (inline.Instance, [inline.Argument]),
        _ => null,
    };

    private Operand Sequence(IOperation instance) => translation.ShapeOf(instance.Type) is { InlineLength: > 0 } inline
        ? _emitter.Emit(Opcode.InlineSpan, inline, [translation.Places.AddressOf(instance)])
        : translation.Value(instance);

    private Operand Length(Operand sequence, IOperation instance) => _emitter.Emit(Opcode.Length, translation.ShapeOf(instance.Type), [sequence]);

    private Operand Slice(IOperation instance, IOperation range, Shape shape, SyntaxNode syntax)
    {
        var sequence = Sequence(instance);
        Operand start, count;
        if (range is IRangeOperation { LeftOperand: var first, RightOperand: var last })
        {
            start = first is null ? Operand.Of(0) : Position(first, sequence, instance);
            count = _emitter.Compute(Operator.Subtract, last is null ? Length(sequence, instance) : Position(last, sequence, instance), start, syntax);
        }
        else
        {
            translation.Value(range);
            (start, count) = (_emitter.Unknown(Shape.Int32), _emitter.Unknown(Shape.Int32));
        }

        return _emitter.Emit(Opcode.Slice, shape, [sequence, start, count], _emitter.Site(syntax), flag: shape.Kind != ShapeKind.Span);
    }

    private Operand Position(IOperation index, Operand sequence, IOperation instance)
    {
        if (!index.Type.IsSystem("Index"))
            return translation.Value(index);
        if (index is IConversionOperation { Operand: { Type.SpecialType: not (SpecialType.None or SpecialType.System_Object) } number })
            return translation.Value(number);
        if (index is IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } hat && translation.Value(hat.Operand) is var distance)
            return _emitter.Compute(Operator.Subtract, Length(sequence, instance), distance, index.Syntax);
        return _emitter.Emit(Opcode.Position, Shape.Int32, [translation.Value(index), Length(sequence, instance)]);
    }
}
