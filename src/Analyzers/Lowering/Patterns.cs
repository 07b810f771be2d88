using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Conditions, and the patterns in them, which a flow graph leaves whole.</summary>
internal sealed class Patterns(Translation translation)
{
    /// <summary>A longer chain of <c>or</c> would only multiply paths.</summary>
    private const int MaxAlternatives = 6;

    private readonly Emitter _emitter = translation.Emitter;

    public void Branch(IOperation condition, Block whenTrue, Block whenFalse)
    {
        if (condition is IIsPatternOperation test)
        {
            Match(test.Pattern, _emitter.Copy(translation.Value(test.Value)), whenFalse);
            _emitter.Jump(whenTrue);
        }
        else if (condition is IIsTypeOperation { IsNegated: false } type)
        {
            RequireType(translation.Value(type.ValueOperand), translation.ShapeOf(type.TypeOperand), type.Syntax, whenFalse);
            _emitter.Jump(whenTrue);
        }
        else
        {
            _emitter.Branch(translation.Value(condition), condition.Syntax, whenTrue, whenFalse);
        }
    }

    public Operand Value(IIsPatternOperation test)
    {
        var (truth, whenTrue, whenFalse, after) = (_emitter.Temporary(), _emitter.NewBlock(), _emitter.NewBlock(), _emitter.NewBlock());
        Branch(test, whenTrue, whenFalse);
        foreach (var block in (Block[])[whenTrue, whenFalse])
        {
            _emitter.Current = block;
            _emitter.Move(truth, Operand.Of(block == whenTrue ? 1 : 0));
            _emitter.Jump(after);
        }

        _emitter.Current = after;
        return Operand.In(truth);
    }

