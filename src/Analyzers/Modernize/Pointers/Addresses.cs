using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Translates the pointer expressions of a plan into storages and offsets.</summary>
internal sealed class Addresses(Plan plan, Printer printer)
{
    public Plan Plan => plan;

    public Printer Printer => printer;

    public Naming Naming { get; } = new(plan, printer.Names);

    private Web Web => plan.Web;

    private Codebase Codebase => printer.Codebase;

    public Address Of(ExpressionSyntax expression)
    {
        expression = expression.Bare();
        var spans = new Spans(printer, expression);
        if (Web.Named(expression) is { } pointer)
            return Of(pointer, expression);
        if (Web.OriginAt(expression) is { } origin)
            return Address.Start(StorageOf(origin));
        switch (expression)
        {
            case CastExpressionSyntax cast:
                return Of(cast.Expression) with { Pointee = Codebase.Type(cast).Pointee()! };
            case BinaryExpressionSyntax sum when Web.Operand(sum) == sum.Left.Bare():
                return spans.Advance(Of(sum.Left), spans.Integer(sum.Right).Times(sum.IsKind(SyntaxKind.AddExpression) ? 1 : -1));
            case BinaryExpressionSyntax sum:
                Require(Codebase.IsPure(sum), "operands with side effects would change their order");
                return spans.Advance(Of(sum.Right), spans.Integer(sum.Left));
            case ConditionalExpressionSyntax choice:
                var any = Of(Web.Alternatives(choice).First(alternative => !alternative.IsNull()));
                return any with { Offset = OffsetIn(any.Storage.Element, choice), Pointee = Codebase.Type(choice).Pointee() ?? any.Pointee };
            case InvocationExpressionSyntax call:
                return Result(call);
            default:
                return expression.OperandOf(SyntaxKind.AddressOfExpression) is { } target ? Touched(target) : Updated(expression);
        }
    }

    public Address Of(Pointer pointer, SyntaxNode at)
    {
        var group = plan.Groups.Of(pointer);
        var name = new Code(Naming.Spelled(pointer));
        switch (plan.FormOf(pointer))
        {
            case Form.Ref:
                return Address.Start(new Storage(name, pointer.Pointee, StorageKind.Interior));
            case Form.Alias when group.Owner is { IsParameter: true } parameter:
                return Of(parameter, at) with { Pointee = pointer.Pointee };
            case Form.View:
                return Address.Start(new Storage(name, Unit(pointer.Pointee), Storage.SpanKind(!group.IsWritten)));
        }

        var start = Address.Start(StorageOf(group)) with { Pointee = pointer.Pointee };
        if (Naming.Index(pointer) is not { } index)
            return pointer.Pin?.Index is { } first ? start with { Offset = new Spans(printer, at).Integer(first) } : start;
        return (pointer.Pin is null && start.IsPunned ? new Spans(printer, at).InBytes(start) : start) with { Offset = Offset.Of(new Code(index)) };
    }

    /// <summary>The address that <c>*p</c>, <c>p[i]</c> or <c>p->f</c> touches.</summary>
    public Address Touched(ExpressionSyntax access)
    {
        var address = Of(Codebase.Dereferenced(access)!);
        var spans = new Spans(printer, access);
        return access is ElementAccessExpressionSyntax element ? spans.Advance(address, spans.Integer(element.ArgumentList.Arguments[0].Expression)) : address;
    }

    public Storage StorageOf(Group group)
    {
        if (group.Owner is not { } owner)
            return StorageOf(group.Origin!);
        if (owner.Pin is { } pin)
            return Pins.KeepsName(owner, group, Codebase) ? new Storage(new Code(Naming.Buffer(group)), pin.Element, pin.Storage) : StorageOf(pin);
        return new Storage(new Code(Naming.Buffer(group)), group.Element, Storage.SpanKind(IsReadOnly(group)));
    }

    public bool IsReadOnly(Group group) => !group.IsWritten && (group.Origin?.Kind != OriginKind.Stack || plan.FormOf(group.Owner!) == Form.Rebound);

    /// <summary>The value for an index variable or parameter.</summary>
    public Offset IndexFor(Pointer target, ExpressionSyntax value) =>
        OffsetIn(target.Pointee.Is(plan.Groups.Of(target).Element) ? target.Pointee : Codebase.Framework.Byte, value);

    /// <summary>The value for a span variable or parameter.</summary>
    public Code SpanFor(Pointer target, ExpressionSyntax value, bool isExact)
    {
        if (value.IsNull())
            return new Code(isExact ? $"{SpanType(plan.Groups.Of(target), value)}.Empty" : "default");
        if (value.Bare() is ConditionalExpressionSyntax choice && plan.FormOf(target) == Form.Rebound)
            return Choice(choice, alternative => SpanFor(target, alternative, isExact: true));
        var spans = new Spans(printer, value);
        var address = spans.View(Of(value), Unit(target.Pointee));
        return isExact ? spans.Slice(address) : spans.Rest(address);
    }

    public string SpanType(Group group, SyntaxNode at) => printer.Names.Span(group.Element, IsReadOnly(group), at);

