using System.Reflection;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Reporting;

/// <summary>Every rule. An ID keeps its meaning and its category for good.</summary>
internal static class Rules
{
    private const string Configuration = "ArraySafety.Configuration";
    private const string Indexing = "ArraySafety.Indexing";
    private const string Pointers = "ArraySafety.Pointers";
    private const string Initialization = "ArraySafety.Initialization";
    private const string Casts = "ArraySafety.Casts";
    private const string Modernize = "ArraySafety.Modernize";

    private static readonly string? PagesUrl = typeof(Rules).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().FirstOrDefault(metadata => metadata.Key == "RulePagesUrl")?.Value;

    public static readonly DiagnosticDescriptor WrongSetting = Warning("ARR0001", Configuration, "Setting is not valid",
        "A mode or an option is misspelled or has a wrong value, so the default applies in its place.", WellKnownDiagnosticTags.CompilationEnd);

    public static readonly DiagnosticDescriptor IndexFails = Warning("ARR1001", Indexing, "Index is out of range",
        "The index is outside its collection whenever it is reached, or on a pass that its loop always makes.");
    public static readonly DiagnosticDescriptor IndexCanFail = Warning("ARR1002", Indexing, "Index can be out of range",
        "The code's own guards, bounds or calls allow a path on which the index is outside its collection.");
    public static readonly DiagnosticDescriptor RangeExceeds = Warning("ARR1003", Indexing, "Slice or copy exceeds its buffer",
        "A slice, substring, copy or fixed-width read can need more than its source or destination holds.");
    public static readonly DiagnosticDescriptor ArgumentTooShort = Warning("ARR1004", Indexing, "Argument is out of range for the callee",
        "The called method indexes or slices further than this argument allows.");
    public static readonly DiagnosticDescriptor UncheckedInput = Info("ARR1005", Indexing, "Index from outside is not checked",
        "A parsed or read number is used as an index or a length without a check of both its bounds.");
    public static readonly DiagnosticDescriptor IndexUnproved = OptIn("ARR1900", Indexing, "Index is not proved to be in range",
        "Nothing in sight shows that this index or slice is in range. It may well be.");

    public static readonly DiagnosticDescriptor AccessOutside = Warning("ARR2001", Pointers, "Unchecked access is outside its buffer",
        "Nothing checks a pointer or ref access at run time, so this one can read or corrupt other memory.");
    public static readonly DiagnosticDescriptor StrayAddress = Warning("ARR2002", Pointers, "Pointer or ref is outside its buffer",
        "An address is kept outside its buffer. The garbage collector cannot track a ref that has left its object.");
    public static readonly DiagnosticDescriptor RawRangeExceeds = Warning("ARR2003", Pointers, "Span or bulk operation exceeds its buffer",
        "A span, copy, fill or native call is given a length greater than the memory behind its address.");
    public static readonly DiagnosticDescriptor CalleeOverruns = Warning("ARR2004", Pointers, "Callee reaches past the buffer",
        "The called method reads or writes further than the buffer behind this pointer or ref goes.");
    public static readonly DiagnosticDescriptor ScaledTwice = Warning("ARR2005", Pointers, "Offset is scaled twice",
        "Pointer arithmetic already steps by whole elements, so an offset in bytes moves too far.");
    public static readonly DiagnosticDescriptor Outlives = Warning("ARR2006", Pointers, "Address outlives its memory",
        "An address is used or handed out after its memory is unpinned, released or gone with its stack frame.");
    public static readonly DiagnosticDescriptor MeaninglessAddress = Warning("ARR2007", Pointers, "Address arithmetic has no meaning",
        "Addresses in different buffers are ordered or subtracted, or an address is cut to 32 bits.");
    public static readonly DiagnosticDescriptor AccessUnproved = OptIn("ARR2900", Pointers, "Unchecked access is not proved to be inside its buffer",
        "Nothing in sight shows that this pointer or ref access is inside its buffer, and nothing checks it at run time.");

