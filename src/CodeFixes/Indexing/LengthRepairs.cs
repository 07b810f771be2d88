using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Corrects a count or a limit that measures the wrong thing: an end, another buffer, another dimension.</summary>
internal sealed class LengthRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    private SeparatedSyntaxList<ArgumentSyntax> Arguments => suspects.Arguments;

    public IEnumerable<Repair> Propose() => suspects.IsPastEnd ? EndAsLength().Concat(Counts()).Concat(Dimensions()).Concat(OtherBuffers()).Concat(Strides()).Concat(Sizes()) : [];

    /// <summary><c>Slice(start, end)</c>.</summary>
    private IEnumerable<Repair> EndAsLength()
    {
        if (suspects.Finding.Fault != Fault.Range || Arguments is not [.., { NameColon: null, Expression: var start }, { NameColon: null, Expression: var end }]
            || !_scene.TypeOf(start).IsInteger() || !_scene.TypeOf(end).IsInteger() || !start.IsPure() || _scene.ConstantOf(start) == 0 || _scene.ConstantOf(end) is not null)
        {
            yield break;
        }

        var isEnd = _scene.Resolve(end) is BinaryExpressionSyntax { OperatorToken.Text: "+" } sum && (sum.Left.IsSameAs(start) || sum.Right.IsSameAs(start)) && start is not LiteralExpressionSyntax;
        if (end is MemberAccessExpressionSyntax && suspects.IsOwnLength(end) && Arguments.Count == 2 && Uses.NameOf(suspects.Access) is "Substring" or "Slice" or "AsSpan" or "AsMemory")
            yield return Rewrites.Showing(suspects.Access, false, new TextChange(TextSpan.FromBounds(start.Span.End, end.Span.End), ""));
        else if (start is LiteralExpressionSyntax)
            yield return Rewrites.Showing(suspects.Access, false, _scene.Shift(end, -_scene.ConstantOf(start) ?? 0));
        else if (end is BinaryExpressionSyntax direct && isEnd)
            yield return Rewrites.Showing(suspects.Access, true, Rewrites.Drop(direct, direct.Left.IsSameAs(start) ? direct.Right : direct.Left));
        else
            yield return Rewrites.Showing(suspects.Access, isEnd, Edits.Replace(end, $"{Rewrites.Addend(end)} - {Rewrites.Factor(start)}"));
    }

    /// <summary>A number, as an argument or a loop's limit, that is larger than the buffer.</summary>
    private IEnumerable<Repair> Counts()
    {
        var limits = suspects.Gates.Where(gate => gate is { IsBlamed: true, Loop: not null, Order: (_, _, false) }).Select(gate => (Code: gate.Test, Count: gate.Order!.Value.High));
        foreach (var (code, count) in Arguments.Reverse().Select(argument => (Code: suspects.Access, Count: argument.Expression)).Concat(limits))
        {
            if (count is BinaryExpressionSyntax || _scene.ConstantOf(count) is not ({ } number and > 0) || Fitting(number, isArgument: code == suspects.Access) is not ({ } fitting and > 0) || fitting >= number)
                continue;
            var isUnsigned = _scene.Model.GetTypeInfo(count, _scene.Cancellation).ConvertedType.IsUnsigned();
            var length = suspects.Buffer is IdentifierNameSyntax && fitting == suspects.Finding.Example?.Limit ? (isUnsigned ? "(uint)" : "") + _scene.LengthOf(suspects.Buffer) : null;
            yield return Rewrites.Showing(code, false, Edits.Replace(count, length ?? Rewrites.Number(count, fitting)));
        }
    }

    /// <summary>The count that would end at the end of the buffer.</summary>
    private long? Fitting(long count, bool isArgument) => !isArgument || suspects.Finding.Calls.Length > 0 ? suspects.Extent
        : suspects.Finding is { IsExact: true, Example: var (start, end, limit) } && end > start && (end - start) % count == 0 ? (limit - start) / ((end - start) / count)
        : null;

    /// <summary>The <c>sizeof</c> of a pointer for that of its target, or of another type for that of the buffer's elements.</summary>
    private IEnumerable<Repair> Sizes()
    {
        foreach (var size in suspects.Parts<SizeOfExpressionSyntax>())
        {
            if (size.Type is PointerTypeSyntax pointer)
                yield return Rewrites.Showing(size, suspects.Gates.Exists(gate => gate is { IsBlamed: true, Loop: null } && gate.Test.Span.Contains(size.Span)), Edits.Replace(pointer, pointer.ElementType.ToString()));
            else if (size.Parent.IsKind(SyntaxKind.MultiplyExpression) && _scene.ElementOf(suspects.Buffer) is { SpecialType: not SpecialType.System_Byte } element)
                yield return Rewrites.Showing(size.Parent, false, Edits.Replace(size.Type, element.ToMinimalDisplayString(_scene.Model, size.SpanStart)));
        }
    }

    private IEnumerable<Repair> Dimensions()
    {
        if (suspects.Access is not ElementAccessExpressionSyntax { ArgumentList.Arguments.Count: > 1 })
            yield break;
        var dimension = Math.Max(0, suspects.Finding.Argument);
        var variables = _scene.VariablesOf(suspects.Index!).ToList();
        var limits = suspects.Gates.Select(gate => gate.Test).Where(test => _scene.VariablesOf(test).Intersect(variables, SymbolEqualityComparer.Default).Any()).Append(_scene.Resolve(suspects.Index!));
        foreach (var code in limits)
        {
            foreach (var limit in code.DescendantNodes().OfType<ExpressionSyntax>().Where(suspects.IsOwnLength))
                yield return Rewrites.Showing(code, false, Edits.Replace(limit, Named(_scene.LengthOf(suspects.Subject, dimension)!)));
        }
    }

    private IEnumerable<Repair> OtherBuffers()
    {
        if (suspects.Buffer is not { } buffer || buffer is not (IdentifierNameSyntax or MemberAccessExpressionSyntax) || !buffer.IsPure() || suspects.Access is ElementAccessExpressionSyntax { ArgumentList.Arguments.Count: > 1 } || _scene.LengthOf(buffer) is not { } own)
            yield break;
        var others = Arguments.Select(argument => suspects.BufferOf(argument.Expression)).OfType<IdentifierNameSyntax>().Select(other => _scene.LengthOf(other)!);
        var isTested = suspects.Gates.Exists(gate => gate.Loop is null && suspects.IsOwnLength(gate.Order?.High));
        var places = suspects.Gates.Where(gate => gate.Order is not null && (gate.Loop is null ? !isTested : WalksOnlyTheBuffer(gate))).OrderBy(gate => gate.Loop is not null).Select(gate => (Code: gate.Test, Length: gate.Order!.Value.High))
            .Concat(Arguments.Select(argument => (Code: suspects.Access, Length: argument.Expression)));
        foreach (var (code, length) in places.Where(place => _scene.Measured(place.Length) is not null))
        {
            if (!suspects.IsOwnLength(length))
                yield return Rewrites.Showing(code, false, Edits.Replace(length.Bare(), own)) with { Group = "other buffer" };
            else if (Start(buffer) is { } start)
                yield return Rewrites.Showing(code, false, Rewrites.Sum(length.Bare(), $"{length.Bare()} - {Rewrites.Factor(start)}"));
            foreach (var other in code == suspects.Access && suspects.IsOwnLength(length) ? others.Where(other => other != own) : [])
                yield return Rewrites.Showing(code, false, Edits.Replace(length.Bare(), other));
        }
    }

    /// <summary>A loop that also works on the buffer that it measures would silently stop short in that one. A plain copy is done when its source is.</summary>
    private bool WalksOnlyTheBuffer(Gate gate) => suspects.Finding.Example?.Limit != 0 && Counter.In(_scene, gate.Test, gate.Loop) is [var counter]
        && _scene.UsesOf(counter.Variable, suspects.Access).Any() && counter.Elements(_scene).TrueForAll(use => use.Element.Expression.IsSameAs(suspects.Subject)
            || (use.Element.Parent is AssignmentExpressionSyntax { OperatorToken.Text: "=" } copy && copy.Left == use.Element && copy.Right == suspects.Access));

    /// <summary>In <c>y * stride + x</c>, the stride is the limit of <c>x</c>.</summary>
    private IEnumerable<Repair> Strides()
    {
        if (suspects.Index is null || _scene.Resolve(suspects.Index) is not BinaryExpressionSyntax { OperatorToken.Text: "+" } sum
            || (sum.Left.Bare() as BinaryExpressionSyntax ?? sum.Right.Bare() as BinaryExpressionSyntax) is not { OperatorToken.Text: "*" } product)
        {
            yield break;
        }

        var column = sum.Left.Bare() == product ? sum.Right : sum.Left;
        var stride = LimitOf(product.Left) is null ? product.Left : product.Right;
        if (LimitOf(column) is { } width && !width.IsSameAs(stride))
            yield return Rewrites.Showing(sum, false, Edits.Replace(stride, Edits.Operand(width)));

        ExpressionSyntax? LimitOf(ExpressionSyntax value) => suspects.Gates.Select(gate => gate.Order).FirstOrDefault(order => order is (var low, _, false) && low.IsSameAs(value))?.High;
    }

    /// <summary>The <c>k</c> of a pointer taken as <c>&amp;buffer[k]</c>.</summary>
    private static ExpressionSyntax? Start(ExpressionSyntax buffer) => buffer.Parent is ElementAccessExpressionSyntax { Parent: PrefixUnaryExpressionSyntax { OperatorToken.Text: "&" }, ArgumentList.Arguments: [var start] }
        && start.ToString() != "0" ? start.Expression : null;

    /// <summary>The local that already holds a length, or else the length itself.</summary>
    private string Named(string length) => _scene.Model.LookupSymbols(suspects.Access.SpanStart).OfType<ILocalSymbol>()
        .Where(local => _scene.InitializerOf(local)?.ToString() == length && !_scene.WritesOf(local, Terms.FunctionOf(suspects.Access)).Any()).Select(local => local.Name).Min() ?? length;
}
