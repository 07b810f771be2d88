using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// Chooses how a buffer reaches a callee. A span alone serves when every caller passes the start of its buffer, or when the
/// callee never looks before the pointer. Otherwise the callee gets the whole buffer and an index.
/// </summary>
internal sealed class Passing(Plan plan)
{
    private Codebase Codebase => plan.Web.Codebase;

    public void Choose()
    {
        var receivers = plan.Groups.All.Where(group => group.Owner is { } owner && (owner.IsParameter ? plan.FormOf(owner) != Form.Ref : plan.FormOf(owner) == Form.Rebound)).ToList();
        var whole = Closure.Largest(receivers, (group, others) => !group.Owner!.IsByReference && Handovers(group).All(source =>
            source.IsNull() || (plan.IsStart(source) && (others.Contains(plan.Groups.Of(source)) || !receivers.Contains(plan.Groups.Of(source))))));
        var early = Closure.Of(receivers.Where(group => Handovers(group).Any(MayBeBeforeStart)), group => group.Exits.Select(exit => plan.Groups.Of(exit.Target)));
        var forward = Closure.Largest(receivers.Except(whole).Except(early).Where(NeverLooksBack), (group, others) =>
            group.Exits.TrueForAll(exit => plan.FormOf(exit.Target) == Form.Ref || others.Contains(plan.Groups.Of(exit.Target))));
        foreach (var group in receivers)
        {
            var owner = group.Owner!;
            if (plan.FormOf(owner) == Form.Rebound)
            {
                Require(whole.Contains(group), "a span that moves between buffers would not reach back");
                continue;
            }

            var routine = plan.Web.Routines[owner.Symbol.ContainingSymbol];
            group.TakesBuffer = !(whole.Contains(group) || forward.Contains(group)) || (owner.IsReassigned && routine.Block is null);
            if (whole.Contains(group) && !group.TakesBuffer)
                group.Length = RedundantLength(group, routine);
        }

        foreach (var routine in plan.Web.Routines.Values)
            RequireRoom(routine);
    }

    private IEnumerable<ExpressionSyntax> Handovers(Group group) =>
        group.Owner!.Sources.Where(source => plan.FormOf(group.Owner) == Form.Rebound || Grouping.IsArgument(group.Owner, source)).SelectMany(Web.Alternatives);

    private bool NeverLooksBack(Group group)
    {
        var proof = new Proof(Codebase);
        return plan.FormOf(group.Owner!) == Form.Buffer && !group.IsTestedForNull && group.Pointers.Count(pointer => pointer.IsParameter || pointer.IsResult) == 1 && !group.Owner!.IsByReference
            && group.Accesses.TrueForAll(access => proof.Holds(proof.Values.Touched(access), access))
            && group.Operands.TrueForAll(use => proof.IsNotNegative(use.Operand.Address) && (use.Operand.Start is null || proof.IsNotNegative(use.Operand.Start)))
            && group.Exits.TrueForAll(exit => proof.IsNotNegative(exit.Source));
    }

    // "Sum(p - 1, n)" serves a callee that counts from one, and no slice starts there.
    private bool MayBeBeforeStart(ExpressionSyntax source)
    {
        if (source.IsNull() || plan.Nulls.MayBeAssignedNull(source))
            return !source.IsNull();
        IEnumerable<ExpressionSyntax> Inputs(ExpressionSyntax value) => plan.Web.Named(plan.Web.Root(value)) is not { } pointer ? []
            : pointer.Sources.Where(input => !Grouping.IsArgument(pointer, input)).SelectMany(Web.Alternatives).Concat(pointer.Uses.Where(use => use.IsWritten()).Select(use => use.User()).OfType<ExpressionSyntax>());
        return Closure.Of([source], Inputs).SelectMany(value => value.DescendantTokens()).Any(token => token.Kind() is SyntaxKind.MinusToken or SyntaxKind.MinusMinusToken or SyntaxKind.MinusEqualsToken)
            && !new Proof(Codebase).IsNotNegative(source);
    }

