using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>The code that has a say in an access outside its buffer: the access, what it is computed from, and the tests on the way to it.</summary>
internal sealed class Suspects
{
    private const int MaxSources = 12;

    public Suspects(Scene scene)
    {
        Scene = scene;
        Access = Finding.Anchor.Node();
        (Subject, Index) = Finding.Calls.Length > 0 ? (scene.Node == Access ? null : scene.Node as ExpressionSyntax, null) : Decode(Access);
        Sources = [Access];
        for (var i = 0; i < Sources.Count && Sources.Count < MaxSources; i++)
            Sources.AddRange(scene.VariablesOf(Sources[i]).Select(scene.InitializerOf).OfType<SyntaxNode>().Except(Sources).ToList());
        Buffer = Subject is null ? null : BufferOf(Subject);
        HashSet<ISymbol> variables = new(Sources.SelectMany(scene.VariablesOf), SymbolEqualityComparer.Default);
        Gates = [.. Gate.Before(scene, Access).Where(gate => gate.IsBlamed || scene.VariablesOf(gate.Test).Any(variables.Contains)).OrderByDescending(gate => gate.IsBlamed)];
    }

    public Scene Scene { get; }

    public Finding Finding => Scene.Finding;

    /// <summary>The access, or the call that leads to it.</summary>
    public SyntaxNode Access { get; }

    /// <summary>The sequence, pointer or ref that the access goes through.</summary>
    public ExpressionSyntax? Subject { get; }

    /// <summary>The index, or the offset from a pointer or ref.</summary>
    public ExpressionSyntax? Index { get; }

    /// <summary>The subject if it has a length, or else the sequence that it points into.</summary>
    public ExpressionSyntax? Buffer { get; }

    /// <summary>The access and the initializers of the locals that it depends on, nearest first.</summary>
    public List<SyntaxNode> Sources { get; }

    /// <summary>The tests that concern the access, those that the engine blames first.</summary>
    public List<Gate> Gates { get; }

    /// <summary>The arguments, if the access is a call.</summary>
    public SeparatedSyntaxList<ArgumentSyntax> Arguments => Access.ChildNodes().OfType<ArgumentListSyntax>().FirstOrDefault()?.Arguments ?? default;

    public bool IsChecked => Finding.Fault is Fault.Index or Fault.Range;

    public bool IsPastEnd => Finding.Side == Side.PastEnd;

    /// <summary>Whether no input gets past the access: it fails by itself, or because of a guard or a case that it stands under.</summary>
    public bool AlwaysFails => Finding.IsCertain || (Finding is { Proof: Proof.Path, Reasons: [{ Kind: ReasonKind.Guard, Site.Syntax: SyntaxNode guard }] } && Scene.Holds(guard)
        && (Gates.Exists(gate => gate.Owner is not null && gate.Test.Span.Contains(guard.Span)) || guard.FirstAncestorOrSelf<SwitchLabelSyntax>()?.Parent is SwitchSectionSyntax { Labels.Count: 1 } section && section.Span.Contains(Access.Span)));

    /// <summary>Whether the access writes a terminator.</summary>
    public bool StoresZero => Access.Parent is AssignmentExpressionSyntax { OperatorToken.Text: "=" } store && store.Left == Access && Scene.Model.GetConstantValue(store.Right, Scene.Cancellation).Value is 0 or '\0';

    /// <summary>The number of elements in the buffer, in the engine's example.</summary>
    public long? Extent => Finding.Example?.Limit / Unit;

    /// <summary>By how many elements the engine's example is outside.</summary>
    public long Excess => Finding.Example is var (start, end, limit) ? Math.Max(1, ((IsPastEnd ? end - limit : -start) + Unit - 1) / Unit) : 1;

    private long Unit => IsChecked ? 1 : Math.Max(1, Finding.ElementSize);

    /// <summary>The parts of the sources, of the tests that lead to the access, and of the ranges that the engine blames.</summary>
    public IEnumerable<T> Parts<T>() => Sources.Concat(Gates.Select(gate => gate.Test))
        .Concat(Finding.Reasons.Where(reason => reason.Kind == ReasonKind.Range).Select(reason => reason.Site?.Syntax).OfType<SyntaxNode>().Where(Scene.Holds))
        .Concat(Gates.SelectMany(gate => Scene.VariablesOf(gate.Test)).Select(Scene.InitializerOf).OfType<SyntaxNode>())
        .SelectMany(source => source.DescendantNodesAndSelf(node => node is not AnonymousFunctionExpressionSyntax)).Distinct().OfType<T>();

