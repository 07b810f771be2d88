using ArraySafety.Modernize.Memory;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>The pointers of one method that share a buffer. One span or array stands for the buffer, and the rest become indexes.</summary>
internal sealed class Group
{
    public List<Pointer> Pointers { get; } = [];

    public List<Origin> Origins { get; } = [];

    public List<ExpressionSyntax> Accesses { get; } = [];

    public List<(LibraryCall Call, Operand Operand)> Operands { get; } = [];

    /// <summary>The places where the buffer is handed to a parameter, a <c>ref</c> or a span variable outside the group.</summary>
    public List<(ExpressionSyntax Source, Pointer Target)> Exits { get; } = [];

    public List<Pointer> Parameters => [.. Pointers.Where(pointer => pointer.IsParameter).OrderBy(pointer => pointer.Declaration.SpanStart)];

    public Origin? Origin => Origins.FirstOrDefault();

    /// <summary>The variable that names the buffer: the first parameter, or the local that the origin initializes.</summary>
    public Pointer? Owner { get; set; }

    public ITypeSymbol Element { get; set; } = null!;

    public bool IsWritten { get; set; }

    public bool IsTestedForNull { get; set; }

    /// <summary>Whether the buffer comes as a parameter of its own, ahead of indexes, since a slice would not reach far enough back.</summary>
    public bool TakesBuffer { get; set; }

    /// <summary>The parameter that only ever repeats the length of the span.</summary>
    public IParameterSymbol? Length { get; set; }

    /// <summary>Whether the code may read a pinned string's terminator, and works on a copy that has one.</summary>
    public bool CopiesString { get; set; }

    /// <summary>Reads that may be of the terminator, and test for it.</summary>
    public HashSet<ExpressionSyntax> TerminatorReads { get; } = [];
}
