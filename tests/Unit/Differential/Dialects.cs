using static ArraySafety.Tests.Differential.CoreProductions;

namespace ArraySafety.Tests.Differential;

/// <summary>The families of generated programs. Each adds one part of the language to <see cref="CoreProductions"/>.</summary>
internal static class Dialects
{
    private const Kinds Sliceable = Kinds.Array | Kinds.Span | Kinds.Text;

    private static readonly Subject A = new("a", "a.Length", Kinds.Array);
    private static readonly Subject B = new("b", "b.Length", Kinds.Array);
    private static readonly Subject L = new("l", "l.Count", Kinds.List);

    private static readonly Production[] Arithmetic =
    [
        .. Words("number", "$i / $positive", "$i % $positive", "$i % $n", "($i + 1) % $n", "($i - 1) % $n", "$n / 2", "($i + $n) / 2", "$i + ($v - $i) / 2", "$i / $v", "-$i", "~$i"),
        .. Words("number", "($i & $mask)", "($i & ($n - 1))", "($i | $mask)", "($i ^ $v)", "($i >> $positive)", "($i << 1)", "($i >>> 1)", "(1 << $i)", "$i * $positive", "$i * $v", "2 * $i + 1"),
        .. Words("number", "Math.Min($i, $end)", "Math.Max($i, $start)", "Math.Abs($i)", "Math.Clamp($i, 0, $end)"),
        .. Words("number", "(byte)$i", "(sbyte)($i * 64)", "(int)((uint)$i % (uint)$n)", "(int)((uint)$i >> 1)", "(int)((uint)$i / 2)", "(int)((uint)$n - 1)", "(int)(long)(uint)$i", "(int)((ulong)$i % 3)"),
        .. Words("mask", "1", "2", "3", "5", "6", "7", "~1", "~3"),
        .. Words("guard", "$i % 2 == 0", "($n & 1) == 0", "$n % $positive == 0", "(ulong)$i $below (ulong)$n", "(uint)($i - 1) $below (uint)$n", "(uint)$i $relation (uint)$v", "(long)(uint)$i $below $n"),
        .. Words("end", "$n / 2", "($n & ~1)", "($n + 1) / 2", "Math.Min($n, $on)"),
        .. Words("size", "8", "2 * $n", "$n / 2", "($n + 1) / 2"),
        new("index", 16, "$number"),
        new("guard", 6, "(uint)$i $below (uint)$n"),
        new("compound", 3, "for (uint $t = 0; $t $below (uint)$n - $small; $t++) { r += $b[$t]; int $j = (int)$t; $block }"),
        new("compound", 1, "for (uint $t = (uint)$n - 1; $t $below (uint)$n; $t--) { int $j = (int)$t; $block }"),
        new("compound", 2, "{ int $t = 0, $t_h = $end; while ($t $below $t_h) { int $j = $t + ($t_h - $t) / 2; if ($b[$j] < $v) { $t = $j + 1; } else { $t_h = $j - $small; } } }"),
        new("compound", 2, "if (n >= 0 && m >= 0) { int[] $t = new int[n * m]; for (int $t_y = 0; $t_y $below n; $t_y++) { for (int $j = 0; $j $below m; $j++) { r += $t[$t_y * $side + $j]; } } }"),
        new("compound", 2, "{ int[,] $t = new int[$size, $size]; for (int $j = 0; $j $below $t.GetLength($axis); $j++) { r += $t[$j, $small]; r += $t[0, $j]; } }"),
        new("compound", 6, "{ var $t = ($integer)$i; $t $update; if ($t $relation $small || $t $below $t / 2 + 2) { int $j = (int)$t; $block } }"),
        new("compound", 6, "{ var $t = ($integer)$i; $t $update; if ($t >= 0 && (long)$t $below $n) { r += $b[(int)$t]; } }"),
        new("compound", 3, "{ uint $t = (uint)$i, $t_n = (uint)$n; if ($t $operator $positive $below $t_n $operator $positive) { r += $b[$t]; } }"),
        .. Words("integer", "byte", "sbyte", "short", "ushort", "uint", "uint", "long", "ulong", "nuint"),
        .. Words("update", "++", "--", "+= 100", "-= 2", "*= 3", "/= 2", "%= 3", "<<= 1", ">>= 1", ">>>= 1", "&= 6", "|= 1", "^= 1"),
        .. Words("operator", "+", "-", "-", "*", "/", "%"),
        .. Words("side", "m", "m", "n"),
        .. Words("axis", "0", "1"),
    ];

