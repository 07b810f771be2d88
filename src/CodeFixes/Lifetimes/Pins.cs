using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Lifetimes;

/// <summary>Keeps memory pinned for as long as its address is used.</summary>
internal static class Pins
{
    public static IEnumerable<Repair> Prolong(Scene scene)
    {
        if (scene.Finding.Related?.Node() is FixedStatementSyntax pin && scene.Holds(pin))
            yield return new($"Move the use inside '{Quotes.Text(pin)}'", Unattended.IfAlone, Statements.Extend(scene, pin));
    }

    // T* p = (T*)Unsafe.AsPointer(ref x);
    public static IEnumerable<Repair> Add(Scene scene)
    {
        if (scene.Finding.Related?.Node() is not InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: var referent }] } call || scene.SymbolOf(call) is not { Name: "AsPointer" })
            yield break;
        if (call.FirstAncestorOrSelf<StatementSyntax>() is not LocalDeclarationStatementSyntax { Declaration.Variables: [{ Initializer.Value: var value } variable] } declaration
            || Locals.WithoutCasts(value) != call || scene.Model.GetDeclaredSymbol(variable, scene.Cancellation) is not ILocalSymbol local)
        {
            yield break;
        }

        // 'fixed' takes the address of a read-only variable as it is.
        if (referent is InvocationExpressionSyntax { ArgumentList.Arguments: [{ RefKindKeyword.RawKind: not 0 } inner] } && scene.SymbolOf(referent) is { Name: "AsRef" })
            referent = inner.Expression;
        if (scene.TypeOf(referent) is not { } type)
            yield break;

        var (title, pointer, address) = ($"Pin '{Quotes.Text(referent)}' with 'fixed'", scene.NameOf(local.Type, declaration), $"&{Edits.Operand(referent)}");
        yield return new(title, Unattended.IfAlone, Statements.Pin(scene, declaration, [], $"{pointer} {variable.Identifier} = {address}")) { Group = "pin" };

        // The variable of a 'fixed' cannot be cast or stepped.
        var pinned = Locals.FreeName(call, "pinned");
        var cast = SymbolEqualityComparer.Default.Equals(Locals.ElementOf(local.Type), type) ? "" : $"({pointer})";
        var copy = $"{declaration.Declaration.Type} {variable.Identifier} = {cast}{pinned};";
        yield return new(title, Unattended.IfAlone, Statements.Pin(scene, declaration, [], $"{scene.NameOf(type, declaration)}* {pinned} = {address}", copy)) { Group = "pin" };
    }
}
