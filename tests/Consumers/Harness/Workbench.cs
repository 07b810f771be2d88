using System.Runtime.CompilerServices;
using System.Xml.Linq;

namespace ArraySafety.Consumers.Harness;

/// <summary>A temporary folder with the package, packed once from a clone at an awkward path, and the projects that install it.</summary>
public sealed class Workbench : IAsyncLifetime
{
    /// <summary>Downloads are kept here between runs, apart from the user's own cache.</summary>
    internal static readonly string Downloads = Path.Combine(AppContext.BaseDirectory, "downloads");

    private readonly string _root = Directory.CreateTempSubdirectory("arraysafety-").FullName;
    private int _folders;

    public Workbench() => Clone = new Clone(Path.Combine(_root, "my clöne (2)"));

    internal Clone Clone { get; }

    public async Task InitializeAsync()
    {
        // NuGet would go on using the package of an earlier run, which has the same version.
        var packages = Path.Combine(Downloads, "packages");
        if (Directory.Exists(Path.Combine(packages, "arraysafety")))
            Directory.Delete(Path.Combine(packages, "arraysafety"), recursive: true);

        await Clone.Pack();
        new XElement("configuration",
            new XElement("config", Setting("globalPackagesFolder", packages)),
            new XElement("packageSources", Setting("packed", Clone.Feed)))
            .Save(Path.Combine(Directory.CreateDirectory(Path.Combine(_root, "projects")).FullName, "nuget.config"));
    }

    public Task DisposeAsync()
    {
        Directory.Delete(_root, recursive: true);
        return Task.CompletedTask;
    }

    internal string NewFolder([CallerMemberName] string name = "") => Directory.CreateDirectory(Path.Combine(_root, "projects", $"{name}{++_folders}")).FullName;

    private static XElement Setting(string key, string value) => new("add", new XAttribute("key", key), new XAttribute("value", value));
}

/// <summary>The tests share one package, and run one at a time: each of them keeps a compiler busy.</summary>
[CollectionDefinition(nameof(Workbench))]
public sealed class SharedWorkbench : ICollectionFixture<Workbench>;