    private static readonly Production[] Slices =
    [
        new("compound", 6, "{ Span<int> $t = $b.AsSpan($window); $block }", Kinds.Array, Kinds.Span),
        new("compound", 3, "{ Span<int> $t = $b; $block }", Kinds.Array, Kinds.Span),
        new("compound", 2, "{ int[] $t = $b[$range]; $block }", Kinds.Array, Kinds.Array),
        new("compound", 6, "{ Span<int> $t = $b.Slice($window); $block }", Kinds.Span, Kinds.Span),
        new("compound", 4, "{ Span<int> $t = $b[$range]; $block }", Kinds.Span, Kinds.Span),
        new("compound", 6, "while ($n $above $positive) { $block $b = $b.Slice($positive); }", Kinds.Span),
        new("compound", 4, "{ string $t = $b.Substring($window); $block }", Kinds.Text, Kinds.Text),
        new("compound", 2, "{ string $t = $b + \"xy\"; $block }", Kinds.Text, Kinds.Text),
        new("compound", 6, "{ int $j = $b.IndexOf('\\u0002'); $block }", Kinds.Text),
        new("compound", 3, "{ int $j = Array.IndexOf($b, $small); $block }", Kinds.Array),
        new("simple", 6, "r += $b[$range].Length;", Sliceable),
        new("simple", 3, "$b = $b[$range];", Sliceable),
        new("simple", 4, "r += $b.Substring($window).Length;", Kinds.Text),
        new("simple", 4, "$b.CopyTo($o);", Kinds.Span),
        new("simple", 2, "Array.Copy($b, $o, $end);", Kinds.Array),
        new("simple", 1, "Array.Copy($b, $start, $o, $start, $index);", Kinds.Array),
        new("simple", 1, "Array.Fill($b, 1, $index, $small);", Kinds.Array),
        new("simple", 1, "Array.Resize(ref $b, $size);", Kinds.Array),
        new("guard", 3, "$i >= 0 && $i + $small <= $n"),
        new("guard", 2, "$b.StartsWith('\\u0001')", Kinds.Text),
        new("guard", 2, "!$b.IsEmpty", Kinds.Span),
        .. Words("window", "$index", "$small", "$index, $small", "0, $index", "$i, $n - $i", "$i, $end", "$small, $small"),
        .. Words("range", "$i..", "..$i", "$small..", "..^$small", "$i..($number)", "1..^1", "^$i..", "$i..$n"),
    ];

    private static readonly Production[] Lists =
    [
        new("simple", 4, "$b.Add($i);", Kinds.List),
        new("simple", 4, "$b.RemoveAt($index);", Kinds.List),
        new("simple", 2, "$b.Insert($index, 1);", Kinds.List),
        new("simple", 1, "$o.Clear();", Kinds.List),
        new("simple", 1, "$o.Remove($small);", Kinds.List),
        new("simple", 1, "if ($n < 20) { $b.AddRange($o); }", Kinds.List),
        new("simple", 1, "$b.RemoveRange($index, $small);", Kinds.List),
        new("simple", 1, "$b = $o;", Kinds.List),
        new("compound", 5, "{ List<int> $t = $list; $block }", Declares: Kinds.List),
        new("compound", 3, "{ List<int> $t = new(); for (int $t_i = 0; $t_i $below $end; $t_i++) { $t.Add(1); } $block }", Declares: Kinds.List),
        new("compound", 2, "{ int $t = $n; for (int $j = 0; $j < $t; $j++) { $block } }"),
        new("compound", 2, "{ int $j = $b.IndexOf($small); $block }", Kinds.List),
        new("compound", 1, "{ int[] $t = $b.ToArray(); $block }", Kinds.List, Kinds.Array),
        new("guard", 2, "$b.Contains($small)", Kinds.List),
        new("list", 2, "$b", Kinds.List),
        new("list", 2, "new($b)"),
        .. Words("list", "new()", "new(4)", "new() { 1, 2 }"),
    ];

