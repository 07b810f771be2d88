using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using ArraySafety.Numbers;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Sends each operation to the part of the lowering that knows it.</summary>
internal sealed class Expressions(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;

    public Operand Value(IOperation operation)
    {
        if (_emitter.IsFull)
            return Operand.None;
        var variable = operation switch
        {
            ILocalReferenceOperation { Local: var local } => translation.Variables.Plain(local, local.RefKind),
            IParameterReferenceOperation { Parameter: var parameter } => translation.Variables.Plain(parameter, parameter.RefKind),
            _ => null,
        };
        return variable ?? Compound(operation, translation.ShapeOf(operation.Type));
    }

    private Operand Compound(IOperation operation, Shape shape)
    {
        if (operation.ConstantValue.HasValue)
            return Constant(operation.ConstantValue.Value, shape, operation.Syntax);
        switch (operation)
        {
            case IExpressionStatementOperation statement:
                return Value(statement.Operation);
            case IFlowCaptureOperation capture:
                translation.Captures.Define(capture);
                return Operand.None;
            case IReturnOperation { ReturnedValue: { } yielded }:
                Value(yielded);
                return _emitter.Emit(Opcode.Yield, Shape.Void, []);
            case IAwaitOperation { Operation: var task } when ModelledCall(task) is { } call:
                var result = translation.Invocations.Invoke(call);
                _emitter.Emit(Opcode.Yield, Shape.Void, []);
                return result;
            case IAssignmentOperation or IIncrementOrDecrementOperation:
                return translation.Assignments.Assign(operation);
            case IBinaryOperation binary:
                return translation.Operators.Binary(binary);
            case IUnaryOperation unary:
                return translation.Operators.Unary(unary, shape);
            case IConversionOperation conversion:
                return translation.Operators.Convert(conversion, shape);
            case IInvocationOperation { Type.Name: "Task" or "ValueTask" } pending:
                translation.Invocations.Invoke(pending);
                return _emitter.Unknown(shape);
            case IInvocationOperation { TargetMethod.RefKind: RefKind.None } call:
                return translation.Invocations.Invoke(call);
            case IIsPatternOperation pattern:
                return translation.Patterns.Value(pattern);
            case IIsNullOperation test:
                return _emitter.Emit(Opcode.IsNull, translation.ShapeOf(test.Operand.Type), [Value(test.Operand)]);
            case IAddressOfOperation { Reference: IFieldReferenceOperation { Field.IsFixedSizeBuffer: true } buffer }:
                return Value(buffer);
            case IAddressOfOperation { Reference: not IMethodReferenceOperation } address:
                return _emitter.Emit(Opcode.Offset, shape.Element,
                    [translation.Places.AddressOf(address.Reference), Operand.Of(0)], _emitter.Site(address.Syntax));
            case ISizeOfOperation size:
                return _emitter.Emit(Opcode.SizeOf, translation.ShapeOf(size.TypeOperand), []);
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                return translation.Variables.Receiver;
            case IFieldReferenceOperation { Field.IsFixedSizeBuffer: true } buffer:
                return translation.Places.Field(buffer, buffer.Field, shape).Operands[0];
            case IFieldReferenceOperation { Field: { IsStatic: true, Name: "Empty" or "Zero", ContainingType.SpecialType: not SpecialType.None } } when shape.Kind != ShapeKind.Struct:
                return Constant(shape.Kind == ShapeKind.Text ? "" : 0, shape, operation.Syntax);
            case IPropertyReferenceOperation { Property.Name: "Length" or "Count" or "LongLength", Instance: { } instance } count
                when translation.ShapeOf(count.Property.ContainingType.SpecialType == SpecialType.System_Array
                    ? instance.Type
                    : count.Property.ContainingType) is { IsIndexable: true } sequence
                    && (translation.ShapeOf(instance.Type).IsIndexable || count.Property.ContainingType.TypeKind == TypeKind.Class):
                return _emitter.Emit(Opcode.Length, sequence, [Value(instance)],
                    Traits.OfLengthTest(operation.Syntax.Parent) is not SiteTraits.None and var traits
                    ? _emitter.Site(operation.Syntax.Parent!, traits)
                    : null);
            default:
                return translation.Creations.Create(operation, shape) ?? translation.Indexes.Slice(operation, shape)
                    ?? (translation.Places.Of(operation) is { } place ? translation.Places.Read(place) : Other(operation, shape));
        }
    }

    public Operand Constant(object? constant, Shape shape, SyntaxNode syntax) => constant switch
    {
        null => _emitter.Emit(Opcode.Null, shape, []),
        string text => translation.Creations.Text(text, shape, syntax),

        // A floating-point value is only ever told apart from others, so any token for it will do.
        float or double => Operand.Of(constant.GetHashCode()),
        _ => SymbolFacts.AsInteger(constant) is > -Linear.Largest and < Linear.Largest and var value && (value >= 0 || constant is not ulong)
            ? Operand.Of(value)
            : _emitter.Unknown(shape),
    };

    /// <summary>Notes that a value is turned into text or taken apart, which may run code of its own. Only a proof minds.</summary>
    public void Formats(ITypeSymbol? type)
    {
        if (translation.ShapeOf(type).Kind is ShapeKind.Object or ShapeKind.Struct or ShapeKind.TypeParameter)
            _emitter.Emit(Opcode.Yield, Shape.Void, [], flag: true);
    }

    /// <summary>The library call behind an awaited task. Its model gives the task's result.</summary>
    private IInvocationOperation? ModelledCall(IOperation task) => task is not IInvocationOperation call ? null
        : call is { TargetMethod.Name: "ConfigureAwait", Instance: { } inner } ? ModelledCall(inner)
        : translation.Catalog.Callees.ModelOf(call.TargetMethod) is null ? null : call;

    /// <summary>An operation with no lowering of its own: its children run, and then it may do anything.</summary>
    private Operand Other(IOperation operation, Shape shape)
    {
        List<Operand> inputs = [];
        foreach (var child in operation.ChildOperations)
            inputs.Add(Value(child));
        var isHarmless = operation is IInterpolatedStringOperation or IInterpolatedStringContentOperation
            or IIsTypeOperation or ITypeOfOperation or IDelegateCreationOperation
            or IFlowAnonymousFunctionOperation or IMethodReferenceOperation or IAnonymousObjectCreationOperation or ICaughtExceptionOperation or IRangeOperation
            or ITupleBinaryOperation or IInstanceReferenceOperation or IEmptyOperation or IArrayInitializerOperation || operation.Syntax is SpreadElementSyntax;
        if (operation is IArgumentOperation argument)
            return argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out ? translation.Places.AddressOf(argument.Value) : inputs[0];
        if (!isHarmless)
            _emitter.Emit(Opcode.Yield, Shape.Void, [.. inputs]);
        if (operation is IInterpolationOperation hole)
            Formats(hole.Expression.Type);
        return _emitter.Emit(Opcode.Unknown, shape, [.. inputs], flag: !isHarmless,
            isWatched: operation is IMethodReferenceOperation or IAnonymousObjectCreationOperation);
    }
}
