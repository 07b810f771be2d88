using System.Collections.Concurrent;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Facts;

/// <summary>Where one member reads and writes its variables, and so where their values stay put.</summary>
internal sealed class Body
{
    // Everything here recurses over expressions and statements.
    private const int MaxDepth = 120;
    private const int ShortText = 150;

    private readonly Codebase _codebase;
    private readonly SyntaxNode _member;
    private readonly NameIndex _names;
    private readonly List<SyntaxNode> _labels = [];
    private readonly ConcurrentDictionary<ISymbol, List<IdentifierNameSyntax>> _references = new(SymbolEqualityComparer.Default);

    public Body(SyntaxNode member, Codebase codebase)
    {
        (_codebase, _member, _names) = (codebase, member, codebase.Names(member.SyntaxTree));
        Stack<int> ends = new();
        IsTractable = (!member.ContainsDiagnostics || member.GetDiagnostics().All(diagnostic => diagnostic.Severity != DiagnosticSeverity.Error))
            && !_names.Tokens("yield", member).Concat(_names.Tokens("await", member)).Any(token => token.Parent is YieldStatementSyntax or AwaitExpressionSyntax);

        // Short code cannot be deep, and leaving it out spares most of the walk.
        var hasJumps = _names.Tokens("goto", member).Any();
        foreach (var node in member.DescendantNodes(parent => parent.FullSpan.Length > ShortText || hasJumps))
        {
            while (ends.Count > 0 && ends.Peek() <= node.FullSpan.Start)
                ends.Pop();
            ends.Push(node.FullSpan.End);
            IsTractable &= ends.Count < MaxDepth;
            if (node is GotoStatementSyntax or LabeledStatementSyntax)
                _labels.Add(node.IsKind(SyntaxKind.GotoCaseStatement) || node.IsKind(SyntaxKind.GotoDefaultStatement) ? node.FirstAncestorOrSelf<SwitchStatementSyntax>() ?? node : node);
        }

        _labels.RemoveAll(node => node is GotoStatementSyntax);
        Inactive = InactiveCode.Tokens(member);
    }

    /// <summary>False for a member with syntax errors, extreme nesting, or a state machine, which cannot hold spans.</summary>
    public bool IsTractable { get; }

    public List<SyntaxToken> Inactive { get; }

    public bool Mentions(string name) => _names.Uses(name, _member).Any();

    public List<IdentifierNameSyntax> References(ISymbol symbol) =>
        _references.GetOrAdd(symbol, _ => [.. _names.Uses(symbol.Name, _member).OfType<IdentifierNameSyntax>().Where(name => name.Parent is not NameColonSyntax && _codebase.Symbol(name).Is(symbol))]);

    public IEnumerable<IdentifierNameSyntax> Writes(ISymbol symbol) => References(symbol).Where(reference => reference.WithReceiver().IsWritten());

    /// <summary>Whether every write of the variable is in plain sight, as one of <see cref="Writes"/>.</summary>
    public bool IsTracked(ISymbol symbol)
    {
        if (symbol is IFieldSymbol field)
            return field.IsConst || (field.IsReadOnly && !Writes(field).Any());
        if (symbol is not (ILocalSymbol { RefKind: RefKind.None } or IParameterSymbol { RefKind: RefKind.None }) || symbol.ContainingSymbol.IsPrimaryConstructor())
            return false;
        var home = symbol.Declaration()?.Function();
        return Writes(symbol).All(write => !write.IsAliased() && (home is null || write.Function() == home))
            && !Enumerable.Range(0, Inactive.Count).Any(i => Inactive[i].Mentions(symbol.Name) && InactiveCode.MayWrite(Inactive, i, i));
    }

    /// <summary>Whether the variable has at <paramref name="use"/> the value that it last had at <paramref name="source"/>, which dominates it.</summary>
    public bool IsUnchanged(ISymbol symbol, SyntaxNode source, SyntaxNode use) => IsTracked(symbol) && !IsWrittenBetween(symbol, source, use);

