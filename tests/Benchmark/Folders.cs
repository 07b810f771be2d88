using System.Reflection;

namespace ArraySafety.Benchmark;

/// <summary>Places that the build knows and writes into the assembly.</summary>
internal static class Folders
{
    public static string ReferenceAssemblies => Named(nameof(ReferenceAssemblies));

    public static string Sdk => Named(nameof(Sdk));

    public static string OwnSource => Named(nameof(OwnSource));

    private static string Named(string key) => typeof(Folders).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == key).Value!;
}
