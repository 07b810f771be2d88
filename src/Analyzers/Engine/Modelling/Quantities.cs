using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine.Modelling;

/// <summary>The functions of the model notation that give sizes, counts and other numbers.</summary>
internal static class Quantities
{
    /// <summary>No number, date or identifier fills a buffer of this many characters.</summary>
    private const int RoomyBuffer = 40;

    /// <summary>Null if the function is not one of these.</summary>
    public static Value? Evaluate(Scope scope, Formula formula, Shape expected)
    {
        var (world, parts) = (scope.World, formula.Arguments);
        return formula.Name switch
        {
            "size" => world.SizeOf(scope.BufferOf(parts[0]).Element),
            "sizeOf" => world.SizeOf(scope.ShapeOf(parts[0])),
            "sizeT" => scope.Machine.Conversions.SizeOf(scope.Callee.TypeArguments[0]),
            "strideT" => world.SizeOf(scope.Callee.TypeArguments[0]),
            "width" => world.SizeOf(scope.Callee.Result),
            "owner" => world.SizeOf(scope.Callee.Owner!),
            "offset" => scope.BufferOf(parts[0]) is { View: { Region.Kind: StorageKind.Array } segment, Element: var element }
                && world.Terms.Over(segment.Offset, world.SizeOf(element)) is { } offset
                ? offset
                : world.Remember(("offset", scope.View(parts[0]).Region, scope.View(parts[0]).Offset), () => world.FreshLength(Origin.Hidden)),
            "pointerSize" => (Linear)world.PointerSize,
            "any" or "some" => Between(scope, scope.Number(parts[0]), parts.Length > 1 ? scope.Number(parts[1]) : null, isEvidence: formula.Name == "any"),
            "upTo" => UpTo(scope, scope.Number(parts[0]), Origin.Result),

            // A search follows the usual execution, in which a pool or a list has room to spare.
            "atLeast" => scope.Number(parts[0]) + world.Terms.Fresh(world.IsProof ? 0 : 1, World.MaxLength, Origin.Result).Value,
            "roomFor" => world.IsProof ? world.FreshLength(Origin.Hidden) : scope.Number(parts[0]) * 3 + 3,
            "encoded" => Encoded(scope, scope.BufferOf(parts[0]), parts.Length > 1 ? scope.LengthOf(scope.View(parts[1])) : null),
            "formatted" => Formatted(scope, scope.LengthOf(scope.View(parts[0]))),
            "decoded" => Decoded(scope, scope.View(parts[0]), expected),
            "hash" => world.Fresh(Shape.Int32, Origin.Hash),
            "outside" => parts.Length == 2
                ? world.Terms.Fresh(scope.Number(parts[0]).Constant, scope.Number(parts[1]).Constant, Origin.Outside).Value
                : Outside(scope, expected),
            "within" => Within(scope, scope.Number(parts[0]), scope.Number(parts[1]), scope.Number(parts[2])),
            "unwrap" => Unwrap(scope, scope.Evaluate(parts[0], expected), expected),
            "hasValue" => 1 - scope.Machine.Conditions.IsNull(scope.Evaluate(parts[0], expected), Shape.Object),
            "distance" => scope.Machine.Arithmetic.Distance(scope.State, scope.View(parts[0]), scope.View(parts[1]), Linear.One, null)
                ?? world.Fresh(expected, Origin.Hidden),
            "order" => (scope.View(parts[0]), scope.View(parts[1])) is var (left, right) && left.Region == right.Region
                ? left.Offset - right.Offset
                : world.Terms.Fresh(Origin.Hidden).Value,
            _ => (Value?)null,
        };
    }

    public static Linear Between(Scope scope, Linear low, Linear? high, bool isEvidence)
    {
        var symbol = scope.World.Terms.Fresh(Math.Max(low.Lower, -Linear.Unbounded), high?.Upper ?? World.MaxLength, isEvidence
            ? Origin.Result.Worst(scope.Condition.Origin)
            : Origin.Hidden);
        var basis = isEvidence ? Basis.Range : Basis.Assumed;
        var cause = isEvidence ? scope.World.Blame(scope.State, scope.Site) : null;
        scope.HasFailed |= high is not null && !scope.World.Assume(scope.State, high - low);
        scope.State.Facts = scope.State.Facts.With(symbol.Value - low, basis, cause).With(high is null ? Linear.Zero : high - symbol.Value, basis, cause);
        return symbol.Value;
    }

    private static Linear Within(Scope scope, Linear value, Linear low, Linear high) => scope.Machine.Conditions.Both(
        scope.Machine.Conditions.Relate(Operator.LessOrEqual, value - low, scope.Site),
            scope.Machine.Conditions.Relate(Operator.LessOrEqual, high - value, scope.Site));

    private static Value Unwrap(Scope scope, Value nullable, Shape expected) =>
        nullable.View is not { } view || (expected.Kind == ShapeKind.Struct && view.Region.Kind != StorageKind.Null) ? nullable
        : view.Region.Kind == StorageKind.Null ? scope.World.Fresh(expected, Origin.Blurred)
        : scope.World.Remember(("unwrap", view.Region), () => scope.World.Fresh(expected, view.Region.Origin));

    private static Value Outside(Scope scope, Shape expected)
    {
        var value = scope.World.Fresh(expected, Origin.Outside);
        if (value.View is { } view)
            scope.State.Mark(view.Region, Marks.Outside);
        return value;
    }

    private static Value Decoded(Scope scope, View source, Shape expected)
    {
        var value = scope.World.Fresh(expected, scope.ContentsOf(source));
        if (value.Number?.AsSymbol is { } symbol)
            (symbol.Role, symbol.IsDecoded) = (SymbolRole.Data, true);
        return value;
    }

    /// <summary>The count that an encoding gives for a source, which is the same when it is counted and when it is converted.</summary>
    private static Linear Encoded(Scope scope, Buffer source, Linear? room)
    {
        var (world, length) = (scope.World, scope.LengthOf(source.View));
        if (world.IsProof)
            return Between(scope, Linear.Zero, room, isEvidence: false);

        // A buffer of one or two bytes for each character is exact for the encoding that its author chose.
        var isExact = source.View.Region.Kind == StorageKind.Literal || length.IsConstant
            || room?.IsParallelTo(length) == true || room?.IsParallelTo(length * 2) == true;
        var count = world.Remember(("encoded", source.View.Region, source.View.Offset, length), () => world.FreshLength(isExact ? Origin.Hidden
            : length.Origin == Origin.Blurred ? Origin.Hidden : length.Origin.IsFree() ? length.Origin : room is null ? Origin.Hidden : Origin.Result)).Number!;
        if (source.Element == Shape.Char)
            scope.Assume(count - length);
        if (room is not null)
            scope.Assume(room - count);
        return count;
    }

    /// <summary>The count that a <c>TryFormat</c> writes. With a format, it may be meant to fill the buffer exactly.</summary>
    private static Linear Formatted(Scope scope, Linear room)
    {
        var isPlainNumber = scope.Callee.Parameters[0].Shape.IsNumber && scope.Arguments is [_, _, _, { View.Length.IsZero: true }, ..];
        var isShorter = room.AsConstant >= (isPlainNumber ? 8 : RoomyBuffer)
            && (!scope.Callee.Parameters[0].Shape.IsReadOnly || scope.Arguments[0].View?.Length?.IsConstant != true);
        return UpTo(scope, room, isShorter ? Origin.Result : Origin.Hidden);
    }

    private static Linear UpTo(Scope scope, Linear room, Origin origin)
    {
        var count = scope.World.FreshLength(origin);
        scope.Assume(room - count);
        return count;
    }
}
