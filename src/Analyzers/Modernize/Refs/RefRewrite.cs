using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Refs;

/// <summary>Turns ref arithmetic into indexes. A ref local that stays at the start of its buffer goes, and any other becomes an index.</summary>
internal sealed class RefRewrite(RefWeb web, Printer printer)
{
    private Codebase Codebase => web.Codebase;

    public static Rewrite Of(RefWeb web)
    {
        var calls = web.Refs.Concat(web.LibraryCalls.Keys).OfType<InvocationExpressionSyntax>().Where(RefWeb.MayBegin).OrderBy(call => call.SpanStart).ThenBy(call => call.Span.End).ToList();
        Require(calls.Count > 0 && web.Cells.Count + web.LibraryCalls.Count > 0, "nothing is accessed");
        var anchor = calls[0];
        var isArithmetic = calls.Exists(call => web.StepOf(call) is RefStep.Add or RefStep.Subtract or RefStep.Start) || web.LibraryCalls.Values.Any(call => call.Kind is CallKind.VectorLoad or CallKind.VectorStore);
        var (rule, what, title) = web.Cells.Count == 0 && web.LibraryCalls.Values.All(call => call.CountsBytes) && web.LibraryCalls.Values.First().Counterpart is var method
            ? (Rules.BlockToSpan, $"a span's '{method}', which checks the size", $"Use '{method}'")
            : isArithmetic ? (Rules.RefToIndexer, "replaced by checked indexes", "Use checked indexes") : (Rules.PunToConversion, "a checked conversion", "Convert without 'Unsafe'");
        return new Rewrite(rule, anchor, anchor.GetLocation(), $"'{Rewrite.Excerpt(anchor)}' can be {what}", title, printer => new RefRewrite(web, printer).Write()).Rehearsed(web.Codebase);
    }

    private void Write()
    {
        foreach (var local in web.Locals)
            Declare(local.Key, local.Value);
        foreach (var cell in web.Cells)
            new Cells(printer, cell).Replace(cell, () => AddressOf(cell));
        foreach (var call in web.LibraryCalls.Values)
            new SafeCalls(printer, call, AddressOf).Register();
        foreach (var move in web.Moves)
            printer.Replace(move, () => Move(move));
        foreach (var comparison in web.Comparisons)
            printer.Substitute(comparison, () => Compare(comparison));
    }

    private void Declare(ISymbol local, VariableDeclaratorSyntax declarator)
    {
        var statement = declarator.Parent!.Parent!;
        var initial = RefWeb.Target(declarator.Initializer!.Value);
        Require(statement.Parent is BlockSyntax or SwitchSectionSyntax, "the ref is declared in an unusual way");
        if (IsIndex(local))
            printer.Replace(statement, () => $"int {declarator.Identifier} = {Lasting(initial, statement).Offset};");
        else if (!IsStable(RefWeb.Argument(initial, 0), statement))
            printer.Replace(statement, () => $"{printer.Names.Of(Codebase.Type(RefWeb.Argument(initial, 0))!, statement)} {declarator.Identifier} = {printer.Of(RefWeb.Argument(initial, 0))};");
        else
            printer.Replace(statement.SyntaxTree, Lines.Extent(statement), () => "");
    }

    private bool IsIndex(ISymbol local) => web.StepOf(RefWeb.Target(web.Locals[local].Initializer!.Value)) != RefStep.Start || web.Moves.Any(move => web.LocalAt(move.Left.Bare()).Is(local));

    private bool IsStable(ExpressionSyntax buffer, SyntaxNode statement) => Codebase.BodyOf(buffer).IsStable(buffer, statement.Parent!);

    /// <summary>An address that an index is kept for, so its storage must be there to be named again.</summary>
    private Address Lasting(ExpressionSyntax reference, SyntaxNode statement)
    {
        var address = AddressOf(reference);
        Require(!address.Storage.IsSingle && (address.Storage.Source is not { } source || IsStable(source, statement)), "the buffer cannot be named twice");
        return address;
    }

    private Address AddressOf(ExpressionSyntax reference)
    {
        var spans = new Spans(printer, reference);
        if (web.LocalAt(reference) is { } local)
            return AddressOf(local, reference);
        switch (web.StepOf(reference))
        {
            case RefStep.Start:
                RequireNoNullCheckLost(reference);
                return Address.Start(StorageOf(RefWeb.Argument(reference, 0)) ?? throw new ObstacleException("the buffer has no plain indexer"));
            case (RefStep.Add or RefStep.Subtract) and var step:
                return spans.Advance(AddressOf(RefWeb.Argument(reference, 0)), spans.Integer(RefWeb.Argument(reference, 1)).Times(step == RefStep.Add ? 1 : -1));
            case RefStep.As:
                var source = AddressOf(RefWeb.Argument(reference, 0));
                Require(source.Pointee.Size() is not null && Codebase.Type(reference) is { IsUnmanagedType: true, TypeKind: not TypeKind.TypeParameter } view
                    && (view.Size() is not null || !source.Storage.IsSingle), "what is reinterpreted is no plain number");
                return source with { Pointee = Codebase.Type(reference)! };
            default:
                return Plain(reference, spans);
        }
    }

