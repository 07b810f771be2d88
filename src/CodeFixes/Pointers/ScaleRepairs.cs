using ArraySafety.Checks;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Pointers;

/// <summary>Mends a count of bytes that is used as a count of elements, or the reverse.</summary>
internal sealed class ScaleRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose() => Factors().Concat(suspects.Finding.Fault == Fault.ScaledTwice ? Steps() : Allocations().Concat(Limits()).Concat(Casts()));

    private static bool IsSize(ExpressionSyntax factor) => factor.Bare() is SizeOfExpressionSyntax or InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "SizeOf" } };

    /// <summary><c>p + i * sizeof(T)</c>, or a count of <c>n * sizeof(T)</c> elements.</summary>
    private IEnumerable<Repair> Factors()
    {
        var allocation = SizeRepairs.AllocationOf(suspects);
        foreach (var product in suspects.Parts<BinaryExpressionSyntax>().Where(product => product.IsKind(SyntaxKind.MultiplyExpression) && allocation?.Span.Contains(product.Span) != true))
        {
            var (count, size) = IsSize(_scene.Resolve(product.Right)) ? (product.Left, product.Right) : (product.Right, product.Left);
            if (!IsSize(_scene.Resolve(size)))
                continue;

            // A local that holds bytes may have other readers that want bytes.
            var holder = product.Ancestors().TakeWhile(node => node is not StatementSyntax).OfType<VariableDeclaratorSyntax>().FirstOrDefault();
            var isOwn = suspects.Access.Span.Contains(product.Span) || holder is null
                || _scene.UsesOf(_scene.Model.GetDeclaredSymbol(holder, _scene.Cancellation), Terms.FunctionOf(holder)).Count() == 1;
            var isElement = suspects.Finding.Fault == Fault.ScaledTwice || _scene.ConstantOf(size) is not { } bytes || suspects.Finding.ElementSize == bytes || IsElementOfCall(size);
            yield return Rewrites.Showing(suspects.Access.Span.Contains(product.Span) ? suspects.Access : holder ?? product.Parent!, isOwn && isElement, Rewrites.Drop(product, count));
        }
    }

    /// <summary><c>p += sizeof(T)</c>.</summary>
    private IEnumerable<Repair> Steps()
    {
        if (suspects.Access is AssignmentExpressionSyntax { Parent: ExpressionStatementSyntax or ForStatementSyntax } move && IsSize(move.Right))
            yield return Rewrites.Showing(move, true, Edits.Replace(move, move.Left + (move.IsKind(SyntaxKind.AddAssignmentExpression) ? "++" : "--")));
        else if (suspects.Access.DescendantNodes().OfType<ExpressionSyntax>().FirstOrDefault(part => IsSize(part) && !part.Parent.IsKind(SyntaxKind.MultiplyExpression)) is { } size && size.Parent is not ExpressionSyntax { Parent: BinaryExpressionSyntax { OperatorToken.Text: "*" } })
            yield return Rewrites.Showing(suspects.Access, false, Edits.Replace(size, "1"));
    }

    /// <summary>A native block that is sized in elements. Nothing can see that it grows.</summary>
    private IEnumerable<Repair> Allocations()
    {
        var allocation = SizeRepairs.AllocationOf(suspects);
        if (SizeRepairs.NativeSize(allocation) is { } size && !_scene.Resolve(size).DescendantNodesAndSelf().OfType<ExpressionSyntax>().Any(IsSize) && Element() is { } element)
            yield return Rewrites.Showing(allocation!, _scene.ConstantOf(size) is null, Edits.Replace(size, $"{Rewrites.Factor(size)} * sizeof({element})"));
    }

    /// <summary>A loop over words that runs to a length in bytes.</summary>
    private IEnumerable<Repair> Limits()
    {
        if (Element() is not { } element || SizeRepairs.NativeSize(SizeRepairs.AllocationOf(suspects)) is not null)
            yield break;
        foreach (var gate in suspects.Gates.Where(gate => gate.Loop is not null))
        {
            if (gate.Order is not (_, var limit, false) || Counter.In(_scene, gate.Test, gate.Loop) is not [{ IsByOne: true } counter] || !suspects.IsOwnLength(limit) || !HoldsBytes(suspects.Buffer))
                continue;

            // If the counter also indexes the bytes, it is the access that is wrong.
            var isOnlyWords = counter.Is(_scene, suspects.Index) && counter.Elements(_scene).TrueForAll(use => _scene.TypeOf(use.Element)?.SpecialType is not (SpecialType.System_Byte or SpecialType.System_SByte));
            yield return Rewrites.Showing(gate.Test, isOnlyWords && Paths.Leads(gate.Owner, suspects.Access), Rewrites.Sum(limit, $"{Rewrites.Factor(limit)} / sizeof({element})"));
        }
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

    private bool IsElementOfCall(ExpressionSyntax size) => _scene.Resolve(size) is SizeOfExpressionSyntax { Type: var type }
        && SymbolEqualityComparer.Default.Equals(_scene.TypeOf(type), (_scene.TypeOf(suspects.Access) as INamedTypeSymbol)?.TypeArguments.FirstOrDefault());

    private bool HoldsBytes(ExpressionSyntax? buffer) => (_scene.TypeOf(buffer) is IArrayTypeSymbol array ? array.ElementType : (_scene.TypeOf(buffer) as INamedTypeSymbol)?.TypeArguments.FirstOrDefault())?.SpecialType == SpecialType.System_Byte;

    /// <summary>The type that the pointer steps over, if that is wider than a byte.</summary>
    private string? Element() => _scene.TypeOf(suspects.Subject) is IPointerTypeSymbol { PointedAtType: { SpecialType: not (SpecialType.System_Byte or SpecialType.System_SByte or SpecialType.System_Void) } element }
        ? element.ToMinimalDisplayString(_scene.Model, suspects.Access.SpanStart) : null;
}
