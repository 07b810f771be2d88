using ArraySafety.Engine.Modelling;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Calls: by a model, by following the callee's body with the caller's arguments, or by assuming the worst.</summary>
internal sealed class Calls(Machine machine)
{
    private readonly World _world = machine.World;

    public void Call(State state, Instruction instruction, List<State> results)
    {
        var (callee, site) = ((Callee)instruction.Other!, instruction.Site!);
        var arguments = new Value[instruction.Operands.Length];
        for (var i = 0; i < arguments.Length; i++)
        {
            arguments[i] = state[instruction.Operands[i]];
            if (callee.Parameters[i].Guarantee is { } truth && arguments[i].Number is { } condition && !Guarantee(state, condition, truth, site))
                return;
        }

        // A helper that does not compile may be a guard that is being typed.
        if (callee.NeverReturns || (callee.IsBroken && !_world.IsProof))
            return;
        _world.IsSelfExposed |= _world.Building is not null && callee.Name != ".ctor"
            && Array.Exists(arguments, argument => argument.View?.Region.IsUnderConstruction == true);
        if (callee.Model is not null)
        {
            var first = results.Count;
            ModelCall.Run(machine, instruction, arguments, state, results);
            for (var i = first; i < results.Count && MayCallBack(callee, arguments); i++)
                machine.Heap.Forget(results[i]);
        }
        else if (!(Following.BodyOf(_world, state, callee, arguments) is { } body && Follow(state, instruction, body, arguments, results))
            && Unseen(state, instruction, arguments))
        {
            results.Add(state);
        }
    }

    /// <summary>Proves a callee as it would be proved alone, but from the state at one call. That state stays as it is.</summary>
    public void Visit(State state, Instruction call, Frame frame)
    {
        var (caller, entry) = (_world.Frame, state.Fork());
        entry.Registers = Registers(frame.Procedure, Array.ConvertAll(call.Operands, operand => state[operand]));
        _world.Frame = frame;
        machine.Walker.Run(frame.Procedure, entry);
        _world.Frame = caller;
    }

    /// <summary>The result of a computation that is not modelled.</summary>
    /// <param name="shape">Its type.</param>
    /// <param name="inputs">What it was computed from.</param>
    /// <param name="isPure">Whether nothing else goes into it, so that free inputs make it free.</param>
    public Value Computed(Shape shape, Value[] inputs, bool isPure)
    {
        var origin = isPure && _world.Resolve(shape).Kind != ShapeKind.Integer ? Origin.Result : Origin.Hidden;
        List<Symbol> sources = [];
        foreach (var input in inputs)
        {
            origin = origin.Worst(input.Origin == Origin.Blurred ? Origin.Hidden : input.Origin);
            foreach (var symbol in (input.Number ?? input.View?.Length)?.Symbols ?? [])
            {
                sources.Add(symbol);
                if (sources.Count < 12)
                    sources.AddRange(symbol.Sources);
            }
        }

        // The length of a computed string or array follows rules that are not known here.
        var value = _world.Fresh(shape, _world.Resolve(shape).IsSequence || shape.Kind == ShapeKind.List ? Origin.Hidden : origin);
        if ((value.Number ?? value.View?.Length)?.AsSymbol is { } result)
            result.Sources = [.. sources];
        return value;
    }

    /// <summary>Gives a procedure's registers their first values.</summary>
    public static Value[] Registers(Procedure procedure, Value[] arguments)
    {
        var registers = new Value[procedure.Registers];
        Array.Copy(arguments, registers, Math.Min(arguments.Length, procedure.Parameters.Length));
        return registers;
    }

    /// <summary>Whether a proof must allow that .NET runs the user's code through an argument: a delegate, a query, a comparer, a <c>ToString</c>.</summary>
    private bool MayCallBack(Callee callee, Value[] arguments) => _world.IsProof
        && callee.Owner?.Name is not ("Random" or "ArgumentNullException" or "Unsafe" or "GC") && callee.Name is not ("Add" or "Rent" or "Return")
        && callee.Parameters.Where((parameter, i) =>
        parameter.Shape.Kind is ShapeKind.Object or ShapeKind.TypeParameter && arguments[i].View is { Length: null, Region.Kind: not StorageKind.Null }).Any();

