using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Zeroes a buffer: as little of it as is known to do, in the plainest form that the project has.</summary>
internal static class Zeroing
{
    private const int MaxInitializer = 8;

    public static IEnumerable<Repair> Propose(Scene scene, FreshBuffer buffer, WrittenPart? part)
    {
        var gap = Gap.Of(scene, buffer);
        var unattended = ZeroIsMeant.For(scene, buffer, gap, part) ? Unattended.IfAlone : Unattended.Never;
        var statements = Part(scene, buffer, gap).Concat(Whole(scene, buffer)).Select(lines => Add(scene, buffer.Statement, unattended, lines));
        var hasPart = Part(scene, buffer, gap).Any();
        return Tail(scene, buffer, part, unattended).Concat(hasPart ? [] : AtTheSource(scene, unattended)).Concat(statements).Select(repair => repair with { Group = "zero" });
    }

    /// <summary>An initializer, or the allocator that zeroes.</summary>
    public static IEnumerable<Repair> AtTheSource(Scene scene, Unattended unattended)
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
        new(lines is [var only] ? $"Add '{only.TrimEnd(';')}'" : "Zero the elements in a loop", unattended, Edits.After(scene, after, lines))
        {
            Usings = lines[0].StartsWith("new Span", StringComparison.Ordinal) || lines[0].StartsWith("Array.", StringComparison.Ordinal) ? ["System"] : [],
        };

    // After the first use of a buffer, nothing beyond what that wrote can be lost.
    private static IEnumerable<Repair> Tail(Scene scene, FreshBuffer buffer, WrittenPart? part, Unattended unattended)
    {
        if (buffer.IsSpan && part is { Naming: [], Write: InvocationExpressionSyntax write } && Uses.NameOf(write) != "TryCopyTo" && buffer.UsesBefore(write) is []
            && write.FirstAncestorOrSelf<StatementSyntax>() is (ExpressionStatementSyntax or LocalDeclarationStatementSyntax) and var statement && statement.Parent == buffer.Statement.Parent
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

    private static IEnumerable<string[]> Whole(Scene scene, FreshBuffer buffer)
    {
        var (name, size) = (buffer.Name, buffer.Size is { } asked && scene.CanRepeat(asked) ? asked : null);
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
            var i = Locals.FreeName(size, "i");
            yield return [$"new Span<{scene.NameOf(element, size)}>({name}, {size}).Clear();"];
            yield return [$"for (int {i} = 0; {i} < {Edits.Operand(size)}; {i}++)", $"\t{name}[{i}] = {ZeroOf(element)};"];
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
