using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Decides which calls are worth running. Most of a search's time goes into callees, and few of them change its result.</summary>
internal static class Following
{
    private const int MaxDepth = 4;
    private const int MaxSize = 700;

    // In characters of source, which are known before a body is bound.
    private const int TinyText = 100;
    private const int SmallText = 320;
    private const int MediumText = 1000;
    private const int LargeText = 2500;

    /// <summary>Null if the callee is to be taken as unseen.</summary>
    public static Procedure? BodyOf(World world, State state, Callee callee, Value[] arguments)
    {
        if (callee.Body is null || world.Frame.Depth >= MaxDepth || world.Budget.IsSpent)
            return null;
        var allowed = world.IsProof ? AllowanceInProof(world, callee) : Allowance(world, state, callee, arguments);
        if (callee.TextLength > allowed || callee.Body(world.Budget.Cancellation) is not { Size: <= MaxSize, IsIrreducible: false } body
            || (body.HasLoops && allowed < MediumText && !world.IsProof))
        {
            return null;
        }

        for (var frame = world.Frame; frame is not null; frame = frame.Caller)
        {
            if (frame.Procedure.Identity == body.Identity)
                return null;
        }

        return body;
    }

    /// <summary>A proof follows what can give it a fact. Strict mode, where each lost fact is a warning, goes further.</summary>
    private static int AllowanceInProof(World world, Callee callee)
    {
        if (world.Budget.IsLow)
            return TinyText / 2;
        if (world.IsStrict && world.Frame.Depth < 2 && (callee.Result.IsIndexable || Array.Exists(callee.Parameters, parameter =>
            parameter is { Passing: Passing.Ref or Passing.Out, Shape: { IsIndexable: true } or { Kind: ShapeKind.Integer } })))
        {
            return world.Frame.Depth == 0 ? LargeText : MediumText;
        }

        var isTelling = callee.Result.IsIndexable || callee.Result.Kind is ShapeKind.Integer or ShapeKind.Boolean || callee.MayValidate;
        return world.Frame.Depth == 0 && isTelling ? MediumText : world.Frame.Depth < 2 ? SmallText : TinyText;
    }

    /// <summary>The more a caller knows that the callee, analyzed alone, does not, the longer a callee it follows.</summary>
    private static int Allowance(World world, State state, Callee callee, Value[] arguments)
    {
        if (world.Budget.IsScant)
            return callee.Name.StartsWith("get_", StringComparison.Ordinal) ? TinyText / 2 : 0;
        var allowed = !Matters(world, state, callee, arguments) ? 0 : world.Frame.Depth == 0 && !world.Budget.IsLow ? SmallText : TinyText;
        for (var i = 0; i < arguments.Length && !world.Budget.IsLow; i++)
        {
            if (arguments[i].View is { Region: { Extent: { } extent } region } view
                && (region.Kind != StorageKind.Variable || (view.IsLoose && (view.Recast is not null || region.Element?.Kind != ShapeKind.Struct))))
            {
                if ((region.IsSizedInView || extent.IsConstant || view.IsLoose)
                    && (region.Element != Shape.Char || region.Kind != StorageKind.Literal || callee.Result.Kind != ShapeKind.Void))
                    allowed = Math.Max(allowed, world.Frame.Depth == 0 && region.Kind != StorageKind.Literal ? LargeText : MediumText);
                else if (world.Frame.Depth < 2 && (extent.Origin.IsFree() || IsGuarded(state, extent)))
                    allowed = Math.Max(allowed, MediumText);
            }
            else if (arguments[i].Number is { } number && callee.Parameters[i].Shape.Kind == ShapeKind.Integer && number.Origin.IsFree())
            {
                allowed = Math.Max(allowed, world.Frame.Depth > 0 ? TinyText : number.IsConstant && !callee.HasAccesses() ? SmallText : MediumText);
            }
        }

        return allowed;
    }

    /// <summary>Whether the callee can give a number or a buffer, test one, or move one that the path knows.</summary>
    private static bool Matters(World world, State state, Callee callee, Value[] arguments)
    {
        var result = world.Resolve(callee.Result);
        if (callee.ReturnsRef || result.IsSequence || result.Kind is ShapeKind.Pointer or ShapeKind.List
            || (result.Kind == ShapeKind.Integer && !result.IsEnum) || (result.Kind == ShapeKind.Boolean && arguments.Length == 1))
        {
            return true;
        }

        for (var i = 0; i < arguments.Length; i++)
        {
            if (arguments[i].View is { } view ? view.Region.Kind is not (StorageKind.Object or StorageKind.Literal or StorageKind.Null)
                || HasNumbers(state, view.Region) : callee.Parameters[i].Shape is { IsEnum: false, Kind: ShapeKind.Integer or ShapeKind.Boolean })
            {
                return true;
            }
        }

        return callee.Name == ".ctor" || arguments.Length == 0 || Array.Exists(state.Cells, cell => cell.Field is { IsSharedVariable: true });
    }

    private static bool HasNumbers(State state, Region owner) => Array.Exists(state.Cells, cell => cell.Region.Parent == owner
        && cell is { Shape.Kind: ShapeKind.List } or { Field.IsStable: false, Shape.Kind: not (ShapeKind.Object or ShapeKind.Boolean) });

    private static bool IsGuarded(State state, Linear length)
    {
        for (var fact = state.Facts; !fact.IsEmpty; fact = fact.Older)
        {
            if (fact.Basis == Basis.Guard && length.Symbols is [var symbol] && fact.Expression.CoefficientOf(symbol) > 0)
                return true;
        }

        return false;
    }
}
