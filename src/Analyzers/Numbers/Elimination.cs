namespace ArraySafety.Numbers;

/// <summary>
/// Fourier-Motzkin elimination with the integer tightening of Pugh's Omega test (1991), on one small dense system.
/// It may miss a contradiction that needs a case split, such as <c>1 &lt;= 3x - 2y</c> with both thin; it never invents one.
/// </summary>
internal sealed class Elimination
{
    private const int MaxColumns = 32;
    private const int MaxRows = 160;
    private const int MaxInequalities = MaxRows / 2;

    // Rows live only within one query, so all the analyses of a thread share one table of them. A row is known by where it starts.
    [ThreadStatic]
    private static long[]? _spareCells;

    private readonly Symbol[] _columns = new Symbol[MaxColumns];
    private readonly long[] _low = new long[MaxColumns];
    private readonly long[] _high = new long[MaxColumns];
    private readonly Linear[] _inequalities = new Linear[MaxInequalities];
    private readonly (uint Raises, uint Lowers)[] _uses = new (uint, uint)[MaxInequalities];
    private readonly List<int> _bound = [];
    private readonly List<int> _rows = [];
    private readonly List<int> _above = [];
    private readonly List<int> _below = [];
    private long[] _cells = _spareCells ??= new long[MaxRows * MaxColumns];
    private ulong _positiveMask;
    private ulong _negativeMask;
    private uint _raised;
    private uint _lowered;
    private int _stamp;
    private int _width;
    private int _pooled;

    /// <summary>The number of inequalities.</summary>
    public int Count { get; private set; }

    public bool HasProducts { get; private set; }

    public void Clear()
    {
        HasProducts = false;
        _stamp++;
        _width = Count = 0;
        _positiveMask = _negativeMask = _raised = _lowered = 0;
    }

    /// <summary>Whether <paramref name="inequality"/> could cancel a symbol of those added so far. No other can help.</summary>
    public bool IsOpposedBy(Linear inequality)
    {
        if ((inequality.PositiveMask & _negativeMask) == 0 && (inequality.NegativeMask & _positiveMask) == 0)
            return false;
        for (var i = 0; i < inequality.Symbols.Length; i++)
        {
            var symbol = inequality.Symbols[i];
            if (symbol.Stamp == _stamp && ((inequality.Coefficients[i] > 0 ? _lowered : _raised) >> symbol.Column & 1) != 0)
                return true;
        }

        return false;
    }

    public bool Mentions(Symbol symbol) => symbol.Stamp == _stamp;

    /// <summary>The first few products that the inequalities mention.</summary>
    public List<Symbol> Products(int count)
    {
        List<Symbol> products = [];
        for (var column = 0; column < _width && products.Count < count; column++)
        {
            if (_columns[column].Factors is not null)
                products.Add(_columns[column]);
        }

        return products;
    }

    /// <summary>Adds <c>inequality >= 0</c>, unless the system is full.</summary>
    public void Add(Linear inequality)
    {
        if (_width + inequality.Symbols.Length > MaxColumns || Count >= MaxInequalities)
            return;
        uint raises = 0, lowers = 0;
        for (var i = 0; i < inequality.Symbols.Length; i++)
        {
            var symbol = inequality.Symbols[i];
            if (symbol.Stamp != _stamp)
                (symbol.Stamp, _columns[_width], symbol.Column) = (_stamp, symbol, _width++);
            (inequality.Coefficients[i] > 0 ? ref raises : ref lowers) |= 1u << symbol.Column;
            HasProducts |= symbol.Factors is not null;
        }

        _positiveMask |= inequality.PositiveMask;
        _negativeMask |= inequality.NegativeMask;
        (_raised, _lowered) = (_raised | raises, _lowered | lowers);
        _uses[Count] = (raises, lowers);
        _inequalities[Count++] = inequality;
    }

    /// <summary>Whether the inequalities have no integer solution, given that all but the first few have one.</summary>
    /// <param name="goals">How many are in question.</param>
    /// <param name="widest">Ranges beyond it are ignored.</param>
    /// <param name="budget">Pays for the work.</param>
    public bool IsContradictory(int goals, long widest, Budget budget)
    {
        _rows.Clear();
        _pooled = 0;
        uint bottomless = 0, topless = 0;
        for (var column = 0; column < _width; column++)
        {
            var symbol = _columns[column];
            _low[column] = symbol.Min < -widest ? -Linear.Unbounded : symbol.Min;
            _high[column] = symbol.Max > widest ? Linear.Unbounded : symbol.Max;
            bottomless |= symbol.Min < -widest ? 1u << column : 0;
            topless |= symbol.Max > widest ? 1u << column : 0;
        }

        var contradictory = DropFree(goals, bottomless, topless) && !Load();
        while (!contradictory && _rows.Count > 0)
            contradictory = !Eliminate(CheapestColumn());
        budget.Spend(1 + _pooled / 4);
        return contradictory;
    }

    /// <summary>Leaves out each inequality that one of its symbols can meet by itself, as nothing holds it back. False if that is all the goals.</summary>
    private bool DropFree(int goals, uint bottomless, uint topless)
    {
        _bound.Clear();
        for (var i = 0; i < Count; i++)
            _bound.Add(i);
        var (raised, lowered) = (_raised, _lowered);
        for (var before = 0; before != _bound.Count && goals > 0;)
        {
            var (rising, falling, kept, leading) = (topless & ~lowered, bottomless & ~raised, 0, goals);
            (before, raised, lowered) = (_bound.Count, 0, 0);
            for (var i = 0; i < before; i++)
            {
                var (raises, lowers) = _uses[_bound[i]];
                if ((raises & rising) == 0 && (lowers & falling) == 0)
                    (_bound[kept++], raised, lowered) = (_bound[i], raised | raises, lowered | lowers);
                else if (i < leading)
                    goals--;
            }

            _bound.RemoveRange(kept, before - kept);
        }

        return goals > 0;
    }

