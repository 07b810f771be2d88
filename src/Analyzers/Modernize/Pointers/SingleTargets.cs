using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Finds the pointers that stand for one value, as in <c>Init(&amp;state)</c> and <c>Swap(p + i, p + j)</c>. They become refs.</summary>
internal static class SingleTargets
{
    public static HashSet<Pointer> Find(Web web)
    {
        var targets = web.AllPointers.SelectMany(pointer => pointer.Sources.Select(source => (source, pointer))).ToLookup(flow => flow.source, flow => flow.pointer);
        IEnumerable<Pointer> Receivers(Pointer pointer) => pointer.Uses.SelectMany(use => targets[use]);
        bool IsVariable(ExpressionSyntax source) => web.OriginAt(source)?.Kind == OriginKind.Variable;

        var candidates = web.AllPointers.Where(pointer => pointer is { IsResult: false, IsReassigned: false, Pin: null, Sources.Count: > 0 }
            && pointer.Declaration.Parent?.Parent is not ForStatementSyntax && pointer.Declaration.Speaks(LanguageVersion.CSharp7) && !pointer.Pointee.Is(SpecialType.System_Void)
            && pointer.Sources.TrueForAll(source => !source.IsNull() && source is not ConditionalExpressionSyntax && web.OriginAt(source)?.Kind != OriginKind.Stack));
        var single = Closure.Largest(candidates, (pointer, others) =>
            pointer.Uses.TrueForAll(use => IsTarget(use, web) || (targets[use].Any() && targets[use].All(target => others.Contains(target) && target.Pointee.Is(pointer.Pointee)))));

        // A ref is checked when it is taken, so one into a buffer must be sure to be used.
        bool IsSurelyUsed(Pointer pointer) => pointer.Uses.Exists(use => IsTarget(use, web) && use.IsAlwaysRunBy(
            pointer.IsParameter ? pointer.Declaration.Function() : pointer.Declaration.Ancestors().First(node => node is BlockSyntax or FixedStatementSyntax or SwitchSectionSyntax or CompilationUnitSyntax)));
        var wanted = single.Where(pointer => pointer.Sources.Exists(IsVariable)
            || (IsSurelyUsed(pointer) && pointer.Uses.Exists(use => IsTarget(use, web) && Cells.IsModified((ExpressionSyntax)use.User()!, web.Codebase))));
        var refs = Closure.Of(wanted, Receivers);
        ObstacleException.Require(refs.All(pointer => IsSurelyUsed(pointer) || pointer.Sources.TrueForAll(source =>
            source.IsKind(SyntaxKind.AddressOfExpression) || web.OriginAt(source) is not null || (web.Named(source) is { } from && refs.Contains(from)))), "a ref may be taken past the end");
        return refs;
    }

    private static bool IsTarget(ExpressionSyntax use, Web web) => use.User() is ExpressionSyntax access && web.Accesses.ContainsKey(access)
        && (access is not ElementAccessExpressionSyntax element || web.Codebase.Constant(element.ArgumentList.Arguments[0].Expression) == 0);
}
