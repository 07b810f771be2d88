using ArraySafety.Ir;
using ArraySafety.Numbers;

namespace ArraySafety.States;

/// <summary>All that is known at one point of one path. Forks share everything but the registers, so arrays are replaced, never edited.</summary>
internal sealed class State
{
    public Value[] Registers { get; set; } = [];

    public Facts Facts { get; set; } = Facts.None;

    public Cell[] Cells { get; set; } = [];

    public Status[] Statuses { get; set; } = [];

    /// <summary>The newest decision of the path.</summary>
    public Decision? Trail { get; set; }

    public int Time => Trail?.Time ?? 0;

    public Value this[Operand operand] => operand.Register >= 0 ? Registers[operand.Register] : operand.Constant;

    public State Fork() => new() { Registers = CopyOfRegisters(), Facts = Facts, Cells = Cells, Statuses = Statuses, Trail = Trail };

    public Value[] CopyOfRegisters()
    {
        var copy = new Value[Registers.Length];
        Array.Copy(Registers, copy, copy.Length);
        return copy;
    }

    public void Set(int register, Value value)
    {
        if (register >= 0)
            Registers[register] = value;
    }

    public Cell? CellAt(Region region, Linear offset)
    {
        foreach (var cell in Cells)
        {
            if (cell.IsAt(region, offset))
                return cell;
        }

        return null;
    }

    public void DropCells(Predicate<Cell> match) => DropCells(match, static (cell, test) => test(cell));

    /// <summary>The form for hot paths, where a static lambda with an argument saves a closure.</summary>
    public void DropCells<T>(T argument, Func<Cell, T, bool> match)
    {
        var (cells, first) = (Cells, 0);
        while (first < cells.Length && !match(cells[first], argument))
            first++;
        if (first == cells.Length)
            return;

        var (kept, count) = (new Cell[cells.Length - 1], first);
        Array.Copy(cells, kept, first);
        for (var i = first + 1; i < cells.Length; i++)
        {
            if (!match(cells[i], argument))
                kept[count++] = cells[i];
        }

        Array.Resize(ref kept, count);
        Cells = kept;
    }

    public Status? StatusOf(Region region)
    {
        foreach (var status in Statuses)
        {
            if (status.Region == region)
                return status;
        }

        return null;
    }

    public bool Has(Region region, Marks marks) => StatusOf(region)?.Has(marks) ?? false;

    public void Mark(Region region, Marks marks)
    {
        var status = StatusOf(region);
        if (status is null || (status.Marks & marks) != marks)
            Put(status is null ? new Status(region, marks) : status with { Marks = status.Marks | marks });
    }

    public void Put(Status status)
    {
        var index = 0;
        while (index < Statuses.Length && Statuses[index].Region != status.Region)
            index++;
        var statuses = new Status[Math.Max(Statuses.Length, index + 1)];
        Statuses.CopyTo(statuses, 0);
        statuses[index] = status;
        Statuses = statuses;
    }

    /// <summary>Whether only the code being followed can reach the region.</summary>
    public bool IsPrivate(Region region) => region.IsFresh && !Has(region.Root, Marks.Escaped);
}

/// <summary>One activation of a procedure: the analyzed one, or a callee that is being followed.</summary>
internal sealed class Frame(Procedure procedure, Frame? caller = null, Site? call = null)
{
    public Procedure Procedure => procedure;

    public Frame? Caller => caller;

    public Site? Call => call;

    public int Depth { get; } = caller is null ? 0 : caller.Depth + 1;

    /// <summary>The path's <see cref="State.Time"/> at the call.</summary>
    public int Start { get; init; }

    /// <summary>Whether the callee answers yes or no, so that its tests are as good as its caller's.</summary>
    public bool IsPredicate { get; init; }

    public Value[] Arguments { get; init; } = [];

    public Shape[] TypeParameters { get; init; } = [];

    public Shape[] TypeArguments { get; init; } = [];

    /// <summary>Set in a proof that is run only for its states at some instructions.</summary>
    public Waypoints? Waypoints { get; init; }

    /// <summary>The frame that the analyzed method itself called, on the way to this one.</summary>
    public Frame Outermost => caller is { Caller: not null } ? caller.Outermost : this;
}

internal enum DecisionKind
{
    /// <summary>Only one way was possible.</summary>
    Forced,
    Choice,

    /// <summary>A loop was left before its first pass.</summary>
    NoPass,

    /// <summary>Values went to code that cannot be seen and that may have rejected them.</summary>
    Vetting,
}

/// <summary>Which way a path went at a branch, or which case of a library call it took.</summary>
internal sealed class Decision(Site site, int way, DecisionKind kind, Linear condition, Frame frame, Decision? older)
{
    public Site Site => site;

    /// <summary>At a branch, 1 for true and 0 for false. At a call, the number of the case.</summary>
    public int Way => way;

    public DecisionKind Kind => kind;

    /// <summary>An expression over the symbols that the decision depended on.</summary>
    public Linear Condition => condition;

    public Frame Frame => frame;

    public Decision? Older => older;

    public int Time { get; } = (older?.Time ?? 0) + 1;

    /// <summary>The block that a branch led to; null for a case of a call.</summary>
    public Block? Target { get; init; }

    /// <summary>Whether it is the case in which <c>Min</c> or <c>Clamp</c> gives its constant upper bound, which the author thus expects.</summary>
    public bool IsCap { get; init; }

    /// <summary>Whether the path goes on from here with an input at the greatest value of its type.</summary>
    public bool TakesGreatest { get; init; }

    /// <summary>Whether the other way throws.</summary>
    public bool IsValidation => Target is not null && !(site.Block.Next == Target ? site.Block.Otherwise : site.Block.Next)!.CanReturn;

    /// <summary>The comparison behind the condition, which may be in a helper or in an earlier statement.</summary>
    public Site? Test { get; init; }
}
