using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Rewrites comparisons and differences of pointers.</summary>
internal sealed class Relations(Addresses addresses)
{
    private Printer Printer => addresses.Printer;

    private Codebase Codebase => Printer.Codebase;

    public void Register(BinaryExpressionSyntax relation)
    {
        if (Nulls.Tested(relation) is { } tested)
        {
            Require(relation.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression, "a pointer is ordered against null");
            Printer.Substitute(relation, () => NullTest(tested, relation.IsKind(SyntaxKind.EqualsExpression)));
        }
        else if (relation.IsKind(SyntaxKind.SubtractExpression))
        {
            RegisterDifference(relation);
        }
        else
        {
            Printer.Substitute(relation, () => Operands(relation) is var (left, right) && (left.Offset.Constant is null || right.Offset.Constant is null)
                ? new Code($"{left.Offset.ToCode().In(Rank.Shift)} {relation.OperatorToken} {right.Offset.ToCode().In(Rank.Shift)}", Rank.Comparison)
                : throw new ObstacleException("a comparison would be constant"));
        }
    }

    private Code NullTest(ExpressionSyntax tested, bool isNull)
    {
        var address = addresses.Of(tested);
        var (equals, buffer) = (isNull ? "==" : "!=", address.Storage.Code.In(Rank.Primary));
        if (addresses.Plan.Nulls.MayBeAssignedNull(tested))
            return new Code($"{address.Offset.ToCode().In(Rank.Shift)} {equals} -1", Rank.Comparison);
        return address.Storage.Kind switch
        {
            StorageKind.String => new Code($"{buffer} {equals} null", Rank.Comparison),
            StorageKind.Array => new Code($"{buffer} {equals} null {(isNull ? "||" : "&&")} {buffer}.Length {equals} 0", isNull ? Rank.Or : Rank.And),
            _ => new Code($"{(isNull ? "" : "!")}{buffer}.IsEmpty", isNull ? Rank.Primary : Rank.Unary),
        };
    }

    private (Address Left, Address Right) Operands(BinaryExpressionSyntax relation)
    {
        var (left, right) = (addresses.Of(relation.Left), addresses.Of(relation.Right));
        var spans = new Spans(Printer, relation);
        var countsElements = left.Storage.Element.Is(right.Storage.Element) && !(left.IsPunned && relation.IsKind(SyntaxKind.SubtractExpression));
        return countsElements ? (left, right) : (spans.InBytes(left), spans.InBytes(right));
    }

    /// <summary>A difference of pointers is a <c>long</c>. It stays one unless an <c>int</c> gives the same results.</summary>
    private void RegisterDifference(BinaryExpressionSyntax difference)
    {
        Code Distance()
        {
            var (left, right) = Operands(difference);
            var distance = left.Offset.Minus(right.Offset).ToCode();
            var size = left.IsPunned ? new Spans(Printer, difference).SizeOf(left.Pointee) : Offset.Of(1);
            return size.Constant == 1 ? distance : new Code($"{distance.In(Rank.Multiplicative)} / {size}", Rank.Multiplicative);
        }

        ExpressionSyntax whole = difference;
        while (whole.User() is BinaryExpressionSyntax outer && outer.Left.Bare() == whole && !Codebase.IsPointer(outer) && Codebase.Type(outer.Right).FitsInt() && (outer.Kind() switch
        {
            SyntaxKind.AddExpression or SyntaxKind.SubtractExpression => Codebase.Constant(outer.Right) is >= 0 and < 1024,
            SyntaxKind.RightShiftExpression => Codebase.Constant(outer.Right) is >= 0 and < 32,
            var kind => kind is SyntaxKind.DivideExpression or SyntaxKind.ModuloExpression or SyntaxKind.BitwiseAndExpression,
        }))
        {
            whole = outer;
        }

        var user = whole.User();
        var isCast = user is CastExpressionSyntax cast && Codebase.Type(cast)?.IsInteger() == true;
        if (!isCast && !TakesAnyInteger(whole))
        {
            Printer.Substitute(difference, () => Distance().CastTo("long"));
            return;
        }

        Printer.Narrowed.Add(whole);
        Printer.Substitute(difference, Distance);
        if (isCast && Codebase.Type((ExpressionSyntax)user!).Is(SpecialType.System_Int32))
            Printer.Substitute((ExpressionSyntax)user!, () => Printer.Of(whole));
    }

    private bool TakesAnyInteger(ExpressionSyntax value) => value.User() switch
    {
        BinaryExpressionSyntax outer => Codebase.IsPointer(outer) || (Code.RankOf(outer) == Rank.Comparison && Codebase.Type(outer.Left)?.IsInteger() == true && Codebase.Type(outer.Right)?.IsInteger() == true),
        EqualsValueClauseSyntax { Parent.Parent: VariableDeclarationSyntax { Type: PredefinedTypeSyntax type } } => type.Keyword.IsKind(SyntaxKind.LongKeyword),
        AssignmentExpressionSyntax assignment => Codebase.IsPointer(assignment) || Codebase.Type(assignment).Is(SpecialType.System_Int64),
        ArgumentSyntax { Parent.Parent: ElementAccessExpressionSyntax element } => Codebase.IsPointer(element.Expression),
        ReturnStatementSyntax statement => statement.Function() is MethodDeclarationSyntax { ReturnType: PredefinedTypeSyntax type } && type.Keyword.IsKind(SyntaxKind.LongKeyword),
        _ => false,
    };
}
