using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Lifetimes;

/// <summary>Repairs for a <c>Free</c>, <c>Realloc</c> or <c>Return</c> that comes too early, or twice.</summary>
internal static class Releases
{
    public static IEnumerable<Repair> Postpone(Scene scene)
    {
        if (ReleaseOf(scene) is not { ArgumentList.Arguments: [var argument, ..] } call || Locals.WithoutCasts(argument.Expression) is not IdentifierNameSyntax released)
            return [];
        if (scene.SymbolOf(released) is not (ILocalSymbol or IParameterSymbol) || scene.SymbolOf(call) is not IMethodSymbol method)
            return [];
        if (!method.ReturnsVoid)
            return UseNewBlock(scene, call, released);
        return call.Parent is ExpressionStatementSyntax release ? ReadFirst(scene, release, released).Concat(Move(scene, release, released)) : [];
    }

    public static IEnumerable<Repair> DropOne(Scene scene)
    {
        if (scene.Finding.Calls.Length > 0 || ReleaseOf(scene)?.Parent is not ExpressionStatementSyntax { Parent: BlockSyntax block } first
            || scene.Node.Parent is not ExpressionStatementSyntax { Parent: BlockSyntax later } second)
        {
            yield break;
        }

        if (later.Parent is FinallyClauseSyntax { Parent: TryStatementSyntax attempt } && attempt.Span.Contains(first.Span) && block != later)
        {
            // The 'finally' releases what the variable holds by then, which must be the same on every path.
            var repeats = first.Ancestors().TakeWhile(node => node != attempt).Any(IsLoop);
            if (!repeats && first.IsEquivalentTo(second, topLevel: false) && !IsChangedIn(scene, first, TextSpan.FromBounds(first.Span.End, second.SpanStart)))
                yield return new($"Leave '{Quotes.Text(first.Expression)}' to the 'finally'", Unattended.IfAlone, Statements.Remove(scene, first));
        }
        else if (block.Span.Contains(second.Span) && first.SpanStart < second.SpanStart)
        {
            yield return new($"Remove the second '{Quotes.Text(second.Expression)}'", Unattended.Never, Statements.Remove(scene, second));
        }
    }

    private static bool IsLoop(SyntaxNode node) => node is ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax or CommonForEachStatementSyntax;

    /// <summary>Whether a variable that a release names can be given another value in some part of the member.</summary>
    private static bool IsChangedIn(Scene scene, StatementSyntax release, TextSpan span) => release.DescendantNodes().OfType<IdentifierNameSyntax>().Select(scene.SymbolOf)
        .Any(variable => variable is ILocalSymbol or IParameterSymbol or IFieldSymbol && scene.Mentions(variable, release).Exists(mention => span.Contains(mention.Span) && Locals.MayChange(mention)));

    private static InvocationExpressionSyntax? ReleaseOf(Scene scene) =>
        scene.Finding.Related?.Node() is InvocationExpressionSyntax call && Terms.FunctionOf(call) == Terms.FunctionOf(scene.Node) ? call : null;

    private static IEnumerable<Repair> UseNewBlock(Scene scene, InvocationExpressionSyntax resize, IdentifierNameSyntax old)
    {
        var holder = resize.Ancestors().FirstOrDefault(node => node is not (CastExpressionSyntax or ParenthesizedExpressionSyntax or EqualsValueClauseSyntax));
        var stale = scene.Mentions(scene.SymbolOf(old), old).FindAll(mention => mention.SpanStart > resize.Span.End);
        if (holder is VariableDeclaratorSyntax { Identifier.Text: var name } && stale.TakeWhile(mention => !Locals.MayChange(mention)).ToList() is [_, ..] uses)
            yield return new($"Use '{name}' in place of '{old}'", Unattended.Never, [.. uses.Select(use => Edits.Replace(use, name))]);
    }

    // Free(node); node = node->Next;
    private static IEnumerable<Repair> ReadFirst(Scene scene, ExpressionStatementSyntax release, IdentifierNameSyntax released)
    {
        if (scene.Node is not MemberAccessExpressionSyntax { Parent: AssignmentExpressionSyntax step } link || step.Right != link
            || !step.IsKind(SyntaxKind.SimpleAssignmentExpression) || !link.Expression.IsEquivalentTo(released, topLevel: false) || scene.TypeOf(link) is not { } type)
        {
            yield break;
        }

        var name = Locals.FreeName(link, "next");
        var title = $"Read '{link}' before the memory is released";
        if (Statements.After(release).FirstOrDefault() == step.Parent)
        {
            yield return new(title, Unattended.IfAlone, [.. Edits.Before(scene, release, $"var {name} = {link};"), Edits.Replace(link, name)]);
        }
        else if (step.Parent is ForStatementSyntax { Parent: BlockSyntax } loop && (loop.Statement == release || (loop.Statement as BlockSyntax)?.Statements.LastOrDefault() == release))
        {
            yield return new(title, Unattended.IfAlone,
                [.. Edits.Before(scene, loop, $"{scene.NameOf(type, loop)} {name};"), Edits.Replace(link, name), .. Edits.Before(scene, release, $"{name} = {link};")]);
        }
    }

