using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Assignments of every form, with the pinning that a <c>fixed</c> declaration does.</summary>
internal sealed class Assignments(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;

    private Places Places => translation.Places;

    public Operand Assign(IOperation operation) => operation switch
    {
        ISimpleAssignmentOperation { IsRef: true, Parent: null or IExpressionStatementOperation } rebinding => Rebind(rebinding),
        ISimpleAssignmentOperation { IsRef: true } => Places.Read(Places.Target(operation)),
        ICompoundAssignmentOperation compound => Update(compound.Target, compound, old => translation.Operators.Compound(compound, old), isPostfix: false),
        IIncrementOrDecrementOperation step => Update(step.Target, step, old => translation.Operators.Step(step, old), step.IsPostfix),
        IDeconstructionAssignmentOperation deconstruction => Deconstruct(deconstruction),
        _ => Simple((IAssignmentOperation)operation),
    };

    /// <summary>Makes a <c>ref</c> variable refer to something else, and gives that address.</summary>
    public Operand Rebind(ISimpleAssignmentOperation assignment)
    {
        var target = ReferenceOf(assignment.Target);
        var address = Places.AddressOf(assignment.Value);
        if (assignment.Value is IInvocationOperation)
            _emitter.Emit(Opcode.Keep, Shape.Address, [address], _emitter.Site(assignment.Value.Syntax), flag: true);
        Places.Write(target, address);
        return address;
    }

    public Place ReferenceOf(IOperation target) => target switch
    {
        ILocalReferenceOperation local => translation.Variables.ReferenceOf(local.Local),
        IParameterReferenceOperation parameter => translation.Variables.ReferenceOf(parameter.Parameter),
        IFieldReferenceOperation field => Places.Field(field, field.Field, Shape.Address),
        _ => Places.Target(target),
    };

    private static IOperation Unwrapped(IOperation operation)
    {
        while (operation is IDeclarationExpressionOperation or IConversionOperation { IsImplicit: true, Operand: ITupleOperation })
            operation = operation.ChildOperations.First();
        return operation;
    }

    private Operand Simple(IAssignmentOperation assignment)
    {
        var target = Places.Target(assignment.Target);
        var value = assignment.Syntax is VariableDeclaratorSyntax { Parent.Parent: FixedStatementSyntax statement }
            ? Pin(assignment.Value, statement)
            : translation.Value(assignment.Value);
        if (assignment is { Target: ILocalReferenceOperation { Type: IPointerTypeSymbol } local, Value: IBinaryOperation })
        {
            var traits = Traits.OfPointer(local.Local.Name, assignment.Syntax, translation.Catalog.NamesIn(assignment.Syntax.SyntaxTree));
            _emitter.Emit(Opcode.Keep, target.Shape, [value], _emitter.Site(assignment.Value.Syntax, traits));
        }

        Places.Write(target, value);
        return value;
    }

    private Operand Pin(IOperation pinned, FixedStatementSyntax statement)
    {
        while (pinned is IConversionOperation { IsImplicit: true, Type: IPointerTypeSymbol } conversion)
            pinned = conversion.Operand;
        if (pinned is { Kind: OperationKind.None, ChildOperations.Count: 1 } && pinned.ChildOperations.First() is var inner
            && Uses.Outermost(inner.Syntax) == Uses.Outermost(pinned.Syntax))
        {
            pinned = inner;
        }

        var (value, shape) = (translation.Value(pinned), translation.ShapeOf(pinned.Type));
        return shape.IsSequence || shape.Kind == ShapeKind.Pointer
            ? _emitter.Emit(Opcode.Pin, Shape.Address, [value], _emitter.Site(statement))
            : _emitter.Unknown(Shape.Address);
    }

    private Operand Update(IOperation target, IOperation update, Func<Operand, Operand> compute, bool isPostfix)
    {
        var place = Places.Resolve(Places.Target(target));
        var old = Places.Read(place);
        old = isPostfix && update.Parent is not IExpressionStatementOperation ? _emitter.Copy(old) : old;
        var value = compute(old);
        Places.Write(place, value);
        return isPostfix ? old : value;
    }

    private Operand Deconstruct(IDeconstructionAssignmentOperation assignment)
    {
        List<(Place Target, Operand Value)> writes = [];
        var targets = new Queue<Place>(Leaves(assignment.Target).Select(Places.Target).ToList());
        Pair(assignment.Target, assignment.Value, targets, writes);
        writes.ForEach(write => Places.Write(write.Target, write.Value));
        return _emitter.Unknown(translation.ShapeOf(assignment.Type));
    }

    private static IEnumerable<IOperation> Leaves(IOperation target) =>
        Unwrapped(target) is ITupleOperation tuple ? tuple.Elements.SelectMany(Leaves) : [target];

    private void Pair(IOperation target, IOperation source, Queue<Place> targets, List<(Place, Operand)> writes)
    {
        if (Unwrapped(target) is ITupleOperation left && Unwrapped(source) is ITupleOperation right && left.Elements.Length == right.Elements.Length)
        {
            for (var i = 0; i < left.Elements.Length; i++)
                Pair(left.Elements[i], right.Elements[i], targets, writes);
        }
        else
        {
            Split(target, translation.Value(source), source.Type, targets, writes);
        }
    }

    private void Split(IOperation target, Operand value, ITypeSymbol? type, Queue<Place> targets, List<(Place, Operand)> writes)
    {
        if (Unwrapped(target) is not ITupleOperation tuple)
        {
            var (place, shape) = (targets.Dequeue(), translation.ShapeOf(type));
            var copy = value.IsNone ? _emitter.Unknown(place.Shape) : shape.Kind == ShapeKind.Struct
                ? translation.Creations.Temporary(shape, value)
                : _emitter.Emit(Opcode.Convert, place.Shape, [value], other: shape);
            writes.Add((place, copy));
            return;
        }

        var items = type is INamedTypeSymbol { IsTupleType: true, TupleElements: var elements }
            && elements.Length == tuple.Elements.Length && elements.Length < 8 ? elements : default;
        if (items.IsDefault)
            translation.Expressions.Formats(type);
        for (var i = 0; i < tuple.Elements.Length; i++)
        {
            var item = items.IsDefault ? null : items[i];
            Split(tuple.Elements[i], item is null ? Operand.None : Places.Read(translation.Creations.Item(value, item)), item?.Type, targets, writes);
        }
    }
}
