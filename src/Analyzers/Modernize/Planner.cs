using System.Collections.Concurrent;
using System.Collections.Immutable;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Pointers;
using ArraySafety.Modernize.Refs;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Modernize;

/// <summary>Finds the rewrites of one compilation, for the analyzer and for the fixes alike.</summary>
internal sealed class Planner
{
    private static readonly string[] UnsafeWords = ["unsafe", "Unsafe", "Unaligned", "GetReference", "GetArrayDataReference"];

    private readonly ConcurrentDictionary<ISymbol, Outcome> _outcomes = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<SyntaxNode, Outcome> _refs = new();
    private readonly OpenMethods _open;

    public Planner(Compilation compilation)
    {
        Codebase = new Codebase(compilation);
        _open = new OpenMethods(Codebase);
    }

    public Codebase Codebase { get; }

    /// <summary>The nodes that may be the anchor of a rewrite, by their syntax alone.</summary>
    public static IEnumerable<SyntaxNode> CandidatesIn(SyntaxTree tree, TextSpan span) =>
        tree.GetText().ToString() is var text && Array.Exists(UnsafeWords, text.Contains) ? tree.GetRoot().DescendantNodes(span).Where(MayLead).SelectMany(Candidates) : [];

    /// <summary>The rewrite that a declarator, a method or a pointer expression takes part in.</summary>
    public Outcome At(SyntaxNode seed, CancellationToken cancellation)
    {
        if (seed is InvocationExpressionSyntax call && !Codebase.IsPointer(call))
            return AtRef(call, cancellation);
        if (seed is not ExpressionSyntax && Codebase.Model(seed).GetDeclaredSymbol(seed, cancellation) is { } declared && _outcomes.TryGetValue(declared, out var known))
            return known;
        if (seed is MethodDeclarationSyntax method && _open.IsOpen(method))
            return new Outcome(null, "the method is given a pointer from a public signature");
        var weaver = new Weaver(Codebase, symbol => _outcomes.TryGetValue(symbol, out var met) && met.Rewrite is null, cancellation);
        var outcome = Attempt(() =>
        {
            weaver.Weave(seed);
            return weaver.Symbols.FirstOrDefault() is { } any && _outcomes.TryGetValue(any, out var planned) && planned.Rewrite is { } rewrite ? rewrite : WebRewrite.Of(weaver.Web);
        });
        foreach (var symbol in weaver.Symbols)
            _outcomes.TryAdd(symbol, outcome);
        return outcome;
    }

    /// <summary>
    /// The rewrite that turns the buffer behind <c>*p</c>, <c>p[i]</c>, <c>p->f</c>, a pointer expression or a call such as
    /// <c>Unsafe.Add</c> into an array or a span of its real extent, so that an access outside it throws. Null if it has to stay.
    /// </summary>
    public Rewrite? ForAccess(ExpressionSyntax access, CancellationToken cancellation) =>
        (Codebase.Dereferenced(access.Bare()) ?? Seed(access.Bare())) is { } seed ? At(seed, cancellation).Rewrite : null;

    /// <summary>The changes that make all of the rewrites, by file. Null if they cannot be made together.</summary>
    public ImmutableDictionary<SyntaxTree, ImmutableArray<TextChange>>? Changes(IEnumerable<Rewrite> rewrites)
    {
        var printer = new Printer(Codebase);
        try
        {
            foreach (var rewrite in rewrites.GroupBy(rewrite => rewrite.Anchor, (_, same) => same.First()).InSourceOrder(rewrite => rewrite.Anchor))
                rewrite.Write(printer);
            return printer.Changes();
        }
        catch (ObstacleException)
        {
            return null;
        }
    }

    private static bool MayLead(SyntaxNode node) =>
        node.Kind() is SyntaxKind.VariableDeclaration or SyntaxKind.ParameterList or SyntaxKind.AddressOfExpression or SyntaxKind.InvocationExpression;

    private static IEnumerable<SyntaxNode> Candidates(SyntaxNode node) => node switch
    {
        VariableDeclarationSyntax { Parent: FixedStatementSyntax } declaration => declaration.Variables,
        VariableDeclarationSyntax { Parent: FieldDeclarationSyntax } declaration => declaration.Variables.Where(variable => variable.ArgumentList is not null),
        VariableDeclarationSyntax { Type: PointerTypeSyntax or IdentifierNameSyntax { IsVar: true } } declaration => declaration.Variables.Where(variable =>
            variable.Initializer?.Value is { } value
            && Web.WithoutCasts(value).Kind() is SyntaxKind.StackAllocArrayCreationExpression or SyntaxKind.ImplicitStackAllocArrayCreationExpression or SyntaxKind.AddressOfExpression),
        ParameterListSyntax { Parent: (MethodDeclarationSyntax or LocalFunctionStatementSyntax) and { } method } list when list.Parameters.Any(parameter => parameter.Type is PointerTypeSyntax) => [method],
        PrefixUnaryExpressionSyntax address when address.IsKind(SyntaxKind.AddressOfExpression) && address.Operand is not ElementAccessExpressionSyntax && address.User() is not EqualsValueClauseSyntax => [address],
        InvocationExpressionSyntax call when RefWeb.MayBegin(call) => [call],
        _ => [],
    };

    private Outcome AtRef(InvocationExpressionSyntax seed, CancellationToken cancellation)
    {
        if (_refs.TryGetValue(seed, out var known))
            return known;
        var web = new RefWeb(Codebase);
        var outcome = Attempt(() =>
        {
            web.Weave(seed, cancellation);
            return RefRewrite.Of(web);
        });
        foreach (var part in web.Refs.Concat(web.LibraryCalls.Keys).Append(seed))
            _refs.TryAdd(part, outcome);
        return outcome;
    }

    private ExpressionSyntax? Seed(ExpressionSyntax access) => Codebase.IsPointer(access) ? access
        : LibraryCall.Of(access, Codebase)?.Operands[0].Address is { } operand && Codebase.IsPointer(operand) ? operand
        : access as InvocationExpressionSyntax;

    private static Outcome Attempt(Func<Rewrite> plan)
    {
        try
        {
            return new Outcome(plan(), null);
        }
        catch (ObstacleException obstacle)
        {
            return new Outcome(null, obstacle.Message);
        }
    }
}

/// <summary>A rewrite, or the first reason that was found for leaving the code as it is.</summary>
internal sealed record Outcome(Rewrite? Rewrite, string? Obstacle);
