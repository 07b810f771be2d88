using ArraySafety.Tests.Sampling;
using CsCheck;

namespace ArraySafety.Tests.Differential;

/// <summary>Arguments for a program. A buffer is kept as its elements, and built anew for each run.</summary>
internal static class Inputs
{
    private static readonly object SameAsFirst = new();
    private static readonly object[] Numbers = [0, 1, 2, 3, 4, 5, -1, -2];
    private static readonly object[] FewNumbers = [0, 1, 3, -1];
    private static readonly Gen<int> Wrapping = Gen.OneOfConst(127, 128, 255, 256, -129, 32_768, 65_536, 70_000, -65_536);
    private static readonly object[] Zeros = [.. Enumerable.Range(0, 5).Select(length => new int[length])];
    private static readonly object[] Mixed = [.. Enumerable.Range(1, 4).Select(length => ((int[])[1, 2, -1, 4])[..length])];

    /// <summary>Every combination of small values. A later buffer may also be the very same object as the first of its type.</summary>
    public static IEnumerable<object[]> Small(Type[] types)
    {
        IEnumerable<object[]> rows = [[]];
        foreach (var (position, type) in types.Index())
        {
            object[] values = type == typeof(int) ? (types.Length > 3 ? FewNumbers : Numbers)
                : type == typeof(bool) ? [false, true]
                : Array.IndexOf(types, type) < position ? [.. Zeros, SameAsFirst]
                : [.. Zeros, .. Mixed];
            rows = rows.SelectMany(row => values.Select(value => (object[])[.. row, value]));
        }

        return rows;
    }

    /// <summary>A sample of larger values, for the faults that need more than a few elements or a number that wraps.</summary>
    public static IEnumerable<object[]> Larger(Type[] types, int count) => Gen.OneOfConst(3, 3, 6, 6, 10, 10, 20, 70, 300).SelectMany(limit =>
    {
        var number = Gen.Frequency((3, Gen.Int[0, limit]), (1, Gen.Int[-limit, 0]), (2, Gen.Int[-1, 4]), (1, Wrapping));
        var buffer = Gen.OneOf(Gen.Int[0, limit], Gen.Int[0, 4])
            .SelectMany(length => Gen.OneOf(number.Array[length], number.Select(value => Enumerable.Repeat(value, length).ToArray())));
        return Gen.Select(number, Gen.Bool, buffer).Array[types.Length].Select(choices =>
            choices.Zip(types, object (choice, type) => type == typeof(int) ? choice.Item1 : type == typeof(bool) ? choice.Item2 : choice.Item3).ToArray());
    }).Draw(count).Take(count);

    public static object[] Build(Type[] types, object[] row)
    {
        var arguments = new object[row.Length];
        for (var i = 0; i < row.Length; i++)
        {
            arguments[i] = row[i] is not int[] elements ? (row[i] == SameAsFirst ? arguments[Array.IndexOf(types, types[i])] : row[i])
                : types[i] == typeof(string) ? new string(Array.ConvertAll(elements, element => (char)element))
                : types[i] == typeof(List<int>) ? elements.ToList()
                : elements.Clone();
        }

        return arguments;
    }

    public static string Show(object[] row) =>
        string.Join(", ", row.Select(value => value is int[] elements ? $"[{string.Join(", ", elements)}]" : value == SameAsFirst ? "the same buffer" : value));
}
