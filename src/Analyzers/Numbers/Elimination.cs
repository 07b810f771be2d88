namespace ArraySafety.Numbers;

/// <summary>
/// Fourier-Motzkin elimination with the integer tightening of Pugh's Omega test (1991), on one small dense system.
/// It may miss a contradiction that needs a case split, such as <c>1 &lt;= 3x - 2y</c> with both thin; it never invents one.
/// </summary>
internal sealed class Elimination
{
    private const int MaxColumns = 32;
    private const int MaxRows = 160;

    // Rows live only within one query, so all the analyses of a thread share them.
    [ThreadStatic]
    private static List<long[]>? _spareRows;

    private readonly Symbol[] _columns = new Symbol[MaxColumns];
    private readonly byte[] _signs = new byte[MaxColumns];
    private readonly long[] _low = new long[MaxColumns];
    private readonly long[] _high = new long[MaxColumns];
    private readonly List<Linear> _bound = [];
    private readonly List<long[]> _rows = [];
    private readonly List<long[]> _above = [];
    private readonly List<long[]> _below = [];
    private readonly List<long[]> _pool = _spareRows ??= [];
    private int _stamp;
    private int _width;
    private int _pooled;

    public List<Linear> Inequalities { get; } = [];

    public ulong PositiveMask { get; private set; }

    public ulong NegativeMask { get; private set; }

    public bool HasProducts { get; private set; }

    public void Clear()
    {
        HasProducts = false;
        _stamp++;
        _width = 0;
        PositiveMask = NegativeMask = 0;
        Inequalities.Clear();
    }

