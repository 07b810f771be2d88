namespace ArraySafety.Tests.Robustness;

/// <summary>Members of the sizes that have killed other flow analyzers. Each is correct, and ends in <c>a[k]</c>, which nothing can prove.</summary>
internal static class Giants
{
    public static readonly Dictionary<string, Func<string>> ByName = new()
    {
        ["initializer of 50,000 elements"] = () => Method($"int[] t = {{ {Many(50_000, i => $"{i % 1000}, ")} }}; r = t[49_999];"),
        ["field of 50,000 elements"] = () => $"static readonly byte[] Table = {{ {Many(50_000, i => $"{i % 256}, ")} }};" + Method("r = Table[49_999];"),
        ["5,000 statements"] = () => Method("var t = new int[8];" + Many(5000, i => $"r += t[{i % 8}];\n")),
        ["3,000 cases"] = () => Method($"var t = new int[8]; switch (n) {{ {Many(3000, i => $"case {i}: r = t[{i % 8}]; break;\n")} }}"),
        ["1,500 related locals"] = () => Method($"var t = new int[1501]; int v0 = n & 1; {Many(1499, i => $"int v{i + 1} = v{i} + 1; if (v{i + 1} > a.Length) return 0;\n")} r = t[v1499];"),
        ["40 nested loops"] = () => Method($"{Many(40, i => $"for (int i{i} = 0; i{i} < a.Length; i{i}++)\n")} r += a[i0] + a[i39];"),
        ["sum of 3,000 terms"] = () => Method($"var t = new int[8]; r = n {Many(3000, i => $"+ t[{i % 8}]")};"),
        ["300 independent branches"] = () => Method("var t = new int[301];" + Many(300, i => $"if (n % {i + 2} == 0) r++;\n") + "r = t[r];"),
        ["40 nested finally blocks"] = () => Method(Many(40, i => $"try {{ if (n == {i}) throw null; }} finally {{ r++; if (n > 0) {{ ") + Many(40, _ => "} }")),
        ["call chain 5,000 deep"] = () => Many(5000, i => $"static int F{i}(int[] t, int i) => F{i + 1}(t, i + 0);\n") + "static int F5000(int[] t, int i) => i;" + Method("r = F0(new int[2], 1);"),
        ["mutual recursion"] = () => Many(50, i => $"static int F{i}(int[] t, int i) => i < 0 || i >= t.Length ? 0 : t[i] + F{(i + 1) % 50}(t, i + 1) + F{(i + 7) % 50}(t, i - 1);\n") + Method("r = F0(new int[2], 1);"),
    };

    private static string Method(string body) => $"int Giant(int[] a, int n, int k) {{ int r = 0;\n{body}\nreturn r + a[k]; }}\n";

    private static string Many(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));
}
