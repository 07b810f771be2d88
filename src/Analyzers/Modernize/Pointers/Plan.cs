using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>What a pointer variable becomes.</summary>
internal enum Form
{
    /// <summary>An <c>int</c> that indexes the buffer of its group.</summary>
    Index,

    /// <summary>The buffer of its group. If it moves, an index is declared beside it.</summary>
    Buffer,

    /// <summary>Nothing: it was another name for the start of the buffer.</summary>
    Alias,

    /// <summary>A span of other elements over the whole buffer.</summary>
    View,

    /// <summary>A span that is pointed at one buffer after another.</summary>
    Rebound,

    /// <summary>A <c>ref</c> to the one value that it points to.</summary>
    Ref,
}

/// <summary>Decides what each pointer of a web becomes, or finds the obstacle.</summary>
internal sealed class Plan
{
    private readonly Dictionary<Pointer, Form> _forms = [];

    /// <param name="rebound">The variables that are to be spans of their own.</param>
    public Plan(Web web, HashSet<Pointer> rebound)
    {
        Web = web;
        foreach (var pointer in rebound)
            _forms[pointer] = Form.Rebound;
        foreach (var pointer in SingleTargets.Find(web))
            _forms[pointer] = Form.Ref;
        Groups = new Grouping(web, _forms.ContainsKey);
        foreach (var group in Groups.All)
            ChooseOwner(group);
        SpreadWrites();
        Nulls = new Nulls(this);
        foreach (var group in Groups.All)
            group.Pointers.Where(pointer => !_forms.ContainsKey(pointer)).ToList().ForEach(pointer => _forms[pointer] = FormOfFollower(pointer, group));
        new Terminators(this).Keep();
        new Passing(this).Choose();
    }

    public Web Web { get; }

    public Grouping Groups { get; }

    public Nulls Nulls { get; }

    private Codebase Codebase => Web.Codebase;

    public Form FormOf(Pointer pointer) => _forms.TryGetValue(pointer, out var form) ? form : Form.Index;

    /// <summary>Whether the pointer is always at the start of what its group's buffer stands for.</summary>
    public bool IsStart(ExpressionSyntax expression)
    {
        expression = Web.WithoutCasts(expression);
        if (expression.OperandOf(SyntaxKind.AddressOfExpression) is ElementAccessExpressionSyntax element && Web.OriginAt(expression) is null)
            return Codebase.Constant(element.ArgumentList.Arguments[0].Expression) == 0 && IsStart(element.Expression);
        if (Web.Named(expression) is not { } pointer)
            return expression.IsNull() || Web.OriginAt(expression) is not null || (expression is ConditionalExpressionSyntax && Web.Alternatives(expression).All(IsStart));
        return FormOf(pointer) switch
        {
            Form.Buffer => !pointer.IsReassigned && (pointer.Pin?.Index is not { } index || Codebase.Constant(index) == 0),
            var form => form != Form.Index,
        };
    }

    /// <summary>The groups that hand their buffer to this one.</summary>
    public IEnumerable<Group> Suppliers(Group group) => Groups.All.Where(supplier => supplier.Exits.Exists(exit => Groups.Of(exit.Target) == group));

    /// <summary>Every origin whose memory may be the group's buffer.</summary>
    public IEnumerable<Origin> Origins(Group group) => Closure.Of([group], Suppliers).SelectMany(supplier => supplier.Origins);

    private void ChooseOwner(Group group)
    {
        var parameters = group.Parameters;
        var own = group.Pointers.Where(_forms.ContainsKey).ToList();
        var origins = group.Origins.Select(origin => origin.Kind is OriginKind.Pin or OriginKind.Stack ? origin.Memory : (object)origin.Memory.ToString()).Distinct().Count();
        if (group.Pointers.Count + group.Accesses.Count + group.Operands.Count + group.Origins.Count == 0)
            return;
        Require(own.Count + origins + (parameters.Except(own).Any() ? 1 : 0) == 1, "a pointer moves between buffers");
        Require(parameters.Count > 0 || !group.Pointers.Exists(pointer => pointer.IsResult), "a pointer outlives its buffer");
        group.Owner = own.FirstOrDefault() ?? parameters.Find(parameter => !parameter.IsByReference)
            ?? parameters.Find(parameter => parameter.Symbol is not IParameterSymbol { RefKind: RefKind.Out }) ?? LocalOwner(group);
        Require(group.Owner is not null || parameters.Count == 0, "a pointer outlives its buffer");
        var element = group.Owner is { Pin: null } ? group.Owner.Pointee : group.Origin!.Element;
        group.Element = element.IsRaw() ? Codebase.Framework.Byte : element;
        if (group.Owner is { } owner && own.Count == 0)
            _forms[owner] = Form.Buffer;
        if (group.Owner is { } holder)
            RequireLifetime(group, holder);
    }

