using System.Collections.Concurrent;
using ArraySafety.Checks;
using ArraySafety.Engine;
using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Reporting;

/// <summary>Strict mode's proof of a method: alone, with the ranges of its fields, and then from each of its callers, if they are all known.</summary>
internal sealed class Prover
{
    private const int MaxCallDepth = 3;
    private const int MaxRuns = 40;

    private readonly Inspector _inspector;
    private readonly FieldRanges _ranges;
    private readonly ConcurrentDictionary<SyntaxNode, (ISymbol Symbol, Procedure? Procedure)[]> _lowered = new();

    public Prover(Inspector inspector) => (_inspector, _ranges) = (inspector, new FieldRanges(StoresTo));

    private Catalog Catalog => _inspector.Catalog;

    /// <summary>The accesses that are not proved; null if the procedure is too much for a proof.</summary>
    public List<Unproved>? FindUnproved(ISymbol symbol, Procedure procedure, SyntaxTree tree, CancellationToken cancellation)
    {
        var analysis = _inspector.AnalysisOf(tree, cancellation, _ranges);
        var unproved = analysis.FindUnproved(procedure);
        if (unproved is not { Count: > 0 })
            return unproved;
        var runs = 0;

        // A pointer is seldom proved from further off than its direct callers, and pointer code is the most costly to run.
        HashSet<Site> pointers = [.. unproved.Where(access => access.Fault is not (Fault.Index or Fault.Range)).Select(access => access.Site)];
        var left = LeftBy(symbol, [], [.. unproved.Select(access => access.Site)]);
        return unproved.FindAll(access => left.Contains(access.Site));

        // Of some sites, those that a caller of a method does not prove. The route leads from that method down to them.
        HashSet<Site> LeftBy(ISymbol method, Waypoints[] route, HashSet<Site> sites)
        {
            if (route.Length == MaxCallDepth || CallsTo(method, cancellation) is not { Count: > 0 } callers)
                return sites;
            HashSet<Site> failed = route.Length > 0 ? [.. sites.Where(pointers.Contains)] : [];
            foreach (var (caller, calls) in callers)
            {
                if (failed.Count == sites.Count)
                    break;
                if (++runs > MaxRuns || analysis.FindUnproved(procedure, [calls, .. route]) is not { } open)
                    return sites;
                HashSet<Site> rest = [.. open.Select(access => access.Site).Where(site => sites.Contains(site) && !failed.Contains(site))];
                failed.UnionWith(rest.Count == 0 ? rest : LeftBy(caller, [calls, .. route], rest));
            }

            return failed;
        }
    }

    private List<(ISymbol Symbol, Waypoints Waypoints)>? CallsTo(ISymbol symbol, CancellationToken cancellation) => symbol is IMethodSymbol method
        ? Locate(References.CallsTo(Catalog, method, cancellation), instruction => instruction.Other is Callee { Body: not null }, cancellation)
        : null;

    private List<Waypoints>? StoresTo(Field field, CancellationToken cancellation) =>
        Locate(References.WritesTo(Catalog, (ISymbol)field.Definition!, cancellation), instruction => instruction.Opcode == Opcode.Store, cancellation)?
            .ConvertAll(writer => writer.Waypoints);

    /// <summary>The instructions that some nodes were lowered to, by procedure; null if a node has none.</summary>
    private List<(ISymbol Symbol, Waypoints Waypoints)>? Locate(List<SyntaxNode>? nodes, Predicate<Instruction> isOfKind, CancellationToken cancellation)
    {
        if (nodes?.Select(Members.Around).Distinct().ToList() is not { Count: <= MaxRuns } members)
            return null;
        HashSet<object> wanted = [.. nodes], missing = [.. nodes];
        List<(ISymbol, Waypoints)> found = [];
        foreach (var (symbol, procedure) in members.SelectMany(member => Lower(member, cancellation)))
        {
            if (procedure is null)
                return null;
            var waypoints = new Waypoints(procedure, instruction => instruction.Site is { } site && wanted.Contains(site.Syntax) && isOfKind(instruction));
            missing.ExceptWith(waypoints.Instructions.Select(instruction => instruction.Site!.Syntax));
            if (waypoints.LieAhead(procedure.Entry))
                found.Add((symbol, waypoints));
        }

        return missing.Count == 0 ? found : null;
    }

    private (ISymbol Symbol, Procedure? Procedure)[] Lower(SyntaxNode member, CancellationToken cancellation) => _lowered.GetOrAdd(member, _ =>
        Catalog.ModelOf(member) is var model && Members.OwnerOf(member, model, cancellation) is { } owner
            ? [.. _inspector.Lower(member, owner, model, null, cancellation)]
            : []);
}
