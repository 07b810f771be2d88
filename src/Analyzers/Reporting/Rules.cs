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

    public static readonly DiagnosticDescriptor WrongSetting = Warning("ARR0001", Configuration, "Setting is not valid", WellKnownDiagnosticTags.CompilationEnd);

    public static readonly DiagnosticDescriptor IndexFails = Warning("ARR1001", Indexing, "Index is out of range");
    public static readonly DiagnosticDescriptor IndexCanFail = Warning("ARR1002", Indexing, "Index can be out of range");
    public static readonly DiagnosticDescriptor RangeExceeds = Warning("ARR1003", Indexing, "Slice or copy exceeds its buffer");
    public static readonly DiagnosticDescriptor ArgumentTooShort = Warning("ARR1004", Indexing, "Argument is out of range for the callee");
    public static readonly DiagnosticDescriptor UncheckedInput = Create("ARR1005", Indexing, "Index from outside is not checked", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor IndexUnproved = Create("ARR1900", Indexing, "Index is not proved to be in range", DiagnosticSeverity.Warning, isEnabled: false);

    public static readonly DiagnosticDescriptor AccessOutside = Warning("ARR2001", Pointers, "Unchecked access is outside its buffer");
    public static readonly DiagnosticDescriptor StrayAddress = Warning("ARR2002", Pointers, "Pointer or ref is outside its buffer");
    public static readonly DiagnosticDescriptor RawRangeExceeds = Warning("ARR2003", Pointers, "Span or bulk operation exceeds its buffer");
    public static readonly DiagnosticDescriptor CalleeOverruns = Warning("ARR2004", Pointers, "Callee reaches past the buffer");
    public static readonly DiagnosticDescriptor ScaledTwice = Warning("ARR2005", Pointers, "Offset is scaled twice");
    public static readonly DiagnosticDescriptor Outlives = Warning("ARR2006", Pointers, "Address outlives its memory");
    public static readonly DiagnosticDescriptor MeaninglessAddress = Warning("ARR2007", Pointers, "Address arithmetic has no meaning");
    public static readonly DiagnosticDescriptor AccessUnproved = Create("ARR2900", Pointers, "Unchecked access is not proved to be inside its buffer", DiagnosticSeverity.Warning, isEnabled: false);

    public static readonly DiagnosticDescriptor UnwrittenStack = Warning("ARR3001", Initialization, "Uninitialized stack memory is read");
    public static readonly DiagnosticDescriptor UnpromisedStack = Warning("ARR3002", Initialization, "Read relies on stackalloc being zeroed");
    public static readonly DiagnosticDescriptor UnwrittenHeap = Warning("ARR3003", Initialization, "Uninitialized native or pooled memory is read");
    public static readonly DiagnosticDescriptor StackOverflow = Warning("ARR3004", Initialization, "Size of stackalloc is not capped");

    public static readonly DiagnosticDescriptor WideView = Warning("ARR4001", Casts, "View is larger than its source");
    public static readonly DiagnosticDescriptor TypeSafety = Warning("ARR4002", Casts, "Cast breaks type safety");
    public static readonly DiagnosticDescriptor Misaligned = Warning("ARR4003", Casts, "Access is misaligned");
    public static readonly DiagnosticDescriptor InvalidBits = Warning("ARR4004", Casts, "Bits are invalid or unspecified");
    public static readonly DiagnosticDescriptor PunnedNumber = Warning("ARR4005", Casts, "Reinterpreted number is used as if converted");
    public static readonly DiagnosticDescriptor DroppedTail = Warning("ARR4006", Casts, "Span cast drops a tail");
    public static readonly DiagnosticDescriptor ReadOnlyWrite = Warning("ARR4007", Casts, "Read-only data is written");

    public static readonly DiagnosticDescriptor FixedToSpan = Create("ARR5001", Modernize, "Pinned pointer can be an index", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor StackAllocToSpan = Create("ARR5002", Modernize, "stackalloc can be a span", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor PunToConversion = Create("ARR5003", Modernize, "Type pun can be a checked read or write", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor RefToIndexer = Create("ARR5004", Modernize, "Ref arithmetic can be an index", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor ParametersToSpan = Create("ARR5005", Modernize, "Pointer and length can be a span parameter", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor BufferToInlineArray = Create("ARR5006", Modernize, "Fixed-size buffer can be an inline array", DiagnosticSeverity.Info);
    public static readonly DiagnosticDescriptor BlockToSpan = Create("ARR5007", Modernize, "Raw copy or fill can be a span operation", DiagnosticSeverity.Info);

    /// <summary>The message is composed whole, in the user's own names, and passed as the one argument.</summary>
    private static DiagnosticDescriptor Create(string id, string category, string title, DiagnosticSeverity severity, bool isEnabled = true, params string[] tags) =>
        new(id, title, "{0}", category, severity, isEnabled, helpLinkUri: PagesUrl is null ? null : $"{PagesUrl.TrimEnd('/')}/{id}.md", customTags: tags);

    private static DiagnosticDescriptor Warning(string id, string category, string title, params string[] tags) => Create(id, category, title, DiagnosticSeverity.Warning, tags: tags);
}
