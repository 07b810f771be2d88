using ArraySafety.CodeFixes.Initialization;
using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Ir;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Repairs for one variable that is seen as a larger type.</summary>
internal static class WideViews
{
    public static IEnumerable<Repair> Propose(Scene scene)
    {
        // The first element of a buffer stands for the whole buffer, not for its own value.
        var pun = Pun.At(scene, scene.Finding.Site.Node());
        var isValue = scene.Finding.Fault == Checks.Fault.UnequalSizes || scene.SymbolOf(pun?.Source) is ILocalSymbol { IsRef: false } or IParameterSymbol { RefKind: RefKind.None } or IFieldSymbol;
        if (pun is null || !isValue || scene.Finding.Calls.Length > 0)
            return ConvertEachRead(scene).Concat(NarrowTypeArgument(scene)).Concat(WidenVariable(scene));
        return pun.IsRead ? ConvertValue(scene, pun).Concat(KeepBits(scene, pun)).Concat(Extend(scene, pun)) : WidenVariable(scene).Concat(NarrowStore(scene, pun));
    }

    // long* p = (long*)&x; return *p;
    private static IEnumerable<Repair> ConvertEachRead(Scene scene)
    {
        var cast = scene.Finding.Related?.Node();
        if (cast is CastExpressionSyntax { Parent: EqualsValueClauseSyntax, Expression: PrefixUnaryExpressionSyntax { Operand: IdentifierNameSyntax } } && View.At(scene, cast) is { } view)
            yield return new($"Convert the value: '({scene.NameOf(view.To, cast)})'", Unattended.Never, view.Convert(value => $"({scene.NameOf(view.To, cast)}){value}"));
    }

    private static IEnumerable<Repair> ConvertValue(Scene scene, Pun pun)
    {
        if (pun.From.SpecialType == SpecialType.System_Boolean && pun.To.SpecialType == SpecialType.System_Int32)
            yield return new($"Convert the value: '{pun.Operand} ? 1 : 0'", Unattended.IfAlone, Pun.InPlaceOf(pun.Node, $"{pun.Operand} ? 1 : 0"));
        if (!scene.Model.Compilation.ClassifyCommonConversion(pun.From, pun.To).Exists || pun.From is ITypeParameterSymbol)
            yield break;

        // Within one kind of number, widening keeps the value and all that the bits can mean. From 'int' to 'ulong' it cannot keep both.
        var from = (pun.From as INamedTypeSymbol)?.EnumUnderlyingType ?? pun.From;
        var isOneKind = (Bits.IsFloat(from) && Bits.IsFloat(pun.To)) || (Bits.IsInteger(from) && Bits.IsInteger(pun.To) && (Bits.IsUnsigned(from) || !Bits.IsUnsigned(pun.To)));
        var isEvident = isOneKind && Sizes.Of(scene, from) <= Sizes.Of(scene, pun.To) && scene.SymbolOf(pun.Source) is not IFieldSymbol;
        var value = $"({pun.Target}){pun.Operand}";
        yield return new($"Convert the value: '{value}'", isEvident ? Unattended.IfAlone : Unattended.Never, Pun.InPlaceOf(pun.Node, value));
    }

    private static IEnumerable<Repair> KeepBits(Scene scene, Pun pun)
    {
        if (Bits.Like(scene, pun.To, Sizes.Of(scene, pun.From)) is not { } fitting || SymbolEqualityComparer.Default.Equals(fitting, pun.From) || !(Bits.IsInteger(pun.From) || Bits.IsFloat(pun.From)))
            yield break;

        // Between integers, only extending with zeros adds anything to converting the value.
        if (Bits.IsInteger(pun.From) && Bits.IsInteger(fitting) && !Bits.IsUnsigned(fitting))
            yield break;
        var name = scene.NameOf(fitting, pun.Node);
        var retyped = pun.Node.ToString().Remove(pun.Target.SpanStart - pun.Node.SpanStart, pun.Target.Span.Length).Insert(pun.Target.SpanStart - pun.Node.SpanStart, name);
        var converter = Bits.Converter(scene, pun.From, fitting);
        var bits = converter is not null ? $"{converter}({pun.Operand})" : Bits.IsInteger(pun.From) && Bits.IsInteger(fitting) ? $"({name}){pun.Operand}" : retyped;

        // The expression keeps its type, unless it goes straight into something that has a type of its own.
        var isConverted = pun.Node.Parent is ReturnStatementSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax { Parent.Parent: VariableDeclarationSyntax { Type.IsVar: false } };
        string[] casts = Sizes.Of(scene, fitting) > Sizes.Of(scene, pun.To) ? [""] : isConverted ? ["", $"({pun.Target})"] : [$"({pun.Target})"];
        foreach (var cast in casts)
            yield return new($"Keep the bits: '{bits}'", Unattended.Never, Pun.InPlaceOf(pun.Node, cast + bits)) { Group = "bits", Usings = converter is null ? [] : ["System"] };
    }