    public static readonly DiagnosticDescriptor UnwrittenStack = Warning("ARR3001", Initialization, "Uninitialized stack memory is read",
        "Under SkipLocalsInit, stackalloc memory holds whatever was on the stack until it is written.");
    public static readonly DiagnosticDescriptor UnpromisedStack = Warning("ARR3002", Initialization, "Read relies on stackalloc being zeroed",
        "The compiler zeroes stackalloc memory today, but the language does not promise it and SkipLocalsInit ends it.");
    public static readonly DiagnosticDescriptor UnwrittenHeap = Warning("ARR3003", Initialization, "Uninitialized native or pooled memory is read",
        "Native, pooled and uninitialized allocations hold whatever was there before until they are written.");
    public static readonly DiagnosticDescriptor StackOverflow = Warning("ARR3004", Initialization, "Size of stackalloc is not capped",
        "A stackalloc can be large enough to overflow the stack, which ends the process.");

    public static readonly DiagnosticDescriptor WideView = Warning("ARR4001", Casts, "View is larger than its source",
        "Memory is read or written as a type that is wider than the memory is.");
    public static readonly DiagnosticDescriptor TypeSafety = Warning("ARR4002", Casts, "Cast breaks type safety",
        "Object references are seen as data or the reverse, or an object is seen as a type that it is not.");
    public static readonly DiagnosticDescriptor Misaligned = Warning("ARR4003", Casts, "Access is misaligned",
        "An operation that needs an aligned address is given one that is known not to be.");
    public static readonly DiagnosticDescriptor InvalidBits = Warning("ARR4004", Casts, "Bits are invalid or unspecified",
        "Reinterpreted bits need not be a valid value of their type, or include padding or a layout that the runtime chooses.");
    public static readonly DiagnosticDescriptor PunnedNumber = Warning("ARR4005", Casts, "Reinterpreted number is used as if converted",
        "A cast keeps the bits of a number and not its value, but the result is computed with as if it were converted.");
    public static readonly DiagnosticDescriptor DroppedTail = Warning("ARR4006", Casts, "Span cast drops a tail",
        "The size of the source is no multiple of the new element size, so its last bytes are silently left out.");
    public static readonly DiagnosticDescriptor ReadOnlyWrite = Warning("ARR4007", Casts, "Read-only data is written",
        "String literals and constant data are shared by the whole process, and must not be written through a view.");

    public static readonly DiagnosticDescriptor FixedToSpan = Info("ARR5001", Modernize, "Pinned pointer can be an index",
        "The array or span can be indexed directly, with bounds checks and without pinning.");
    public static readonly DiagnosticDescriptor StackAllocToSpan = Info("ARR5002", Modernize, "stackalloc can be a span",
        "A span over the same stack memory checks its bounds and needs no unsafe context.");
    public static readonly DiagnosticDescriptor PunToConversion = Info("ARR5003", Modernize, "Type pun can be a checked read or write",
        "A library method does the same reinterpretation, and checks the size.");
    public static readonly DiagnosticDescriptor RefToIndexer = Info("ARR5004", Modernize, "Ref arithmetic can be an index",
        "The span's indexer or a slice reaches the same elements, and checks its bounds.");
    public static readonly DiagnosticDescriptor ParametersToSpan = Info("ARR5005", Modernize, "Pointer and length can be a span parameter",
        "One span parameter keeps the address and the length together, and checks its bounds.");
    public static readonly DiagnosticDescriptor BufferToInlineArray = Info("ARR5006", Modernize, "Fixed-size buffer can be an inline array",
        "An inline array has the same layout, checks its bounds and needs no unsafe context.");
    public static readonly DiagnosticDescriptor BlockToSpan = Info("ARR5007", Modernize, "Raw copy or fill can be a span operation",
        "CopyTo, Fill and Clear do the same work, and check their bounds.");

    private static DiagnosticDescriptor Warning(string id, string category, string title, string description, params string[] tags) =>
        Create(id, category, title, description, DiagnosticSeverity.Warning, isEnabled: true, tags);

    private static DiagnosticDescriptor Info(string id, string category, string title, string description) =>
        Create(id, category, title, description, DiagnosticSeverity.Info, isEnabled: true);

    private static DiagnosticDescriptor OptIn(string id, string category, string title, string description) =>
        Create(id, category, title, description, DiagnosticSeverity.Warning, isEnabled: false);

    /// <summary>The message is composed whole, in the user's own names, and passed as the one argument.</summary>
    private static DiagnosticDescriptor Create(string id, string category, string title, string description, DiagnosticSeverity severity, bool isEnabled, params string[] tags) =>
        new(id, title, "{0}", category, severity, isEnabled, description, PagesUrl is null ? null : $"{PagesUrl.TrimEnd('/')}/{id}.md", tags);
}