    private bool Load()
    {
        foreach (var index in _bound)
        {
            var inequality = _inequalities[index];
            if (!(inequality.Symbols is [var only] ? Narrow(only.Column, inequality.Coefficients[0], inequality.Constant) : Insert(RowOf(inequality))))
                return false;
        }

        return true;
    }

    private int RowOf(Linear inequality)
    {
        var row = NewRow();
        for (var i = 0; i < inequality.Symbols.Length; i++)
            _cells[row + inequality.Symbols[i].Column] = inequality.Coefficients[i];
        _cells[row + _width] = inequality.Constant;
        return row;
    }

    /// <summary>Adds <c>coefficient * column + constant >= 0</c> to the column's range. False if that empties it.</summary>
    private bool Narrow(int column, long coefficient, long constant)
    {
        var reach = coefficient is 1 or -1 ? constant : Linear.FloorDivide(constant, Math.Abs(coefficient));
        if (coefficient > 0)
            _low[column] = Math.Max(_low[column], -reach);
        else
            _high[column] = Math.Min(_high[column], reach);
        return _low[column] <= _high[column];
    }

    // A column whose coefficients are all 1 on one side loses no integer information, so those go first.
    private int CheapestColumn()
    {
        int best = 0, bestCost = int.MaxValue;
        for (var column = 0; column < _width; column++)
        {
            int above = 0, below = 0;
            bool wideAbove = false, wideBelow = false;
            foreach (var row in _rows)
            {
                var coefficient = _cells[row + column];
                above += coefficient > 0 ? 1 : 0;
                below += coefficient < 0 ? 1 : 0;
                wideAbove |= coefficient > 1;
                wideBelow |= coefficient < -1;
            }

            var cost = above * below + (wideAbove && wideBelow ? 1000 : 0) + (wideAbove || wideBelow ? 2 : 0);
            if (above + below > 0 && cost < bestCost)
                (best, bestCost) = (column, cost);
        }

        return best;
    }

    private bool Eliminate(int column)
    {
        _above.Clear();
        _below.Clear();
        var kept = 0;
        for (var i = 0; i < _rows.Count; i++)
        {
            var row = _rows[i];
            if (_cells[row + column] == 0)
                _rows[kept++] = row;
            else
                (_cells[row + column] > 0 ? _above : _below).Add(row);
        }

        _rows.RemoveRange(kept, _rows.Count - kept);
        if (_low[column] > -Linear.Unbounded && _below.Count > 0)
            _above.Add(BoundRow(column, 1, -_low[column]));
        if (_high[column] < Linear.Unbounded && _above.Count > 0)
            _below.Add(BoundRow(column, -1, _high[column]));

        foreach (var above in _above)
        {
            foreach (var below in _below)
            {
                if (_rows.Count < MaxRows && _pooled < MaxRows * 8 && Combine(above, below, column) is { } sum && !Insert(sum))
                    return false;
            }
        }

        return true;
    }

    private int BoundRow(int column, int sign, long constant)
    {
        var row = NewRow();
        (_cells[row + column], _cells[row + _width]) = (sign, constant);
        return row;
    }

    private int? Combine(int above, int below, int column)
    {
        var divisor = Linear.Gcd(_cells[above + column], _cells[below + column]);
        long first = -_cells[below + column] / divisor, second = _cells[above + column] / divisor;
        var sum = NewRow();
        for (var i = 0; i <= _width; i++)
        {
            if (Math.Abs((double)_cells[above + i] * first) + Math.Abs((double)_cells[below + i] * second) >= Linear.Unbounded)
                return null;
            _cells[sum + i] = _cells[above + i] * first + _cells[below + i] * second;
        }

        return sum;
    }

    /// <summary>Tightens a row and keeps it if it says something new. False if it cannot hold.</summary>
    private bool Insert(int row)
    {
        long divisor = 0;
        int count = 0, last = 0;
        for (var column = 0; column < _width; column++)
        {
            if (_cells[row + column] != 0)
                (divisor, count, last) = (divisor == 1 ? 1 : Linear.Gcd(divisor, _cells[row + column]), count + 1, column);
        }

        if (count < 2)
            return count == 0 ? _cells[row + _width] >= 0 : Narrow(last, _cells[row + last], _cells[row + _width]);
        if (divisor > 1)
        {
            for (var column = 0; column < _width; column++)
                _cells[row + column] /= divisor;
            _cells[row + _width] = Linear.FloorDivide(_cells[row + _width], divisor);
        }

        foreach (var other in _rows)
        {
            var column = 0;
            while (column < _width && _cells[other + column] == _cells[row + column])
                column++;
            if (column == _width)
            {
                _cells[other + _width] = Math.Min(_cells[other + _width], _cells[row + _width]);
                return true;
            }
        }

        _rows.Add(row);
        return true;
    }

    private int NewRow()
    {
        var row = _pooled++ * (_width + 1);
        if (row + _width >= _cells.Length)
            Array.Resize(ref _cells, _cells.Length * 2);
        for (var column = 0; column <= _width; column++)
            _cells[row + column] = 0;
        return row;
    }
}
