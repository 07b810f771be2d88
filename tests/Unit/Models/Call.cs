using System.Text.RegularExpressions;
using ArraySafety.Models;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Models;

/// <summary>Writes the C# that calls one real method: once to execute it, and once for each input to ask the engine about it.</summary>
internal sealed class Call
{
    private static readonly Dictionary<string, string> Operators = new() { ["op_Equality"] = "==", ["op_Inequality"] = "!=", ["op_Addition"] = "+", ["op_Subtraction"] = "-" };

    private readonly IMethodSymbol _method;
    private readonly ITypeSymbol _result;
    private readonly (string Text, string Type)[] _observations;

    public Call(ModelRow row, IMethodSymbol method)
    {
        (Row, _method) = (row, method);
        _result = method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType;
        var parameters = method.Parameters.Select(parameter => (parameter.Type, parameter.RefKind));
        Operands = [.. (HasReceiver ? parameters.Prepend((method.ContainingType, RefKind.None)) : parameters).Select(OperandFor)];

        // Unchecked code takes a negative size for a huge one.
        if (IsRaw || row.Text.Contains("native("))
            Operands = [.. Operands.Select(operand => operand with { Choices = [.. operand.Choices.Where(choice => !choice.Contains("(-1)"))] })];
        _observations = [.. ObserveResult().Concat(Operands.Where(IsChanged).SelectMany(operand => Observe(operand.Name, operand.Type)))];
    }

    public ModelRow Row { get; }

    public Operand[] Operands { get; }

    public bool IsRaw => Operands.Any(operand => operand.IsRaw);

    /// <summary>Whether the model says anything of bounds. Other methods throw for arguments that are no access, as a negative capacity.</summary>
    public bool IsRangeChecked => Regex.IsMatch(Row.Text, @"\b(at|fits|reach|need|slice|span|load|store|read|write|emit)\(");

    /// <summary>Whether a fault may leave no trace in the <see cref="Arena"/>: a capacity that is overstated but not used, or bytes that are only counted or fail to decode.</summary>
    public bool CanStrayUnseen => IsRaw && (Row.Text.Contains("reach(") || Row.Types.Contains("Encoding"));

    private bool HasReceiver => !_method.IsStatic && _method.MethodKind != MethodKind.Constructor;

    private string Statement => _result.SpecialType == SpecialType.System_Void ? $"{Expression};" : _method.RefKind == RefKind.None ? $"var r = {Expression};" : $"ref readonly var r = ref {Expression};";

    private string Expression
    {
        get
        {
            var target = HasReceiver ? "a" : $"{_method.ContainingType}";
            var arguments = string.Join(", ", Operands.Skip(HasReceiver ? 1 : 0).Select(operand => operand.Argument));
            return _method.MethodKind switch
            {
                MethodKind.Constructor => $"new {target}({arguments})",
                MethodKind.PropertyGet => $"{target}.{_method.AssociatedSymbol!.Name}",
                MethodKind.PropertySet => $"{target}.{_method.AssociatedSymbol!.Name} = {arguments}",
                MethodKind.Conversion => $"({_result})a",
                MethodKind.UserDefinedOperator when Operators.TryGetValue(_method.Name, out var symbol) => $"a {symbol} b",
                _ => $"{target}.{_method.Name}{(_method.Arity == 0 ? "" : $"<{string.Join(", ", _method.TypeArguments)}>")}({arguments})",
            };
        }
    }

    /// <summary>A method that takes the choice for each operand and returns what can be observed afterwards.</summary>
    public string Executable(string name)
    {
        var shown = IsRaw ? Operands.Where(operand => !operand.IsRaw).Select(operand => Show(operand.Name, operand.Type)).Append(_method.RefKind == RefKind.None ? Show("r", _result) : "") : [];
        return $"public static long[] {name}(int[] choices) {{ {string.Concat(Operands.Select((operand, i) => operand.Declare($"choices[{i}]")))} {Statement} {string.Concat(shown)} "
            + $"return new long[] {{ {string.Join(", ", _observations.Select(seen => seen.Type == "bool" ? $"{seen.Text} ? 1 : 0" : $"(long)({seen.Text})"))} }}; }}";
    }

    /// <summary>A body in three lines: the operands, the call, and an access that always fails, under a test for what execution showed.</summary>
    public string Question(int[] choices, long[]? observed)
    {
        var tests = _observations.Zip(observed ?? [], (seen, value) => seen.Type == "bool" ? $"{(value == 0 ? "!" : "")}{seen.Text}" : $"{seen.Text} == unchecked(({seen.Type})({value}L))");
        return $"{string.Join(" ", Operands.Select((operand, i) => operand.Declare(choices[i])))}\n{Statement}\nif ({string.Join(" && ", tests.DefaultIfEmpty("true"))}) (new int[0])[0] = 0;";
    }

    public override string ToString() => $"{_method} with the model \"{Row.Text}\"";

    private static bool IsChanged(Operand operand) => !operand.IsRaw
        && (operand.Passing is RefKind.Ref or RefKind.Out || operand.Type.Name is "List" or "IList" or "ICollection" or "Collection" or "Builder" or "StringBuilder");

    private static IEnumerable<(string, string)> Observe(string name, ITypeSymbol type) =>
        Samples.IsInteger(type) || type.TypeKind == TypeKind.Enum || type.SpecialType == SpecialType.System_Boolean ? [(name, $"{type}")]
        : type is IArrayTypeSymbol || type.Name is "String" or "StringBuilder" or "Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory" or "ImmutableArray" ? [($"{name}.Length", "int")]
        : type.Name is "List" or "IList" or "ICollection" or "Collection" or "ReadOnlyCollection" or "Builder" or "ArraySegment" ? [($"{name}.Count", "int")]
        : [];

    private static string Show(string name, ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => $"Arena.Show<{array.ElementType}>({name});",
        INamedTypeSymbol { Name: "Span" or "ReadOnlySpan", TypeArguments: [var element] } => $"Arena.Show<{element}>({name});",
        { Name: "StringBuilder" } => $"Arena.Show<char>({name}.ToString());",
        IPointerTypeSymbol or { SpecialType: SpecialType.System_Void } or { IsReferenceType: true, SpecialType: not SpecialType.System_String } => "",
        _ => $"Arena.Show<{type}>(new[] {{ {name} }});",
    };

    private IEnumerable<(string, string)> ObserveResult() => (_method.RefKind != RefKind.None, _result is IPointerTypeSymbol) switch
    {
        (false, false) => Observe("r", _result),
        _ when Operands is not [{ IsRaw: true }, ..] => [],
        (true, _) => [("(byte*)Unsafe.AsPointer(ref Unsafe.AsRef(in r)) - (byte*)aStart", "long")],
        _ => [("(byte*)r - (byte*)aStart", "long")],
    };

    private Operand OperandFor((ITypeSymbol Type, RefKind Passing) parameter, int position)
    {
        // Only the row says whether an IntPtr is an address or a number.
        var isAddress = parameter.Type.SpecialType is SpecialType.System_IntPtr or SpecialType.System_UIntPtr && Row.Signatures.Split(' ').Any(letters => letters.ElementAtOrDefault(position) is 'p' or 'x');
        var isRef = parameter.Passing is not (RefKind.None or RefKind.Out) && parameter.Type.IsUnmanagedType && _method.ContainingType.Name is not ("Interlocked" or "Volatile");
        return new Operand($"{(char)('a' + position)}", parameter.Type, parameter.Passing, isRef || (parameter.Passing == RefKind.None && (isAddress || parameter.Type is IPointerTypeSymbol)));
    }
}
