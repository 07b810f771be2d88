namespace ArraySafety.Tests.Configuration;

public class WrongSettingTests
{
    private const string TwoKilobytes = "void M() { Span<byte> s = stackalloc byte[2048]; s.Clear(); }";

    [Theory]
    [InlineData("")]
    [InlineData("Default")]
    [InlineData("minimal")]
    [InlineData("STRICT")]
    public async Task ModeIsReadInAnyCase(string mode) => Assert.Empty(await new Configured(mode).Analyze());

    [Theory]
    [InlineData("Paranoid")]
    [InlineData("2")]
    [InlineData("Minimal, Strict")]
    [InlineData("{0}")]
    public async Task WrongModeNamesTheValidOnes(string mode) => Assert.Equal(
        $"'{mode}' is not a valid ArraySafetyMode, so Default applies: use Minimal, Default or Strict",
        await OnlyComplaint(new Configured(mode)));

    [Theory]
    [InlineData("arraysafety_max_stackalloc_bytes = 1024")]
    [InlineData("ArraySafety_Max_Stackalloc_Bytes=1024  # small stacks")]
    public async Task StackLimitIsReadInAnyCase(string line) => Assert.Equal(["ARR3004"], await new Configured(editorConfig: line).Ids(TwoKilobytes));

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("1 KB")]
    [InlineData("1,024")]
    [InlineData("1.024")]
    [InlineData("0x400")]
    [InlineData("99999999999999999999")]
    public async Task WrongStackLimitIsReportedOnceAndNotGuessedAt(string limit) => Assert.Equal(
        $"'{limit}' is not a valid arraysafety_max_stackalloc_bytes, so 65536 applies: use a number of bytes from 1 to 2147483647, in digits only",
        await OnlyComplaint(new Configured(editorConfig: $"arraysafety_max_stackalloc_bytes = {limit}")));

    [Fact]
    public async Task UnsetTakesALimitBack() =>
        Assert.Empty(await new Configured(editorConfig: "arraysafety_max_stackalloc_bytes = 1024\n[File0.cs]\narraysafety_max_stackalloc_bytes = Unset").Analyze(TwoKilobytes));

    [Theory]
    [InlineData("arraysafety_max_stackalloc")]
    [InlineData("arraysafety.mode")]
    [InlineData("arraysafetymode")]
    public async Task UnknownOptionNamesTheKnownOnes(string key) => Assert.Equal(
        $"'{key}' is not an option: the only one is arraysafety_max_stackalloc_bytes, and the mode is the MSBuild property ArraySafetyMode (Minimal, Default or Strict)",
        await OnlyComplaint(new Configured(editorConfig: $"{key} = 1024")));

    [Fact]
    public async Task OptionsOfOtherToolsAreLeftAlone() => Assert.Empty(await new Configured(editorConfig: "indent_size = many").Analyze());

    private static async Task<string> OnlyComplaint(Configured settings)
    {
        var complaint = Assert.Single(await settings.Analyze(TwoKilobytes));
        Assert.Equal("ARR0001", complaint.Id);
        return complaint.GetMessage(null);
    }
}
