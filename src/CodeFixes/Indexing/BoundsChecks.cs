using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Adds a check that throws before an access.</summary>
internal sealed class BoundsChecks(Suspects suspects)
{
    private const string Exception = "ArgumentOutOfRangeException";

    private readonly Scene _scene = suspects.Scene;

    /// <summary>A check in front of an access that always fails would only turn it into dead code.</summary>
    public IEnumerable<Repair> Propose() => suspects.AlwaysFails || suspects.Finding.Calls.Length > 0 || suspects.Subject is null ? []
        : suspects.Finding.Fault == Fault.Range ? Ranges()
        : suspects.Subject.IsPure() ? Indexes(_scene.LengthOf(suspects.Subject, suspects.Finding.Argument) ?? InlineLength(), Unattended.Never)
        : [];

    /// <summary>Checks of the index against a length, from the form that needs the newest framework to the one that fits anywhere.</summary>
    public IEnumerable<Repair> Indexes(string? length, Unattended unattended)
    {
        if (length is null || suspects.Index is not { } index)
            return [];
        var value = index switch
        {
            PostfixUnaryExpressionSyntax { Operand: var counter } when Terms.StepOf(index) != 0 => counter,
            PrefixUnaryExpressionSyntax { Operand: var counter } when Terms.StepOf(index) != 0 => SyntaxFactory.ParseExpression(Rewrites.Plus(counter.ToString(), Terms.StepOf(index))),
            PrefixUnaryExpressionSyntax { OperatorToken.Text: "^", Operand: var distance } => distance.Bare(),
            _ => index,
        };
        var title = $"Check '{index}' and throw";
        if (!value.IsPure())
            return value == index ? Hoisted(title, index, length, unattended) : [];
        if (_scene.Holds(value) && _scene.ConstantOf(value) is { } constant)
            return Statements($"Check '{length}' and throw", unattended, [[new(length, "<", Rewrites.Number(value, index.IsKind(SyntaxKind.IndexExpression) ? constant : Furthest(constant) + 1))]]);
        if (index.IsKind(SyntaxKind.IndexExpression))
            return Statements(title, unattended, [[new(value.ToString(), "<=", "0"), new(value.ToString(), ">", length)]]);

        var text = value is BinaryExpressionSyntax or ConditionalExpressionSyntax ? Rewrites.Addend(value) : value.ToString();
        Refusal[][] forms = [.. Sides(text, length, index)];
        if (suspects.Access is ElementAccessExpressionSyntax { ArgumentList.Arguments: { Count: > 1 } all } && all.All(argument => argument.IsPure()))
            forms = [.. forms, [.. all.SelectMany((argument, dimension) => Sides(Rewrites.Addend(argument.Expression), _scene.LengthOf(suspects.Subject, dimension)!, argument.Expression).Last())]];
        return CanPrecede() ? Statements(title, unattended, forms)
            : [new Repair(title, Unattended.Never, Edits.Replace(index, $"{text} >= 0 && {text} < {length} ? {index} : throw new {Exception}({NameIn(text)})")) { Usings = ["System"] }];
    }

    /// <summary>One check serves a row of constant indexes that are sure to follow. A shorter one would be a guard that admits a fault.</summary>
    private long Furthest(long constant)
    {
        var statement = Edits.StatementOf(suspects.Access);
        return suspects.Siblings(statement?.Parent ?? suspects.Access).Where(other => other.SpanStart > suspects.Access.SpanStart && Paths.Keeps(_scene, suspects.Subject!, other)
                && !other.AncestorsAndSelf().TakeWhile(node => node.Parent != statement!.Parent).Any(Paths.IsConditional) && Paths.Leads(statement, other))
            .Select(other => _scene.ConstantOf(other.ArgumentList.Arguments[0].Expression) ?? 0).Append(constant).Max();
    }