    /// <summary>Whether <paramref name="inequality"/> could cancel a symbol of those added so far. No other can help.</summary>
    public bool IsOpposedBy(Linear inequality)
    {
        if ((inequality.PositiveMask & NegativeMask) == 0 && (inequality.NegativeMask & PositiveMask) == 0)
            return false;
        for (var i = 0; i < inequality.Symbols.Length; i++)
        {
            var symbol = inequality.Symbols[i];
            if (symbol.Stamp == _stamp && (_signs[symbol.Column] & SignBit(-inequality.Coefficients[i])) != 0)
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
        if (_width + inequality.Symbols.Length > MaxColumns || Inequalities.Count >= MaxRows / 2)
            return;
        for (var i = 0; i < inequality.Symbols.Length; i++)
        {
            var symbol = inequality.Symbols[i];
            if (symbol.Stamp != _stamp)
                (symbol.Stamp, symbol.Column, _columns[_width], _signs[_width]) = (_stamp, _width++, symbol, 0);
            _signs[symbol.Column] |= SignBit(inequality.Coefficients[i]);
            HasProducts |= symbol.Factors is not null;
        }

        PositiveMask |= inequality.PositiveMask;
        NegativeMask |= inequality.NegativeMask;
        Inequalities.Add(inequality);
    }

    /// <summary>Whether the inequalities have no integer solution, given that all but the first few have one.</summary>
    /// <param name="goals">How many are in question.</param>
    /// <param name="widest">Ranges beyond it are ignored.</param>
    /// <param name="budget">Pays for the work.</param>
    public bool IsContradictory(int goals, long widest, Budget budget)
    {
        _rows.Clear();
        _pooled = 0;
        for (var column = 0; column < _width; column++)
        {
            _low[column] = _columns[column].Min < -widest ? -Linear.Unbounded : _columns[column].Min;
            _high[column] = _columns[column].Max > widest ? Linear.Unbounded : _columns[column].Max;
        }

        var contradictory = DropFree(goals) && !Load();
        while (!contradictory && _rows.Count > 0)
            contradictory = !Eliminate(CheapestColumn());
        budget.Spend(1 + _pooled / 4);
        return contradictory;
    }

    private static byte SignBit(long coefficient) => coefficient > 0 ? (byte)1 : (byte)2;

    /// <summary>Leaves out each inequality that one of its symbols can meet by itself, as nothing holds it back. False if that is all the goals.</summary>
    private bool DropFree(int goals)
    {
        _bound.Clear();
        _bound.AddRange(Inequalities);
        for (var before = 0; before != _bound.Count && goals > 0;)
        {
            uint raised = 0, lowered = 0;
            foreach (var inequality in _bound)
            {
                for (var i = 0; i < inequality.Symbols.Length; i++)
                    (inequality.Coefficients[i] > 0 ? ref raised : ref lowered) |= 1u << inequality.Symbols[i].Column;
            }

            var (kept, leading) = (0, goals);
            before = _bound.Count;
            for (var i = 0; i < before; i++)
            {
                if (!IsFree(_bound[i], raised, lowered))
                    _bound[kept++] = _bound[i];
                else if (i < leading)
                    goals--;
            }

            _bound.RemoveRange(kept, before - kept);
        }

        return goals > 0;
    }

    private bool IsFree(Linear inequality, uint raised, uint lowered)
    {
        for (var i = 0; i < inequality.Symbols.Length; i++)
        {
            var column = inequality.Symbols[i].Column;
            if (inequality.Coefficients[i] > 0 ? _high[column] >= Linear.Unbounded && (lowered >> column & 1) == 0 : _low[column] <= -Linear.Unbounded && (raised >> column & 1) == 0)
                return true;
        }

        return false;
    }

    private bool Load()
    {
        foreach (var inequality in _bound)
        {
            if (!(inequality.Symbols is [var only] ? Narrow(only.Column, inequality.Coefficients[0], inequality.Constant) : Insert(RowOf(inequality))))
                return false;
        }

        return true;
    }

    private long[] RowOf(Linear inequality)
    {
        var row = NewRow();
        for (var i = 0; i < inequality.Symbols.Length; i++)
            row[inequality.Symbols[i].Column] = inequality.Coefficients[i];
        row[_width] = inequality.Constant;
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
                var coefficient = row[column];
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
            if (row[column] == 0)
                _rows[kept++] = row;
            else
                (row[column] > 0 ? _above : _below).Add(row);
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

    private long[] BoundRow(int column, int sign, long constant)
    {
        var row = NewRow();
        (row[column], row[_width]) = (sign, constant);
        return row;
    }

    private long[]? Combine(long[] above, long[] below, int column)
    {
        var divisor = Linear.Gcd(above[column], below[column]);
        long first = -below[column] / divisor, second = above[column] / divisor;
        var sum = NewRow();
        for (var i = 0; i <= _width; i++)
        {
            if (Math.Abs((double)above[i] * first) + Math.Abs((double)below[i] * second) >= Linear.Unbounded)
                return null;
            sum[i] = above[i] * first + below[i] * second;
        }

        return sum;
    }

    /// <summary>Tightens a row and keeps it if it says something new. False if it cannot hold.</summary>
    private bool Insert(long[] row)
    {
        long divisor = 0;
        int count = 0, last = 0;
        for (var column = 0; column < _width; column++)
        {
            if (row[column] != 0)
                (divisor, count, last) = (divisor == 1 ? 1 : Linear.Gcd(divisor, row[column]), count + 1, column);
        }

        if (count < 2)
            return count == 0 ? row[_width] >= 0 : Narrow(last, row[last], row[_width]);
        if (divisor > 1)
        {
            for (var column = 0; column < _width; column++)
                row[column] /= divisor;
            row[_width] = Linear.FloorDivide(row[_width], divisor);
        }

        foreach (var other in _rows)
        {
            var column = 0;
            while (column < _width && other[column] == row[column])
                column++;
            if (column == _width)
            {
                other[_width] = Math.Min(other[_width], row[_width]);
                return true;
            }
        }

        _rows.Add(row);
        return true;
    }

    private long[] NewRow()
    {
        if (_pooled == _pool.Count)
            _pool.Add(new long[MaxColumns + 1]);
        var row = _pool[_pooled++];
        for (var column = 0; column <= _width; column++)
            row[column] = 0;
        return row;
    }
}
