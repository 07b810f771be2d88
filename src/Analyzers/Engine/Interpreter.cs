using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>The transfer function: what one instruction does to one state. The search for faults and the proof share it.</summary>
internal sealed class Interpreter(Machine machine)
{
    private readonly World _world = machine.World;

    /// <summary>Adds the states that follow the instruction to <paramref name="results"/>: none if it throws, several if it has cases.</summary>
    public void Step(State state, Instruction instruction, List<State> results)
    {
        if (_world.Frame.Waypoints?.Contains(instruction) == true && !_world.IsMuted)
            machine.Observer!(machine, state, instruction);
        switch (instruction.Opcode)
        {
            case Opcode.Call:
                machine.Calls.Call(state, instruction, results);
                break;
            case Opcode.Binary:
                machine.Arithmetic.Binary(state, instruction, results);
                break;
            case Opcode.Compare:
                machine.Conditions.Compare(state, instruction, results);
                break;
            case Opcode.Load:
                machine.Accesses.Load(state, instruction, results);
                break;
            default:
                if (Evaluate(state, instruction) is { } value)
                {
                    state.Set(instruction.Target, value);
                    results.Add(state);
                }

                break;
        }
    }

    private static Value? Alive(bool isAlive) => isAlive ? default(Value) : (Value?)null;

    private static Value? Alive(View? view) => view is null ? (Value?)null : (Value)view;

    /// <summary>The result of an instruction that has one outcome; null if it cannot complete.</summary>
    private Value? Evaluate(State state, Instruction instruction)
    {
        var (operands, shape, site) = (instruction.Operands, instruction.Shape, instruction.Site);
        var first = operands.Length > 0 ? state[operands[0]] : default;
        switch (instruction.Opcode)
        {
            case Opcode.Move:
                return first;
            case Opcode.Unknown:
                return Unknown(state, instruction);
            case Opcode.Null:
                return (Value)(shape.IsSequence ? _world.Null with { Length = Linear.Zero } : _world.Null);
            case Opcode.IsNull:
                return (Value)machine.Conditions.IsNull(first, shape);
            case Opcode.Convert:
                return machine.Conversions.Convert(state, first, (Shape)instruction.Other!, shape, site, instruction.Flag);
            case Opcode.SizeOf:
                return (Value)machine.Conversions.SizeOf(shape);
            case Opcode.SameType:
                return (Value)machine.Conditions.SameType(shape, (Shape)instruction.Other!);
            case Opcode.Narrow:
                if (first.View is { Region: var tested })
                    state.Put((state.StatusOf(tested) ?? new Status(tested)) with { Type = shape });
                return default(Value);
            case Opcode.Allocate:
                return Alive(machine.Addresses.Allocate(state, instruction));
            case Opcode.Length:
                if (shape.Kind == ShapeKind.Span || first.View is not { } sequence || machine.Addresses.Dereference(state, sequence))
                    return (Value)machine.Addresses.Length(state, first, operands.Length > 1 ? Number(state, operands[1]) : null);

                // 'a == null && a.Length == 0' asks for the length only where there is none.
                if (site is not null)
                    machine.Conditions.NoteIdleTest(state, machine.Addresses.Length(state, first), site);
                return null;
            case Opcode.Position:
                var index = Number(state, operands[0]);
                return (Value)(_world.Implies(state, index) ? index : _world.Implies(state, index.Opposite())
                    ? Number(state, operands[1]) + index + 1
                    : _world.NumberOf(default, shape));
            case Opcode.Element:
                return Alive(machine.Addresses.Element(state, instruction));
            case Opcode.Slice:
                return Alive(machine.Addresses.Slice(state, first, Number(state, operands[1]),
                    Number(state, operands[2]), shape, site!, isCopy: instruction.Flag));
            case Opcode.Offset:
                return machine.Addresses.Offset(state, first, Number(state, operands[1]), _world.SizeOf(shape), site!);
            case Opcode.FieldAddress:
                return (Value)machine.Heap.FieldOf(operands.Length == 0 ? null : machine.Addresses.ViewOf(first), (Field)instruction.Other!);
            case Opcode.InlineSpan:
                return (Value)machine.Addresses.InlineSpan(first, shape);
            case Opcode.Store:
                return Alive(machine.Accesses.Store(state, machine.Addresses.ViewOf(first), shape, state[operands[1]], site, instruction.Flag));
            case Opcode.Pin:
                var view = machine.Addresses.ViewOf(first);
                state.Mark(view.Region.Root, Marks.Fixed);
                return (Value)(view with { Length = null, IsLoose = true, Pin = new Pin(site!, _world.Frame) });
            case Opcode.Keep:
                return Alive(machine.Accesses.Keep(state, first, site!, isRef: instruction.Flag));
            case Opcode.Yield when instruction.Flag && !_world.IsProof:
                return default(Value);
            case Opcode.Yield or Opcode.Catch:
                foreach (var operand in operands)
                {
                    if (state[operand].View is { } handed)
                        machine.Heap.Surrender(state, handed);
                }

                machine.Heap.Forget(state, everything: instruction.Opcode == Opcode.Catch);
                return default(Value);
            default:
                machine.Accesses.Return(state, first, shape, site!);
                return default(Value);
        }
    }

    private Linear Number(State state, Operand operand) => _world.NumberOf(state[operand], Shape.Int32);

    private Value Unknown(State state, Instruction instruction)
    {
        var values = Array.ConvertAll(instruction.Operands, operand => state[operand]);
        if (instruction.IsWatched)
            Array.ForEach(values, value => Heap.Lose(state, value));
        return machine.Calls.Computed(instruction.Shape, values, values.Length > 0 && !instruction.Flag);
    }
}
