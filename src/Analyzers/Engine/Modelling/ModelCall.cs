using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine.Modelling;

/// <summary>Runs the cases of a library model at one call.</summary>
internal static class ModelCall
{
    public static void Run(Machine machine, Instruction instruction, Value[] arguments, State state, List<State> results)
    {
        var (callee, site) = ((Callee)instruction.Other!, instruction.Site!);
        if (callee.HasReceiver && arguments[0].View?.Region.Kind == StorageKind.Null
            && callee.Parameters[0].Shape.Kind is ShapeKind.Text or ShapeKind.List or ShapeKind.Object)
        {
            return;
        }

        for (var i = 0; i < arguments.Length && callee.Model!.Compares; i++)
        {
            if (callee.Parameters[i].Shape.IsUnsigned && arguments[i].Number is { } number && !machine.World.Implies(state, number))
            {
                foreach (var (settled, value) in machine.Arithmetic.Unsigned(state, number, callee.Parameters[i].Shape, site))
                    Run(machine, instruction, [.. arguments.Select((argument, j) => j == i ? value : argument)], settled, results);
                return;
            }
        }

        RunCases(machine, instruction, callee.Model!, arguments, state, results);
    }

    private static void RunCases(Machine machine, Instruction instruction, Model model, Value[] arguments, State state, List<State> results)
    {
        var (world, site) = (machine.World, instruction.Site!);
        List<(int Way, Scope Scope)> possible = [];
        var haystack = model.Cases.Length > 1 ? state.Fork() : state;
        for (var way = 0; way < model.Cases.Length; way++)
        {
            var scope = new Scope(machine, way == 0 ? state : haystack.Fork(), (Callee)instruction.Other!, site, arguments);
            if (Array.TrueForAll(model.Cases[way], scope.Run))
                possible.Add((way, scope));
        }

        foreach (var (way, scope) in possible)
        {
            if (model.Cases.Length > 1 && !world.Permits(site, way))
                continue;
            if (model.Cases.Length > 1)
            {
                var kind = possible.Count > 1 ? DecisionKind.Choice : DecisionKind.Forced;
                var isCap = scope.Callee.Name is "Min" or "Clamp" && scope.Result?.Number?.AsConstant > 0;
                scope.State.Trail = new Decision(site, way, kind, scope.Condition, world.Frame, scope.State.Trail) { IsCap = isCap };
            }

            if (instruction.Target >= 0)
                scope.State.Set(instruction.Target, scope.Result ?? scope.Computed(scope.Callee.Result));
            results.Add(scope.State);
        }
    }
}
