using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Partitions a web by buffer. Parameters that a callee relates share a buffer, and then so do the arguments for them.</summary>
internal sealed class Grouping
{
    private readonly Web _web;
    private readonly Dictionary<object, object> _parents = [];
    private readonly Dictionary<object, Group> _groups = [];

    /// <param name="standsAlone">Whether a variable takes its own reference to the memory, and so shares nothing with its sources.</param>
    public Grouping(Web web, Func<Pointer, bool> standsAlone)
    {
        _web = web;
        var pointers = web.AllPointers.InSourceOrder(pointer => pointer.Declaration).ToList();
        var exits = pointers.SelectMany(pointer => pointer.Sources.Where(source => standsAlone(pointer) || IsArgument(pointer, source)).Select(source => (Source: source, Target: pointer))).ToList();
        foreach (var pointer in pointers.Where(pointer => !standsAlone(pointer)))
            pointer.Sources.Where(source => !IsArgument(pointer, source)).ToList().ForEach(source => Unite(pointer, Key(source)));
        foreach (var relation in web.Relations)
            Unite(Key(relation.Left), Key(relation.Right));
        var apart = exits.Where(exit => !IsArgument(exit.Target, exit.Source)).Select(exit => exit.Source).ToList();
        foreach (var choice in web.Expressions.OfType<ConditionalExpressionSyntax>().Where(choice => !apart.Contains(choice)))
            Web.Alternatives(choice).ToList().ForEach(alternative => Unite(choice, Key(alternative)));
        while (web.Routines.Values.Aggregate(false, (changed, routine) => UniteArguments(routine) | changed))
        {
        }

        foreach (var pointer in pointers)
        {
            Of(pointer).Pointers.Add(pointer);
            if (pointer.Pin is { } pin)
                Of(pointer).Origins.Add(pin);
        }

        foreach (var origin in web.Origins.InSourceOrder(origin => origin.Key))
            Of(origin.Key).Origins.Add(origin.Value);
        foreach (var access in web.Accesses.InSourceOrder(access => access.Key))
            Of(access.Value).Accesses.Add(access.Key);
        foreach (var call in web.LibraryCalls.Values)
            Array.ForEach(call.Operands, operand => Of(operand.Address).Operands.Add((call, operand)));
        foreach (var (source, target) in exits)
            Web.Alternatives(source).Where(alternative => !alternative.IsNull()).ToList().ForEach(alternative => Of(alternative).Exits.Add((alternative, target)));
    }

    public IEnumerable<Group> All => _groups.Values;

    public static bool IsArgument(Pointer pointer, ExpressionSyntax source) => pointer.IsParameter && source.User() is not AssignmentExpressionSyntax;

    public Group Of(Pointer pointer) => At(pointer);

    public Group Of(ExpressionSyntax expression) => At(Key(expression) ?? throw new ObstacleException("a null pointer is used"));

    private Group At(object key) => _groups.TryGetValue(key = Find(key), out var group) ? group : _groups[key] = new Group();

    private object? Key(ExpressionSyntax expression) => expression.IsNull() ? null : _web.Named(_web.Root(expression)) ?? (object)_web.Root(expression);

    private object Find(object key)
    {
        while (_parents.TryGetValue(key, out var parent))
        {
            _parents[key] = _parents.TryGetValue(parent, out var above) ? above : parent;
            key = _parents[key];
        }

        return key;
    }

    private bool Unite(object? first, object? second)
    {
        if (first is null || second is null || (first = Find(first)) == (second = Find(second)))
            return false;
        _parents[first] = second;
        return true;
    }

    private bool UniteArguments(Routine routine)
    {
        var changed = false;
        var signature = routine.Method.Parameters.Append<ISymbol>(routine.Method).Where(_web.Pointers.ContainsKey).Select(symbol => _web.Pointers[symbol]);
        foreach (var related in signature.GroupBy(Find).Where(related => related.Count() > 1).ToList())
        {
            foreach (var call in routine.Calls)
            {
                var keys = related.Select(pointer => pointer.IsResult ? call : Key(Web.Argument(call, pointer))).OfType<object>().ToList();
                keys.ForEach(key => changed |= Unite(keys[0], key));
            }
        }

        return changed;
    }
}