    private static readonly Production[] Calls =
    [
        new("read", 8, "Get($b, $index)", Kinds.Array),
        new("read", 3, "Sum($b, $end)", Kinds.Array),
        new("guard", 6, "Inside($i, $n)"),
        new("number", 2, "Next($i)"),
        new("number", 1, "Down($i)"),
        new("number", 2, "Last($b)", Kinds.Array),
        new("simple", 2, "Demand($i, $n);"),
        new("simple", 1, "ArgumentOutOfRangeException.ThrowIfNegative($i);"),
        new("simple", 2, "Move(ref $i);"),
        new("simple", 1, "Replace(ref $b, $small);", Kinds.Array),
        new("simple", 2, "Drop($b);", Kinds.List),
        new("compound", 3, "if (TryFind($b, out int $j) || flag) { $block }", Kinds.Array),
        new("compound", 2, "{ int[] $t = Make($size); $block }", Declares: Kinds.Array),
        new("compound", 2, "{ void $t() { $i $nudge; } if ($guard) { $t(); $block } }"),
        new("compound", 2, "{ Action $t = () => $i $nudge; if ($guard) { $t(); $block } }"),
        new("compound", 1, "if ($guard) { Func<int> $t = () => $b[$i]; $step r += $t(); }"),
        new("compound", 2, "{ ref int $t = ref $i; if ($guard) { $t $nudge; $block } }"),
        new("Sum", 1, "private static int Sum(int[] c, int v) { int r = 0; for (int i = 0; i $below v; i++) { r += Get(c, i); } return r; }"),
        .. Words("Get", "private static int Get(int[] c, int v) => c[v];", "private static int Get(int[] c, int v) => v >= 0 && v $below c.Length ? c[v] : c[$small];"),
        new("Demand", 1, "private static void Demand(int v, int c) { if (!Inside(v, c)) { throw new InvalidOperationException(); } }"),
        .. Words("Inside", "private static bool Inside(int v, int c) => v >= 0 && v $below c;", "private static bool Inside(int v, int c) => (uint)v $below (uint)c;"),
        new("Next", 1, "private static int Next(int v) => v + $small;"),
        new("Down", 1, "private static int Down(int v) => v <= 0 || v > 9 ? $small : Down(v - 1) + 1;"),
        new("Last", 1, "private static int Last(int[] c) => c.Length - $small;"),
        new("Move", 1, "private static void Move(ref int v) { v $nudge; }"),
        new("Replace", 1, "private static void Replace(ref int[] c, int v) { c = new int[v]; }"),
        new("Drop", 1, "private static void Drop(List<int> c) { if (c.Count > 0) { c.RemoveAt(0); } }"),
        new("Make", 1, "private static int[] Make(int v) => new int[v + $small];"),
        new("TryFind", 1, "private static bool TryFind(int[] c, out int v) { for (v = 0; v < c.Length; v++) { if (c[v] == 2) { return true; } } return false; }"),
    ];

