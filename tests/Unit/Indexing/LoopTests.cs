namespace ArraySafety.Tests.Indexing;

public class LoopTests
{
    [Fact]
    public Task InclusiveBoundFailsOnTheLastPass() => Verify.Members("""
        void Faulty(int[] a) { for (var i = 0; i <= a.Length; i++) {|ARR1001:a[i]|} = 0; }
        void Correct(int[] a) { for (var i = 0; i < a.Length; i++) a[i] = 0; }
        """);
}