    private static IEnumerable<Repair> Move(Scene scene, ExpressionStatementSyntax release, IdentifierNameSyntax released)
    {
        var (rest, uses) = (Statements.After(release), UsesOfMemory(scene, released));
        var passed = rest.GetRange(0, rest.FindLastIndex(statement => statement.Span.Contains(scene.Node.Span) || uses.Exists(use => statement.Span.Contains(use.Span))) + 1);
        if (passed is not [.., var last] || !Statements.HasOwnLines(scene, release) || !Statements.HasOwnLines(scene, last) || release.ContainsDirectives || passed.Exists(statement => statement.ContainsDirectives))
            yield break;

        // The release must still be reached on every path, and still be given the same memory.
        var span = TextSpan.FromBounds(release.Span.End, last.Span.End);
        if (IsChangedIn(scene, release, span) || passed.SelectMany(statement => statement.DescendantNodesAndSelf()).Any(node => Leaves(node, span) && !(node == last && last is ReturnStatementSyntax)))
            yield break;

        // After 'var larger = Rent(…); Return(buffer);' a use of 'buffer' is more likely the wrong variable than the wrong order.
        var hasRival = Terms.FunctionOf(release).DescendantNodes().OfType<InvocationExpressionSyntax>().Count(call => Uses.NameOf(call) is var name && (name == "Rent" || name.Contains("Alloc")))
            > (scene.Finding.Region?.Allocation is null ? 0 : 1);
        var unattended = hasRival ? Unattended.Never : Unattended.IfAlone;

        var indent = Lines.IndentOf(scene.Text, release);
        var moved = release.ToFullString().TrimStart().Insert(0, indent);
        var title = $"Move '{Quotes.Text(release.Expression)}' after the last use";
        TextChange removal = new(release.FullSpan, "");
        if (last is not ReturnStatementSyntax exit)
        {
            yield return new(title, unattended, removal, Edits.Insert(last.FullSpan.End, moved));
        }
        else if (scene.TypeOf(exit.Expression) is { } type && (!MayBeAddress(type) || Uses.NameOf(exit.Expression) == "ToArray"))
        {
            var result = Locals.FreeName(exit, "result");
            yield return new(title, unattended, removal, Edits.Replace(exit.ReturnKeyword, $"var {result} ="), Edits.Insert(last.FullSpan.End, $"{moved}{indent}return {result};\n"));
        }
    }

    private static bool Leaves(SyntaxNode node, TextSpan span) => node switch
    {
        BreakStatementSyntax or ContinueStatementSyntax => !node.Ancestors().Any(target => span.Contains(target.Span) && (IsLoop(target) || (target is SwitchStatementSyntax && node is BreakStatementSyntax))),
        _ => node is ReturnStatementSyntax or GotoStatementSyntax or YieldStatementSyntax or LabeledStatementSyntax or ThrowStatementSyntax or ThrowExpressionSyntax,
    };

    private static bool MayBeAddress(ITypeSymbol type) => Locals.ElementOf(type) is not null || type.IsRefLikeType || type.SpecialType is SpecialType.System_IntPtr or SpecialType.System_UIntPtr;

    /// <summary>The mentions of a buffer, and of the pointers, spans and refs that are declared from it.</summary>
    private static List<ExpressionSyntax> UsesOfMemory(Scene scene, IdentifierNameSyntax buffer)
    {
        var uses = scene.Mentions(scene.SymbolOf(buffer), buffer);
        foreach (var variable in Terms.FunctionOf(buffer).DescendantNodes().OfType<VariableDeclaratorSyntax>())
        {
            var isCopy = Uses.NameOf(variable.Initializer?.Value) == "ToArray";
            if (!isCopy && uses.Exists(use => variable.Span.Contains(use.Span)) && scene.Model.GetDeclaredSymbol(variable, scene.Cancellation) is ILocalSymbol local && (local.IsRef || MayBeAddress(local.Type)))
                uses.AddRange(scene.Mentions(variable));
        }

        return uses;
    }
}
