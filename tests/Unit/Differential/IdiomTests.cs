namespace ArraySafety.Tests.Differential;

/// <summary>Idioms that the engine must prove. <c>«right|wrong»</c> marks the one change that makes each fail, which must then not be proved.</summary>
public class IdiomTests
{
    [Theory]
    [InlineData("if (0 <= n && n «<|<=» a.Length) r = a[n];")]
    [InlineData("if (n >= 0 && m >= 0 && n + m <= a.Length«| + 1») for (int i = 0; i < m; i++) { r += a[n + i]; }")]
    [InlineData("for (int i = 0; i < a.Length; i++) { r += a[a.Length «- 1|» - i]; }")]
    [InlineData("int lo = 0, hi = a.Length; while (lo «<|<=» hi) { int mid = lo + (hi - lo) / 2; if (a[mid] < n) lo = mid + 1; else hi = mid; }")]
    [InlineData("for (int i = 0; i «<|<=» a.Length / 4; i++) { r += a[4 * i + 3]; }")]
    [InlineData("for (int i = 0; 4 * i + «4|3» <= a.Length; i++) { r += a[4 * i + 3]; }")]
    [InlineData("fixed (int* s = a) { int* end = s + a.Length; for (int* p = s; p + «4|3» <= end; p += 4) { r += p[3]; } }")]
    [InlineData("for (int i = 0, left = a.Length; left «>|>=» 0; i++, left--) { r += a[i]; }")]
    [InlineData("if (a.Length % «4|2» == 0) for (int i = 0; i < a.Length; i += 4) { r += a[i + 3]; }")]
    [InlineData("if (n is > 0 and < 99 && m is > 0 and < 99) { var g = new int[n * m]; for (int y = 0; y < m; y++) { for (int x = 0; x < n; x++) { r += g[y * «n|m» + x]; } } }")]
    [InlineData("if ((uint)n «<|<=» (uint)a.Length) r = a[n];")]
    [InlineData("r = (new int[«256|255»])[n & 0xFF];")]
    [InlineData("r = (new int[«16|15»])[(byte)n >> 4];")]
    [InlineData("if («n >= 0 &&|» a.Length > 0) r = a[n % a.Length];")]
    [InlineData("for (int i = 0; i < Math.«Min|Max»(n, a.Length); i++) { r += a[i]; }")]
    [InlineData("for (int i = Math.«Max|Min»(n, 0); i < a.Length; i++) { r += a[i]; }")]
    [InlineData("if (a.Length > 0) r = a[Math.Clamp(n, 0, a.Length «- 1|»)];")]
    public async Task IsProvedAndItsFaultyTwinIsNot(string body)
    {
        var parts = $"public int Run(int[] a, int n, int m) {{ int r = 0; {body} return r; }}".Split('«', '»');
        var programs = parts[1].Split('|').Select(choice => parts[0] + choice + parts[2]).ToArray();
        var outcomes = (await Trial.Run(programs)).ToLookup(outcome => outcome.Program);

        Assert.Equal(Verdict.Safe, Assert.Single(outcomes[programs[0]]).Claim.Verdict);
        Assert.DoesNotContain(outcomes[programs[1]], outcome => outcome.Claim.Verdict == Verdict.Safe);
        Assert.All(outcomes.SelectMany(group => group), outcome => Assert.Null(outcome.Contradiction()));

        // The oracle itself is on trial here: it must catch a wrong proof of the faulty twin.
        var faulty = outcomes[programs[1]].First();
        Assert.NotNull((faulty with { Claim = faulty.Claim with { Verdict = Verdict.Safe } }).Contradiction());
    }
}
