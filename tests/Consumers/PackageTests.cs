using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace ArraySafety.Consumers;

[Collection(nameof(Workbench))]
public class PackageTests(Workbench bench)
{
    private static readonly string[] Assemblies = ["analyzers/dotnet/cs/ArraySafety.Analyzers.dll", "analyzers/dotnet/cs/ArraySafety.CodeFixes.dll"];

    [Fact]
    public void HoldsTheTwoAssembliesAndTheManualAndDependsOnNothing()
    {
        using var package = ZipFile.OpenRead(bench.Clone.Package);
        var files = package.Entries.Select(entry => entry.FullName).ToHashSet();
        var pages = Directory.GetFiles(Path.Combine(bench.Clone.Folder, "docs", "rules")).Select(page => "docs/rules/" + Path.GetFileName(page));
        var manifest = XDocument.Load(package.GetEntry("ArraySafety.nuspec")!.Open()).Descendants().ToLookup(element => element.Name.LocalName, element => element.Value);

        Assert.Equal(Assemblies, files.Where(file => file.EndsWith(".dll", StringComparison.Ordinal)).Order());
        Assert.Superset(new HashSet<string>(["README.md", "LICENSE", .. pages]), files);
        Assert.Equal(["true"], manifest["developmentDependency"]);
        Assert.Equal(["MIT"], manifest["license"]);
        Assert.Empty(manifest["dependency"]);
    }

    [Fact]
    public void AssembliesHaveSymbolsAndNeedOnlyWhatRoslyn48Brings()
    {
        using var package = ZipFile.OpenRead(bench.Clone.Package);
        foreach (var path in Assemblies)
        {
            using var bytes = new MemoryStream();
            package.GetEntry(path)!.Open().CopyTo(bytes);
            using var image = new PEReader([.. bytes.ToArray()]);
            var metadata = image.GetMetadataReader();
            var references = metadata.AssemblyReferences.Select(metadata.GetAssemblyReference).ToDictionary(reference => metadata.GetString(reference.Name), reference => reference.Version);

            Assert.Contains(image.ReadDebugDirectory(), entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb);
            Assert.Equal(new Version(4, 8, 0, 0), references["Microsoft.CodeAnalysis"]);
            Assert.All(references.Keys, name => Assert.Matches(@"^(netstandard$|System\.|Microsoft\.CodeAnalysis|ArraySafety\.Analyzers$)", name));

            // The compiler has no workspaces, so only the fixes may use them.
            Assert.Equal(path.Contains("CodeFixes", StringComparison.Ordinal), references.ContainsKey("Microsoft.CodeAnalysis.Workspaces"));
        }
    }

    [Fact]
    public async Task AnotherCloneGivesTheSameBytes()
    {
        var other = new Clone(bench.NewFolder());

        // A compiler server that built both would hide output that depends on the process, as the order of a hash table does.
        await other.Pack("-p:UseSharedCompilation=false");

        Assert.Equal(await File.ReadAllBytesAsync(bench.Clone.Package), await File.ReadAllBytesAsync(other.Package));
    }

    [Fact]
    public async Task InstallsAsTheReadmeSaysAndReachesNeitherDependentsNorTheOutput()
    {
        var folder = bench.NewFolder();
        var library = new Project(Path.Combine(folder, "Library"), items: "").Write("Inner.cs", Code.Overrun("Inner"));
        var dependent = new Project(Path.Combine(folder, "Dependent"), items: """<ProjectReference Include="../Library/Library.csproj" />""", name: "Dependent")
            .Write("Outer.cs", Code.Overrun("Outer"));

        await Dotnet.Succeed(folder, "restore", "Library");
        await Dotnet.Succeed(folder, "add", "Library", "package", "ArraySafety", "--source", bench.Clone.Feed);
        var build = await dependent.Build();

        Assert.Equal(["Inner.cs(6) warning ARR1001"], build.Diagnostics);
        Assert.Equal(["Library/1.0.0"], JsonNode.Parse(dependent.Read("obj/project.assets.json"))!["libraries"]!.AsObject().Select(entry => entry.Key));
        Assert.Equal(["Library.deps.json", "Library.dll", "Library.pdb"], Directory.GetFileSystemEntries(library.PathOf("bin/Debug/net10.0")).Select(Path.GetFileName).Order());

        var (written, assumed) = (XDocument.Parse(library.Read("Library.csproj")).Descendants("PackageReference").Single(), XElement.Parse(Project.Reference));
        Assert.Equal(assumed.Attribute("PrivateAssets")!.Value, written.Element("PrivateAssets")!.Value);
        Assert.Equal(assumed.Attribute("IncludeAssets")!.Value, written.Element("IncludeAssets")!.Value);
    }
}