    private Address AddressOf(ILocalSymbol local, ExpressionSyntax use)
    {
        var declarator = web.Locals[local];
        var (initial, name) = (RefWeb.Target(declarator.Initializer!.Value), new Code(declarator.Identifier.Text));
        Require(use.SpanStart > declarator.Span.End, "the code does not bind");
        var address = AddressOf(initial);
        if (IsIndex(local))
            return address with { Offset = Offset.Of(name) };
        return IsStable(RefWeb.Argument(initial, 0), declarator.Parent!.Parent!) ? address : Address.Start(address.Storage with { Code = name, Source = null });
    }

    /// <summary><c>ref data[i]</c>, or a ref to a number in a variable.</summary>
    private Address Plain(ExpressionSyntax reference, Spans spans)
    {
        if (reference is ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element && StorageOf(element.Expression) is { } storage
            && Codebase.Type(index.Expression)?.Name is not ("Index" or "Range"))
        {
            // "ref data[i]" checks the index even if nothing is then accessed.
            Require(web.Cells.Exists(cell => cell != reference && cell.Contains(reference)) || web.LibraryCalls.Values.Any(call => call.Node.Contains(reference) && !MayBeEmpty(call)),
                "the check of the first element would be lost");
            return Address.Start(storage) with { Offset = spans.Integer(index.Expression) };
        }

        Require(web.StepOf(reference.User()?.Parent?.Parent) == RefStep.As && Codebase.Symbol(reference) is ILocalSymbol or IParameterSymbol or IFieldSymbol && Codebase.Dereferenced(reference) is null,
            "the extent of the ref's buffer is unknown");
        var isWhole = Codebase.Symbol(reference) is ILocalSymbol or IParameterSymbol { RefKind: RefKind.None };
        return Address.Start(new Storage(printer.Of(reference), Codebase.Type(reference)!, isWhole ? StorageKind.Variable : StorageKind.Interior));
    }

    private bool MayBeEmpty(LibraryCall call) => call.Operands[0].Count is { } count && new Proof(Codebase) is var proof && !proof.Holds(proof.Values.Of(count) + -1, call.Node);

    // An array of a class may be an array of a derived class, whose elements a plain ref does not check.
    private Storage? StorageOf(ExpressionSyntax buffer) =>
        Storage.Of(printer.Of(buffer), Codebase.Type(buffer), Codebase.Compilation) is { } storage && (storage.Element.IsValueType || storage.Kind != StorageKind.Array) ? storage with { Source = buffer } : null;

    /// <summary><c>GetArrayDataReference</c> throws for null, and so must something that remains.</summary>
    private void RequireNoNullCheckLost(ExpressionSyntax start)
    {
        var array = RefWeb.Argument(start, 0);
        if (Codebase.Symbol(start)?.Name == "GetReference" || start.User() is not RefExpressionSyntax || Codebase.IsNotNull(array, start))
            return;
        var block = start.FirstAncestorOrSelf<BlockSyntax>();
        var uses = Codebase.Symbol(array) is { } symbol ? Codebase.BodyOf(start).References(symbol) : [];
        Require(Codebase.Symbol(array) is IFieldSymbol { IsReadOnly: true } || (block is not null
            && uses.Where(use => use.Parent is MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" }).Concat(web.Cells).Any(use => use.IsAlwaysRunBy(block))), "a null array would no longer throw");
    }

    private (Offset First, Offset Second) Related(ExpressionSyntax first, ExpressionSyntax second)
    {
        var (one, other) = (AddressOf(first), AddressOf(second));
        Require(one.Storage.Code == other.Storage.Code && !one.Storage.IsSingle
            && (other.Storage.Source is null || Codebase.BodyOf(first).IsStable(other.Storage.Source, first.Function())), "a ref moves between buffers");
        return (one.Offset, other.Offset);
    }

    private string Move(AssignmentExpressionSyntax move)
    {
        var (index, value) = Related(move.Left.Bare(), RefWeb.Target(move.Right));
        var step = value.Minus(index);
        return step.Constant switch
        {
            1 => $"{index}++",
            -1 => $"{index}--",
            < 0 => $"{index} -= {step.Times(-1)}",
            _ => value.IsPure && value.ToString().StartsWith($"{index} + ", StringComparison.Ordinal) ? $"{index} += {step}" : $"{index} = {value}",
        };
    }

    private Code Compare(InvocationExpressionSyntax comparison)
    {
        var (left, right) = Related(RefWeb.Argument(comparison, 0), RefWeb.Argument(comparison, 1));
        var relation = Codebase.Symbol(comparison)!.Name switch { "AreSame" => "==", "IsAddressLessThan" => "<", _ => ">" };
        return new Code($"{left.ToCode().In(Rank.Shift)} {relation} {right.ToCode().In(Rank.Shift)}", Rank.Comparison);
    }
}
