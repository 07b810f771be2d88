using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Arithmetic, comparisons and conversions, on numbers, pointers and strings.</summary>
internal sealed class Operators(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;
    private readonly bool _watchesNumbers = translation.Member.Usage.PunsNumbers;

    public Operand Binary(IBinaryOperation binary)
    {
        var (first, second, kind, syntax) = (binary.LeftOperand, binary.RightOperand, binary.OperatorKind, binary.Syntax);
        var shape = translation.ShapeOf(binary.Type);
        if (first is ITypeOfOperation one && second is ITypeOfOperation other)
            return Negated(_emitter.Emit(Opcode.SameType, translation.ShapeOf(one.TypeOperand), [], other: translation.ShapeOf(other.TypeOperand)), kind);
        Operand left = translation.Value(first), right = kind == BinaryOperatorKind.And ? Mask(second) : translation.Value(second);
        if (IsUserDefined(binary.OperatorMethod) && !(IsComparison(kind) && (IsNull(first) || IsNull(second))))
            return binary.IsLifted ? _emitter.Unknown(shape, left, right) : CallOperator(binary.OperatorMethod!, [left, right], syntax);
        if (IsComparison(kind))
            return Compare(kind, left, right, translation.ShapeOf(first.Type ?? second.Type), syntax, IsNull(first) || IsNull(second));
        if (second.Type is IPointerTypeSymbol pointer)
        {
            return first.Type is IPointerTypeSymbol
                ? _emitter.Emit(Opcode.Binary, shape, [left, right],
                _emitter.Site(syntax, Uses.IsComparison(Uses.Outermost(syntax).Parent) && Traits.OfTest(syntax) != SiteTraits.LoopCondition
                ? SiteTraits.OnlyCompared
                : SiteTraits.None), translation.ShapeOf(pointer.PointedAtType), op: Operator.Subtract, isWatched: true)
                : Offset(right, left, pointer, first, syntax);
        }

        var isHash = kind == BinaryOperatorKind.Multiply && (Traits.IsHashStep(syntax, first, second) || Traits.IsHashStep(syntax, second, first));
        return Arithmetic(isHash ? Operator.Scramble : OperatorOf(kind), left, right, first.Type, second, shape, binary.IsChecked, syntax);
    }

    public Operand Compound(ICompoundAssignmentOperation compound, Operand old)
    {
        var value = compound.OperatorKind == BinaryOperatorKind.And ? Mask(compound.Value) : translation.Value(compound.Value);
        if (IsUserDefined(compound.OperatorMethod))
            return compound.IsLifted ? _emitter.Unknown(translation.ShapeOf(compound.Type), old, value)
                : CallOperator(compound.OperatorMethod!, [old, value], compound.Syntax);
        var isHash = compound.OperatorKind == BinaryOperatorKind.Multiply && Traits.IsHashStep(compound.Syntax, compound.Target, compound.Value);
        return InPlace(isHash ? Operator.Scramble
            : OperatorOf(compound.OperatorKind), old, value, compound.Type, compound.Value, compound.IsChecked, compound.Syntax);
    }

    public Operand Step(IIncrementOrDecrementOperation step, Operand old) => IsUserDefined(step.OperatorMethod)
        ? _emitter.Unknown(translation.ShapeOf(step.Type), old)
        : InPlace(step.Kind == OperationKind.Increment ? Operator.Add : Operator.Subtract, old, Operand.Of(1), step.Type, step, step.IsChecked, step.Syntax);

    public Operand Unary(IUnaryOperation unary, Shape shape)
    {
        var value = translation.Value(unary.Operand);
        if (IsUserDefined(unary.OperatorMethod) && !unary.IsLifted && unary.OperatorKind != UnaryOperatorKind.Hat)
            return CallOperator(unary.OperatorMethod!, [value], unary.Syntax);
        return (unary.OperatorKind, shape.Kind) switch
        {
            (UnaryOperatorKind.Not, ShapeKind.Boolean) => _emitter.Not(value),
            (UnaryOperatorKind.Plus, _) => value,
            (UnaryOperatorKind.Minus, ShapeKind.Integer) => _emitter.Emit(Opcode.Binary, shape, [Operand.Of(0), value], op: Operator.Subtract),

            // An 'Index' from the end is kept as its complement, as the runtime keeps it.
            (UnaryOperatorKind.BitwiseNegation or UnaryOperatorKind.Hat, ShapeKind.Integer) when !shape.IsUnsigned =>
                _emitter.Emit(Opcode.Binary, shape, [Operand.Of(-1), value], op: Operator.Subtract),
            _ => _emitter.Unknown(shape, value),
        };
    }

    public Operand Convert(IConversionOperation conversion, Shape to)
    {
        var (operand, syntax) = (conversion.Operand, conversion.Syntax);
        if (translation.Creations.Converted(operand, to) is { } created)
            return created;
        var (value, from) = (translation.Value(operand), translation.Captures.ElementOf(operand) ?? translation.ShapeOf(operand.Type));
        if (IsUserDefined(conversion.OperatorMethod) && !(from.IsSequence && to.IsSequence) && !conversion.OperatorMethod!.ContainingType.IsSystem("Index"))
        {
            var result = CallOperator(conversion.OperatorMethod, [value], syntax);
            return from.Kind == ShapeKind.Nullable || to.Kind == ShapeKind.Nullable ? _emitter.Unknown(to, value) : result;
        }

        if (from.InlineLength > 0 && to.IsSequence)
            return _emitter.Emit(Opcode.InlineSpan, from, [value]);
        if (conversion.IsTryCast || (from.Kind == ShapeKind.Struct && from != to))
            return _emitter.Emit(Opcode.Unknown, to, [value], isWatched: from.Kind != ShapeKind.Struct, flag: true);
        if (from == to || operand.Type is null)
            return value;
        var isAddress = to.Kind == ShapeKind.Pointer || to.IsNative;
        return _emitter.Emit(Opcode.Convert, to, [value], isAddress || _watchesNumbers || from.Kind == ShapeKind.Pointer || from.IsNative
            ? NumberSite(syntax)
            : null, from, conversion.IsChecked, isWatched: isAddress || _watchesNumbers);
    }

    public Operand Compare(BinaryOperatorKind kind, Operand left, Operand right, Shape shape, SyntaxNode syntax, bool isNullTest = false)
    {
        if (shape.Kind == ShapeKind.Text && !isNullTest && StringMethod("op_Equality") is { } equals)
            return Negated(translation.Invocations.Call(equals, [left, right], syntax), kind);
        var op = kind switch
        {
            BinaryOperatorKind.LessThan or BinaryOperatorKind.GreaterThan => Operator.Less,
            BinaryOperatorKind.LessThanOrEqual or BinaryOperatorKind.GreaterThanOrEqual => Operator.LessOrEqual,
            _ => Operator.Equal,
        };
        Operand[] operands = kind is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.GreaterThanOrEqual ? [right, left] : [left, right];
        return Negated(_emitter.Emit(Opcode.Compare, shape.Kind == ShapeKind.Nullable
            ? shape.Element
            : shape, operands, _emitter.Site(syntax, Traits.OfTest(syntax) | Traits.OfComparison(syntax)), op: op), kind);
    }

    public Operand Offset(Operand address, Operand count, IPointerTypeSymbol pointer, IOperation counted, SyntaxNode syntax)
    {
        return _emitter.Emit(Opcode.Offset, translation.ShapeOf(pointer).Element, [address, count],
            _emitter.Site(syntax, Traits.OfOffset(counted, pointer.PointedAtType)));
    }

    private static bool IsUserDefined(IMethodSymbol? method) =>
        method is { MethodKind: not MethodKind.BuiltinOperator, ContainingType.SpecialType: not (SpecialType.System_IntPtr or SpecialType.System_UIntPtr or SpecialType.System_String) };

    private static bool IsNull(IOperation operation) => operation.ConstantValue is { HasValue: true, Value: null }
        || (operation is IConversionOperation { OperatorMethod: null } conversion && IsNull(conversion.Operand));

    private static bool IsComparison(BinaryOperatorKind kind) => kind is >= BinaryOperatorKind.Equals and <= BinaryOperatorKind.GreaterThan;

    private static Operator OperatorOf(BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => Operator.Add,
        BinaryOperatorKind.Subtract => Operator.Subtract,
        BinaryOperatorKind.Multiply => Operator.Multiply,
        BinaryOperatorKind.Divide => Operator.Divide,
        BinaryOperatorKind.Remainder => Operator.Remainder,
        BinaryOperatorKind.And => Operator.And,
        BinaryOperatorKind.Or => Operator.Or,
        BinaryOperatorKind.ExclusiveOr => Operator.Xor,
        BinaryOperatorKind.LeftShift => Operator.ShiftLeft,
        BinaryOperatorKind.RightShift => Operator.ShiftRight,
        BinaryOperatorKind.UnsignedRightShift => Operator.ShiftRightUnsigned,
        _ => Operator.None,
    };

    private Operand Negated(Operand truth, BinaryOperatorKind kind) => kind == BinaryOperatorKind.NotEquals ? _emitter.Not(truth) : truth;

    private Operand CallOperator(IMethodSymbol method, Operand[] values, SyntaxNode syntax) => translation.Invocations.Call(
        method,
        [.. values.Select((value, i) => method.IsStatic && i < method.Parameters.Length && method.Parameters[i].RefKind != RefKind.None
            ? translation.Creations.Temporary(translation.ShapeOf(method.Parameters[i].Type), value)
            : value)],
        syntax);

    // '~7UL' is too large to track as a number, but as a mask it is -8.
    private Operand Mask(IOperation mask) =>
        mask.ConstantValue.Value is ulong bits && unchecked((long)bits) is < 0 and > int.MinValue and var signed ? Operand.Of(signed) : translation.Value(mask);

    private IMethodSymbol? StringMethod(string name) =>
        translation.Catalog.Compilation.GetSpecialType(SpecialType.System_String).GetMembers(name).OfType<IMethodSymbol>()
        .FirstOrDefault(method => method.Parameters is [{ Type.SpecialType: SpecialType.System_String }, _]);

    private Site NumberSite(SyntaxNode syntax) => _emitter.Site(syntax, _watchesNumbers ? Traits.OfReinterpretation(syntax) : SiteTraits.None);

    private Operand InPlace(Operator op, Operand old, Operand value, ITypeSymbol? type, IOperation source, bool isChecked, SyntaxNode syntax)
    {
        var shape = translation.ShapeOf(type);
        if (shape is not { Kind: ShapeKind.Integer, Bits: < 32 })
            return Arithmetic(op, old, value, type, source, shape, isChecked, syntax);
        return _emitter.Emit(Opcode.Convert, shape, [Arithmetic(op, old, value, type, source, Shape.Int32, isChecked, syntax)],
            other: Shape.Int32, flag: isChecked);
    }

    private Operand Arithmetic(Operator op, Operand left, Operand right, ITypeSymbol? leftType,
        IOperation second, Shape shape, bool isChecked, SyntaxNode syntax)
    {
        if (leftType is IPointerTypeSymbol pointer)
            return Offset(left, op == Operator.Add
                ? right
                : _emitter.Emit(Opcode.Binary, Shape.Int64, [Operand.Of(0), right], op: Operator.Subtract), pointer, second, syntax);
        if (leftType?.SpecialType == SpecialType.System_String && second.Type?.SpecialType == SpecialType.System_String && StringMethod("Concat") is { } concat)
            return translation.Invocations.Call(concat, [left, right], syntax);
        if (shape.Kind == ShapeKind.Text)
            translation.Expressions.Formats(leftType?.SpecialType != SpecialType.System_String
                ? leftType
                : (second as IConversionOperation)?.Operand.Type ?? second.Type);
        return shape.IsNumber && op != Operator.None
            ? _emitter.Emit(Opcode.Binary, shape, [left, right], NumberSite(syntax), flag: isChecked, op: op, isWatched: _watchesNumbers)
            : _emitter.Unknown(shape, left, right);
    }
}