    /// <summary>A search gives -1 or a good index, so that one side is all that there is to test.</summary>
    private IEnumerable<Refusal[]> Sides(string value, string length, ExpressionSyntax index)
    {
        Refusal below = new(value, "<", "0"), above = new(value, ">=", length);
        if (suspects.IsChecked && suspects.Finding.Proof != Proof.OutsideInput && !Trial.IsStrict(_scene.Report.Rule.Id) && (suspects.IsPastEnd || suspects.Finding.Reasons.Any(reason => reason.Kind == ReasonKind.Case)))
            yield return [suspects.IsPastEnd ? above : below];
        yield return _scene.TypeOf(index)?.SpecialType is SpecialType.System_Byte or SpecialType.System_UInt16 or SpecialType.System_Char || _scene.TypeOf(index).IsUnsigned() ? [above] : [below, above];
    }

    private IEnumerable<Repair> Ranges()
    {
        if (Window.Of(suspects) is not { } window)
            return [];
        return Statements($"Check the length of '{window.Buffer}' and throw", Unattended.Never, [.. window.Refusals(suspects.Finding.Side)]);
    }

    /// <summary><c>a[int.Parse(text)]</c> gets a local, so that the call is still made once.</summary>
    private IEnumerable<Repair> Hoisted(string title, ExpressionSyntax index, string length, Unattended unattended)
    {
        if (!CanPrecede(index) || _scene.TypeOf(index) is not { } type || !type.IsInteger())
            return [];
        var taken = Terms.FunctionOf(index).DescendantTokens().Select(token => token.ValueText).ToList();
        var name = Enumerable.Range(1, taken.Count + 1).Select(number => number == 1 ? "index" : "index" + number).First(name => !taken.Contains(name));
        return Spellings(Sides(name, length, index).Last()).Select(lines => new Repair("Check the index and throw", unattended,
            [.. Edits.Before(_scene, index, [$"{type.ToMinimalDisplayString(_scene.Model, index.SpanStart)} {name} = {index};", .. lines]), Edits.Replace(index, name)])
        { Usings = ["System"], Group = title });
    }

    private IEnumerable<Repair> Statements(string title, Unattended unattended, Refusal[][] forms) => !CanPrecede() ? []
        : forms.SelectMany(Spellings).Select(lines => new Repair(title, unattended, Edits.Before(_scene, suspects.Access, lines)) { Usings = ["System"], Group = title });

    private IEnumerable<string[]> Spellings(Refusal[] refusals)
    {
        if (_scene.Has("System." + Exception, "ThrowIfNegative"))
            yield return [.. refusals.Select(refusal => $"{Exception}.{refusal.AsCall};")];
        yield return [$"if ({string.Join(" || ", refusals.Select(refusal => refusal.AsTest))})", $"\tthrow new {Exception}({NameIn(refusals[0].Value)});"];
    }

    /// <summary>Whether a check before the statement sees what the access will see, and runs only if the access does.</summary>
    private bool CanPrecede(SyntaxNode? moved = null)
    {
        var access = suspects.Access;
        if (Edits.StatementOf(access) is not { } statement || statement is WhileStatementSyntax or DoStatementSyntax
            || access.AncestorsAndSelf().TakeWhile(node => node != statement).Any(node => Paths.IsConditional(node) || node == (statement as ForStatementSyntax)?.Condition))
        {
            return false;
        }

        // A call that is hoisted must not overtake anything that it could change, either.
        return !statement.DescendantNodes().Any(node => node.Span.End <= (moved ?? access).SpanStart && (Terms.HasEffect(node) || (moved is not null && node is ElementAccessExpressionSyntax)));
    }

    private string? InlineLength() => _scene.TypeOf(suspects.Subject)?.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass?.Name == "InlineArrayAttribute")?.ConstructorArguments is [{ Value: int length }]
        ? FormattableString.Invariant($"{length}") : null;

    private static string NameIn(string value) => SyntaxFactory.ParseExpression(value).DescendantNodesAndSelf(node => node is not TypeSyntax).OfType<IdentifierNameSyntax>()
        .FirstOrDefault(name => name.Parent is not CastExpressionSyntax cast || cast.Type != name) is { } name ? $"nameof({name})" : "";
}
