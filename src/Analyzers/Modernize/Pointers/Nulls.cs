using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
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
        var copies = Web.Pointers.Values.SelectMany(target => target.Sources.SelectMany(Web.Alternatives).Select(source => (From: Holder(source), To: target)))
            .SelectMany(copy => copy.To.IsByReference && copy.From is not null ? [copy, (copy.To, copy.From)] : new[] { copy }).ToLookup(copy => copy.From, copy => copy.To);
        _nullable = Closure.Of(Web.Pointers.Values.Where(IsAssignedNull), pointer => copies[pointer]);
        foreach (var tested in Web.Relations.Select(Tested).OfType<ExpressionSyntax>())
            RequireOneMeaning(tested);
        foreach (var (call, operand) in plan.Groups.All.SelectMany(group => group.Operands))
            Require(!call.MindsNull || IsNeverNull(operand.Address), "the span overload accepts the empty input that the pointer overload rejects");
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
        if (!MayBeAssignedNull(tested))
        {
            Require(Web.Named(tested) is not null && _plan.Origins(group).All(origin => origin.Kind == OriginKind.Pin && !Pins.PinsReference(origin)
                && (origin.Storage != StorageKind.String || origin == group.Origin)), "an empty span is not what was null");
            foreach (var supplier in Closure.Of([group], _plan.Suppliers))
                supplier.IsTestedForNull = true;
            return;
        }

        // Every other value that it can have must come from a buffer that is known to have elements.
        var holders = Closure.Of(Web.Alternatives(tested).Select(Holder).OfType<Pointer>(), pointer => pointer.Sources.SelectMany(Web.Alternatives).Select(Holder).OfType<Pointer>().Where(_nullable.Contains));
        Require(holders.All(holder => _plan.FormOf(holder) != Form.Rebound && holder.Initializer is not StackAllocArrayCreationExpressionSyntax), "a span is compared with null");
        var values = holders.Concat(_nullable.Where(pointer => pointer.IsByReference)).SelectMany(holder => holder.Sources).SelectMany(Web.Alternatives);
        Require(values.All(value => value.IsNull() || MayBeAssignedNull(value) || IsNeverNull(value)), "null may also stand for an empty array");
    }

    private bool IsNeverNull(ExpressionSyntax pointer)
    {
        var group = _plan.Groups.Of(pointer);
        if (MayBeAssignedNull(pointer))
            return false;
        return (pointer is BinaryExpressionSyntax sum && Codebase.Constant(sum.Right) > 0)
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
