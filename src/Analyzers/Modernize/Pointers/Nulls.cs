using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// A pointer is null for one of two reasons. It was assigned <c>null</c>, which an index spells -1; or its buffer is an
/// empty array or span. A test for null is kept only where it can mean just one of them.
/// </summary>
internal sealed class Nulls
{
    private readonly Plan _plan;
    private readonly HashSet<Pointer> _nullable;

    public Nulls(Plan plan)
    {
        _plan = plan;
        var copies = Web.AllPointers.SelectMany(target => target.Sources.SelectMany(Web.Alternatives).Select(source => (From: Holder(source), To: target)))
            .SelectMany(copy => copy.To.IsByReference && copy.From is not null ? [copy, (copy.To, copy.From)] : new[] { copy }).ToLookup(copy => copy.From, copy => copy.To);
        _nullable = Closure.Of(Web.AllPointers.Where(IsAssignedNull), pointer => copies[pointer]);
        foreach (var tested in Web.Relations.Select(Tested).OfType<ExpressionSyntax>())
            RequireOneMeaning(tested);
        foreach (var (call, operand) in plan.Groups.All.SelectMany(group => group.Operands))
            Require(!call.MindsNull || (!MayBeAssignedNull(operand.Address) && HasElements(operand.Address)), "the span overload accepts the empty input that the pointer overload rejects");
    }

    private Web Web => _plan.Web;

    private Codebase Codebase => Web.Codebase;

    /// <summary>The pointer that a relation compares with null.</summary>
    public static ExpressionSyntax? Tested(BinaryExpressionSyntax relation) => relation.Right.IsNull() ? relation.Left.Bare() : relation.Left.IsNull() ? relation.Right.Bare() : null;

    public bool MayBeAssignedNull(ExpressionSyntax expression) => Web.Alternatives(expression).Any(value => Holder(value) is { } holder && _nullable.Contains(holder));

    // Null for the parameter that names the buffer is passed as an empty span.
    private bool IsAssignedNull(Pointer pointer) => pointer.Sources.Exists(source => Web.Alternatives(source).Any(value => value.IsNull())
        && !(source.IsNull() && Grouping.IsArgument(pointer, source) && _plan.Groups.Of(pointer).Owner == pointer));

    private Pointer? Holder(ExpressionSyntax expression) => Web.WithoutCasts(expression) switch
    {
        AssignmentExpressionSyntax assignment => Holder(assignment.Left),
        InvocationExpressionSyntax call => Web.Pointers[Web.RoutineOf(call).Method],
        var other => Web.Named(other),
    };

    private void RequireOneMeaning(ExpressionSyntax tested)
    {
        var group = _plan.Groups.Of(tested);
        Require(Web.Named(tested) is not { } named || _plan.FormOf(named) is not (Form.Ref or Form.Rebound), "a span is compared with null");
        if (!MayBeAssignedNull(tested))
        {
            Require(Web.Named(tested) is not null && _plan.Origins(group).All(origin => origin.Kind switch
            {
                OriginKind.Pin => !Pins.PinsReference(origin) && (origin.Storage != StorageKind.String || origin == group.Origin),
                OriginKind.Stack => origin.ConstantLength(Codebase) > 0,
                _ => group.Owner is { IsParameter: true },
            }), "an empty span is not what was null");
            foreach (var supplier in Closure.Of([group], _plan.Suppliers))
                supplier.IsTestedForNull = true;
            return;
        }

        // Every other value that it can have must come from a buffer that is known to have elements.
        var values = Closure.Of(Web.Alternatives(tested), value => MayBeAssignedNull(value) && !HasElements(value) ? Reaching(value).SelectMany(Web.Alternatives) : []);
        Require(values.Select(Holder).OfType<Pointer>().All(holder => _plan.FormOf(holder) != Form.Rebound), "a span is compared with null");
        Require(values.All(value => value.IsNull() || MayBeAssignedNull(value) || HasElements(value)), "null may also stand for an empty array");
    }

    /// <summary>The values that an expression may repeat: the one just assigned to it, or else all that ever are.</summary>
    private IEnumerable<ExpressionSyntax> Reaching(ExpressionSyntax value)
    {
        if (Web.WithoutCasts(value) is AssignmentExpressionSyntax assignment && assignment.IsKind(SyntaxKind.SimpleAssignmentExpression))
            return [assignment.Right];
        var holder = Holder(value)!;
        var body = Codebase.BodyOf(value);
        var latest = holder.IsResult ? null : holder.Sources.Find(source => !Grouping.IsArgument(holder, source) && Guards.Dominates(source, value) && body.IsUnchanged(holder.Symbol, source, value));
        var isShared = holder.IsByReference || holder.Uses.Exists(use => use.IsAliased() || use.User() is ArgumentSyntax { RefKindKeyword.RawKind: not 0 });
        return latest is not null ? [latest] : holder.Sources.Concat(_nullable.Where(other => isShared && other.IsByReference).SelectMany(other => other.Sources));
    }

    /// <summary>Whether the pointer's buffer cannot be one that is pinned as null.</summary>
    private bool HasElements(ExpressionSyntax pointer)
    {
        var group = _plan.Groups.Of(pointer);
        return (pointer is BinaryExpressionSyntax sum && Codebase.Constant(sum.Right) > 0)
            || Guards.Before(pointer).Any(guard => guard is (BinaryExpressionSyntax test, true) && test.IsKind(SyntaxKind.LessThanExpression) && Web.Relations.Contains(test) && _plan.Groups.Of(test.Left) == group)
            || group.Accesses.Exists(access => Guards.Dominates(access, pointer))
            || (_plan.Origins(group).All(origin => HasElements(origin, origin == group.Origin ? pointer : origin.Memory))
                && Closure.Of([group], _plan.Suppliers).All(supplier => supplier.Owner?.Sources.Exists(source => source.IsNull()) != true));
    }

    private bool HasElements(Origin origin, SyntaxNode at)
    {
        if (origin.Kind != OriginKind.Pin || origin.Index is not null)
            return true;
        if (!Codebase.BodyOf(at).IsStable(origin.Memory, origin.Memory.FirstAncestorOrSelf<FixedStatementSyntax>()!))
            return false;
        var proof = new Proof(Codebase);
        return origin.Storage == StorageKind.String ? Codebase.IsNotNull(origin.Memory, at) : proof.Values.LengthOf(origin.Memory) is { } length && proof.Holds(length + -1, at);
    }
}