    public ITypeSymbol Unit(ITypeSymbol pointee) => pointee.IsRaw() ? Codebase.Framework.Byte : pointee;

    /// <summary>An assignment, <c>++</c> or <c>--</c> of a pointer, done to what the pointer has become.</summary>
    public Code Update(ExpressionSyntax update)
    {
        var pointer = Web.Named(Web.Operand(update)!) ?? throw new ObstacleException("a pointer is stored");
        var assignment = update as AssignmentExpressionSyntax;
        if (plan.FormOf(pointer) == Form.Rebound)
            return new Code($"{Naming.Spelled(pointer)} = {SpanFor(pointer, assignment!.Right, isExact: false)}", Rank.Assignment);
        var index = Naming.Index(pointer);
        if (update.IsKind(SyntaxKind.SimpleAssignmentExpression))
            return new Code($"{index} = {IndexFor(pointer, assignment!.Right)}", Rank.Assignment);
        var stride = Stride(pointer, update);
        if (assignment is not null)
            return new Code($"{index} {assignment.OperatorToken} {new Spans(printer, update).Integer(assignment.Right).Times(stride)}", Rank.Assignment);
        var sign = update.AsStep()!.Value.Step > 0 ? "+" : "-";
        return stride.Constant != 1 ? new Code($"{index} {sign}= {stride}", Rank.Assignment)
            : update is PrefixUnaryExpressionSyntax ? new Code(sign + sign + index, Rank.Unary) : new Code(index + sign + sign);
    }

    /// <summary>The statement after which a wide <c>p++</c> is made, since no index steps by four inside an expression.</summary>
    public StatementSyntax? StatementToFollow(ExpressionSyntax update) =>
        update is PostfixUnaryExpressionSyntax step && Web.Named(step.Operand) is { IsByReference: false } pointer && !update.IsDiscarded() && Stride(pointer, update).Constant != 1
        && update.FirstAncestorOrSelf<StatementSyntax>() is { Parent: BlockSyntax } statement && update.IsAlwaysRunBy(statement) && pointer.Uses.Count(statement.Contains) == 1
        && (statement is ExpressionStatementSyntax || (statement is LocalDeclarationStatementSyntax local && local.Declaration.Type is PredefinedTypeSyntax))
        && !update.Ancestors().OfType<TryStatementSyntax>().Any() ? statement : null;

    private Storage StorageOf(Origin origin) => new(printer.Of(origin.Memory), origin.Element, origin.Storage) { Source = origin.Memory };

    private Offset Stride(Pointer pointer, SyntaxNode at) => pointer.Pointee.Is(plan.Groups.Of(pointer).Element) ? Offset.Of(1) : new Spans(printer, at).SizeOf(pointer.Pointee);

    private Address Updated(ExpressionSyntax update)
    {
        var pointer = Web.Named(Web.Operand(update)!);
        Require(pointer is not null && plan.FormOf(pointer) != Form.Rebound, "a span is assigned inside an expression");
        if (StatementToFollow(update) is not null)
            return Of(pointer, update);
        var value = Offset.Of(Update(update), isPure: false);
        if (update is PostfixUnaryExpressionSyntax && Stride(pointer, update) is { Constant: not 1 } stride)
            value = value.Minus(stride.Times(update.AsStep()!.Value.Step));
        return Of(pointer, update) with { Offset = value };
    }

    private Address Result(InvocationExpressionSyntax call)
    {
        var result = Web.Pointers[Web.RoutineOf(call).Method];
        var start = Address.Start(StorageOf(plan.Groups.Of(call))) with { Pointee = Codebase.Type(call).Pointee()! };
        var countsBytes = !result.Pointee.Is(plan.Groups.Of(result).Element) || result.Pointee.IsRaw();
        Require(countsBytes || !start.IsPunned, "the result counts other elements");
        return (countsBytes ? new Spans(printer, call).InBytes(start) : start) with { Offset = Offset.Of(new Code(printer.Quote(call)), isPure: false) };
    }

    private Offset OffsetIn(ITypeSymbol unit, ExpressionSyntax value)
    {
        if (value.IsNull())
            return Offset.Of(-1);
        if (value.Bare() is ConditionalExpressionSyntax choice)
            return Offset.Of(Choice(choice, alternative => OffsetIn(unit, alternative).ToCode()), Codebase.IsPure(choice));
        var address = Of(value);
        if (address.Storage.Element.Is(unit) || address.Offset.IsZero)
            return address.Offset;
        Require(unit.IsRaw() && !plan.Nulls.MayBeAssignedNull(value), "an offset in bytes may not be a whole number of elements");
        return new Spans(printer, value).InBytes(address).Offset;
    }

    private Code Choice(ConditionalExpressionSyntax choice, Func<ExpressionSyntax, Code> translate) =>
        new($"{printer.Quote(choice.Condition)} ? {translate(choice.WhenTrue).In(Rank.Or)} : {translate(choice.WhenFalse).In(Rank.Conditional)}", Rank.Conditional);
}
