namespace ArraySafety.Tests.Configuration;

public class MinimalModeTests
{
    private static readonly Configured Minimal = new("Minimal");

    [Theory]
    [InlineData("ARR1001", "void M(int[] a) { for (var i = 0; i <= a.Length; i++) a[i] = 0; }")]
    [InlineData("ARR1003", "Span<int> M() => new int[4].AsSpan(2, 4);")]
    [InlineData("ARR1004", "static int Third(int[] a) => a[2]; int M() => Third(new int[2]);")]
    [InlineData("ARR2001", "int M() { fixed (int* p = new int[4]) return p[4]; }")]
    [InlineData("ARR2006", "int M() { var p = (int*)NativeMemory.AllocZeroed(4); NativeMemory.Free(p); return *p; }")]
    [InlineData("ARR3001", "[SkipLocalsInit] int M() { int* p = stackalloc int[4]; return p[0]; }")]
    [InlineData("ARR3001", "[SkipLocalsInit] int M() { int* p = stackalloc int[4]; p[0] = 1; return p[1]; }")]
    [InlineData("ARR4001", "long M(int x) => *(long*)&x;")]
    public async Task KeepsWhatSurelyFails(string id, string members) => Assert.Equal([id], await Minimal.Ids(members));

    [Theory]
    [InlineData("ARR1003", "public string M(string s) => s.Substring(0, s.IndexOf(':'));")]
    [InlineData("ARR2001", "int M(int i) { fixed (int* p = new int[4]) return i >= 0 && i <= 4 ? p[i] : 0; }")]
    [InlineData("ARR3001", "[SkipLocalsInit] public string M(string s) { Span<char> b = stackalloc char[8]; if (s.Length > 8) return s; s.CopyTo(b); return new string(b); }")]
    [InlineData("ARR4001", "long M(nint x) => *(long*)&x;")]
    public async Task DropsWhatOnlyCanFail(string id, string members)
    {
        Assert.Equal([id], await new Configured().Ids(members));
        Assert.Empty(await Minimal.Ids(members));
    }

    [Theory]
    [InlineData("ARR1002", "int M(int[] a, int i) => i >= 0 && i <= a.Length ? a[i] : 0;")]
    [InlineData("ARR1005", "int M(int[] a, string s) => a[int.Parse(s)];")]
    [InlineData("ARR3002", "public string M(string s) { Span<char> b = stackalloc char[8]; if (s.Length > 8) return s; s.CopyTo(b); return new string(b); }")]
    public async Task LeavesWholeRulesToTheirSeverity(string id, string members) => Assert.Equal([id], await Minimal.Ids(members));
}
