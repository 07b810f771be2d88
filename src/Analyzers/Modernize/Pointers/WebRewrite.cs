using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Makes one rewrite of a web, under the rule of its most far-reaching change.</summary>
internal static class WebRewrite
{
    public static Rewrite Of(Web web)
    {
        foreach (var field in web.Fields)
            InlineArrays.RequireNoWitness(field, web.Codebase);
        try
        {
            return Describe(new Plan(web, []));
        }
        catch (ObstacleException) when (Reuse.Split(web) | Rebinding.Find(web).Count > 0)
        {
            // Some pointer serves several buffers, in turn or by choice.
            return Describe(new Plan(web, Rebinding.Find(web)));
        }
    }

    private static Rewrite Describe(Plan plan)
    {
        var web = plan.Web;
        Rewrite As(DiagnosticDescriptor rule, SyntaxNode anchor, SyntaxNodeOrToken squiggle, string message, string title) =>
            new Rewrite(rule, anchor, squiggle.GetLocation()!, message, title, printer => new WebWriter(plan, printer).Write()).Rehearsed(web.Codebase);

        if (web.Fields.Select(field => (VariableDeclaratorSyntax)field.Declaration()!).InSourceOrder(field => field).FirstOrDefault() is { } buffer)
            return As(Rules.BufferToInlineArray, buffer, buffer.Identifier, $"'{buffer.Identifier}' can be an inline array, whose indexes are checked", $"Make '{buffer.Identifier}' an inline array");
        if (web.Routines.Values.InSourceOrder(routine => routine.Declaration).FirstOrDefault() is { } first)
        {
            var others = web.Routines.Count == 1 ? "" : $" and {web.Routines.Count - 1} linked method{(web.Routines.Count > 2 ? "s" : "")}";
            var what = web.Pointers.Values.All(pointer => !pointer.IsParameter || plan.FormOf(pointer) == Form.Ref) ? "refs" : "spans";
            return As(Rules.ParametersToSpan, first.Declaration, first.Identifier, $"'{first.Identifier}'{others} can take {what} in place of pointers", $"Pass {what} to '{first.Identifier}'{others}");
        }

        var local = web.Pointers.Values.Where(pointer => pointer.Pin is not null || (pointer.Initializer is { } value && web.OriginAt(Web.WithoutCasts(value)) is not null))
            .InSourceOrder(pointer => pointer.Declaration).FirstOrDefault();
        var anchor = local?.Declaration ?? web.Origins.Keys.InSourceOrder(origin => origin).First();
        if (web.LibraryCalls.Values.Where(call => call.CountsBytes).InSourceOrder(call => call.Node).FirstOrDefault() is { } block && web.Accesses.Count == 0)
            return As(Rules.BlockToSpan, anchor, block.Node, $"'{block.Method.Name}' can be a span's '{block.Counterpart}', which checks the size", $"Use '{block.Counterpart}'");
        var puns = web.Accesses.Where(access => !plan.Origins(plan.Groups.Of(access.Value)).All(origin => origin.Element.Is(web.Codebase.Type(access.Value).Pointee()))).ToList();
        if (local is null || (puns.Count == web.Accesses.Count && puns.Count > 0 && web.Relations.Count == 0 && local.Initializer is not StackAllocArrayCreationExpressionSyntax))
        {
            var pun = puns.Select(access => access.Key).InSourceOrder(access => access).FirstOrDefault() ?? web.LibraryCalls.Keys.InSourceOrder(call => call).FirstOrDefault() ?? anchor;
            return As(Rules.PunToConversion, anchor, pun, $"'{Rewrite.Excerpt(pun)}' can be a checked conversion", "Convert without a pointer");
        }

        var name = ((VariableDeclaratorSyntax)anchor).Identifier;
        return local.Pin is { } pin ? As(Rules.FixedToSpan, anchor, name, $"'{name}' can be replaced by checked indexes into '{Rewrite.Excerpt(pin.Memory)}'", $"Index '{Rewrite.Excerpt(pin.Memory)}' instead of pinning it")
            : web.Origins.Values.Any(origin => origin.Kind == OriginKind.Stack) ? As(Rules.StackAllocToSpan, anchor, name, $"'{name}' can be a span, whose indexes are checked", $"Make '{name}' a span")
            : As(Rules.FixedToSpan, anchor, name, $"'{name}' can be a checked reference", $"Replace the pointer '{name}'");
    }
}
