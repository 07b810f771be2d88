using ArraySafety.CodeFixes.Initialization;
using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Makes a buffer a whole number of the elements that it is cast to.</summary>
internal static class Tails
{
    public static IEnumerable<Repair> RoundUp(Scene scene)
    {
        if (scene.Finding is not { IsExact: true, Example: var (dropped, size, total) } || scene.Finding.Site.Node() is not InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: var source }] })
            yield break;
        if (source is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access, ArgumentList.Arguments: [] } && Uses.NameOf(source) == "AsSpan")
            source = access.Expression;
        var type = (scene.OnlyValueOf(source) ?? source) switch
        {
            ArrayCreationExpressionSyntax { Initializer: null } array => array.Type,
            StackAllocArrayCreationExpressionSyntax { Initializer: null } stack => stack.Type as ArrayTypeSyntax,
            _ => null,
        };
        var bytes = total - dropped + size;
        if (type is { RankSpecifiers: [{ Sizes: [LiteralExpressionSyntax length] }] } && Sizes.Of(scene, scene.TypeOf(type.ElementType)) is { } element && bytes % element == 0)
            yield return new($"Allocate '{type.ElementType}[{bytes / element}]'", Unattended.Never, Edits.Replace(length, $"{bytes / element}"));
    }
}
