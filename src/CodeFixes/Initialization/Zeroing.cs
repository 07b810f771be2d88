using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Zeroes a buffer: as little of it as is known to do, in the plainest form that the project has.</summary>
internal static class Zeroing
{
    private const int MaxInitializer = 8;

    public static IEnumerable<Repair> Propose(Scene scene, FreshBuffer buffer, WrittenPart? part)
    {
        var gap = Gap.Of(scene, buffer);
        var unattended = ZeroIsMeant.For(scene, buffer, gap, part) ? Unattended.IfAlone : Unattended.Never;
        var (size, naming) = SizeOf(scene, buffer);
        IEnumerable<Repair> repairs =
        [
            .. Tail(scene, buffer, part, unattended),
            .. Part(scene, buffer, gap).Select(lines => Add(scene, buffer.Statement, unattended, lines)),
            .. AtTheSource(scene, unattended),
            .. Whole(scene, buffer, size).Select(lines => Add(scene, buffer.Statement, unattended, lines)).Select(repair => repair with { Changes = [.. naming, .. repair.Changes] }),
        ];
        return repairs.Select(repair => repair with { Group = "zero" });
    }

    /// <summary>For memory that goes straight into a call or a result.</summary>
    public static IEnumerable<Repair> WithoutVariable(Scene scene) => AtTheSource(scene, Unattended.Never).Concat(NameAndClear(scene)).Select(repair => repair with { Group = "zero" });

    private static IEnumerable<Repair> NameAndClear(Scene scene)
    {
        if (scene.Finding.Region?.Allocation?.Node() is StackAllocArrayCreationExpressionSyntax { Parent: ArgumentSyntax } stack && scene.ConstantOf(FreshBuffer.SizeOf(stack)) is not null
            && Edits.StatementOf(stack) is ArrowExpressionClauseSyntax or ReturnStatementSyntax or LocalDeclarationStatementSyntax or ExpressionStatementSyntax && scene.TypeOf(stack) is { } type)
        {
            var name = Locals.FreeName(stack, "buffer");
            if (Edits.Before(scene, stack, $"{scene.NameOf(type, stack)} {name} = {stack};", $"{name}.Clear();") is [_, ..] declaration)
                yield return new("Clear the buffer before the call", Unattended.Never, [.. declaration, Edits.Replace(stack, name)]);
        }
    }

    /// <summary>The size of a buffer as code, with the edits that put it in a variable where a pointer needs it a second time.</summary>
    private static (string? Size, TextChange[] Naming) SizeOf(Scene scene, FreshBuffer buffer)
    {
        if (buffer.Size is not { } size)
            return (null, []);
        if (Locals.WithoutCasts(size) is var inner && scene.TypeOf(size)?.SpecialType == SpecialType.System_IntPtr && scene.TypeOf(inner)?.SpecialType == SpecialType.System_Int32)
            size = inner;
        if (scene.CanRepeat(size))
            return (size.ToString(), []);
        var name = Locals.FreeName(size, "size");
        return buffer is { IsSpan: false, Type: not IArrayTypeSymbol, Statement: LocalDeclarationStatementSyntax { Declaration.Variables.Count: 1 } }
            ? (name, [.. Edits.Before(scene, size, $"var {name} = {size};"), Edits.Replace(size, name)])
            : (null, []);
    }

    /// <summary>An initializer, or the allocator that zeroes.</summary>
    private static IEnumerable<Repair> AtTheSource(Scene scene, Unattended unattended)
    {
        var allocation = scene.Finding.Region?.Allocation?.Node();
        if (allocation is StackAllocArrayCreationExpressionSyntax { Initializer: null } stack && scene.ConstantOf(FreshBuffer.SizeOf(stack)) is > 0 and <= MaxInitializer and var count
            && (scene.TypeOf(stack) is IPointerTypeSymbol || stack.Parent is ArgumentSyntax) && Locals.ElementOf(scene.TypeOf(stack)) is { } element && (count == 1 || ZeroOf(element) != "default"))
        {
            var zeros = $"{{ {string.Join(", ", Enumerable.Repeat(ZeroOf(element), (int)count))} }}";
            yield return new($"Initialize with '{zeros}'", unattended, Edits.Insert(stack.Span.End, " " + zeros));
        }

        if (allocation is not InvocationExpressionSyntax call || Locals.CalledName(call) is not { } name)
            yield break;
        switch (scene.SymbolOf(call))
        {
            case { Name: "Alloc", ContainingType.Name: "NativeMemory" }:
                yield return new("Use 'NativeMemory.AllocZeroed'", unattended, Edits.Replace(name, "AllocZeroed"));
                break;
            case IMethodSymbol { Name: "AllocateUninitializedArray", TypeArguments: [var type] } when type is not IArrayTypeSymbol && call.ArgumentList.Arguments is [var length]:
                var array = $"new {scene.NameOf(type, call)}[{length.Expression}]";
                yield return new($"Use '{array}'", unattended, Edits.Replace(call, array));
                break;
            case { Name: "AllocateUninitializedArray" }:
                yield return new("Use 'GC.AllocateArray'", unattended, Edits.Replace(name.Identifier, "AllocateArray"));
                break;
        }
    }

