using System.Collections.Immutable;
using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>
/// Turns a flow graph's blocks and regions into plain blocks. A <c>finally</c> is copied onto each way out of its <c>try</c>.
/// A handler is entered from the start of its <c>try</c>, with all that the <c>try</c> writes forgotten.
/// </summary>
internal sealed class Flow(Translation translation)
{
    private const int MaxCopyDepth = 12;

    private readonly Emitter _emitter = translation.Emitter;
    private readonly ControlFlowGraph _graph = translation.Graph;
    private readonly Dictionary<(ControlFlowRegion, Block?), Block> _finallies = [];
    private readonly List<ControlFlowRegion> _filters = [];
    private int _copyDepth;

    private bool IsRefReturn => translation.Owner is IMethodSymbol { RefKind: not RefKind.None };

    public void Lower()
    {
        var exit = _emitter.NewBlock();
        var copy = new Copy(exit);
        _emitter.Jump(BlockAt(copy, 0));
        LowerRegion(_graph.Root, copy);
        _emitter.Current = exit;
    }

    private Block BlockAt(Copy copy, int ordinal) => copy.Blocks.TryGetValue(ordinal, out var block) ? block : copy.Blocks[ordinal] = _emitter.NewBlock();

    private void LowerRegion(ControlFlowRegion region, Copy copy)
    {
        if (region.Kind == ControlFlowRegionKind.Catch && copy.Entries.TryGetValue(region.FirstBlockOrdinal, out var entry))
            copy.Blocks[region.FirstBlockOrdinal] = entry;
        translation.Variables.Enter(region);
        if (region.Kind is ControlFlowRegionKind.TryAndCatch or ControlFlowRegionKind.TryAndFinally)
        {
            LowerTry(region, copy);
        }
        else
        {
            var (ordinal, nested) = (region.FirstBlockOrdinal, 0);
            while (ordinal <= region.LastBlockOrdinal && !_emitter.IsFull)
            {
                if (nested < region.NestedRegions.Length && region.NestedRegions[nested] is var inner && inner.FirstBlockOrdinal == ordinal)
                {
                    LowerRegion(inner, copy);
                    (ordinal, nested) = (inner.LastBlockOrdinal + 1, nested + 1);
                }
                else
                {
                    LowerBlock(_graph.Blocks[ordinal++], copy);
                }
            }
        }

        translation.Variables.Leave(region);
        translation.Captures.Leave(region);
    }

    private void LowerTry(ControlFlowRegion region, Copy copy)
    {
        var body = region.NestedRegions[0];
        var handlers = region.NestedRegions.Skip(1).Where(handler => handler.Kind != ControlFlowRegionKind.Finally || !IsDisposal(handler))
            .Select(handler => (Region: handler, Entry: _emitter.NewBlock())).ToList();
        var start = _emitter.Current = BlockAt(copy, body.FirstBlockOrdinal);
        foreach (var (_, entry) in handlers)
        {
            var next = _emitter.NewBlock();
            (_emitter.Current.Site, _emitter.Current.Otherwise) = (_emitter.Site(_graph.OriginalOperation.Syntax), entry);
            _emitter.Jump(next);
            _emitter.Current = next;
        }

        copy.Blocks[body.FirstBlockOrdinal] = _emitter.Current;
        var (written, outerFilters) = (translation.Variables.Writes.Count, _filters.Count);
        _filters.AddRange(region.NestedRegions.Where(handler => handler.Kind == ControlFlowRegionKind.FilterAndHandler)
            .Select(handler => handler.NestedRegions[0]));
        LowerRegion(body, copy);
        copy.Blocks[body.FirstBlockOrdinal] = start;

        // A filter runs before the handlers after it, and before the 'finally' blocks inside its 'try'.
        var filters = _filters.SelectMany(filter => Enumerable.Range(filter.FirstBlockOrdinal, filter.LastBlockOrdinal - filter.FirstBlockOrdinal + 1))
            .Select(ordinal => _graph.Blocks[ordinal]);
        var forgotten = translation.Variables.Writes.Skip(written).Concat(filters.SelectMany(translation.Variables.VolatileIn)).Distinct().ToList();
        _filters.RemoveRange(outerFilters, _filters.Count - outerFilters);
        foreach (var (handler, entry) in handlers)
        {
            entry.IsUnwinding = handler.Kind == ControlFlowRegionKind.Finally;
            var first = entry.IsUnwinding ? Finally(handler, null) : BlockAt(copy, handler.FirstBlockOrdinal);
            Forget(entry, forgotten, first);

            // A filter runs before the 'finally' blocks inside the 'try', which may undo what it found.
            if (handler.Kind == ControlFlowRegionKind.FilterAndHandler && HasFinally(body) && handler.NestedRegions[1].FirstBlockOrdinal is var catchOrdinal)
            {
                var (filtered, handled) = (BlockAt(copy, catchOrdinal), _emitter.NewBlock());
                Forget(filtered, forgotten, handled);
                copy.Entries[catchOrdinal] = handled;
            }

            if (!entry.IsUnwinding)
                LowerRegion(handler, copy);
        }
    }

