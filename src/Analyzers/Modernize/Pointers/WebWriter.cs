using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Gives a printer the replacements that carry out a plan.</summary>
internal sealed class WebWriter(Plan plan, Printer printer)
{
    private readonly Addresses _addresses = new(plan, printer);

    private Web Web => plan.Web;

    public void Write()
    {
        new Declarations(_addresses).Register();
        foreach (var routine in Web.Routines.Values)
            new Signatures(_addresses, routine).Register();
        foreach (var field in Web.Fields.OrderBy(field => field.Locations[0].SourceSpan.Start))
            InlineArrays.Register(field, printer);

        // "s.Buffer[i]" reads as it did, but its file has to count as changed for its "unsafe" to go.
        foreach (var name in Web.Origins.Values.Where(origin => origin.Kind == OriginKind.FixedBuffer).Select(origin => origin.Memory.GetLastToken()))
            printer.Replace(name.SyntaxTree!, name.Span, () => name.Text);
        RawStructs.Register(Web, printer);
        LateTests.Register(Web, printer);
        foreach (var relation in Web.Relations)
            new Relations(_addresses).Register(relation);
        foreach (var call in Web.LibraryCalls.Values)
            new SafeCalls(printer, call, _addresses.Of).Register();
        foreach (var update in Web.Expressions.Where(expression => expression.IsDiscarded() && expression is not InvocationExpressionSyntax))
            printer.Substitute(update, () => _addresses.Update(update));
        foreach (var step in Web.Expressions.OfType<PostfixUnaryExpressionSyntax>().InSourceOrder(step => step))
        {
            if (_addresses.StatementToFollow(step) is { } statement)
                printer.InsertAfter(statement.GetLastToken(), () => $"{Lines.Separator(statement, isAfter: true)}{_addresses.Update(step)};");
        }

        foreach (var access in Web.Accesses.Keys)
            WriteAccess(access);
        foreach (var pointer in Web.Pointers.Values.Where(pointer => !pointer.IsResult))
            WriteInactiveUses(pointer);
    }

    private void WriteAccess(ExpressionSyntax access)
    {
        var cells = new Cells(printer, access);
        if (access is MemberAccessExpressionSyntax member)
            printer.Substitute(member, () => Member(member, cells));
        else if (plan.Groups.Of(Web.Accesses[access]).TerminatorReads.Contains(access))
            printer.Substitute(access, () => CharacterOrTerminator(_addresses.Touched(access), cells));
        else
            cells.Replace(access, () => Touched(access));
    }

    private static Code CharacterOrTerminator(Address address, Cells cells) =>
        new($"{address.Offset.ToCode().In(Rank.Shift)} == {address.Storage.Code.Then(".Length")} ? '\\0' : {cells.Load(address)}", Rank.Conditional);

    /// <summary>An array takes an index of any integer type as it is.</summary>
    private Address Touched(ExpressionSyntax access) =>
        access is ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element && Web.Named(element.Expression) is not null
        && _addresses.Of(element.Expression) is { Offset.IsZero: true, IsPunned: false, Storage.Kind: StorageKind.Array } start && printer.Codebase.Constant(index.Expression) is null
            ? start with { Offset = Offset.Of(printer.Of(index.Expression)) }
            : _addresses.Touched(access);

    private Code Member(MemberAccessExpressionSyntax member, Cells cells)
    {
        var address = _addresses.Touched(member);
        var isLastBuffer = printer.Codebase.Symbol(member) is IFieldSymbol { IsFixedSizeBuffer: true } field && field.ContainingType.GetMembers().OfType<IFieldSymbol>().Last().Is(field);
        Require(!(address.IsPunned && isLastBuffer), "the buffer may be longer than it is declared");
        return (Cells.IsModified(member, printer.Codebase) ? cells.Place(address) : cells.Load(address)).Then("." + member.Name);
    }

    /// <summary>Inactive code has no types to go by. Only a read such as <c>p[3]</c>, through a pointer that stays put, is plain without them.</summary>
    private void WriteInactiveUses(Pointer pointer)
    {
        var tokens = printer.Codebase.BodyOf(pointer.Declaration).Inactive;
        foreach (var i in Enumerable.Range(0, tokens.Count).Where(i => tokens[i].Mentions(pointer.Symbol.Name)))
        {
            Require(pointer.Pin is { Storage: not StorageKind.String } && pointer.Declaration.Parent!.Parent!.Span.Contains(tokens[i].Span) && i + 3 < tokens.Count
                && tokens[i + 1].IsKind(SyntaxKind.OpenBracketToken) && tokens[i + 2].Value is int && tokens[i + 3].IsKind(SyntaxKind.CloseBracketToken)
                && !InactiveCode.MayWrite(tokens, i, i + 3) && (i == 0 || tokens[i - 1].Kind() is not (SyntaxKind.DotToken or SyntaxKind.MinusGreaterThanToken))
                && pointer.Pointee.Size() is not null && pointer.Pointee.Is(pointer.Pin.Element), "inactive code uses the pointer");
            printer.Replace(pointer.Declaration.SyntaxTree, TextSpan.FromBounds(tokens[i].SpanStart, tokens[i + 3].Span.End), () =>
            {
                var address = _addresses.Of(pointer, pointer.Declaration);
                return new Cells(printer, pointer.Declaration).Load(address with { Offset = address.Offset.Plus(Offset.Of((int)tokens[i + 2].Value!)) }).Text;
            });
        }
    }
}