    public static string ZeroOf(ITypeSymbol type) => type.SpecialType switch
    {
        SpecialType.System_Boolean => "false",
        SpecialType.System_Char => @"'\0'",
        >= SpecialType.System_SByte and <= SpecialType.System_Double => "0",
        _ => type is IPointerTypeSymbol ? "null" : "default",
    };

    private static Repair Add(Scene scene, StatementSyntax after, Unattended unattended, string[] lines) =>
        new(lines is [var only] ? $"Add '{only.TrimEnd(';')}'" : "Zero the elements in a loop", unattended, Statements.Append(scene, after, lines))
        {
            Usings = lines[0].StartsWith("new Span", StringComparison.Ordinal) || lines[0].StartsWith("Array.", StringComparison.Ordinal) ? ["System"] : [],
        };

    // After the first use of a buffer, nothing beyond what that wrote can be lost.
    private static IEnumerable<Repair> Tail(Scene scene, FreshBuffer buffer, WrittenPart? part, Unattended unattended)
    {
        if (buffer.IsSpan && part is { Naming: [], Write: InvocationExpressionSyntax write } && Uses.NameOf(write) != "TryCopyTo" && buffer.UsesBefore(write) is []
            && write.FirstAncestorOrSelf<StatementSyntax>() is (ExpressionStatementSyntax or LocalDeclarationStatementSyntax) and var statement && buffer.IsBeside(statement)
            && buffer.Mentions.Count(mention => statement.Span.Contains(mention.Span)) == 1)
        {
            yield return Add(scene, statement, unattended, [$"{Narrowing.Slice(scene, buffer.Name, part.Boundary, null)}.Clear();"]);
        }
    }

    private static IEnumerable<string[]> Part(Scene scene, FreshBuffer buffer, Gap gap)
    {
        if (gap.IsWhole || buffer.Allocation is not StackAllocArrayCreationExpressionSyntax || Locals.ElementOf(buffer.Type) is not { } element)
            yield break;
        if ((gap.End ?? gap.Length) == gap.Start + 1)
            yield return [$"{buffer.Name}[{gap.Start}] = {ZeroOf(element)};"];
        else if (buffer.IsSpan)
            yield return [$"{Narrowing.Slice(scene, buffer.Name, gap.Start == 0 ? null : $"{gap.Start}", gap.End is null ? null : $"{gap.End}")}.Clear();"];
    }

    private static IEnumerable<string[]> Whole(Scene scene, FreshBuffer buffer, string? size)
    {
        var name = buffer.Name;
        if (buffer.IsSpan)
        {
            yield return [$"{name}.Clear();"];
        }
        else if (buffer.Type is IArrayTypeSymbol)
        {
            // A pool may hand out far more than was asked for.
            if (size is not null && buffer.Mentions.TrueForAll(use => use.Parent is ElementAccessExpressionSyntax || Uses.NameOf(use.Parent?.Parent?.Parent) == "Return"))
                yield return [$"Array.Clear({name}, 0, {size});"];
            yield return [$"Array.Clear({name}, 0, {name}.Length);"];
        }
        else if (size is not null && buffer.Allocation is StackAllocArrayCreationExpressionSyntax && Locals.ElementOf(buffer.Type) is { } element)
        {
            var i = Locals.FreeName(buffer.Value, "i");
            yield return [$"new Span<{scene.NameOf(element, buffer.Value)}>({name}, {size}).Clear();"];
            yield return [$"for (int {i} = 0; {i} < {Edits.Operand(SyntaxFactory.ParseExpression(size))}; {i}++)", $"\t{name}[{i}] = {ZeroOf(element)};"];
        }
        else if (size is not null && Uses.NameOf(buffer.Allocation) != "Alloc")
        {
            var (pointer, handle) = buffer.Type is IPointerTypeSymbol ? (name, $"(IntPtr){name}") : ($"(void*){name}", name);
            if (Uses.NameOf(buffer.Allocation) == "AlignedAlloc")
                yield return [$"NativeMemory.Clear({pointer}, {size});"];
            yield return [$"new Span<byte>({pointer}, {size}).Clear();"];
            yield return [$"Marshal.Copy(new byte[{size}], 0, {handle}, {size});"];
        }
    }
}
