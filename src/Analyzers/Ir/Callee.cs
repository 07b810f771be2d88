using ArraySafety.Models;

namespace ArraySafety.Ir;

internal enum Passing
{
    Value,
    In,
    Ref,
    Out,
}

internal sealed record Parameter(Shape Shape, Passing Passing = Passing.Value)
{
    /// <summary>The value that the argument has if the call returns, from <c>[DoesNotReturnIf]</c>.</summary>
    public bool? Guarantee { get; init; }

    /// <summary>The number of elements that an interop declaration says the callee touches: a parameter, plus a constant.</summary>
    public (int Parameter, int Constant)? Reach { get; init; }
}

internal enum CalleeKind
{
    /// <summary>Part of .NET and given no callback: it touches only its arguments.</summary>
    Framework,

    /// <summary>Part of .NET, but virtual or given a delegate.</summary>
    FrameworkCallback,

    /// <summary>In another assembly, native, or chosen at run time.</summary>
    External,

    /// <summary>In this compilation.</summary>
    Source,
}

/// <summary>The target of a call. A receiver is parameter 0.</summary>
internal sealed class Callee(string name, CalleeKind kind, Parameter[] parameters, Shape result)
{
    public string Name => name;

    public CalleeKind Kind => kind;

    public Parameter[] Parameters => parameters;

    /// <summary>The type of the result, or of what a returned ref refers to.</summary>
    public Shape Result => result;

    /// <summary>The type that declares it.</summary>
    public Shape? Owner { get; init; }

    public bool HasReceiver { get; init; }

    public bool ReturnsRef { get; init; }

    /// <summary>Whether it is declared in a file with a syntax error.</summary>
    public bool IsBroken { get; init; }

    public bool NeverReturns { get; init; }

    /// <summary>Whether its name suggests that it throws on bad arguments.</summary>
    public bool MayValidate { get; init; }

    /// <summary>The method's type arguments, then those of the types around it.</summary>
    public Shape[] TypeArguments { get; init; } = [];

    public Shape[] TypeParameters { get; init; } = [];

    public Model? Model { get; init; }

    /// <summary>Lowers the body on demand; null, or a null result, if there is none to follow.</summary>
    public Func<CancellationToken, Procedure?>? Body { get; init; }

    /// <summary>The length of the body's source text, which tells what is worth lowering.</summary>
    public int TextLength { get; init; }

    /// <summary>Whether that text has an access of its own.</summary>
    public Func<bool> HasAccesses { get; init; } = () => false;

    /// <summary>Where a property's value is remembered between two reads.</summary>
    public Field? Memo { get; init; }

    public override string ToString() => name;
}