    private static int Alternatives(IPatternOperation pattern) =>
        pattern is IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.Or } either
            ? Alternatives(either.LeftPattern) + Alternatives(either.RightPattern)
            : 1;

    /// <summary>Goes on where the value matches.</summary>
    private void Match(IPatternOperation pattern, Operand value, Block failed)
    {
        var (shape, syntax) = (translation.ShapeOf(pattern.InputType), pattern.Syntax);
        switch (pattern)
        {
            case IDiscardPatternOperation:
                break;
            case IConstantPatternOperation { Value: var constant } when constant.ConstantValue is { HasValue: true, Value: null }
                || shape.IsNumber || shape.Kind is ShapeKind.Text or ShapeKind.Nullable:
                _emitter.Require(translation.Operators.Compare(BinaryOperatorKind.Equals, value,
                    translation.Value(constant), shape, syntax, constant.ConstantValue.Value is null), syntax, failed);
                break;
            case IRelationalPatternOperation relation when shape.IsNumber || shape.Kind == ShapeKind.Nullable:
                _emitter.Require(translation.Operators.Compare(relation.OperatorKind, value, translation.Value(relation.Value), shape, syntax), syntax, failed);
                break;
            case INegatedPatternOperation negated:
                Either(negated.Pattern, value, failed, out var unmatched);
                _emitter.Current = unmatched;
                break;
            case IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both:
                Match(both.LeftPattern, value, failed);
                Match(both.RightPattern, Narrowed(value, shape, both.LeftPattern.NarrowedType), failed);
                break;
            case IBinaryPatternOperation either when Alternatives(either) <= MaxAlternatives:
                var matched = _emitter.NewBlock();
                Either(either.LeftPattern, value, matched, out var second);
                _emitter.Current = second;
                Match(either.RightPattern, value, failed);
                _emitter.Jump(matched);
                _emitter.Current = matched;
                break;
            case IDeclarationPatternOperation declaration:
                Declare(declaration.DeclaredSymbol, declaration.MatchesNull ? value : OfType(pattern, value, failed));
                break;
            case ITypePatternOperation:
                OfType(pattern, value, failed);
                break;
            case IRecursivePatternOperation recursive:
                Recursive(recursive, OfType(pattern, value, failed), failed);
                break;
            case IListPatternOperation list when translation.ShapeOf(list.NarrowedType).IsIndexable:
                List(list, OfType(pattern, value, failed), failed);
                break;
            default:
                _emitter.Require(_emitter.Unknown(Shape.Boolean, value), syntax, failed);
                DeclareUnknown(pattern);
                break;
        }
    }

    private void Either(IPatternOperation pattern, Operand value, Block matched, out Block unmatched)
    {
        Match(pattern, value, unmatched = _emitter.NewBlock());
        _emitter.Jump(matched);
    }

    private Operand Narrowed(Operand value, Shape from, ITypeSymbol type) =>
        translation.ShapeOf(type) is var to && to != from ? _emitter.Emit(Opcode.Convert, to, [value], other: from) : value;

    private Operand OfType(IPatternOperation pattern, Operand value, Block failed)
    {
        var (from, to) = (translation.ShapeOf(pattern.InputType), translation.ShapeOf(pattern.NarrowedType));
        if (!pattern.InputType.IsValueType || from.Kind == ShapeKind.Nullable)
            _emitter.Require(_emitter.Not(_emitter.Emit(Opcode.IsNull, from, [value])), pattern.Syntax, failed);
        if (from != to && from.Kind != ShapeKind.Nullable)
            RequireType(value, to, pattern.Syntax, failed);
        return Narrowed(value, from, pattern.NarrowedType);
    }

    private void RequireType(Operand value, Shape type, SyntaxNode syntax, Block failed)
    {
        _emitter.Require(_emitter.Unknown(Shape.Boolean, value), syntax, failed);
        if (type.Excludes is not null)
            _emitter.Emit(Opcode.Narrow, type, [value]);
    }

    private void Declare(ISymbol? variable, Operand value)
    {
        if (variable is ILocalSymbol local)
            translation.Places.Write(translation.Variables.PlaceOf(local, local.Type, null), value.IsNone
                ? _emitter.Unknown(translation.ShapeOf(local.Type))
                : value);
    }

    private void DeclareUnknown(IOperation pattern)
    {
        foreach (var part in pattern.DescendantsAndSelf())
            Declare((part as IDeclarationPatternOperation)?.DeclaredSymbol ?? (part as IRecursivePatternOperation)?.DeclaredSymbol
                ?? (part as IListPatternOperation)?.DeclaredSymbol, Operand.None);
    }

    private void Recursive(IRecursivePatternOperation pattern, Operand value, Block failed)
    {
        var shape = translation.ShapeOf(pattern.NarrowedType);
        var items = pattern.NarrowedType is INamedTypeSymbol { IsTupleType: true, TupleElements: { Length: < 8 } elements }
            && elements.Length == pattern.DeconstructionSubpatterns.Length ? elements : default;
        for (var i = 0; i < pattern.DeconstructionSubpatterns.Length; i++)
        {
            var part = pattern.DeconstructionSubpatterns[i];
            Match(part, items.IsDefault
                ? _emitter.Unknown(translation.ShapeOf(part.InputType), value)
                : translation.Places.Read(translation.Creations.Item(value, items[i])), failed);
        }

        foreach (var part in pattern.PropertySubpatterns)
            Match(part.Pattern, MemberOf(value, shape, part), failed);
        Declare(pattern.DeclaredSymbol, value);
    }

    private Operand MemberOf(Operand value, Shape shape, IPropertySubpatternOperation part)
    {
        var (member, type) = ((part.Member as IMemberReferenceOperation)?.Member, translation.ShapeOf(part.Pattern.InputType));
        if (shape.IsIndexable && member?.Name is "Length" or "Count")
            return _emitter.Emit(Opcode.Length, shape, [value]);
        if (member is IFieldSymbol || (member is IPropertySymbol automatic && translation.Catalog.Fields.IsAutomatic(automatic)))
            return _emitter.Emit(Opcode.Load, type, [_emitter.Emit(Opcode.FieldAddress, Shape.Address, [value], other: translation.Catalog.Fields.Of(member))]);
        return member is IPropertySymbol { GetMethod: { } getter, RefKind: RefKind.None }
            ? translation.Invocations.Call(getter, [value], part.Syntax)
            : _emitter.Unknown(type, value);
    }

    private void List(IListPatternOperation pattern, Operand value, Block failed)
    {
        var (shape, syntax) = (translation.ShapeOf(pattern.NarrowedType), pattern.Syntax);
        var slice = pattern.Patterns.OfType<ISlicePatternOperation>().FirstOrDefault();
        var length = _emitter.Emit(Opcode.Length, shape, [value]);
        var kind = slice is null ? BinaryOperatorKind.Equals : BinaryOperatorKind.GreaterThanOrEqual;
        _emitter.Require(translation.Operators.Compare(kind, length, Operand.Of(pattern.Patterns.Length - (slice is null ? 0 : 1)), Shape.Int32, syntax),
            syntax, failed);
        var isFromEnd = false;
        for (var i = 0; i < pattern.Patterns.Length; i++)
        {
            var part = pattern.Patterns[i];
            isFromEnd |= part == slice;
            var index = isFromEnd ? _emitter.Compute(Operator.Subtract, length, Operand.Of(pattern.Patterns.Length - i), syntax) : Operand.Of(i);
            if (part != slice)
                Match(part, _emitter.Emit(Opcode.Load, shape.Element, [_emitter.Emit(Opcode.Element, shape.Element, [value, index])]), failed);
            else if (slice.Pattern is { } rest)
                Match(rest, _emitter.Unknown(translation.ShapeOf(rest.InputType), value), failed);
        }

        Declare(pattern.DeclaredSymbol, value);
    }
}
