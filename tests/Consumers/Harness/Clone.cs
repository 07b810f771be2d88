using System.Reflection;

namespace ArraySafety.Consumers.Harness;

/// <summary>A copy of the checkout without its build output, which a test may build and change.</summary>
internal sealed class Clone
{
    public static readonly string Version = Metadata("PackageVersion");

    public Clone(string folder)
    {
        Folder = folder;
        Copy(new DirectoryInfo(Metadata("Checkout")), folder);
    }

    public string Folder { get; }

    public string Feed => Path.Combine(Folder, "artifacts");

    public string Package => Path.Combine(Feed, $"ArraySafety.{Version}.nupkg");

    public Task Pack(params string[] options) => Dotnet.Succeed(Folder, ["pack", "src/Package", "-c", "Release", "-o", "artifacts", .. options]);

    private static string Metadata(string key) => typeof(Clone).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == key).Value!;

    private static void Copy(DirectoryInfo source, string target)
    {
        Directory.CreateDirectory(target);
        foreach (var file in source.GetFiles().Where(file => file.Name != ".git"))
            file.CopyTo(Path.Combine(target, file.Name));
        foreach (var folder in source.GetDirectories().Where(folder => folder.Name is not ("bin" or "obj" or "artifacts" or "tests" or ['.', ..])))
            Copy(folder, Path.Combine(target, folder.Name));
    }
}
