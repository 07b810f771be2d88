using ArraySafety.Checks;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.CodeFixes.Pointers;

/// <summary>Mends a count of bytes that is used as a count of elements, or the reverse.</summary>
internal sealed class ScaleRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose() => Factors().Concat(suspects.Finding.Fault == Fault.ScaledTwice ? Steps() : Allocations().Concat(Limits()).Concat(Counts()).Concat(Casts()));

    private static bool IsSize(ExpressionSyntax factor) => factor.Bare() is SizeOfExpressionSyntax or InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "SizeOf" } };

    /// <summary><c>p + i * sizeof(T)</c>, or a count of <c>n * sizeof(T)</c> elements.</summary>
    private IEnumerable<Repair> Factors()
    {
        foreach (var product in suspects.Parts<BinaryExpressionSyntax>().Where(product => product.IsKind(SyntaxKind.MultiplyExpression)))
        {
            var (count, size) = IsSize(_scene.Resolve(product.Right)) ? (product.Left, product.Right) : (product.Right, product.Left);
            if (!IsSize(_scene.Resolve(size)) || !(suspects.Finding.Fault == Fault.ScaledTwice ? suspects.Sources.Exists(source => source.Span.Contains(product.Span)) : CountsElements(product, size)))
                continue;

            // A local that holds bytes may have other readers that want bytes.
            var holder = suspects.Access.Span.Contains(product.Span) ? null : product.Ancestors().TakeWhile(node => node is not StatementSyntax).OfType<VariableDeclaratorSyntax>().FirstOrDefault();
            var variable = holder is null ? null : _scene.Model.GetDeclaredSymbol(holder, _scene.Cancellation);
            var isOwn = variable is not ILocalSymbol { Type: not IPointerTypeSymbol } || _scene.UsesOf(variable, Terms.FunctionOf(product)).Count() == 1;
            var shown = suspects.Access.Span.Contains(product.Span) ? suspects.Access : holder ?? product.Parent!;
            yield return Rewrites.Showing(shown, isOwn, Rewrites.Drop(product, count));
        }
    }

    /// <summary>Whether a product is used as a number of the very elements whose size it holds: by a loop, a call or an end pointer.</summary>
    private bool CountsElements(BinaryExpressionSyntax product, ExpressionSyntax size)
    {
        var measured = _scene.TypeOf(_scene.Resolve(size).DescendantNodes().Select(node => (node as TypeArgumentListSyntax)?.Arguments[0] ?? (node.Parent as SizeOfExpressionSyntax)?.Type).FirstOrDefault(type => type is not null));
        if (product.Parent is BinaryExpressionSyntax { OperatorToken.Text: "+" } address && Steps(address))
            return true;
        if (suspects.Arguments.LastOrDefault(argument => _scene.Resolve(argument.Expression) == product) is { } count)
        {
            var parameter = (_scene.Model.GetOperation(count, _scene.Cancellation) as IArgumentOperation)?.Parameter;
            return parameter?.Name.IndexOf("byte", StringComparison.OrdinalIgnoreCase) < 0 && (Steps(suspects.Access) || suspects.Arguments.Any(argument => Steps(argument.Expression)))
                && (Steps(suspects.Access) || !((IMethodSymbol)parameter.ContainingSymbol).Parameters.Any(other => other.Type is IPointerTypeSymbol pointer && !SymbolEqualityComparer.Default.Equals(pointer.PointedAtType, measured)));
        }

        return Steps(suspects.Subject) && suspects.Gates.Exists(gate => gate.Order is var (_, limit, _) && _scene.Resolve(limit) == product
            && Counter.In(_scene, gate.Test, gate.Loop) is [{ IsByOne: true } counter] && counter.Is(_scene, suspects.Index));

        bool Steps(SyntaxNode? sequence) => measured is not null && SymbolEqualityComparer.Default.Equals(_scene.ElementOf(sequence), measured);
    }

    /// <summary><c>p += sizeof(T)</c>.</summary>
    private IEnumerable<Repair> Steps()
    {
        if (suspects.Access is AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax or ForStatementSyntax } move && IsSize(move.Right))
            yield return Rewrites.Showing(move, true, Edits.Replace(move, move.Left + (move.IsKind(SyntaxKind.AddAssignmentExpression) ? "++" : "--")));
        else if (suspects.Access.DescendantNodes().OfType<ExpressionSyntax>().FirstOrDefault(part => IsSize(part) && !part.Ancestors().Any(node => node.IsKind(SyntaxKind.MultiplyExpression))) is { } size)
            yield return Rewrites.Showing(suspects.Access, false, Edits.Replace(size, "1"));
    }

    /// <summary>A native block that is sized in elements. Nothing can see that it grows.</summary>
    private IEnumerable<Repair> Allocations()
    {
        var allocation = SizeRepairs.AllocationOf(suspects);
        if (SizeRepairs.NativeSize(allocation) is { } size && !_scene.Resolve(size).DescendantNodesAndSelf().OfType<ExpressionSyntax>().Any(IsSize) && Element() is { } element)
        {
            // An address-sized count cannot be multiplied by an int that is not a constant.
            foreach (var product in new[] { $"{Rewrites.Factor(size)} * sizeof({element})", $"{Rewrites.Factor(size)} * (nuint)sizeof({element})" })
            {
                var change = Edits.Replace(size, _scene.ConstantOf(size) is null ? $"checked({product})" : product);
                yield return Rewrites.Showing(allocation!, _scene.ConstantOf(size) is null && !CountsBytes(size), change) with { Group = nameof(Allocations) };
            }
        }
    }

    /// <summary>A loop over words that runs to a length in bytes.</summary>
    private IEnumerable<Repair> Limits()
    {
        if (Element() is not { } element || SizeRepairs.NativeSize(SizeRepairs.AllocationOf(suspects)) is not null)
            yield break;
        foreach (var gate in suspects.Gates.Where(gate => gate.Loop is not null))
        {
            if (gate.Order is not (_, var limit, false) || Counter.In(_scene, gate.Test, gate.Loop) is not [{ IsByOne: true } counter] || !suspects.IsOwnLength(limit) || _scene.ElementOf(suspects.Buffer)?.SpecialType != SpecialType.System_Byte)
                continue;

            // If the counter also indexes the bytes, it is the access that is wrong.
            var isOnlyWords = counter.Is(_scene, suspects.Index) && counter.Elements(_scene).TrueForAll(use => _scene.TypeOf(use.Element)?.SpecialType is not (SpecialType.System_Byte or SpecialType.System_SByte));
            yield return Rewrites.Showing(gate.Test, isOnlyWords && Paths.Leads(gate.Owner, suspects.Access), Rewrites.Sum(limit, $"{Rewrites.Factor(limit)} / sizeof({element})"));
        }
    }

    /// <summary>A span of a struct's fields that is given the struct's size in bytes.</summary>
    private IEnumerable<Repair> Counts()
    {
        if (suspects.Arguments is [_, { Expression: var count }] && IsSize(count) && _scene.ElementOf(suspects.Access) is not null && Element() is { } element)
            yield return Rewrites.Showing(suspects.Access, true, Edits.Insert(count.Span.End, $" / sizeof({element})"));
    }

    /// <summary><c>(int*)bytes + byteCount</c> casts before it adds.</summary>
    private IEnumerable<Repair> Casts()
    {
        var code = suspects.Finding.Site.Syntax is SyntaxNode access && _scene.Holds(access) ? Terms.FunctionOf(access) : Terms.FunctionOf(suspects.Access);
        return from sum in code.DescendantNodes().OfType<BinaryExpressionSyntax>()
               where sum.IsKind(SyntaxKind.AddExpression) && sum.Left is CastExpressionSyntax { Type: PointerTypeSyntax }
               let cast = (CastExpressionSyntax)sum.Left
               where _scene.TypeOf(cast.Expression) is IPointerTypeSymbol { PointedAtType.SpecialType: SpecialType.System_Byte }
               select Rewrites.Showing(sum, false, Edits.Insert(cast.Expression.SpanStart, "("), Edits.Insert(sum.Span.End, ")"));
    }

    /// <summary>Whether the size is a count of bytes after all, as it is when it is divided or measures bytes.</summary>
    private bool CountsBytes(ExpressionSyntax size) => Terms.FunctionOf(size).DescendantNodes().OfType<BinaryExpressionSyntax>()
        .Any(quotient => quotient.OperatorToken.Text is "/" or ">>" && quotient.Left.IsSameAs(size)) || _scene.ElementOf(_scene.Measured(size))?.SpecialType == SpecialType.System_Byte;

    /// <summary>The type that the access steps over, or that a call copies, if that is wider than a byte.</summary>
    private string? Element()
    {
        return suspects.Arguments.Select(argument => argument.Expression).Prepend<SyntaxNode?>(suspects.Subject).Append(suspects.Access).Select(_scene.ElementOf)
            .FirstOrDefault(element => element is { SpecialType: not (SpecialType.System_Byte or SpecialType.System_SByte or SpecialType.System_Void) })?.ToMinimalDisplayString(_scene.Model, suspects.Access.SpanStart);
    }
}
