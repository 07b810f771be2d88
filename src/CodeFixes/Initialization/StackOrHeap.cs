using ArraySafety.Checks;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Keeps small buffers on the stack and sends large ones to the heap.</summary>
internal static class StackOrHeap
{
    private const int ThresholdBytes = 1024;

    /// <summary>Stands in for the size of an element whose layout cannot be seen.</summary>
    private const int AssumedElementSize = 16;

    public static IEnumerable<Repair> Propose(Scene scene)
    {
        if (scene.Finding.Site.Node() is not StackAllocArrayCreationExpressionSyntax { Initializer: null, Type: ArrayTypeSyntax type } stack || !scene.Holds(stack) || FreshBuffer.SizeOf(stack) is not { } size)
            return [];
        var threshold = Math.Max(1, Math.Min(ThresholdBytes, scene.Finding.Example?.Limit ?? ThresholdBytes) / (Sizes.Of(scene, scene.TypeOf(type.ElementType)) ?? AssumedElementSize));
        var guard = scene.Finding.Reasons.FirstOrDefault()?.Site?.Node() is BinaryExpressionSyntax test && scene.Holds(test) ? test : null;
        List<Repair> corrections = guard is null ? [] : [.. scene.Finding.Fault == Fault.StackInverted ? Invert(stack, guard) : Lower(scene, stack, guard, threshold)];
        var choices = Choose(scene, stack, type.ElementType, size, threshold).Select(choice => corrections is [] ? choice : choice with { Unattended = Unattended.Never });
        return corrections.Concat(choices).Select(repair => repair with { Group = "heap" });
    }

    /// <summary>Whether a guard only chooses between the stack and an array of the same size.</summary>
    private static bool ChoosesHeap(StackAllocArrayCreationExpressionSyntax stack, ExpressionSyntax guard) =>
        Uses.Outermost(stack).Parent is ConditionalExpressionSyntax choice && Locals.WithoutParentheses(choice.Condition) == guard
        && Array.Exists([choice.WhenTrue, choice.WhenFalse], arm => Locals.WithoutCasts(arm) is ArrayCreationExpressionSyntax array && array.Type.IsEquivalentTo(stack.Type, topLevel: false));

    private static IEnumerable<Repair> Invert(StackAllocArrayCreationExpressionSyntax stack, BinaryExpressionSyntax guard)
    {
        var opposite = guard.OperatorToken.Text switch { "<" => ">=", "<=" => ">", ">" => "<=", ">=" => "<", _ => null };
        if (opposite is not null && guard.Parent is ConditionalExpressionSyntax or ParenthesizedExpressionSyntax or IfStatementSyntax { Else: not null })
            yield return new($"Test '{guard.Left} {opposite} {guard.Right}'", ChoosesHeap(stack, guard) ? Unattended.IfAlone : Unattended.Never, Edits.Replace(guard.OperatorToken, opposite));
    }

    private static IEnumerable<Repair> Lower(Scene scene, StackAllocArrayCreationExpressionSyntax stack, BinaryExpressionSyntax guard, long threshold)
    {
        // A named constant may be shared, so lowering it here alone is for the author to judge.
        var limit = Array.Find([guard.Right, guard.Left], side => scene.ConstantOf(side) is not null);
        if (limit is not null && Uses.Outermost(stack).Parent is ConditionalExpressionSyntax choice && choice.Condition.Span.Contains(guard.Span))
            yield return new($"Lower the threshold to {threshold}", limit is LiteralExpressionSyntax && ChoosesHeap(stack, guard) ? Unattended.IfAlone : Unattended.Never, Edits.Replace(limit, $"{threshold}"));
    }

    private static IEnumerable<Repair> Choose(Scene scene, StackAllocArrayCreationExpressionSyntax stack, TypeSyntax element, ExpressionSyntax size, long threshold)
    {
        var declaration = stack.Parent is EqualsValueClauseSyntax { Parent.Parent: VariableDeclarationSyntax { Variables.Count: 1, Parent: LocalDeclarationStatementSyntax only } } ? only : null;
        var (count, hoisted) = (size.ToString(), Array.Empty<string>());
        if (!scene.CanRepeat(size) && declaration is not null)
            hoisted = [$"int {count = Locals.FreeName(stack, "length")} = {size};"];

        // A negative size goes to 'new', which throws.
        var isNatural = size is MemberAccessExpressionSyntax && Uses.NameOf(size) is "Length" or "Count";
        var tested = isNatural ? count : $"(uint){(hoisted is [] ? Edits.Operand(size) : count)}";
        var array = $"new {element}[{count}]";
        var isConstant = scene.ConstantOf(size) is not null;
        var choice = isConstant ? array : $"{tested} <= {threshold} ? stackalloc {element}[{count}] : {array}";
        var title = isConstant ? $"Use '{array}'" : $"Use the stack up to {threshold} elements, and the heap above";
        var unattended = TakesAddressUnpinned(stack) || (isConstant && Uses.Outermost(stack).Parent is ConditionalExpressionSyntax) ? Unattended.Never : Unattended.IfAlone;

        if (scene.TypeOf(stack) is not IPointerTypeSymbol)
        {
            var edit = Edits.Replace(stack, isConstant || stack.Parent is EqualsValueClauseSyntax or ArgumentSyntax or AssignmentExpressionSyntax or ParenthesizedExpressionSyntax ? choice : $"({choice})");
            var hoisting = hoisted is [] ? [] : Edits.Before(scene, stack, hoisted);
            if (scene.CanRepeat(size) || hoisting is not [])
                yield return new(title, unattended, [.. hoisting, edit]);
        }
        else if (declaration is not null)
        {
            var variable = declaration.Declaration.Variables[0].Identifier;
            var span = Locals.FreeName(stack, variable.ValueText + "Buffer");

            // The variable of a 'fixed' cannot be stepped.
            var pinned = scene.Mentions(declaration.Declaration.Variables[0]).Exists(Locals.MayChange) ? Locals.FreeName(stack, "pinned") : null;
            var pointer = $"{element}* {pinned ?? variable.Text}";
            string[] inside = pinned is null ? [] : [$"{declaration.Declaration.Type} {variable} = {pinned};"];
            if (!isConstant)
                yield return new(title, Unattended.IfAlone, Statements.Pin(scene, declaration, [.. hoisted, $"Span<{element}> {span} = {choice};"], $"{pointer} = {span}", inside)) { Usings = ["System"] };
            yield return new($"Pin 'new {element}[{size}]' instead", isConstant ? Unattended.IfAlone : Unattended.Never, Statements.Pin(scene, declaration, [], $"{pointer} = new {element}[{size}]", inside));
        }
    }

    // Stack memory never moves, and code may rely on that.
    private static bool TakesAddressUnpinned(SyntaxNode stack) => Terms.FunctionOf(stack).DescendantNodes().Any(node => Uses.NameOf(node) == "AsPointer");
}
