using ArraySafety.Tests.Harness;

namespace ArraySafety.Tests.Strict;

public class CallerProofTests
{
    private const string Third = "static int Third(int[] a) => {|ARR1900:a[2]|};\n";

    [Theory]
    [InlineData("static int Third(int[] a) => a[2]; public int M() => Third(new int[3]) + Third([1, 2, 3, 4]);")]
    [InlineData("static int At(int[] a, int i) => a[i]; public int M(int[] a) { var t = 0; for (var i = 0; i < a.Length; i++) t += At(a, i); return t; }")]
    [InlineData("static int Third(int[] a) => a[2]; static int Relay(int[] a) => Third(a); public int M(int[] a) => a.Length > 2 ? Relay(a) : 0;")]
    [InlineData("internal static int Third(int[] a) => a[2]; public int M() => Third(new int[3]);")]
    [InlineData("public int M() { return Third(new int[3]); static int Third(int[] a) => a[2]; }")]
    [InlineData("static int Third(int* p) => p[2]; public int M() { var p = stackalloc int[] { 1, 2, 3 }; return Third(p); }")]
    [InlineData("""
        static void Load(Stream s, out int[] counts) { counts = new int[8]; for (var i = 0; i < counts.Length; i++) counts[i] = s.ReadByte(); }
        static int Last(int[] counts) => counts[7];
        public int M(Stream s) { Load(s, out var counts); return Last(counts); }
        """)]
    public Task WhatEveryCallerShowsIsProved(string members) => Check(members);

    [Theory]
    [InlineData(Third)]
    [InlineData(Third + "public int M(int[] b) => Third(new int[3]) + Third(b);")]
    [InlineData(Third + "public int M() => Third(new int[3]); public Func<int[], int> F => Third;")]
    [InlineData(Third + "public int M() => Third(new int[3]); public delegate*<int[], int> F => &Third;")]
    [InlineData(Third + "public int M() => Third(new int[3]); public Func<int[], int> F => b => Third(b);")]
    [InlineData(Third + "public int M() => Third(new int[3]); public class Inner { public int N(int[] b) => Third(b); }")]
    [InlineData(Third + "public int M() => Third(new int[3]); public static int[] Shared = []; public int Field = Third(Shared);")]
    [InlineData(Third + "public int M() => Third(new int[3]); public int N(int[] b) => Th\\u0069rd(b);")]
    [InlineData(Third + "public int M(int[] b) { var a = new int[3]; var t = 0; for (var i = 0; i < 2; i++) { t += Third(a); a = b; } return t; }")]
    [InlineData(Third + "public int M(int[] b) { var a = new int[3]; try { a = b; Console.WriteLine(); a = new int[3]; } finally { Third(a); } return 0; }")]
    [InlineData(Third + "public int M(int[] b) { var a = new int[3]; Func<int> f = () => Third(a); a = b; return f(); }")]
    [InlineData("static int Walk(int[] a, int i) => {|ARR1900:a[i]|} == 0 ? 0 : Walk(a, i + 1); public int M() => Walk(new int[3], 0);")]
    [InlineData("protected static int Third(int[] a) => {|ARR1900:a[2]|}; public int M() => Third(new int[3]);")]
    [InlineData("internal virtual int Third(int[] a) => {|ARR1900:a[2]|}; public int M() => Third(new int[3]);")]
    [InlineData("[Obsolete] static int Third(int[] a) => {|ARR1900:a[2]|}; [Obsolete] public int M() => Third(new int[3]);")]
    [InlineData("static IEnumerable<int> First(List<int> a) { yield return {|ARR1900:a[0]|}; } public IEnumerable<int> M(List<int> a) => a.Count > 0 ? First(a) : [];")]
    [InlineData("static int Even(int[] a, int i) => {|ARR1900:a[i]|} + Odd(a, i + 1); static int Odd(int[] a, int i) => Even(a, i); public int M() => Even(new int[3], 0);")]
    public Task OneWayInThatShowsNothingLeavesItUnproved(string members) => Check(members);

    [Fact]
    public Task TheCallerGoesOnWhileAnAsyncMethodWaits() => Verify.File<StrictAnalyzer>("""
        using System.Threading.Tasks;
        public class C
        {
            static async Task<int> First(List<int> a) { await Task.Yield(); return {|ARR1900:a[0]|}; }
            public void M() { var a = new List<int>(); a.Add(1); _ = First(a); a.Clear(); }
        }
        """);

    [Fact]
    public Task AFriendAssemblyMayCallAnInternalMethod() => Verify.File<StrictAnalyzer>("""
        [assembly: InternalsVisibleTo("Friend")]
        public class C
        {
            internal static int Third(int[] a) => {|ARR1900:a[2]|};
            public int M() => Third(new int[3]);
        }
        """);

    [Fact]
    public Task AnInterfaceMayCallItsImplementation() => Verify.File<StrictAnalyzer>("""
        public interface IPick { int Third(int[] a); }
        internal sealed class Pick : IPick
        {
            public int Third(int[] a) => {|ARR1900:a[2]|};
            public int M() => Third(new int[3]);
        }
        """);

    private static Task Check(string members) => Verify.File<StrictAnalyzer>(Sources.InClass(members));
}