    /// <summary>Whether an expression is the length of the very buffer that is accessed.</summary>
    public bool IsOwnLength(ExpressionSyntax? expression) => Scene.Measured(expression).IsSameAs(Buffer);

    /// <summary>Whether a guard admits a value from one upwards, as it would a month or a line number.</summary>
    public bool StartsAtOne(ExpressionSyntax? value) => Gates.Exists(gate => gate.Test switch
    {
        IsPatternExpressionSyntax test => test.Expression.IsSameAs(value) && test.DescendantNodes().OfType<RelationalPatternSyntax>()
            .Any(floor => Scene.ConstantOf(floor.Expression) == (floor.OperatorToken.Text is "<" or ">=" ? 1 : 0)),
        InvocationExpressionSyntax { ArgumentList.Arguments: [var only] } call => Uses.NameOf(call) == "ThrowIfNegativeOrZero" && only.Expression.IsSameAs(value),
        _ => gate.Order is var (low, high, isInclusive) && high.IsSameAs(value) && Scene.ConstantOf(low) == (isInclusive ? 1 : 0),
    });

    /// <summary>An expression that has a length, or the sequence that a pointer or ref points into.</summary>
    public ExpressionSyntax? BufferOf(ExpressionSyntax value) => Scene.LengthOf(value) is not null ? value : Scene.TypeOf(value) is IPointerTypeSymbol || Scene.SymbolOf(value) is ILocalSymbol { IsRef: true } || value == Subject ? Pinned(value) : null;

    /// <summary>The element accesses of the same subject in a piece of code.</summary>
    public IEnumerable<ElementAccessExpressionSyntax> Siblings(SyntaxNode scope) =>
        scope.DescendantNodes().OfType<ElementAccessExpressionSyntax>().Where(element => element.ArgumentList.Arguments.Count == 1 && element.Expression.IsSameAs(Subject));

    private (ExpressionSyntax? Subject, ExpressionSyntax? Index) Decode(SyntaxNode access) => access switch
    {
        ElementAccessExpressionSyntax element => (element.Expression, element.ArgumentList.Arguments.ElementAtOrDefault(Math.Max(0, Finding.Argument))?.Expression ?? element.ArgumentList.Arguments[0].Expression),
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "*" } dereference => Decode(dereference.Operand.Bare()),
        BinaryExpressionSyntax { OperatorToken.Text: "+" } address => (address.Left, address.Right),
        InvocationExpressionSyntax { ArgumentList.Arguments: [{ RefKindKeyword.Text: "ref" } origin, var offset] } call when Uses.NameOf(call) == "Add" => (origin.Expression, offset.Expression),
        InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax => (Quotes.Argument(access, Math.Max(0, Finding.Argument), HasReceiver(access)) as ExpressionSyntax, null),
        _ => (access as ExpressionSyntax, null),
    };

    private bool HasReceiver(SyntaxNode call) => Scene.SymbolOf(call) is IMethodSymbol { MethodKind: MethodKind.ReducedExtension } or IMethodSymbol { IsStatic: false, MethodKind: MethodKind.Ordinary };

    /// <summary>The <c>a</c> of <c>fixed (T* p = a)</c>, <c>&amp;a[i]</c> or <c>GetReference(a)</c>, by way of the locals in between.</summary>
    private ExpressionSyntax? Pinned(ExpressionSyntax pointer)
    {
        for (var depth = 0; depth < MaxSources && Scene.VariablesOf(pointer).Select(Scene.InitializerOf).FirstOrDefault() is { } origin; depth++)
        {
            pointer = origin switch
            {
                PrefixUnaryExpressionSyntax { Operand: ElementAccessExpressionSyntax element } => element.Expression,
                RefExpressionSyntax { Expression: InvocationExpressionSyntax { ArgumentList.Arguments: [var only] } } => only.Expression,
                _ => origin,
            };
            if (pointer is not StackAllocArrayCreationExpressionSyntax && pointer.IsPure() && Scene.LengthOf(pointer) is not null)
                return pointer;
        }

        return null;
    }
}
