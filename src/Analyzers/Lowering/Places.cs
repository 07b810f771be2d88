using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Finds the place that an expression names, and reads, writes or takes the address of it.</summary>
internal sealed class Places(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;

    /// <summary>Null if the expression is a mere value, in which case nothing has been emitted.</summary>
    public Place? Of(IOperation operation)
    {
        var shape = translation.ShapeOf(operation.Type);
        return operation switch
        {
            ILocalReferenceOperation local => translation.Variables.PlaceOf(local.Local, local.Local.Type, local.Syntax),
            IParameterReferenceOperation parameter => translation.Variables.PlaceOf(parameter.Parameter, parameter.Parameter.Type, parameter.Syntax),
            IDeclarationExpressionOperation declaration => Of(declaration.Expression),
            IDiscardOperation => Place.Nowhere(shape),
            IFlowCaptureReferenceOperation capture => translation.Captures.PlaceOf(capture),
            IInstanceReferenceOperation when shape.Kind == ShapeKind.Struct => Place.InMemory(shape, translation.Variables.Receiver, operation.Syntax),
            IFieldReferenceOperation { Field.RefKind: not RefKind.None } field =>
                Place.InMemory(shape, Read(Field(field, field.Field, Shape.Address)), field.Syntax, isWatched: true),
            IFieldReferenceOperation { Field.IsFixedSizeBuffer: false } field => Field(field, field.Field, shape),
            IPropertyReferenceOperation property => Property(property, shape),
            IInvocationOperation { TargetMethod.RefKind: not RefKind.None } call =>
                Place.InMemory(shape, translation.Invocations.Invoke(call), call.Syntax, isWatched: true),
            ISimpleAssignmentOperation { IsRef: true } assignment =>
                Place.InMemory(shape, translation.Assignments.Rebind(assignment), assignment.Syntax, isWatched: true),
            IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IInlineArrayAccessOperation => translation.Indexes.Of(operation, shape),
            { Kind: OperationKind.None } => Dereference(operation, shape),
            _ => null,
        };
    }

    /// <summary>The place of an expression that is assigned, whatever it is.</summary>
    public Place Target(IOperation operation)
    {
        if (Of(operation) is { } place)
            return place;
        translation.Value(operation);
        return Place.Nowhere(translation.ShapeOf(operation.Type));
    }

    public Operand Read(Place place) => Resolve(place) switch
    {
        { Kind: PlaceKind.Register, Operands: [var register] } => place.IsVolatile ? _emitter.Copy(register) : register,
        { Kind: PlaceKind.Memory } memory =>
            _emitter.Emit(Opcode.Load, place.Shape, memory.Operands, memory.IsWatched ? SiteOf(memory) : null, flag: memory.IsPointer),
        { Kind: PlaceKind.Property, Property: { } property } when Accessor(property, isGetter: true) is { } getter =>
            translation.Invocations.Call(getter, place.Operands, place.Syntax!),
        _ => _emitter.Unknown(place.Shape),
    };

    public void Write(Place place, Operand value)
    {
        switch (Resolve(place))
        {
            case { Kind: PlaceKind.Register, Operands: [var register] }:
                translation.Variables.Writes.Add((register.Register, place.Shape));
                _emitter.Move(register.Register, value);
                break;
            case { Kind: PlaceKind.Memory } memory:
                _emitter.Emit(Opcode.Store, place.Shape, [memory.Operands[0], value], SiteOf(memory), flag: memory.IsPointer);
                break;
            case { Kind: PlaceKind.Property, Property: { } property } when Accessor(property, isGetter: false) is { } setter:
                translation.Invocations.Call(setter, [.. place.Operands, value], place.Syntax!);
                break;
        }
    }

    /// <summary>Checks an element's indexes, once for a read and a write.</summary>
    public Place Resolve(Place place)
    {
        if (place.Kind != PlaceKind.Element)
            return place;
        return Place.InMemory(place.Shape, _emitter.Emit(Opcode.Element, place.Shape, place.Operands, SiteOf(place)), place.Syntax, isWatched: true);
    }

    /// <summary>The address of an expression, or of a copy if it has none.</summary>
    public Operand AddressOf(IOperation operation)
    {
        var place = Of(operation);
        if (place is not null && Resolve(place) is { Kind: PlaceKind.Memory } memory)
            return memory.Operands[0];
        var value = place is null ? translation.Value(operation) : Read(place);

        // Either may stand for a variable with neighbours, so a copy of it says nothing of its extent.
        return operation is IFlowCaptureReferenceOperation or IFunctionPointerInvocationOperation
            ? _emitter.Unknown(Shape.Object)
            : translation.Creations.Temporary(translation.ShapeOf(operation.Type), value);
    }

    public Place Field(IMemberReferenceOperation reference, ISymbol member, Shape shape)
    {
        var owner = reference.Instance is { } instance && translation.ShapeOf(instance.Type).Kind == ShapeKind.Struct ? Of(instance) : null;
        owner = owner is null ? null : Resolve(owner);
        Operand[] operands = member.IsStatic || reference.Instance is null
            ? []
            : [owner is null ? translation.Value(reference.Instance) : owner.Kind == PlaceKind.Memory ? owner.Operands[0] : Read(owner)];
        var address = _emitter.Emit(Opcode.FieldAddress, Shape.Address, operands, other: translation.Catalog.Fields.Of(member));
        return Place.InMemory(shape, address, reference.Syntax, owner?.IsWatched == true) with { IsPointer = owner?.IsPointer == true };
    }

    private static IMethodSymbol? Accessor(IPropertySymbol? property, bool isGetter)
    {
        while (property is not null && (isGetter ? property.GetMethod : property.SetMethod) is null)
            property = property.OverriddenProperty;
        return isGetter ? property?.GetMethod : property?.SetMethod;
    }

    private Site? SiteOf(Place place) => place.Syntax is null ? null : _emitter.Site(place.Syntax, place.IsPointer ? SiteTraits.Unchecked : SiteTraits.None);

    private Place Property(IPropertyReferenceOperation reference, Shape shape)
    {
        var property = reference.Property;
        if (translation.Captures.Current(reference) is { } current)
            return current;
        if (reference is { Instance: { } sequence, Arguments: [{ Value: { Type.SpecialType: SpecialType.System_Int32 } index }] }
            && translation.ShapeOf(property.ContainingType).IsIndexable)
        {
            return new Place(PlaceKind.Element, shape, [translation.Value(sequence), translation.Value(index)], reference.Syntax);
        }

        if (translation.Catalog.Fields.IsAutomatic(property))
            return Field(reference, property, shape);
        if (!Uses.IsWritten(reference.Syntax) && !Uses.IsReferenced(reference.Syntax) && translation.Catalog.Fields.BehindGetter(property) is { } field)
            return Field(reference, field, shape);
        var place = new Place(PlaceKind.Property, shape, translation.Invocations.Operands(property.IsStatic ? null : reference.Instance, reference.Arguments),
            reference.Syntax)
        { Property = property };
        return property.RefKind == RefKind.None ? place : Place.InMemory(shape, Read(place), reference.Syntax, isWatched: true);
    }

    // Roslyn has no operation for '*p', 'p[i]' or the receiver of 'p->x'.
    private Place? Dereference(IOperation operation, Shape shape)
    {
        var children = operation.ChildOperations.ToArray();
        if (children is not [{ Type: IPointerTypeSymbol pointer } first, ..] || !SymbolEqualityComparer.Default.Equals(pointer.PointedAtType, operation.Type))
            return null;
        var isIndexed = children.Length == 2 && operation.Syntax is ElementAccessExpressionSyntax;
        if (!isIndexed && !(children.Length == 1 && (operation.Syntax.IsKind(SyntaxKind.PointerIndirectionExpression)
            || Uses.Outermost(operation.Syntax).Parent.IsKind(SyntaxKind.PointerMemberAccessExpression))))
        {
            return null;
        }

        var address = translation.Value(first);
        if (isIndexed)
            address = translation.Operators.Offset(address, translation.Value(children[1]), pointer, children[1], operation.Syntax);
        return Place.InMemory(shape, address, operation.Syntax, isWatched: true) with { IsPointer = true };
    }
}