    private bool Guarantee(State state, Linear condition, bool truth, Site site) =>
        machine.Conditions.Assume(state, condition, truth, site.Has(SiteTraits.Asserted) ? Basis.Assumed : Basis.Guard, _world.Blame(state, site));

    /// <summary>Runs the body. False if that taught nothing, because its paths were given up.</summary>
    private bool Follow(State state, Instruction instruction, Procedure body, Value[] arguments, List<State> results)
    {
        var callee = (Callee)instruction.Other!;
        var (caller, dropped) = (_world.Frame, _world.Dropped);
        var entry = new State { Registers = Registers(body, arguments), Facts = state.Facts, Cells = state.Cells, Statuses = state.Statuses, Trail = state.Trail };
        var frame = new Frame(body, caller, instruction.Site)
        {
            Start = state.Time,
            Arguments = arguments,
            IsPredicate = callee.Result.Kind == ShapeKind.Boolean,
            TypeParameters = [.. callee.TypeParameters, .. caller.TypeParameters],
            TypeArguments = [.. callee.TypeArguments.Select(_world.Resolve), .. caller.TypeArguments],
        };
        _world.Frame = frame;
        var exits = machine.Walker.Run(body, entry);
        _world.Frame = caller;
        if (_world.Dropped != dropped && (exits.Count == 0 || _world.IsProof))
        {
            // Taking the callee as unseen covers all that was given up in it.
            _world.Dropped = _world.IsProof ? dropped : _world.Dropped;
            return false;
        }

        foreach (var exit in exits)
        {
            var result = exit.Registers[body.Result];
            if (!_world.IsProof && callee.Result.Kind != ShapeKind.Boolean)
                exit.Facts = Demote(exit.Facts, state.Facts, result);
            exit.Registers = exits.Count == 1 ? state.Registers : state.CopyOfRegisters();
            exit.DropCells((Frame: frame, Kept: result.View?.Region), static (cell, ended) =>
                cell.Region.Root is { Kind: StorageKind.Variable } variable && variable.Frame == ended.Frame && variable != ended.Kept);
            exit.Set(instruction.Target, result.Number is null && result.View is null ? _world.Fresh(callee.Result, Origin.Hidden) : result);
            results.Add(exit);
        }

        return true;
    }

    /// <summary>A helper's branches allow for all its callers, so they are no evidence against this one, unless they reject or shape the result.</summary>
    private static Facts Demote(Facts facts, Facts before, Value result)
    {
        var returned = result.Number?.Mask ?? result.View?.Length?.Mask ?? 0;
        bool IsDemoted(Facts fact) => fact is { Basis: Basis.Guard, Cause: Decision { Target: not null, IsValidation: false } }
            && fact.Expression.Origin != Origin.Counter && !((fact.Expression.Mask & returned) != 0 && fact.Expression.Origin.IsFree());
        before = before.SharedWith(facts);
        return !facts.Since(before).Any(IsDemoted)
            ? facts
            : facts.Since(before).Reverse().Aggregate(before, (kept, fact) => kept.WithCopyOf(fact, IsDemoted(fact) ? Basis.Incidental : fact.Basis));
    }

