using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>The temporaries of a flow graph. One holds a value, a place, or the enumerator of a sequence, which becomes an index.</summary>
internal sealed class Captures(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;
    private readonly Dictionary<CaptureId, Capture> _captures = [];

    public void Define(IFlowCaptureOperation operation)
    {
        var (capture, value) = (Get(operation.Id), operation.Value);
        var shape = translation.ShapeOf(value.Type);
        if (SequenceOf(value) is { } sequence)
        {
            capture.Sequence = translation.ShapeOf(sequence.Type);
            Keep(capture, 0, translation.Value(sequence));
            Keep(capture, 1, Operand.Of(-1));
        }
        else if (Uses.IsReferenced(value.Syntax) && value is not IFlowCaptureReferenceOperation { Syntax: not ConditionalExpressionSyntax })
        {
            capture.Place = Place.InMemory(shape, Keep(capture, 0, translation.Places.AddressOf(value)), value.Syntax, isWatched: true);
        }
        else if (Uses.Outermost(value.Syntax).Parent is AssignmentExpressionSyntax { Right: RefExpressionSyntax } && Uses.IsWritten(value.Syntax))
        {
            capture.Place = translation.Assignments.ReferenceOf(value);
            capture.Place = capture.Place.Kind == PlaceKind.Memory
                ? capture.Place with { Operands = [Keep(capture, 0, capture.Place.Operands[0])] }
                : capture.Place;
        }
        else if (Uses.IsWritten(value.Syntax) && value is not IFlowCaptureReferenceOperation && translation.Places.Of(value) is { } place)
        {
            capture.Place = place.Kind == PlaceKind.Register
                ? place
                : place with { Operands = [.. place.Operands.Select((operand, i) => Keep(capture, i, operand))] };
        }
        else
        {
            Keep(capture, 0, translation.Value(value));
        }
    }

    public Place PlaceOf(IFlowCaptureReferenceOperation reference)
    {
        var (capture, shape) = (Get(reference.Id), translation.ShapeOf(reference.Type));

        // The 'out' argument of an interpolated string handler defines its capture.
        if (reference.IsInitialization)
            capture.Place = Place.InMemory(shape, Keep(capture, 0, translation.Creations.Temporary(shape, Operand.None)), null);
        return capture.Place ?? (capture.Registers.Count == 0 ? Place.Nowhere(shape)
            : shape.Kind == ShapeKind.Struct ? Place.InMemory(shape, Operand.In(capture.Registers[0]), null)
            : Place.InRegister(shape, capture.Registers[0]));
    }

    public Operand? MoveNext(IInvocationOperation call)
    {
        if (call.TargetMethod.Name != "MoveNext" || EnumeratorOf(call.Instance) is not { Registers: [var sequence, var index] } capture)
            return null;
        _emitter.Move(index, _emitter.Compute(Operator.Add, Operand.In(index), Operand.Of(1), call.Syntax));
        translation.Variables.Writes.Add((index, Shape.Int32));
        var length = _emitter.Emit(Opcode.Length, capture.Sequence!, [Operand.In(sequence)]);
        return _emitter.Emit(Opcode.Compare, Shape.Int32, [Operand.In(index), length], _emitter.Site(call.Syntax, SiteTraits.LoopCondition), op: Operator.Less);
    }

    public Place? Current(IPropertyReferenceOperation property) =>
        EnumeratorOf(property.Instance) is { Registers: [var sequence, var index], Sequence.Element: var element }
        ? Place.InMemory(element, _emitter.Emit(Opcode.Element, element, [Operand.In(sequence), Operand.In(index)]),
        property.Syntax.Parent is CommonForEachStatementSyntax loop ? loop.Expression : property.Syntax, isWatched: true)
        : null;

    /// <summary>The real type of the <c>Current</c> of a sequence, which for an array is declared as <c>object</c>.</summary>
    public Shape? ElementOf(IOperation operation) => EnumeratorOf((operation as IPropertyReferenceOperation)?.Instance)?.Sequence!.Element;

    public void Leave(ControlFlowRegion region)
    {
        foreach (var id in region.CaptureIds)
        {
            if (_captures.TryGetValue(id, out var capture) && _captures.Remove(id))
                capture.Registers.ForEach(_emitter.Release);
        }
    }

    private IOperation? SequenceOf(IOperation value)
    {
        if (value is not IInvocationOperation { IsImplicit: true, TargetMethod.Name: "GetEnumerator", Instance: { } instance })
            return null;
        while (instance is IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion && !translation.ShapeOf(instance.Type).IsIndexable)
            instance = conversion.Operand;
        return translation.ShapeOf(instance.Type) is { IsIndexable: true, Rank: 1 } ? instance : null;
    }

    private Capture? EnumeratorOf(IOperation? instance) =>
        instance is IFlowCaptureReferenceOperation reference && _captures.TryGetValue(reference.Id, out var capture) && capture.Sequence is not null
            ? capture
            : null;

    private Capture Get(CaptureId id) => _captures.TryGetValue(id, out var capture) ? capture : _captures[id] = new Capture();

    private Operand Keep(Capture capture, int position, Operand value)
    {
        if (position == capture.Registers.Count)
            capture.Registers.Add(_emitter.Acquire());
        _emitter.Move(capture.Registers[position], value);
        return Operand.In(capture.Registers[position]);
    }

    private sealed class Capture
    {
        public List<int> Registers { get; } = [];

        public Place? Place { get; set; }

        public Shape? Sequence { get; set; }
    }
}
