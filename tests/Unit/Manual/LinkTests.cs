using System.Text.RegularExpressions;

namespace ArraySafety.Tests.Manual;

public class LinkTests
{
    [Fact]
    public void LinksLeadToPagesAndHeadings() => Assert.Empty(
        from page in Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md", SearchOption.AllDirectories).Concat(["README.md", "samples/README.md"])
        let prose = Regex.Replace(Checkout.Read(page), "```.*?```|`[^`]*`", "", RegexOptions.Singleline)
        from link in Regex.Matches(prose, @"\]\((?!https:)([^)#]*)#?([^)]*)\)")
        let target = Path.Combine(Checkout.Root, link.Groups[1].Value == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))
        where !Path.Exists(target) || (link.Groups[2].Value != "" && !Anchors(target).Contains(link.Groups[2].Value))
        select $"{Path.GetFileName(page)}: {link}");

    private static IEnumerable<string> Anchors(string page) => Regex.Matches(Checkout.Read(page), "^#+ (.*)", RegexOptions.Multiline)
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}
