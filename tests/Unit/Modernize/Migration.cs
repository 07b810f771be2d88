using System.Collections;
using System.Reflection;
using ArraySafety.CodeFixes.Modernize;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Tests.Modernize;

/// <summary>Runs the rewrites on members of a class, and compares the behaviour before and after.</summary>
internal static class Migration
{
    public static readonly Fixes Fixes = new(new ModernizeFixProvider()) { Analyzer = new ModernizeAnalyzer(), IsWholeFile = true };

    private static readonly int[] Lengths = [0, 1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 40];

    /// <summary>
    /// Checks that one rule is reported, that its fix gives the expected code and leaves nothing to report, and that the static
    /// method <c>M</c> does the same as before on every sample input.
    /// </summary>
    public static async Task Rewrites(string rule, string before, string after)
    {
        Assert.Equal([rule], (await Diagnose(before)).Distinct());
        Assert.Equal(after, await Behaves(before));
    }

    /// <summary>Checks that no pointer remains and that behaviour is kept, and returns the new code.</summary>
    public static async Task<string> Behaves(string before)
    {
        var after = await Of(before);
        Assert.Empty(await Diagnose(after));
        Assert.DoesNotContain(CSharpSyntaxTree.ParseText(Sources.InClass(after)).GetRoot().DescendantNodes(), node => node.RawKind == (int)SyntaxKind.PointerType);
        AssertSameBehaviour(before, after);
        return after;
    }

    /// <summary>The members after Fix All, which may also change the class around them.</summary>
    public static async Task<string> Of(string members)
    {
        var file = await Fixes.All($"{Sources.Usings}\n{Sources.InClass(members)}");
        return file[(file.IndexOf("{\n", StringComparison.Ordinal) + 2)..file.LastIndexOf("\n}", StringComparison.Ordinal)];
    }

    public static async Task LeavesAlone(string members) => Assert.Empty(await Diagnose(members));

    /// <summary>Compares results, exceptions and the final contents of the arguments, for each static method whose name begins with M.</summary>
    private static void AssertSameBehaviour(string before, string after)
    {
        var (original, rewritten) = (Load(before), Load(after));
        var methods = original.GetMethods(BindingFlags.Static | BindingFlags.Public).Where(method => method.Name.StartsWith('M')).ToList();
        Assert.NotEmpty(methods);
        foreach (var method in methods)
        {
            foreach (var length in method.GetParameters().Any(parameter => parameter.Name == "maybeNull") ? Lengths.Append(-1) : Lengths)
            {
                var (expected, actual) = (Observe(method, length), Observe(rewritten.GetMethod(method.Name)!, length));
                Assert.True(expected == actual, $"{method.Name} differs for length {length}:\n{expected}\n{actual}\n{before}\n{after}");
            }
        }
    }

    private static async Task<string[]> Diagnose(string members)
    {
        var compilation = Sources.Compile(Sources.InClass(members));
        Assert.Empty(compilation.GetDiagnostics().Where(diagnostic => diagnostic.DefaultSeverity == Microsoft.CodeAnalysis.DiagnosticSeverity.Error));
        return Array.ConvertAll(await Sources.Analyze(compilation, new ModernizeAnalyzer()), diagnostic => diagnostic.Id);
    }

    private static Type Load(string members) => Sources.Load(Sources.Compile(Sources.InClass(members))).GetType("C")!;

    private static string Observe(MethodInfo method, int length)
    {
        var random = new Random(length);
        var arguments = Array.ConvertAll(method.GetParameters(), parameter => Sample(parameter.ParameterType, length, random));
        object? result;
        try
        {
            result = method.Invoke(null, arguments);
        }
        catch (TargetInvocationException thrown)
        {
            result = thrown.InnerException!.GetType();
        }

        return string.Join(" | ", arguments.Prepend(result).Select(value => value is IEnumerable items and not string ? string.Join(",", items.Cast<object>()) : value));
    }

    private static object? Sample(Type type, int length, Random random)
    {
        if (type.IsPrimitive)
            return Convert.ChangeType(random.Next(1, 100), type, provider: null);
        if (length < 0)
            return null;
        if (type == typeof(string))
            return new string(random.GetItems<char>("ab 12,", length));
        var array = Array.CreateInstance(type.GetElementType()!, length);
        for (var i = 0; i < length; i++)
            array.SetValue(Sample(type.GetElementType()!, length, random), i);
        return array;
    }
}