    private static readonly Production[] Fields =
    [
        new("body", 8, "$owned"),
        new("owned", 2, "if (At >= 0 && At $below $n) { $change r += $b[At]; } $step"),
        new("owned", 1, "for (At = 0; At $below $n; At++) { r += $b[At]; $change }"),
        new("owned", 1, "for (int $j = 0; $j $below Size; $j++) { r += Sized[$j]; $block }"),
        new("simple", 6, "$change"),
        new("simple", 2, "r += $b[At];"),
        new("simple", 2, "if (Spot.X >= 0 && Spot.X $below $n) { $change r += $b[Spot.X]; }"),
        new("simple", 2, "if ($n > 0 && $b[0] >= 0 && $b[0] < $n) { $change r += $b[$b[0]]; }"),
        .. Words("change", "At $nudge;", "At = $number;", "Bump();", "Self.At++;", "Items = new int[$small];", "Shrink();", "Spot.X $nudge;", "Spot = (At, $i);", "Items[0] = 4;", "r++;", "r++;", "r += Limit;"),
        new("simple", 3, "r += Pad[Turn];"),
        new("simple", 2, "if (Turn < $n) { r += $b[Turn]; }"),
        .. Words("change", "Turn = (Turn + 1) & $positive;", "Turn = $small;", "Turn $nudge;", "if ($guard) { Turn = $i; }", "Pad = new int[$positive + 1];"),
        .. Words("number", "At", "Size - 1", "Limit", "Table[$small]"),
        .. Words("end", "Size", "Limit"),
        .. Words("Bump", "private void Bump() => At++;", "public virtual void Bump() => At++;", "private void Bump() => System.Threading.Interlocked.Increment(ref At);"),
        .. Words("Shrink", "private void Shrink() { Items = new int[Items.Length / 2]; }", "private void Shrink() => Array.Resize(ref Items, 1);"),
        .. Words("Limit", "private int Limit => Items.Length - $small;", "private int Limit => At++;"),
        new("Table", 1, "private static readonly int[] Table = { 0, 2, 1, $small };"),
        new("Run", 1, "public int At; public int[] Items; public (int X, int Y) Spot; public C Self; private readonly int Size; private readonly int[] Sized;\n"
            + "private int Turn; private int[] Pad = new int[3];\n"
            + "public C(int[] items, int at, int size) { (Items, At, Spot.X, Self) = (items, at, size - at, this); Size = size; Sized = new int[Size + $small]; }"),
    ];

    private static readonly Production[] Jumps =
    [
        new("compound", 5, "try { $block } finally { $cleanup }"),
        new("compound", 5, "try { $block } catch (InvalidOperationException) { $block }"),
        new("compound", 2, "try { $block $i = $number; } catch (Exception) when ($guard) { $block } finally { $cleanup }"),
        new("compound", 2, "{ int $j = $number; try { $j = $end; $exit $j = 0; } catch (Exception) { r++; } $block }"),
        new("compound", 2, "for (int $j = 0; $j < $n; $j++) { try { if ($guard) { $leave } $block } finally { $j $nudge; } }"),
        new("compound", 3, "switch ($i) { case 0: { $block break; } case 1 or 2 when $guard: { $block break; } case > 3: { $block goto case 0; } default: { $block break; } }"),
        new("compound", 2, "{ int $j = $i switch { < 0 => $number, $small => $number, _ => $number }; $block }"),
        new("compound", 2, "{ int $j = $start; $t: { $block } if (++$j $below $end) { goto $t; } }"),
        new("compound", 2, "{ if ($guard) { goto $t; } $block $t: { $block } }"),
        new("compound", 2, "if ($b is { Length: var $j }) { $block }", Kinds.Array),
        new("compound", 2, "if ($b is [_, .. var $t]) { $block }", Kinds.Array, Kinds.Array),
        new("compound", 2, "{ (int $j, x) = ($number, $i); $block }"),
        new("compound", 2, "{ int? $t = $guard ? $i : null; int $j = $t ?? $small; $block }"),
        new("simple", 2, "if ($guard) { throw new InvalidOperationException(); }"),
        new("simple", 1, "($i, x) = (x, $i);"),
        .. Words("cleanup", "r += $read;", "$i $nudge;", "x = $number;"),
        .. Words("guard", "$i is >= 0 and $below 3", "$i is 0 or 2", "$i is not (< 0 or > 2)", "$n is > 1", "($i, $n) is (0, > 0)"),
        new("guard", 2, "$b is [_, _, ..]", Kinds.Checked),
        new("guard", 2, "$b is not []", Kinds.Checked),
        new("guard", 2, "$b is { Length: > 2 } or [1]", Kinds.Array),
    ];

