using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Memory;

internal enum CallKind
{
    Copy,
    Fill,
    Read,
    Write,
    VectorLoad,
    VectorStore,

    /// <summary>A method with an overload that takes a span in the place of each pointer and count.</summary>
    Overload,
    NewString,
    NewSpan,
}

/// <summary>An address that a framework method is given, and how far the method goes from it.</summary>
/// <param name="Start">An offset that the method adds to the address.</param>
internal sealed record Operand(ExpressionSyntax Address, bool IsWritten, ExpressionSyntax? Count = null, ExpressionSyntax? Start = null);

/// <summary>A call of a framework method that takes a pointer or a bare <c>ref</c>, and that has a safe counterpart.</summary>
/// <param name="Value">The value that is written, or the size that <c>MemoryCopy</c> is promised.</param>
internal sealed record LibraryCall(ExpressionSyntax Node, IMethodSymbol Method, CallKind Kind, Operand[] Operands, ExpressionSyntax? Value = null)
{
    public bool CountsBytes => Kind is CallKind.Copy or CallKind.Fill;

    /// <summary>Whether it treats the null pointer of an empty array in some other way than its counterpart treats an empty span.</summary>
    public bool MindsNull => (Kind == CallKind.NewString && Operands[0].Count is null) || Method.ContainingType.Name.EndsWith("Encoding", StringComparison.Ordinal);

    /// <summary>The span method that replaces a copy or a fill.</summary>
    public string Counterpart => Kind == CallKind.Copy ? "CopyTo" : Value is null or LiteralExpressionSyntax { Token.Value: 0 } ? "Clear" : "Fill";

    public static LibraryCall? Of(ExpressionSyntax node, Codebase codebase)
    {
        var list = (node as InvocationExpressionSyntax)?.ArgumentList ?? (node as BaseObjectCreationExpressionSyntax)?.ArgumentList;
        if (list is null || codebase.Symbol(node) is not IMethodSymbol method || !method.IsInSystem() || list.Arguments.Any(argument => argument.NameColon is not null))
            return null;
        var arguments = list.Arguments.Select(argument => argument.Expression.Bare()).ToList();
        if (method.ReducedFrom is not null && node is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax extension })
            arguments.Insert(0, extension.Expression);
        LibraryCall Call(CallKind kind, ExpressionSyntax? value, params Operand[] operands) => new(node, method, kind, operands, value);
        return (method.ContainingType.Name, method.Name, arguments) switch
        {
            ("Buffer", "MemoryCopy", [var from, var to, var room, var size]) => Call(CallKind.Copy, room, new(from, false, size), new(to, true, size)),
            ("NativeMemory", "Copy", [var from, var to, var size]) => Call(CallKind.Copy, null, new(from, false, size), new(to, true, size)),
            ("Unsafe", "CopyBlock" or "CopyBlockUnaligned", [var to, var from, var size]) => Call(CallKind.Copy, null, new(from, false, size), new(to, true, size)),
            ("Unsafe", "InitBlock" or "InitBlockUnaligned", [var to, var value, var size]) => Call(CallKind.Fill, value, new Operand(to, true, size)),
            ("NativeMemory", "Fill", [var to, var size, var value]) => Call(CallKind.Fill, value, new Operand(to, true, size)),
            ("NativeMemory", "Clear", [var to, var size]) => Call(CallKind.Fill, null, new Operand(to, true, size)),
            ("Unsafe", "Read" or "ReadUnaligned", [var from]) => Call(CallKind.Read, null, new Operand(from, false)),
            ("Unsafe", "Write" or "WriteUnaligned", [var to, var value]) => Call(CallKind.Write, value, new Operand(to, true)),
            ("Vector64" or "Vector128" or "Vector256" or "Vector512", "Load" or "LoadUnsafe", [_, ..]) or ("Sse" or "Sse2" or "Avx", "LoadVector128" or "LoadVector256", [_]) =>
                Call(CallKind.VectorLoad, null, new Operand(arguments[0], false, Start: arguments.ElementAtOrDefault(1))),
            ("Vector64" or "Vector128" or "Vector256" or "Vector512", "Store" or "StoreUnsafe", [var value, var to, ..]) =>
                Call(CallKind.VectorStore, value, new Operand(to, true, Start: arguments.ElementAtOrDefault(2))),
            ("Sse" or "Sse2" or "Avx", "Store", [var to, var value]) => Call(CallKind.VectorStore, value, new Operand(to, true)),
            ("String", ".ctor", [var from, ..]) when arguments.Count is 1 or 3 && method.Parameters[0].Type.Pointee().Is(SpecialType.System_Char) =>
                Call(CallKind.NewString, null, new Operand(from, false, arguments.ElementAtOrDefault(2), arguments.ElementAtOrDefault(1))),
            ("Span" or "ReadOnlySpan", ".ctor", [var from, var count]) => Call(CallKind.NewSpan, null, new Operand(from, method.ContainingType.Name == "Span", count)),
            ("StringBuilder", "Append", [var from, var count]) => Call(CallKind.Overload, null, new Operand(from, false, count)),
            (var type, "GetByteCount" or "GetCharCount" or "GetString", [var from, var count]) when type.EndsWith("Encoding", StringComparison.Ordinal) =>
                Call(CallKind.Overload, null, new Operand(from, false, count)),
            (var type, "GetBytes" or "GetChars", [var from, var count, var to, var room]) when type.EndsWith("Encoding", StringComparison.Ordinal) =>
                Call(CallKind.Overload, null, new(from, false, count), new(to, true, room)),
            _ => null,
        };
    }
}
