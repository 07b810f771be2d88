using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Repairs for an <c>Unsafe.As</c> that lies about what an object is, or mixes references with numbers.</summary>
internal static class ObjectCasts
{
    private const string Interop = "System.Runtime.InteropServices";

    public static IEnumerable<Repair> Propose(Scene scene)
    {
        if (scene.Finding.Site.Node() is not InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: var source }] } cast || scene.SymbolOf(cast) is not { Name: "As", ContainingType.Name: "Unsafe" }
            || Locals.MayChange(cast) || Locals.CalledName(cast) is not GenericNameSyntax { TypeArgumentList.Arguments: [.., var target] } || scene.TypeOf(source) is not { } from || scene.TypeOf(cast) is not { } to)
        {
            return [];
        }

        return (from, to) switch
        {
            (IArrayTypeSymbol { ElementType.IsUnmanagedType: true } narrow, IArrayTypeSymbol { ElementType.IsUnmanagedType: true } wide) => AsSpan(scene, cast, source, narrow.ElementType, wide.ElementType),
            ({ IsReferenceType: true }, { IsReferenceType: true }) => Check(scene, cast, source, target),
            ({ IsReferenceType: true }, _) when Bits.IsInteger(to) => [Identity(cast, source, target)],
            ({ SpecialType: SpecialType.System_IntPtr }, { IsReferenceType: true }) => [FromHandle(scene, cast, source, target)],
            _ => [],
        };
    }

    private static IEnumerable<Repair> AsSpan(Scene scene, InvocationExpressionSyntax cast, ExpressionSyntax array, ITypeSymbol from, ITypeSymbol to)
    {
        var element = scene.NameOf(to, cast);
        var span = $"MemoryMarshal.Cast<{scene.NameOf(from, cast)}, {element}>({Edits.Operand(array)}.AsSpan())";
        TextChange[] retyping = cast.Parent?.Parent?.Parent is VariableDeclarationSyntax { Variables.Count: 1, Type: ArrayTypeSyntax type } ? [Edits.Replace(type, $"Span<{element}>")] : [];
        yield return new($"Keep the bits: 'MemoryMarshal.Cast<{scene.NameOf(from, cast)}, {element}>'", Unattended.Never, [.. retyping, Edits.Replace(cast, span)]) { Usings = ["System", Interop] };

        // 'foreach' converts each element to the type of its variable.
        if (cast.Parent is ForEachStatementSyntax loop)
        {
            var variable = Edits.Replace(loop.Type, loop.Type.IsVar ? element : loop.Type.ToString());
            yield return new($"Convert each value: loop over {Quotes.Of(array)}", Unattended.Never, variable, Edits.Replace(cast, array.ToString()));
        }
    }

    private static IEnumerable<Repair> Check(Scene scene, InvocationExpressionSyntax cast, ExpressionSyntax source, TypeSyntax target)
    {
        // Code that overlays a class on another with the same fields works until it is checked, so that is never done unasked.
        var wanted = scene.Model.GetTypeInfo(cast, scene.Cancellation).ConvertedType;
        if (wanted is not null && cast.Parent is not ArgumentSyntax && scene.Model.ClassifyConversion(source, wanted) is { IsImplicit: true, IsUserDefined: false })
            yield return new("Remove the cast", Unattended.IfAlone, Edits.Replace(cast, cast.Parent is ExpressionSyntax ? Edits.Operand(source) : source.ToString()));
        else
            yield return new($"Throw instead: '({target})(object){Quotes.Text(source)}'", Unattended.Never, Pun.InPlaceOf(cast, $"({target})(object){Edits.Operand(source)}"));
    }

    private static Repair Identity(InvocationExpressionSyntax cast, ExpressionSyntax source, TypeSyntax target) =>
        new("Use the identity hash: 'RuntimeHelpers.GetHashCode'", Unattended.Never, Pun.InPlaceOf(cast, $"{(target.ToString() == "int" ? "" : $"({target})")}RuntimeHelpers.GetHashCode({source})"))
        {
            Usings = ["System.Runtime.CompilerServices"],
        };

    private static Repair FromHandle(Scene scene, InvocationExpressionSyntax cast, ExpressionSyntax source, TypeSyntax target)
    {
        var suppression = scene.Model.GetNullableContext(cast.SpanStart).WarningsEnabled() ? "!" : "";
        return new($"Treat '{Quotes.Text(source)}' as a 'GCHandle'", Unattended.Never, Pun.InPlaceOf(cast, $"({target})GCHandle.FromIntPtr({source}).Target{suppression}")) { Usings = [Interop] };
    }
}