    private static readonly Production[] Pointers =
    [
        new("body", 40, "fixed (int* $t = $b) { int $t_n = $n; $block }", Kinds.Array, Kinds.Address),
        new("body", 10, "{ int* $t = stackalloc int[] { 1, 0, 2, 3 }; int $t_n = 4; $block }", Declares: Kinds.Address),
        new("body", 10, "if (n >= 0 && n < 99) { int $t_n = n; int* $t = stackalloc int[$t_n]; $block }", Declares: Kinds.Address),
        new("compound", 8, "for (int* $t = $b + $start; $t $before $b + ($end); $t++) { r += *$t; }", Kinds.Address),
        new("compound", 4, "{ int* $t = $b; int* $t_e = $b + $n; while ($t + $small $below $t_e) { r += $t[$small]; $t += $positive; } }", Kinds.Address),
        new("compound", 3, "{ int* $t = $b + $n; while ($t $above $b) { r += *--$t; } }", Kinds.Address),
        new("compound", 3, "{ int* $t = $b; for (int $j = $end; $j > 0; $j--) { *$t++ = $small; } }", Kinds.Address),
        new("compound", 3, "{ int* $t = $b; int* $t_e = $b + $n; while ($t_e - $t $above $positive) { r += (int)*(long*)$t; $t += 2; } }", Kinds.Address),
        new("compound", 4, "{ int $t_o = $index; int* $t = $b + $t_o; int $t_n = $n - $t_o; $block }", Kinds.Address, Kinds.Address),
        new("compound", 4, "{ byte* $t = (byte*)$b; for (int $j = 0; $j $below $n * $scale; $j += $positive) { r += $t[$j]; } }", Kinds.Address),
        new("compound", 3, "{ byte* $t = (byte*)$b; for (int $j = 0; $j + $small <= $n * 4; $j += $scale) { r += *(int*)($t + $j); } }", Kinds.Address),
        new("compound", 2, "{ int* $t = flag ? $b : $b + $small; int $t_n = $n; $block }", Kinds.Address, Kinds.Address),
        new("read", 6, "*($b + ($index))", Kinds.Address),
        new("read", 2, "((short*)$b)[2 * $i + $small]", Kinds.Address),
        new("read", 3, "Walk($b, $end)", Kinds.Address),
        new("Walk", 1, "private static int Walk(int* p, int v) { int r = 0; for (int i = 0; i $below v; i++) { r += p[i]; } return r; }"),
        .. Words("before", "<", "<", "<=", "!="),
        .. Words("scale", "4", "4", "2", "8"),
    ];

    public static readonly Dictionary<string, Grammar> ByName = new()
    {
        ["loops"] = new([A, A, B], All),
        ["arithmetic"] = new([A], [.. All, .. Arithmetic]),
        ["slices"] = new([A, new("s", "s.Length", Kinds.Text)], [.. All, .. Slices]),
        ["lists"] = new([L, L, new("k", "k.Count", Kinds.List)], [.. All, .. Lists]),
        ["calls"] = new([A, A, L], [.. All, .. Calls]),
        ["fields"] = new([new("Items", "Items.Length", Kinds.Array), new("Sized", "Sized.Length", Kinds.Array)], [.. All, .. Fields]),
        ["jumps"] = new([A, A, L], [.. All, .. Jumps]),
        ["pointers"] = new([A], [.. All, .. Pointers]),
    };
}
