using System.Collections.Immutable;
using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Calls of methods, accessors and constructors.</summary>
internal sealed class Invocations(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;

    public Operand Invoke(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if ((translation.Captures.MoveNext(call) ?? translation.Indexes.Dimension(call) ?? translation.Indexes.AsSpan(call)) is { } special)
            return special;
        if (method.MethodKind == MethodKind.LocalFunction)
        {
            var function = translation.Member.LocalFunction(method, translation.Graph);
            var arguments = Operands(null, call.Arguments);
            return Call(function, function.HasReceiver ? [translation.Variables.Receiver, .. arguments] : arguments, call.Syntax, SiteTraits.None);
        }

        var traits = method.ContainingType?.Name switch
        {
            "Unsafe" when method is { Name: "Add" or "Subtract", TypeArguments: [var element] } && call.Arguments.Length == 2 =>
                Traits.OfOffset(call.Arguments[1].Value, element),
            "Unsafe" or "MemoryMarshal" when translation.Member.Usage.PunsNumbers => Traits.OfReinterpretation(call.Syntax),
            _ => SiteTraits.None,
        };
        return Call(translation.Catalog.Callees.Of(method), Operands(method.IsStatic ? null : call.Instance, call.Arguments), call.Syntax, traits);
    }

    public Operand Construct(IObjectCreationOperation creation, Shape shape)
    {
        if (creation.Constructor is null or { IsImplicitlyDeclared: true, ContainingType.IsValueType: true })
            return translation.Creations.Default(shape, creation.Syntax);
        var callee = translation.Catalog.Callees.Of(creation.Constructor);
        var arguments = Operands(null, creation.Arguments);
        if (!callee.HasReceiver)
            return Call(callee, arguments, creation.Syntax, SiteTraits.None);
        var self = _emitter.Emit(Opcode.Allocate, shape, [],
            other: new Allocation(shape.Kind == ShapeKind.Struct ? StorageKind.Variable : StorageKind.Object, shape));
        foreach (var cursor in translation.Catalog.Fields.CursorsOf(creation.Constructor.ContainingType))
            _emitter.Emit(Opcode.Store, cursor.Shape, [_emitter.Emit(Opcode.FieldAddress, Shape.Address, [self], other: cursor), Operand.Of(0)]);
        Call(callee, [self, .. arguments], creation.Syntax, SiteTraits.None);
        return self;
    }

    public Operand Call(IMethodSymbol method, Operand[] operands, SyntaxNode syntax) =>
        Call(translation.Catalog.Callees.Of(method), operands, syntax, SiteTraits.None);

    /// <summary>The receiver, then the arguments in the order of their parameters.</summary>
    public Operand[] Operands(IOperation? instance, ImmutableArray<IArgumentOperation> arguments)
    {
        var first = instance is null ? 0 : 1;
        var operands = new Operand[first + arguments.Length];
        if (instance is not null && ExtensionBlocks.PassingOf(instance) != RefKind.None)
            operands[0] = translation.Places.AddressOf(instance);
        else if (instance is not null)
            operands[0] = translation.ShapeOf(instance.Type).Kind == ShapeKind.Struct && translation.Places.Of(instance) is { } place
                ? Receiver(place)
                : translation.Value(instance);
        foreach (var argument in arguments)
        {
            var value = argument.Parameter?.RefKind is null or RefKind.None ? translation.Value(argument.Value) : translation.Places.AddressOf(argument.Value);
            if (argument.Parameter?.Ordinal < arguments.Length)
                operands[first + argument.Parameter.Ordinal] = value;
        }

        return operands;
    }

    // A method may be called on a struct that is yet to be written, so the call is no read of it.
    private Operand Receiver(Place place) =>
        translation.Places.Resolve(place) is { Kind: PlaceKind.Memory } memory ? memory.Operands[0] : translation.Places.Read(place);

    private Operand Call(Callee callee, Operand[] operands, SyntaxNode syntax, SiteTraits traits)
    {
        if (operands.Length != callee.Parameters.Length)
        {
            _emitter.Emit(Opcode.Yield, Shape.Void, operands);
            return _emitter.Unknown(callee.ReturnsRef ? Shape.Address : callee.Result);
        }

        if (Callees.IsAssertion(callee.Name) || callee.Owner?.Name == "Assert" || callee.Model is not null)
            traits |= callee.Model is null ? SiteTraits.Asserted : Traits.OfTest(syntax) & ~SiteTraits.LoopCondition;
        var result = _emitter.Emit(Opcode.Call, callee.Result, operands, _emitter.Site(syntax, traits), callee);
        if (callee.NeverReturns)
            _emitter.Jump(null);
        return result;
    }
}
