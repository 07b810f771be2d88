using System.Globalization;
using ArraySafety.Tests.Harness;

namespace ArraySafety.Tests.Strict;

public class MissingFactTests
{
    [Theory]
    [InlineData("public int M(int[] a, int i) => a[i];", "that 'i' >= 0")]
    [InlineData("public int M(List<int> a, byte i) => a[i];", "that 'i' < 'a.Count'")]
    [InlineData("public string M(string s, byte from) => s.Substring(from);", "that 'from' <= 's.Length'")]
    [InlineData("public int M(int* p) => p[1];", "how large the memory behind the address is")]
    public async Task TheMessageNamesWhatAGuardMustState(string members, string fact) => Assert.EndsWith("nothing shows " + fact,
        Assert.Single(await Sources.Analyze(Sources.Compile(Sources.InClass(members)), new StrictAnalyzer())).GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);

    [Fact]
    public Task AFaultInAMethodThatTheSearchPassesOverIsUnproved() =>
        Verify.File<StrictAnalyzer>(Sources.InClass("public void M(int n) { List<int> none = new(); {|ARR1900:none.RemoveAt(n)|}; }"));

    [Fact]
    public Task AVariableThatEachPassSetsKeepsItsRange() => Verify.File<StrictAnalyzer>(Sources.InClass("""
        public int[] Pairs(byte[] text)
        {
            var counts = new int[65536];
            var previous = 0;
            foreach (var next in text)
            {
                counts[(previous << 8) + next]++;
                previous = next;
            }

            return counts;
        }
        """));
}