    private IParameterSymbol? RedundantLength(Group group, Routine routine)
    {
        var owner = group.Owner!;
        var body = Codebase.BodyOf(routine.Declaration);
        if (routine.Method.Parameters.ElementAtOrDefault(((IParameterSymbol)owner.Symbol).Ordinal + 1) is not { Type.SpecialType: SpecialType.System_Int32, RefKind: RefKind.None, IsOptional: false } length
            || IsOverloaded(routine) || IsDocumented(routine) || body.Inactive.Exists(token => token.Mentions(length.Name))
            || (routine.Block is null && body.Writes(length).Any()) || body.References(length).Exists(use => use.Function() != routine.Declaration))
        {
            return null;
        }

        return routine.Calls.TrueForAll(call => Web.Argument(call, owner) is var argument && !argument.IsNull()
            && IsExtent(call.ArgumentList.Arguments[length.Ordinal].Expression.Bare(), plan.Groups.Of(argument), group.Element)) ? length : null;
    }

    private bool IsExtent(ExpressionSyntax count, Group supplier, ITypeSymbol element) => supplier is { CopiesString: false, Origin: { } origin } && supplier.Element.Is(element) && origin switch
    {
        { Kind: OriginKind.Stack } => origin.ConstantLength(Codebase) is { } known && Codebase.Constant(count) == known,
        { Kind: OriginKind.Pin } => count is MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" } length && SyntaxFactory.AreEquivalent(length.Expression, origin.Memory)
            && Codebase.BodyOf(count).IsStable(origin.Memory, origin.Memory.FirstAncestorOrSelf<FixedStatementSyntax>()!),
        _ => false,
    };

    public static bool IsOverloaded(Routine routine) => Overloads(routine).Any();

    private static bool IsDocumented(Routine routine) => routine.Declaration.GetLeadingTrivia().ToFullString().Contains("<param");

    private static IEnumerable<IMethodSymbol> Overloads(Routine routine)
    {
        for (var type = routine.Method.MethodKind == MethodKind.Ordinary ? routine.Method.ContainingType : null; type is not null; type = type.BaseType)
        {
            foreach (var other in type.GetMembers(routine.Method.Name).OfType<IMethodSymbol>().Where(other => !other.Is(routine.Method)))
                yield return other;
        }
    }

    /// <summary>The new signature must not collide with an overload, take calls away from one, or outdate its documentation.</summary>
    private void RequireRoom(Routine routine)
    {
        var groups = routine.Method.Parameters.Where(plan.Web.Pointers.ContainsKey).Select(parameter => plan.Groups.Of(plan.Web.Pointers[parameter])).Distinct().ToList();
        var added = groups.Count(group => group.TakesBuffer);
        Require(added == 0 || !IsDocumented(routine) || routine.Declaration.SyntaxTree.Options.DocumentationMode != DocumentationMode.Diagnose, "a new parameter would be undocumented");
        var first = routine.Method.Parameters.First(plan.Web.Pointers.ContainsKey);
        var firstPointer = plan.Web.Pointers[first];
        var startsWithSpan = plan.FormOf(firstPointer) != Form.Ref && (plan.Groups.Of(firstPointer).Owner == firstPointer || plan.Groups.Of(firstPointer).TakesBuffer);
        foreach (var other in Overloads(routine))
        {
            var count = routine.Method.Parameters.Length + added;
            var isFlexible = other.Parameters.Concat(routine.Method.Parameters).Any(parameter => parameter.IsOptional || parameter.IsParams);
            var rival = other.Parameters.ElementAtOrDefault(first.Ordinal)?.Type;
            var isApart = rival is IArrayTypeSymbol or { SpecialType: > SpecialType.System_Void and <= SpecialType.System_String } && other.ContainingType.Is(routine.Method.ContainingType);
            Require((startsWithSpan && (isApart || (rival.Pointee() is { } pointee && !pointee.IsRaw() && !firstPointer.Pointee.IsRaw() && !pointee.Is(firstPointer.Pointee))))
                || (!isFlexible && other.Parameters.Length != count && !other.Parameters.Any(parameter => parameter.Type.IsUnsafe())), "an overload is in the way");
        }
    }
}
