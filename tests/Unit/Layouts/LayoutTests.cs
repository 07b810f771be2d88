using System.Reflection;
using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using ArraySafety.Tests.Models;
using ArraySafety.Tests.Sampling;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Layouts;

/// <summary>Holds the layout model against the running .NET, for the pointer size of this process.</summary>
public class LayoutTests
{
    [Fact]
    public void GeneratedStructsAreLaidOutAsTheRuntimeDoes()
    {
        var families = StructSources.Families.Draw(150).ToList();
        var compilation = Sources.Compile([.. families.Select((family, i) => $"namespace F{i};\n{family}")]);
        var catalog = new Catalog(compilation);
        List<string> differences = [];
        List<Layout> layouts = [];
        foreach (var type in Sources.Load(compilation).GetTypes().Where(type => type.Name is ['S', >= '0' and <= '9']))
        {
            var symbol = compilation.GetTypeByMetadataName(type.FullName!)!;
            var layout = catalog.Shapes.Of(symbol).LayoutFor(IntPtr.Size);
            Assert.NotNull(layout);
            layouts.Add(layout);
            differences.AddRange(Differences(layout, type).Take(1).Select(difference => $"{difference}: {type.Namespace} {symbol.DeclaringSyntaxReferences[0].GetSyntax()}"));
        }

        Assert.True(differences.Count == 0, $"{differences.Count} differences:\n{string.Join("\n", differences.OrderBy(text => text.Length).Take(25))}");
        Assert.All<Predicate<Layout>>(
            [layout => layout.IsAuto, layout => layout.HasReferences, layout => layout is { IsAuto: false, Padding: > 0 }, layout => layout is { IsAuto: false, Padding: 0 }],
            kind => Assert.True(layouts.FindAll(kind).Count > layouts.Count / 10));
    }

    [Fact]
    public void EveryFrameworkStructThatIsKnownIsRight()
    {
        var compilation = Framework.Compilation;
        var catalog = new Catalog(compilation);
        var known = (
            from type in Framework.Types
            where type is { TypeKind: TypeKind.Struct, SpecialType: not SpecialType.System_Void, Arity: < 8 }
            let closed = type.Arity == 0 ? type : type.Construct([.. type.TypeParameters.Select(_ => compilation.GetSpecialType(SpecialType.System_Int16))])
            let layout = catalog.Shapes.Of(closed).LayoutFor(IntPtr.Size)
            where layout is not null
            let open = Type.GetType($"{type.ContainingNamespace}.{type.MetadataName}, {type.ContainingAssembly.Name}", throwOnError: true)
            select (Layout: layout, Type: type.Arity == 0 ? open : open.MakeGenericType([.. type.TypeParameters.Select(_ => typeof(short))]))).ToList();

        Assert.All(known, entry => Assert.Empty(Differences(entry.Layout, entry.Type)));
        Assert.Empty(FrameworkLayouts.Names.Except(known.Select(entry => $"{entry.Type.Namespace}.{entry.Type.Name}")));
    }

    [Theory]
    [InlineData("struct S { byte A; nint B; }", 8, 16)]
    [InlineData("unsafe struct S { int* A; int B; }", 8, 16)]
    [InlineData("struct S { object A; byte B; }", 8, 16)]
    [InlineData("ref struct S { ref byte A; int B; }", 8, 16)]
    [InlineData("struct S { Memory<byte> A; }", 12, 16)]
    public void PointerSizedFieldsFollowThePlatform(string source, int narrow, int wide) => Assert.Equal((narrow, wide), (LayoutOf(source, 4).Size, LayoutOf(source, 8).Size));

    [Theory]
    [InlineData("struct S { System.Threading.SpinLock Hidden; }")]
    [InlineData("struct S { System.Numerics.Vector<int> AsWideAsTheProcessor; }")]
    [InlineData("struct S(long captured) { long Value => captured; }")]
    [InlineData("struct S { event Action Changed; }")]
    [InlineData("struct S { Missing Field; }")]
    [InlineData("struct S { int Whole; public long }")]
    [InlineData("struct S { public public int Whole; }")]
    [InlineData("struct S { S Itself; }")]
    public void AStructWithFieldsThatCannotBeSeenIsUnknown(string source) => Assert.Null(LayoutOf(source, 8));

    [Fact]
    public void ANamesakeOfAFrameworkStructIsNotTakenForIt() =>
        Assert.Equal(16, LayoutOf("struct S { System.Windows.Point A; } namespace System.Windows { struct Point { double X, Y; } }", 8).Size);

    private static Layout? LayoutOf(string source, int pointerSize)
    {
        var compilation = Sources.Compile(source);
        return new Catalog(compilation).Shapes.Of(compilation.GetTypeByMetadataName("S")).LayoutFor(pointerSize);
    }

    private static IEnumerable<string> Differences(Layout layout, Type type)
    {
        List<(string What, object Model, object Real)> measures =
            [("size", layout.Size, RuntimeLayout.SizeOf(type)), ("references", layout.HasReferences, RuntimeLayout.HasReferences(type))];
        if (!layout.HasReferences && !layout.IsAuto)
        {
            // Room that the author asked for is not padding, and overlaps are counted low, so that no warning rests on a guess.
            var padding = RuntimeLayout.PaddingOf(type);
            measures.Add(("padding", layout.Padding, IsPlain(type) ? padding : Math.Clamp(layout.Padding, 0, padding)));
            measures.Add(("alignment", layout.Alignment, RuntimeLayout.AlignmentOf(type)));
        }

        if (layout.Offsets is { } offsets && (type.Assembly != typeof(object).Assembly || type.Name.StartsWith("ValueTuple", StringComparison.Ordinal)))
            measures.AddRange(RuntimeLayout.FieldsOf(type).Select(field => ($"offset of {NameOf(field)}", (object)offsets[NameOf(field)], (object)RuntimeLayout.OffsetOf(field))));
        return measures.Where(measure => !measure.Model.Equals(measure.Real)).Select(measure => $"{measure.What} is {measure.Real}, not {measure.Model}");
    }

    private static string NameOf(FieldInfo field) => field.Name.TrimStart('<').Split('>')[0];

    private static bool IsPlain(Type type) => type.IsPrimitive || type.IsEnum || !type.IsValueType
        || (type is { IsExplicitLayout: false, StructLayoutAttribute.Size: 0 } && RuntimeLayout.FieldsOf(type) is [_, ..] fields && fields.All(field => IsPlain(field.FieldType)));
}
