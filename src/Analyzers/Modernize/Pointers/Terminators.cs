using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>A pinned string ends in a <c>'\0'</c> that its indexer does not reach. Where a read of it cannot be ruled out, the rewrite supplies it.</summary>
internal sealed class Terminators(Plan plan)
{
    private const int MaxTestedReads = 2;

    private Codebase Codebase => plan.Web.Codebase;

    public void Keep()
    {
        foreach (var group in plan.Groups.All.Where(group => group.Origin?.Storage == StorageKind.String))
        {
            var reached = Closure.Of([group], from => from.Exits.Select(exit => plan.Groups.Of(exit.Target)));
            var doubtful = reached.SelectMany(each => each.Accesses).Where(access => !IsInside(access)).ToList();
            var areCallsInside = reached.SelectMany(each => each.Operands).All(use => IsInside(use.Call, use.Operand));
            if (doubtful.Count == 0 && areCallsInside)
                continue;

            // A copy costs as much as one pass over the string, so it is made only for code that loops, and not once for each pass.
            var source = group.Origin!.Memory;
            var pin = source.FirstAncestorOrSelf<FixedStatementSyntax>()!;
            var walks = reached.Count > 1 || !areCallsInside || doubtful.Exists(access => access.Ancestors().TakeWhile(node => node != pin).Any(Syntax.IsLoop));
            group.CopiesString = walks && !group.IsTestedForNull && !pin.Ancestors().Any(Syntax.IsLoop) && Codebase.Symbol(source) is not (IFieldSymbol { IsConst: false } or IPropertySymbol);
            if (group.CopiesString)
                continue;
            Require(areCallsInside && doubtful.Count <= MaxTestedReads && doubtful.TrueForAll(access => group.Accesses.Contains(access) && access is not MemberAccessExpressionSyntax
                && Codebase.IsPure(access) && Codebase.Type(access).Is(SpecialType.System_Char)), "the string's terminator may be read");
            group.TerminatorReads.UnionWith(doubtful);
        }
    }

    private bool IsInside(ExpressionSyntax access)
    {
        var pointer = plan.Web.Accesses[access];
        var proof = new Proof(Codebase, ExtentOf);
        return ExtentOf(pointer) is { } extent && proof.Holds(extent - proof.Values.Touched(access) + -1, access);
    }

    private bool IsInside(LibraryCall call, Operand operand)
    {
        var proof = new Proof(Codebase, ExtentOf);
        if (operand.Count is null || ExtentOf(operand.Address) is not { } extent || (call.Kind == CallKind.NewSpan && !call.Method.ContainingType.TypeArguments[0].Is(SpecialType.System_Char)))
            return false;
        var room = extent - proof.Values.Of(operand.Address) - (operand.Start is null ? Affine.Of(0) : proof.Values.Of(operand.Start));
        return proof.Holds(room * (call.CountsBytes ? sizeof(char) : 1) - proof.Values.Of(operand.Count), call.Node);
    }

    /// <summary>The length of the string behind a pointer to its characters. Other buffers have no terminator to lose.</summary>
    private Affine? ExtentOf(ExpressionSyntax pointer)
    {
        if (pointer.IsNull() || plan.Groups.Of(pointer).Origin is { Storage: not StorageKind.String })
            return Affine.Of(int.MaxValue);
        var group = plan.Groups.Of(pointer);
        if (group.Owner is not { } owner || plan.FormOf(owner) != Form.Buffer || !Codebase.Type(pointer).Pointee().Is(SpecialType.System_Char))
            return null;
        if (owner.IsParameter)
            return Affine.Of(new Atom(AtomKind.Length, owner.Symbol));
        var length = new Values(Codebase).LengthOf(group.Origin!.Memory);
        return length is { Terms.IsEmpty: true } || Codebase.BodyOf(pointer).IsStable(group.Origin.Memory, owner.Declaration.Parent!.Parent!) ? length : null;
    }
}
