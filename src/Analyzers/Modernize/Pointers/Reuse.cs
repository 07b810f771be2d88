using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// C code walks one buffer and then another with the same variable. Each stretch from a fresh assignment on is made a
/// pointer of its own, and all of them become the same index variable.
/// </summary>
internal static class Reuse
{
    /// <summary>Whether any variable was split.</summary>
    public static bool Split(Web web)
    {
        foreach (var pointer in web.Pointers.Values.Where(pointer => pointer is { Symbol: ILocalSymbol, IsWalked: true } && web.Codebase.BodyOf(pointer.Declaration).IsTracked(pointer.Symbol)))
        {
            var starts = pointer.Sources.Where(source => !source.IsNull() && !pointer.Uses.Exists(source.Contains)).OrderBy(source => source.SpanStart).ToList();
            var stretches = pointer.Uses.ToLookup(use => StartOf(use, starts, pointer));
            var isOwner = pointer.Initializer is { } value && web.OriginAt(Web.WithoutCasts(value)) is not null;
            if (starts.Count < 2 || stretches.Contains(null) || isOwner)
                continue;
            foreach (var start in starts.Skip(1))
            {
                var later = new Pointer(pointer.Symbol, pointer.Declaration, pointer.Pointee, isIndirect: false) { Continues = pointer, IsReused = true };
                later.Uses.AddRange(stretches[start]);
                later.Sources.AddRange(pointer.Sources.Where(source => later.Uses.Exists(use => use.User() == source.User())));
                later.Uses.ForEach(use => web.Names[use] = later);
                pointer.Uses.RemoveAll(later.Uses.Contains);
                pointer.Sources.RemoveAll(later.Sources.Contains);
                web.Continuations.Add(later);
            }

            pointer.IsReused = true;
        }

        return web.Continuations.Count > 0;
    }

    /// <summary>The one fresh value that can reach a use.</summary>
    private static ExpressionSyntax? StartOf(ExpressionSyntax use, List<ExpressionSyntax> starts, Pointer pointer)
    {
        if (starts.Find(start => start.User() == use.User()) is { } assigned)
            return assigned;
        if (starts.FindLast(start => start.SpanStart < use.SpanStart) is not { } latest || pointer.Declaration.Function().DescendantNodes().Any(node => node is GotoStatementSyntax))
            return null;
        var header = latest.FirstAncestorOrSelf<StatementSyntax>() as ForStatementSyntax;
        var isInitializer = header is not null && latest.SpanStart < header.FirstSemicolonToken.SpanStart;
        var dominates = isInitializer ? header!.Contains(use) || Guards.Dominates(header, use) : Guards.Dominates(latest, use);
        var loops = use.Ancestors().Where(loop => loop.IsLoop() && (!loop.Contains(latest) || (loop == header && isInitializer)));
        return dominates && (!isInitializer || latest.User()?.Parent == header || latest.User() is EqualsValueClauseSyntax)
            && !loops.Any(loop => starts.Exists(other => other != latest && loop.Contains(other))) ? latest : null;
    }
}
