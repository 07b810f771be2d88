using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Rewrites the parameters and the result of one method, and the arguments of its calls.</summary>
internal sealed class Signatures(Addresses addresses, Routine routine)
{
    private Plan Plan => addresses.Plan;

    private Printer Printer => addresses.Printer;

    private Codebase Codebase => Printer.Codebase;

    public void Register()
    {
        foreach (var parameter in routine.Method.Parameters.Where(Plan.Web.Pointers.ContainsKey).Select(symbol => Plan.Web.Pointers[symbol]))
        {
            var syntax = (ParameterSyntax)parameter.Declaration;
            Require(syntax.AttributeLists.Count == 0, "an attribute describes the pointer");
            Printer.Replace(syntax, () => Parameter(parameter));
            routine.Calls.ForEach(call => Printer.Replace(call.ArgumentList.Arguments[((IParameterSymbol)parameter.Symbol).Ordinal], () => Argument(call, parameter)));
            var group = Plan.Groups.Of(parameter);
            if (group.Owner != parameter || group.TakesBuffer)
                continue;
            if (addresses.Naming.Index(parameter) is { } index)
                Declare($"int {index} = 0;");
            if (group.Length is { } length)
                Drop(length, Naming.Spelled(parameter) + ".Length");
        }

        if (!Plan.Web.Pointers.TryGetValue(routine.Method, out var result))
            return;
        Printer.Replace(routine.ReturnType, () => routine.ReturnType.Span.End == routine.Identifier.SpanStart ? "int " : "int");
        result.Sources.ForEach(value => Printer.Replace(value.WithParentheses(), () => addresses.IndexFor(result, value).ToString()));
    }

    private void Declare(string statement)
    {
        var block = routine.Block!;
        var isSpread = block.Statements.FirstOrDefault() is { } first && Lines.StartsLine(first.GetFirstToken());
        Printer.InsertAfter(block.OpenBraceToken, () => (isSpread ? Lines.Separator(block.Statements[0]) : " ") + statement);
    }

