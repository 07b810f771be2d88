using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Turns a view of too few bytes into a read that throws when they are too few.</summary>
internal static class CheckedReads
{
    public static IEnumerable<Repair> Propose(Scene scene)
    {
        var view = scene.Finding.Related?.Node();
        if (scene.Finding.Calls.Length > 0 || !scene.Holds(view) || !scene.Node.Span.Contains(view!.Span) || Locals.MayChange(scene.Node))
            return [];
        if (view is CastExpressionSyntax { Type: PointerTypeSyntax pointer } cast)
            return ThroughPointer(scene, cast, pointer.ElementType);
        return (Pun.At(scene, scene.Node) ?? Pun.At(scene, view)) is { IsRead: true } pun && ByteAt(scene, pun.Source) is var (bytes, offset)
            ? Spellings(scene, pun.Target, bytes, offset, read => [Edits.Replace(pun.Node, read)])
            : [];
    }

    private static IEnumerable<Repair> ThroughPointer(Scene scene, CastExpressionSyntax cast, TypeSyntax target)
    {
        var address = Locals.WithoutParentheses(cast.Expression);
        var (start, offset) = address is BinaryExpressionSyntax { RawKind: (int)SyntaxKind.AddExpression } sum ? (sum.Left, sum.Right.ToString()) : (address, "0");
        if (scene.DeclaratorOf(start) is not { Parent.Parent: FixedStatementSyntax pin, Initializer.Value: var bytes } variable || !IsBytes(scene, bytes) || !scene.IsSteady(bytes))
            return [];

        // A 'fixed' that only served this read goes with it.
        var body = pin.Statement is BlockSyntax { Statements: [var only] } ? only : pin.Statement;
        var isIdle = pin.Declaration.Variables.Count == 1 && scene.Mentions(variable).Count == 1 && body is ReturnStatementSyntax or ExpressionStatementSyntax
            && pin.DescendantTrivia(pin.Span).All(trivia => trivia.Kind() is SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia);
        TextChange[] unpinning = isIdle ? [new(TextSpan.FromBounds(pin.SpanStart, body.SpanStart), ""), new(TextSpan.FromBounds(body.Span.End, pin.Span.End), "")] : [];
        return Uses.Outermost(cast) switch
        {
            { Parent: PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.PointerIndirectionExpression } whole } => Spellings(scene, target, bytes, offset, read => [Edits.Replace(whole, read), .. unpinning]),
            { Parent: MemberAccessExpressionSyntax { OperatorToken.Text: "->" } field } => Spellings(scene, target, bytes, offset, read => [Edits.Replace(field, $"{read}.{field.Name}"), .. unpinning]),
            _ => [],
        };
    }

    private static (ExpressionSyntax Bytes, string Offset)? ByteAt(Scene scene, ExpressionSyntax place) => place switch
    {
        ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element when IsBytes(scene, element.Expression) => (element.Expression, index.ToString()),
        InvocationExpressionSyntax { ArgumentList.Arguments: [{ Expression: var bytes }] } call when Uses.NameOf(call) is "GetReference" or "GetArrayDataReference" && IsBytes(scene, bytes) => (bytes, "0"),
        _ => null,
    };

    private static bool IsBytes(Scene scene, ExpressionSyntax buffer) => scene.TypeOf(buffer) is not IPointerTypeSymbol and var type && Locals.ElementOf(type)?.SpecialType == SpecialType.System_Byte;

    private static IEnumerable<Repair> Spellings(Scene scene, TypeSyntax target, ExpressionSyntax bytes, string offset, Func<string, TextChange[]> edit)
    {
        var isArray = scene.TypeOf(bytes) is IArrayTypeSymbol;
        var rest = offset == "0" ? bytes.ToString() : $"{Edits.Operand(bytes)}.{(isArray ? "AsSpan" : "Slice")}({offset})";
        if (scene.TypeOf(target) is { } type && (Bits.IsInteger(type) || Bits.IsFloat(type)) && scene.Has("System.BitConverter", "To" + type.Name))
            yield return Read($"BitConverter.To{type.Name}({(isArray ? $"{bytes}, {offset}" : rest)})", "System");
        yield return Read($"MemoryMarshal.Read<{target}>({rest})", "System", "System.Runtime.InteropServices");

        Repair Read(string read, params string[] usings) => new($"Check the size: '{read}'", Unattended.Never, edit(read)) { Usings = usings, MakesChecked = true, Group = "checked" };
    }
}