    private bool Unseen(State state, Instruction instruction, Value[] arguments)
    {
        var (callee, site) = ((Callee)instruction.Other!, instruction.Site!);
        if (callee.Memo is { } memo && !_world.IsProof && (arguments.Length == 0 || arguments[0].View is not null))
        {
            state.Set(instruction.Target, Remembered(state, memo, callee, arguments));
            return true;
        }

        var isFramework = callee.Kind <= CalleeKind.FrameworkCallback;
        var inputs = Array.ConvertAll(arguments, argument =>
            argument.View is { Region.Kind: StorageKind.List, Length: null } list ? list with { Length = machine.Heap.CountOf(state, list) } : argument);
        var isPure = isFramework && !Array.Exists(arguments, argument => argument.View is { } view && state.Has(view.Region, Marks.Changed | Marks.Examined));
        for (var i = 0; i < arguments.Length; i++)
        {
            if (arguments[i].View is { } view && !Hand(state, callee, i, view, arguments, site))
                return false;
        }

        if (!isFramework || (callee.Kind == CalleeKind.FrameworkCallback && _world.IsProof) || MayCallBack(callee, arguments))
            machine.Heap.Forget(state);
        else if (callee.Result.Kind == ShapeKind.Void || callee.Kind == CalleeKind.FrameworkCallback || !isPure)
            Heap.ForgetGuesses(state);

        if (callee.MayValidate || (callee.Kind == CalleeKind.Source && callee.Result.Kind == ShapeKind.Void && !callee.HasReceiver))
            state.Trail = new Decision(site, 0, DecisionKind.Vetting, Computed(Shape.Boolean,
                [.. inputs, .. inputs.Select(input => (Value)input.Number?.AsSymbol?.Definition?.Left)], isPure: false).Number!, _world.Frame, state.Trail);
        if (instruction.Target >= 0)
            state.Set(instruction.Target, callee.ReturnsRef
                ? _world.Fresh(Shape.Address, Origin.Hidden).View! with { IsLoose = false }
                : Computed(callee.Result, inputs, isPure));
        return true;
    }

    private static bool OnlyKeeps(Callee callee, Shape buffer) => buffer.Name.StartsWith("ReadOnlyMemory<", StringComparison.Ordinal)
        && (callee.Name == ".ctor" || callee.Name.StartsWith("set_", StringComparison.Ordinal));

    private Value Remembered(State state, Field memo, Callee callee, Value[] arguments)
    {
        var address = machine.Heap.FieldOf(arguments.Length == 0 ? null : arguments[0].View, memo);
        if (state.CellAt(address.Region, address.Offset) is { } cell)
            return cell.Value;
        var value = Computed(callee.Result, arguments, isPure: callee.Kind <= CalleeKind.FrameworkCallback);
        Heap.Note(state, address, callee.Result, value);
        return value;
    }

    /// <summary>What a callee that cannot be seen does with one argument: it reads what is read-only and fills what is not.</summary>
    private bool Hand(State state, Callee callee, int index, View view, Value[] arguments, Site site)
    {
        var parameter = callee.Parameters[index];
        var shape = _world.Resolve(parameter.Shape);
        if (shape.IsSequence || shape.Kind == ShapeKind.Pointer || shape.IsNative)
            machine.Lifetimes.Use(state, view, site);
        if (parameter.Reach is var (counted, constant) && (counted < 0 ? Linear.Zero : arguments[counted].Number) is { } count
            && !machine.Accesses.Reach(state, view, _world.Bytes(count + constant, shape.Element),
            _world.SizeOf(shape.Element), site, Checks.Fault.RawRange, index))
        {
            return false;
        }

        if (parameter.Passing == Passing.In || (parameter.Passing == Passing.Value && (shape.IsReadOnly || shape.Kind is ShapeKind.Text or ShapeKind.Struct)))
        {
            if (shape.Kind == ShapeKind.Span && view.Length is { } length && callee.Kind != CalleeKind.Source && !OnlyKeeps(callee, shape))
            {
                machine.Accesses.Read(state, view, _world.Bytes(length, shape.Element), site, index);
                machine.Reinterpretations.Expose(state, view, site);
            }

            if (view.Length is not null && callee.Result.Kind is ShapeKind.Boolean or ShapeKind.Integer or ShapeKind.Void && callee.Kind >= CalleeKind.External)
                state.Mark(view.Region, Marks.Examined);
            if (shape.Kind == ShapeKind.Struct && callee.Kind >= CalleeKind.External)
                machine.Heap.Forget(state);
        }
        else if (callee.Kind >= CalleeKind.External || _world.IsProof || parameter.Passing != Passing.Value
            || shape.Kind != ShapeKind.Object || (shape.Name == "Array" && callee.Name == "CopyTo") || (index == 0 && view.Region.Kind == StorageKind.Object && callee.HasReceiver))
        {
            machine.Heap.Surrender(state, view);
        }
        else if (view.Region.Kind != StorageKind.Object)
        {
            state.Mark(view.Region, Marks.Examined);
        }

        return true;
    }
}
