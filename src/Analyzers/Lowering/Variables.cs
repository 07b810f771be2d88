using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Decides where each local and parameter lives: in a register, in memory of its own, or in a field that nested functions share.</summary>
internal sealed class Variables(Translation translation)
{
    private readonly Emitter _emitter = translation.Emitter;
    private readonly Usage _usage = translation.Member.Usage;
    private readonly Dictionary<ISymbol, int> _registers = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, Operand> _addresses = new(SymbolEqualityComparer.Default);

    /// <summary>Every assignment to a variable in a register so far, for a handler to forget.</summary>
    public List<(int Register, Shape Shape)> Writes { get; } = [];

    public Operand Receiver => Callees.HasReceiver(translation.Owner) ? Operand.In(0) : _emitter.Unknown(Shape.Object);

    public void DeclareParameters()
    {
        if (translation.Owner is not IMethodSymbol method)
            return;
        var isMember = method is { IsStatic: false, MethodKind: not (MethodKind.LocalFunction or MethodKind.AnonymousFunction) };
        var extended = isMember ? ExtensionBlocks.ReceiverOf(method.ContainingType) : null;
        var register = extended is null && Callees.HasReceiver(method) ? 0 : -1;
        foreach (var parameter in extended is null ? method.Parameters : method.Parameters.Insert(0, extended))
        {
            register++;
            var shape = translation.ShapeOf(parameter.Type);
            if (parameter.RefKind == RefKind.None && (method.IsPrimaryConstructor() || (_usage[parameter] & (VariableUse.Shared | VariableUse.Referenced)) != 0
                || (shape.Kind == ShapeKind.Struct && _usage[parameter] != 0)))
                _emitter.Emit(Opcode.Store, shape, [PlaceOf(parameter, parameter.Type, null).Operands[0], Operand.In(register)]);
            else if (parameter.RefKind == RefKind.None && shape.Kind == ShapeKind.Struct)
                _addresses[parameter] = Operand.In(register);
            else
                _registers[parameter] = register;
            _emitter.EndStatement();
        }
    }

    public void Enter(ControlFlowRegion region)
    {
        foreach (var local in region.Locals)
        {
            if (!local.IsConst && (local.IsRef
                || ((_usage[local] & (VariableUse.Shared | VariableUse.Referenced)) == 0 && translation.ShapeOf(local.Type).Kind != ShapeKind.Struct)))
            {
                _registers[local] = _emitter.Acquire();
            }
        }
    }

    public void Leave(ControlFlowRegion region)
    {
        foreach (var local in region.Locals)
        {
            if (_registers.TryGetValue(local, out var register) && _registers.Remove(local))
                _emitter.Release(register);
        }
    }

    /// <summary>The variables in registers that a block may assign inside an expression.</summary>
    public IEnumerable<(int Register, Shape Shape)> VolatileIn(BasicBlock block) =>
        from operation in block.Operations.Append(block.BranchValue).OfType<IOperation>().SelectMany(root => root.DescendantsAndSelf())
        let variable = (operation as ILocalReferenceOperation)?.Local ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter
        where variable is not null && (_usage[variable] & VariableUse.WrittenInExpression) != 0 && _registers.ContainsKey(variable)
        select (_registers[variable], translation.ShapeOf(operation.Type));

    /// <summary>The register that holds the address in a <c>ref</c> local or parameter.</summary>
    public Place ReferenceOf(ISymbol variable) =>
        _registers.TryGetValue(variable, out var register) ? Place.InRegister(Shape.Address, register) : Place.Nowhere(Shape.Address);

    /// <summary>The register of a plain variable, which is read without making a place of it.</summary>
    public Operand? Plain(ISymbol variable, RefKind kind) =>
        kind == RefKind.None && _registers.TryGetValue(variable, out var register) && (_usage[variable] & VariableUse.WrittenInExpression) == 0
            ? Operand.In(register)
            : null;

    public Place PlaceOf(ISymbol variable, ITypeSymbol type, SyntaxNode? syntax)
    {
        var (shape, use) = (translation.ShapeOf(type), _usage[variable]);
        if (_registers.TryGetValue(variable, out var register))
        {
            return variable is ILocalSymbol { IsRef: true } or IParameterSymbol { RefKind: not RefKind.None }
                ? Place.InMemory(shape, _emitter.Copy(Operand.In(register)), syntax, isWatched: true)
                : Place.InRegister(shape, register, isVolatile: (use & VariableUse.WrittenInExpression) != 0);
        }

        if (variable is IParameterSymbol && variable.ContainingSymbol.IsPrimaryConstructor())
            return Place.InMemory(shape, _emitter.Emit(Opcode.FieldAddress, Shape.Address, [Receiver], other: translation.Catalog.Fields.Of(variable)), syntax);
        if ((use & VariableUse.Shared) != 0)
            return Place.InMemory(shape, _emitter.Emit(Opcode.FieldAddress, Shape.Address, [], other: translation.Member.Shared(variable, shape)), syntax);
        if (!_addresses.TryGetValue(variable, out var address))
            _addresses[variable] = address = Allocate(shape, variable.Declaration());
        return Place.InMemory(shape, address, syntax, _usage.SkipsInit);
    }

    private Operand Allocate(Shape shape, SyntaxNode? declaration)
    {
        var register = _emitter.NewRegister();
        var site = declaration is null ? null : _emitter.Site(declaration);
        _emitter.Entry.Instructions.Add(new Instruction(Opcode.Allocate, register, shape, [], site) { Other = new Allocation(StorageKind.Variable, shape) });
        return Operand.In(register);
    }
}
