using System.Reflection;

namespace ArraySafety.Tests.Differential;

internal sealed record Execution(object[] Arguments, Trace Trace)
{
    public string Input => Inputs.Show(Arguments);
}

/// <summary>The runs of one twin. Each input is the arguments of its constructor and then those of <c>Run</c>.</summary>
internal sealed class Executions
{
    private const int RoutineSample = 40;
    private const int FurtherSample = 20_000;

    private readonly ConstructorInfo _constructor;
    private readonly MethodInfo _method;
    private readonly Type[] _types;
    private readonly int _split;

    public Executions(Type twin)
    {
        (_constructor, _method) = (twin.GetConstructors().Single(), twin.GetMethod("Run")!);
        _split = _constructor.GetParameters().Length;
        _types = [.. _constructor.GetParameters().Concat(_method.GetParameters()).Select(parameter => parameter.ParameterType)];
    }

    /// <summary>The runs on all small inputs and on a few larger ones.</summary>
    public List<Execution> Routine => field ??= [.. Inputs.Small(_types).Concat(Inputs.Larger(_types, RoutineSample)).Select(Execute)];

    /// <summary>Many more runs, made only as they are asked for.</summary>
    public IEnumerable<Execution> Further => Inputs.Larger(_types, FurtherSample).Select(Execute);

    private Execution Execute(object[] input)
    {
        var arguments = Inputs.Build(_types, input);
        return new Execution(input, Probe.Record(() => _method.Invoke(
            _constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments[.._split], null), BindingFlags.DoNotWrapExceptions, null, arguments[_split..], null)));
    }
}