    /// <summary>Fills the missing bytes of a struct with zeros.</summary>
    private static IEnumerable<Repair> Extend(Scene scene, Pun pun)
    {
        if (pun.To is INamedTypeSymbol { ContainingNamespace.Name: "Numerics" } vector && vector.InstanceConstructors.FirstOrDefault(constructor =>
            constructor.Parameters is [var first, _, ..] && SymbolEqualityComparer.Default.Equals(first.Type, pun.From)) is { } widening)
        {
            var creation = $"new {pun.Target}({pun.Operand}{string.Concat(widening.Parameters.Skip(1).Select(_ => ", 0"))})";
            yield return new($"Use '{creation}'", Unattended.Never, Edits.Replace(pun.Node, creation));
        }
        else if (!scene.Model.Compilation.ClassifyCommonConversion(pun.From, pun.To).Exists && Sizes.Of(scene, pun.From) < Sizes.Of(scene, pun.To) && pun.Source is IdentifierNameSyntax
            && Edits.StatementOf(pun.Node) is ArrowExpressionClauseSyntax or ReturnStatementSyntax or LocalDeclarationStatementSyntax or ExpressionStatementSyntax
            && scene.Mentions(scene.SymbolOf(pun.Source), pun.Node).Count(mention => Edits.StatementOf(mention) == Edits.StatementOf(pun.Node)) <= 1)
        {
            var (wide, from) = (Locals.FreeName(pun.Node, "widened"), scene.NameOf(pun.From, pun.Node));
            var start = pun.Node is InvocationExpressionSyntax ? $"Unsafe.As<{pun.Target}, {from}>(ref {wide})" : $"*({from}*)&{wide}";
            if (Edits.Before(scene, pun.Node, $"{pun.Target} {wide} = {Zeroing.ZeroOf(pun.To)};", $"{start} = {pun.Operand};") is [_, ..] copy)
                yield return new($"Copy '{pun.Source}' into a zeroed '{pun.Target}'", Unattended.Never, [.. copy, Edits.Replace(pun.Node, wide)]);
        }
    }

    private static IEnumerable<Repair> NarrowStore(Scene scene, Pun pun)
    {
        if (pun.Node.Parent is AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Parent: ExpressionStatementSyntax } store && Bits.IsInteger(pun.From) && Bits.IsInteger(pun.To))
        {
            var value = $"checked(({scene.NameOf(pun.From, store)}){Edits.Operand(store.Right)})";
            yield return new($"Convert the value: '{pun.Operand} = checked(…)'", Unattended.Never, Edits.Replace(pun.Node, pun.Operand), Edits.Replace(store.Right, value));
        }
    }

    private static IEnumerable<Repair> WidenVariable(Scene scene)
    {
        if (scene.Finding is not { From: { } from, To: { } to } || (from.Kind == ShapeKind.Float) != (to.Kind == ShapeKind.Float)
            || scene.Finding.Region?.Allocation?.Node() is not VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax { Variables.Count: 1 } declaration } variable
            || !scene.Holds(variable) || scene.Model.GetDeclaredSymbol(variable, scene.Cancellation) is not ILocalSymbol { Type.IsValueType: true } local)
        {
            yield break;
        }

        var name = to.Type is ITypeSymbol type ? scene.NameOf(type, variable) : to.Name;
        var spellings = declaration.DescendantNodes(node => node is not TypeSyntax).OfType<TypeSyntax>().Where(spelling => spelling.Parent is not (CastExpressionSyntax or MemberAccessExpressionSyntax)
            && (!spelling.IsVar || variable.Initializer?.Value is not ObjectCreationExpressionSyntax) && SymbolEqualityComparer.Default.Equals(scene.SymbolOf(spelling), local.Type));
        yield return new($"Declare '{variable.Identifier}' as '{name}'", Unattended.Never, [.. spellings.Select(spelling => Edits.Replace(spelling, name))]);
    }

    // Reinterpret<ulong>(anInt)
    private static IEnumerable<Repair> NarrowTypeArgument(Scene scene)
    {
        if (scene.Finding.Calls is not [var site, ..] || site.Node() is not InvocationExpressionSyntax call || Locals.CalledName(call) is not GenericNameSyntax generic)
            yield break;
        foreach (var argument in generic.TypeArgumentList.Arguments)
        {
            if (scene.TypeOf(argument) is { } type && Bits.Like(scene, type, scene.Finding.Example?.Limit) is { } fitting && Sizes.Of(scene, fitting) < Sizes.Of(scene, type))
                yield return new($"Use '{scene.NameOf(fitting, call)}' in place of '{argument}'", Unattended.Never, Edits.Replace(argument, scene.NameOf(fitting, call)));
        }
    }
}