    private Pointer? LocalOwner(Group group)
    {
        if (group.Origin is not { } origin || (origin.Kind == OriginKind.Stack && group.Pointers.Count == 0))
            return null;
        var owner = group.Origins.Count > 1 ? null : group.Pointers.Find(pointer => pointer.Pin is not null || (pointer.Initializer is { } value && Web.OriginAt(Web.WithoutCasts(value)) is not null));
        if (origin.Kind is OriginKind.Pin or OriginKind.Stack)
            return owner ?? throw new ObstacleException("the buffer has no variable");

        // Without an owner the origin is written out at each use.
        var isRepeatable = group.Origins.TrueForAll(each => Codebase.BodyOf(each.Memory).IsFixedPlace(each.Memory, group.Pointers.Count == 0 ? each.Memory : each.Memory.Function()));
        if (owner is not null && (!owner.IsReassigned || !isRepeatable || origin.Kind == OriginKind.Variable))
            return owner;
        var isPassed = group.Exits.Exists(exit => Groups.Of(exit.Target).Pointers.Exists(pointer => pointer.IsResult));
        Require(isRepeatable || (group.Pointers.Count == 0 && !isPassed && (group.Origins.Count == 1 || Codebase.IsPure(origin.Memory))), "the buffer cannot be named twice");
        if (group.Pointers.Count > 0 && origin.Memory.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().Select(Codebase.Symbol).OfType<ILocalSymbol>().ToList() is { Count: > 0 } locals)
            locals.ForEach(local => RequireScope(group, local.DeclaringSyntaxReferences[0].GetSyntax()));
        return null;
    }

    private void RequireLifetime(Group group, Pointer owner)
    {
        if (!owner.IsParameter)
            RequireScope(group, owner.Declaration);
        if (FormOf(owner) != Form.Rebound)
            return;

        // An index means another element once the span under it has changed.
        var body = Codebase.BodyOf(owner.Declaration);
        Require(group.Pointers.TrueForAll(follower => follower == owner
            || (follower.Initializer is not null && follower.Uses.TrueForAll(use => !body.IsWrittenBetween(owner.Symbol, follower.Declaration, use)))), "an index outlives the span it belongs to");
    }

    private static void RequireScope(Group group, SyntaxNode declaration)
    {
        var scope = declaration.Ancestors().First(node => node is FixedStatementSyntax or BlockSyntax or SwitchStatementSyntax or ForStatementSyntax or CompilationUnitSyntax);
        var uses = group.Pointers.SelectMany(pointer => pointer.Uses).Where(use => use.User() is not AssignmentExpressionSyntax assignment || !assignment.Right.IsNull());
        Require(uses.All(use => scope.Contains(use) && use.SpanStart > declaration.SpanStart), "a pointer outlives its buffer");
    }

    private void SpreadWrites()
    {
        var written = Groups.All.Where(group => group.Accesses.Exists(access => Cells.IsModified(access, Codebase))
            || group.Operands.Exists(use => use.Operand.IsWritten) || (group.Owner is { } owner && FormOf(owner) == Form.Ref));
        foreach (var group in Closure.Of(written, Suppliers))
        {
            Require(group.Origin?.Storage is not (StorageKind.String or StorageKind.ReadOnlySpan), "read-only memory is written");
            group.IsWritten = true;
        }
    }

    private Form FormOfFollower(Pointer pointer, Group group)
    {
        if (pointer is not { IsReassigned: false, Initializer: { } value, Declaration.Parent.Parent: LocalDeclarationStatementSyntax { Parent: BlockSyntax } or FixedStatementSyntax }
            || value.IsNull() || value is ConditionalExpressionSyntax || !IsStart(value) || group.Owner is { IsReassigned: true })
        {
            return Form.Index;
        }

        var isOnlyIndexed = pointer.Uses.TrueForAll(use => use.User() is ExpressionSyntax access && Web.Accesses.ContainsKey(access));
        return !pointer.Pointee.Is(group.Element) && isOnlyIndexed && group.Owner is not { IsParameter: true } && (group.IsWritten || !group.Element.IsRaw()) ? Form.View : Form.Alias;
    }
}