    public bool IsWrittenBetween(ISymbol symbol, SyntaxNode source, SyntaxNode use) => Writes(symbol).Any(write =>
    {
        if (_labels.Exists(label => label.Span.End > source.SpanStart && label.SpanStart <= use.SpanStart && !(label.Contains(source) && label.Contains(use))))
            return true;
        if (use.Ancestors().Any(loop => loop.IsLoop() && loop.Contains(write) && !Repeats(loop, source)))
            return true;
        if (use.Ancestors().OfType<ForStatementSyntax>().FirstOrDefault(loop => loop.Incrementors.Span.Contains(use.Span)) is { } stepped && stepped.Statement.Contains(write))
            return true;
        var runsLater = use.Ancestors().Any(node => node is ForStatementSyntax loop && loop.Statement.Contains(use) && loop.Incrementors.Span.Contains(write.Span));
        return write.SpanStart >= source.SpanStart && write.SpanStart < use.SpanStart && !runsLater;
    });

    /// <summary>Whether the expression is cheap and means the same value anywhere in the scope.</summary>
    public bool IsStable(ExpressionSyntax expression, SyntaxNode scope) => expression.Bare() switch
    {
        LiteralExpressionSyntax literal => !literal.IsKind(SyntaxKind.StringLiteralExpression) && !literal.IsKind(SyntaxKind.Utf8StringLiteralExpression),
        ThisExpressionSyntax self => _codebase.Type(self) is { IsReferenceType: true },
        IdentifierNameSyntax name => _codebase.Symbol(name) is { } symbol && IsVisible(symbol, scope) && (symbol is INamespaceOrTypeSymbol
            || (IsTracked(symbol) && symbol is not IFieldSymbol { IsStatic: false, ContainingType.IsValueType: true } && !Writes(symbol).Any(scope.Contains))),
        MemberAccessExpressionSyntax member when member.IsKind(SyntaxKind.SimpleMemberAccessExpression) => _codebase.Symbol(member) switch
        {
            IFieldSymbol field => IsTracked(field) && (field.IsStatic || field.ContainingType.IsReferenceType),
            var other => other is INamespaceOrTypeSymbol,
        } && IsStable(member.Expression, scope),
        _ => false,
    };

    /// <summary>Whether the expression names the same storage anywhere in the scope, whatever is stored there.</summary>
    public bool IsFixedPlace(ExpressionSyntax place, SyntaxNode scope) => place.Bare() switch
    {
        ThisExpressionSyntax => true,
        IdentifierNameSyntax name => _codebase.Symbol(name) is ILocalSymbol or IParameterSymbol or IFieldSymbol && IsVisible(_codebase.Symbol(name)!, scope)
            && !Writes(_codebase.Symbol(name)!).Any(write => write.Parent is AssignmentExpressionSyntax { Right: RefExpressionSyntax }),
        MemberAccessExpressionSyntax member => _codebase.Symbol(member) is IFieldSymbol field && (member.IsKind(SyntaxKind.SimpleMemberAccessExpression)
            && field is { IsStatic: false, ContainingType.IsValueType: true } ? IsFixedPlace(member.Expression, scope) : IsStable(member.Expression, scope)),
        _ => false,
    };

    private static bool Repeats(SyntaxNode loop, SyntaxNode node) =>
        loop.Contains(node) && !(loop is ForStatementSyntax header && node.SpanStart < header.FirstSemicolonToken.SpanStart);

    // A local further in can hide a field, and one in a nested function can hide a local.
    private static bool IsVisible(ISymbol symbol, SyntaxNode scope) => !scope.DescendantTokens().Any(token =>
        token.ValueText == symbol.Name && token.Parent is VariableDeclaratorSyntax or SingleVariableDesignationSyntax or ForEachStatementSyntax && token.Parent != symbol.Declaration());
}
