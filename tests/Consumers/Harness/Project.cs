namespace ArraySafety.Consumers.Harness;

/// <summary>A user's class library, outside the checkout.</summary>
internal sealed class Project
{
    public const string Net10 = "<TargetFramework>net10.0</TargetFramework>";

    /// <summary>What <c>dotnet add package</c> writes, which <see cref="PackageTests"/> checks.</summary>
    public static readonly string Reference = $"""
        <PackageReference Include="ArraySafety" Version="{Clone.Version}" PrivateAssets="all" IncludeAssets="runtime; build; native; contentfiles; analyzers; buildtransitive" />
        """;

    public Project(string folder, string properties = Net10, string? items = null, string name = "Library")
    {
        Folder = folder;
        Write(name + ".csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <AllowUnsafeBlocks>true</AllowUnsafeBlocks>
                <NuGetAudit>false</NuGetAudit>
                {properties}
              </PropertyGroup>
              <ItemGroup>
                {items ?? Reference}
              </ItemGroup>
            </Project>
            """);
    }

    public string Folder { get; }

    public string PathOf(string file) => Path.Combine(Folder, file);

    public string Read(string file) => File.ReadAllText(PathOf(file));

    public Project Write(string file, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(file))!);
        File.WriteAllText(PathOf(file), text);
        return this;
    }

    public Task<Outcome> Build(params string[] arguments) => Dotnet.Succeed(Folder, ["build", .. arguments]);
}