    private static bool HasFinally(ControlFlowRegion region) => region.Kind == ControlFlowRegionKind.Finally || region.NestedRegions.Any(HasFinally);

    private void Forget(Block block, List<(int Register, Shape Shape)> variables, Block? next)
    {
        _emitter.Current = block;
        _emitter.Emit(Opcode.Catch, Shape.Void, []);
        foreach (var (register, shape) in variables)
        {
            _emitter.Move(register, _emitter.Unknown(shape));
            _emitter.EndStatement();
        }

        _emitter.Jump(next);
    }

    /// <summary>Whether the compiler made this <c>finally</c>, for a <c>foreach</c>, a <c>using</c> or a <c>lock</c>.</summary>
    private bool IsDisposal(ControlFlowRegion region) => Enumerable.Range(region.FirstBlockOrdinal, region.LastBlockOrdinal - region.FirstBlockOrdinal + 1)
        .All(ordinal => _graph.Blocks[ordinal] is var block && block.BranchValue?.IsImplicit != false && block.Operations.All(operation =>
        operation.IsImplicit && operation is not (ISimpleAssignmentOperation or IFlowCaptureOperation { Value.IsImplicit: false })));

    private void LowerBlock(BasicBlock block, Copy copy)
    {
        _emitter.Current = BlockAt(copy, block.Ordinal);
        if (block.Kind == BasicBlockKind.Exit)
            _emitter.Jump(copy.Continuation);
        if (block.Kind == BasicBlockKind.Exit || (!block.IsReachable && _copyDepth == 0))
            return;
        foreach (var operation in block.Operations)
        {
            translation.Value(operation);
            _emitter.EndStatement();
        }

        var branch = block.FallThroughSuccessor!;
        if (block is { ConditionalSuccessor: { } conditional, BranchValue: { } condition })
        {
            Block? taken = Target(conditional, copy), other = Target(branch, copy);
            var (whenTrue, whenFalse) = block.ConditionKind == ControlFlowConditionKind.WhenTrue ? (taken, other) : (other, taken);
            translation.Patterns.Branch(condition, whenTrue ?? _emitter.NewBlock(), whenFalse ?? _emitter.NewBlock());
        }
        else
        {
            var returned = branch.Semantics == ControlFlowBranchSemantics.Return ? block.BranchValue : null;
            if (returned is not null)
                _emitter.Move(_emitter.Result, IsRefReturn ? translation.Places.AddressOf(returned) : translation.Value(returned));
            else if (block.BranchValue is { } thrown && Interest.HasChecks(thrown.Syntax))
                translation.Value(thrown);
            _emitter.EndStatement();
            _emitter.Jump(Target(branch, copy, returned));
        }

        _emitter.EndStatement();
    }

