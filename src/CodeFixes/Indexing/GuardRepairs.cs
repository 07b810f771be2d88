using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Corrects a guard that lets a bad value through.</summary>
internal sealed class GuardRepairs(Suspects suspects)
{
    /// <summary>The engine names the first access that a short guard fails; those after it may need more still.</summary>
    private static readonly int[] Extras = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16];

    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose()
    {
        var guards = suspects.Gates.FindAll(gate => gate.Loop is null && (gate.Owner is not null || suspects.Finding.Proof != Proof.LateGuard));
        return guards.SelectMany(Connectives).Concat(guards.Take(4).SelectMany(Limits)).Concat(guards.SelectMany(Searches)).Concat(guards.SelectMany(Inversions));
    }

    /// <summary><c>i &gt;= 0 || i &lt; n</c> is always true, and <c>a == null &amp;&amp; a.Length == 0</c> never.</summary>
    private IEnumerable<Repair> Connectives(Gate gate)
    {
        if (gate.Test is not BinaryExpressionSyntax { OperatorToken.Text: "&&" or "||" } test)
            yield break;
        var other = Edits.Replace(test.OperatorToken, gate.Holds ? "&&" : "||");
        if (test.Right.DescendantNodes().OfType<ExpressionSyntax>().Select(_scene.Measured).FirstOrDefault(measured => measured is not null) is { } sequence
            && (test.Left.ToString() == $"{sequence} {(gate.Holds ? "!=" : "==")} null" || test.Left.ToString() == $"{sequence} is {(gate.Holds ? "not " : "")}null"))
        {
            yield return Rewrites.Showing(test, Paths.Leads(gate.Owner, suspects.Access), other);
        }

        if (new Gate(test.Left.Bare(), gate.Holds, null).Order is not { } first || new Gate(test.Right.Bare(), gate.Holds, null).Order is not { } second)
            yield break;
        var (floor, ceiling) = first.High.IsSameAs(second.Low) ? (first, second) : (second, first);
        if (floor.High.IsSameAs(ceiling.Low))
            yield return Rewrites.Showing(test, _scene.ConstantOf(floor.Low) is 0 or -1 && IsFatal(gate), other);
    }

    private IEnumerable<Repair> Limits(Gate gate)
    {
        var group = gate.Test.Span.ToString();
        var equality = gate.Test is BinaryExpressionSyntax test && test.OperatorToken.Text == (gate.Holds ? "==" : "!=") ? test : null;
        var (needed, length) = gate.Order is var (low, high, _) ? (low, high) : (equality?.Right, equality?.Left);
        var isMinimum = _scene.Measured(length) is not null && _scene.ConstantOf(needed) is not null;
        if (gate is { IsBlamed: true, Test: BinaryExpressionSyntax zero } && zero.OperatorToken.Text == (gate.Holds ? "!=" : "==") && _scene.ConstantOf(zero.Right) == 0 && suspects.IsOwnLength(zero.Left))
            yield return Rewrites.Showing(zero, false, Edits.Replace(zero, $"{zero.Left} {(gate.Holds ? ">=" : "<")} {1 + suspects.Excess}"));
        if (equality is not null && _scene.ConstantOf(needed) == 0)
            yield break;
        if ((!isMinimum || _scene.ConstantOf(needed) == 0) && gate.Exclusion is { } exclusion && !EndsAtItsLimit(gate))
            yield return Rewrites.Showing(gate.Test, IsFatal(gate) && IsExclusive(gate), exclusion) with { Group = group };
        if (!gate.IsBlamed || needed is null || _scene.Measured(length) is null || !(isMinimum || _scene.Split(needed).Offset > 0))
            yield break;

        var constant = _scene.SymbolOf(needed) is ILocalSymbol or IFieldSymbol && _scene.SymbolOf(needed)!.DeclaringSyntaxReferences is [var reference]
            && reference.GetSyntax(_scene.Cancellation) is VariableDeclaratorSyntax { Initializer: not null } declarator && _scene.Holds(declarator) ? declarator : null;
        foreach (var extra in Extras)
        {
            var change = _scene.Shift(constant?.Initializer!.Value ?? needed, suspects.Excess + extra);
            yield return Rewrites.Showing(constant ?? gate.Test, constant is null && equality is null && extra == 0 && IsFatal(gate), change) with { Group = group };
        }
    }

    /// <summary>A test of a search's result that takes the wrong value for "not found".</summary>
    private IEnumerable<Repair> Searches(Gate gate)
    {
        if (suspects.Finding.Reasons.FirstOrDefault(reason => reason.Kind == ReasonKind.Case)?.Site?.Syntax is not { } search
            || gate.Test is not BinaryExpressionSyntax test || _scene.Resolve(test.Left) != search)
        {
            yield break;
        }

        var isZero = _scene.ConstantOf(test.Right) == 0 && test.OperatorToken.Text == (gate.Holds ? "!=" : "==");
        if (isZero || _scene.Measured(test.Right) is not null)
            yield return Rewrites.Showing(test, false, Edits.Replace(test, $"{test.Left} {(gate.Holds ? ">=" : "<")} 0"));
        if (isZero)
            yield return Rewrites.Showing(test, false, Edits.Replace(test.OperatorToken, gate.Holds ? ">" : "<="));
    }

    /// <summary>A guard that admits only the values that fail.</summary>
    private IEnumerable<Repair> Inversions(Gate gate)
    {
        if (!suspects.AlwaysFails || gate.Owner is null)
            yield break;
        var isEmptiness = gate.Test is BinaryExpressionSyntax { OperatorToken.Text: "==" or "!=" } zero && _scene.ConstantOf(zero.Right) == 0;
        if (gate is { IsBlamed: true, Test: BinaryExpressionSyntax test } && (isEmptiness || gate.Order is not null))
        {
            var opposite = test.OperatorToken.Text switch { "==" => "!=", "!=" => "==", "<" => ">=", "<=" => ">", ">" => "<=", _ => "<" };
            yield return Rewrites.Showing(test, false, Edits.Replace(test.OperatorToken, opposite));
        }
        else if (gate.Test is IsPatternExpressionSyntax { Pattern: ListPatternSyntax { Patterns.Count: 0 } empty } && gate.Holds)
        {
            yield return Rewrites.Showing(gate.Test, false, Edits.Replace(empty, "[_, ..]"));
        }
    }

    /// <summary>The last member of an enum is a good value, and so is the last of a range that starts at one.</summary>
    private bool EndsAtItsLimit(Gate gate) => gate.Order is var (low, high, _)
        ? _scene.TypeOf(high)?.TypeKind == TypeKind.Enum || suspects.StartsAtOne(low)
        : gate.Test.FirstAncestorOrSelf<IsPatternExpressionSyntax>() is { } test && suspects.StartsAtOne(test.Expression);

    /// <summary>Whether the limit is a count, and not the last value of a range that a table was meant to cover.</summary>
    private bool IsExclusive(Gate gate)
    {
        if (gate.Order is not var (low, high, _))
            return false;
        var isLikeSibling = _scene.ConstantOf(high) is null && suspects.Gates.Exists(other => other.Owner == gate.Owner && other.Order is (_, var limit, false) && _scene.ConstantOf(limit) is null);
        var throwsInstead = !suspects.IsChecked && (gate.Owner is ExpressionStatementSyntax || (gate.Owner is IfStatementSyntax guard && Gate.Throws(guard.Statement)));
        return _scene.Measured(high) is not null || low is CastExpressionSyntax { Type: PredefinedTypeSyntax { Keyword.Text: "uint" } } || isLikeSibling || throwsInstead;
    }

    /// <summary>Whether every value that the mended guard newly keeps out would have run into the fault.</summary>
    private bool IsFatal(Gate gate)
    {
        var tested = _scene.VariablesOf(gate.Test).ToList();
        var access = suspects.Access is IdentifierNameSyntax alias ? _scene.InitializerOf(_scene.SymbolOf(alias)) ?? suspects.Access : suspects.Access;
        var isRowOfGrid = access.DescendantNodes().OfType<BinaryExpressionSyntax>().Any(product => product.IsKind(SyntaxKind.MultiplyExpression) && _scene.VariablesOf(product).Any(IsTested));
        var isOneDimension = access is ElementAccessExpressionSyntax { ArgumentList.Arguments.Count: > 1 } && _scene.VariablesOf(suspects.Index!).All(IsTested);
        return suspects.Finding.Calls.Length == 0 && Paths.Leads(gate.Owner, suspects.Access) && Paths.Keeps(_scene, gate.Test, suspects.Access)
            && (isRowOfGrid || isOneDimension || IsDecided(suspects.IsChecked ? suspects.Index ?? access : access, 0));

        bool IsTested(ISymbol variable) => tested.Contains(variable, SymbolEqualityComparer.Default);

        bool IsDecided(SyntaxNode code, int depth) => depth < 3 && !code.DescendantNodesAndSelf().Any(node => node is ConditionalExpressionSyntax)
            && code.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().Where(name => _scene.TypeOf(name).IsInteger() && _scene.VariablesOf(name).Any()).All(name =>
                IsTested(_scene.SymbolOf(name)!) || (_scene.Resolve(name) is var value && value != name && value.IsPure() && _scene.VariablesOf(value).Any() && IsDecided(value, depth + 1)));
    }
}