    private void Drop(IParameterSymbol length, string value)
    {
        var body = Codebase.BodyOf(routine.Declaration);
        Remove(routine.Parameters[length.Ordinal]);
        routine.Calls.ForEach(call => Remove(call.ArgumentList.Arguments[length.Ordinal]));
        if (body.Writes(length).Any() || body.References(length).Exists(use => use.Parent is ArgumentSyntax { RefKindKeyword.RawKind: not 0 } or ArgumentSyntax { Parent: TupleExpressionSyntax }
            or AnonymousObjectMemberDeclaratorSyntax || use.Ancestors().Any(node => node is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" } })))
        {
            Require(routine.Block is not null, "the length needs a variable");
            Declare($"int {routine.Parameters[length.Ordinal].Identifier} = {value};");
        }
        else
        {
            body.References(length).ForEach(use => Printer.Substitute(use, () => new Code(value)));
        }
    }

    private void Remove(SyntaxNode item) => Printer.Replace(item.SyntaxTree, TextSpan.FromBounds(item.GetFirstToken().GetPreviousToken().SpanStart, item.Span.End), () => "");

    private string Parameter(Pointer parameter)
    {
        var (group, at, name) = (Plan.Groups.Of(parameter), parameter.Declaration, Naming.Spelled(parameter));
        if (Plan.FormOf(parameter) == Form.Ref)
            return $"ref {Printer.Names.Of(parameter.Pointee, at)} {name}";
        if (group.Owner == parameter && !group.TakesBuffer)
            return $"{SpanType(group, at)} {name}";
        var buffer = group.TakesBuffer && group.Parameters[0] == parameter ? $"{SpanType(group, at)} {addresses.Naming.Buffer(group)}, " : "";
        return $"{buffer}{Modifier(parameter)}int {name}";
    }

    private static string Modifier(Pointer parameter) => !parameter.IsByReference ? "" : parameter.Symbol is IParameterSymbol { RefKind: RefKind.Out } ? "out " : "ref ";

    /// <summary>Stack memory may be passed only where the callee has no way to keep it, or promises not to.</summary>
    private string SpanType(Group group, SyntaxNode at)
    {
        var method = routine.Method;
        var mayKeep = method.ReturnType.IsRefLikeType || method is { IsStatic: false, ContainingType.IsRefLikeType: true }
            || method.Parameters.Any(parameter => parameter is { RefKind: not RefKind.None, Type.IsRefLikeType: true })
            || (Plan.FormOf(group.Owner!) == Form.Rebound && Plan.Origins(group).Any(origin => origin.Memory.Function() == routine.Declaration));
        var isScoped = mayKeep && Plan.Origins(group).Any(origin => origin.Kind != OriginKind.Pin || origin.Storage is StorageKind.Span or StorageKind.ReadOnlySpan);
        Require(!isScoped || at.Speaks(LanguageVersion.CSharp11), "a span that may hold stack memory needs 'scoped'");
        return (isScoped ? "scoped " : "") + addresses.SpanType(group, at);
    }

    private string Argument(InvocationExpressionSyntax call, Pointer parameter)
    {
        var (group, value) = (Plan.Groups.Of(parameter), Web.Argument(call, parameter));
        if (Plan.FormOf(parameter) == Form.Ref)
            return $"ref {new Cells(Printer, call).Place(addresses.Of(value))}";
        if (group.Owner == parameter && !group.TakesBuffer)
            return Span(call, group, value, isWhole: false);
        var buffer = group.TakesBuffer && group.Parameters[0] == parameter ? Span(call, group, Web.Argument(call, group.Owner!), isWhole: true) + ", " : "";
        if (value.IsNull())
            return buffer + (group.Owner == parameter ? "0" : "-1");
        var unit = parameter.Pointee.Is(group.Element) ? group.Element : Codebase.Framework.Byte;
        Require(!parameter.IsByReference || addresses.Of(value).Storage.Element.Is(unit), "the index counts other elements");
        return buffer + Modifier(parameter) + Bound(call, parameter, value);
    }

    // In a generic callee the parameter's own type is a type parameter, and the argument has the real one.
    private Offset Bound(InvocationExpressionSyntax call, Pointer parameter, ExpressionSyntax value) =>
        ElementAt(call, parameter).Is(addresses.Unit(parameter.Pointee)) ? addresses.IndexFor(parameter, value) : addresses.Of(value).Offset;

    private ITypeSymbol ElementAt(InvocationExpressionSyntax call, Pointer parameter)
    {
        var type = ((IMethodSymbol)Codebase.Symbol(call)!).Parameters[((IParameterSymbol)parameter.Symbol).Ordinal].Type.Pointee()!;
        return addresses.Unit(type.Pointee() ?? type);
    }

    private string Span(InvocationExpressionSyntax call, Group group, ExpressionSyntax value, bool isWhole)
    {
        var element = ElementAt(call, group.Owner!);
        var type = Printer.Names.Span(element, addresses.IsReadOnly(group), call);
        var isExact = routine.Method.IsGenericMethod || Passing.IsOverloaded(routine);
        if (value.IsNull())
            return isExact ? type + ".Empty" : "default";
        var spans = new Spans(Printer, call);
        var address = addresses.Of(value);
        var sharesIndexes = isWhole || group.Pointers.Count(pointer => pointer.IsParameter || pointer.IsResult) > 1;
        Require(!sharesIndexes || element.IsRaw() || element.Is(address.Storage.Element), "the index counts other elements");
        address = spans.View(isWhole ? address with { Offset = Offset.Zero } : address, element);

        // The length that is no longer passed threw for a null array, which would now be an empty span.
        var mayBeNull = group.Length is not null && Plan.Groups.Of(value).Origin is { Kind: OriginKind.Pin, Index: null } pin && !Codebase.IsNotNull(pin.Memory, call);
        var span = mayBeNull ? spans.Slice(address, Offset.Of(address.Storage.Code.Then(".Length"))) : isExact ? spans.Slice(address) : spans.Rest(address);
        return (routine.Method.IsGenericMethod && addresses.IsReadOnly(group) && !address.Storage.IsReadOnly ? span.CastTo(type) : span).Text;
    }
}