    /// <summary>The block that hands a result to the caller, which happens only after every <c>finally</c>.</summary>
    private Block Return(IOperation returned, Block exit)
    {
        var shape = IsRefReturn ? Shape.Address : translation.ShapeOf(returned.Type);
        if (shape.IsNumber && shape.Bits != 64)
            return exit;
        var (current, block) = (_emitter.Current, _emitter.Current = _emitter.NewBlock());
        var site = _emitter.Site(returned.Syntax is RefExpressionSyntax inner ? inner.Expression : returned.Syntax);
        if (IsRefReturn)
            _emitter.Emit(Opcode.Keep, shape, [Operand.In(_emitter.Result)], site, flag: true);
        _emitter.Emit(Opcode.Return, shape, [Operand.In(_emitter.Result)], site);
        (block.Next, _emitter.Current) = (exit, current);
        return block;
    }

    private Block? Target(ControlFlowBranch branch, Copy copy, IOperation? returned = null)
    {
        if (branch.Semantics == ControlFlowBranchSemantics.StructuredExceptionHandling)
            return branch.Source.EnclosingRegion is var region && IsInFilter(region) ? null : copy.Continuation;
        var isThrow = branch.Semantics is ControlFlowBranchSemantics.Throw or ControlFlowBranchSemantics.Rethrow;
        var target = branch.Destination is { } destination ? BlockAt(copy, destination.Ordinal) : null;
        target = returned is null || target is null ? target : Return(returned, target);
        var finallies = isThrow && _copyDepth == 0 ? ImmutableArray.CreateRange(Unwound(branch.Source.EnclosingRegion)) : branch.FinallyRegions;
        for (var i = finallies.Length - 1; i >= 0; i--)
            target = Finally(finallies[i], target);
        return target;
    }

    private static bool IsInFilter(ControlFlowRegion? region)
    {
        while (region is { Kind: not (ControlFlowRegionKind.Filter or ControlFlowRegionKind.Finally or ControlFlowRegionKind.Root) })
            region = region.EnclosingRegion;
        return region?.Kind == ControlFlowRegionKind.Filter;
    }

    private IEnumerable<ControlFlowRegion> Unwound(ControlFlowRegion? region)
    {
        for (; region is not (null or { Kind: ControlFlowRegionKind.Root }
            or { Kind: ControlFlowRegionKind.Try, EnclosingRegion.Kind: ControlFlowRegionKind.TryAndCatch }); region = region.EnclosingRegion)
        {
            if (region.Kind == ControlFlowRegionKind.Try && region.EnclosingRegion!.NestedRegions[1] is var handler && !IsDisposal(handler))
                yield return handler;
        }
    }

    private Block? Finally(ControlFlowRegion region, Block? next)
    {
        if (_finallies.TryGetValue((region, next), out var first) || _copyDepth > MaxCopyDepth || _emitter.IsFull)
            return first;
        if (IsDisposal(region) && _graph.Blocks[region.FirstBlockOrdinal] is var start
            && (start.BranchValue ?? start.Operations.FirstOrDefault())?.Syntax.Parent is CommonForEachStatementSyntax)
        {
            return next;
        }

        var (current, copy) = (_emitter.Current, new Copy(next));
        _finallies[(region, next)] = first = BlockAt(copy, region.FirstBlockOrdinal);
        _copyDepth++;
        LowerRegion(region, copy);
        _copyDepth--;
        _emitter.Current = current;
        return first;
    }

    /// <summary>The blocks of the whole graph, or of one copy of a <c>finally</c>, and where its end leads.</summary>
    private sealed record Copy(Block? Continuation)
    {
        public Dictionary<int, Block> Blocks { get; } = [];

        /// <summary>Where the code of a handler goes if its first block is taken by what must come before it.</summary>
        public Dictionary<int, Block> Entries { get; } = [];
    }
}
