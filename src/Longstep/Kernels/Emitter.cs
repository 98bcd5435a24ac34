using System.Reflection;
using System.Reflection.Emit;

namespace Longstep;

internal unsafe delegate void KernelCode(nint begin, nint end, void* arguments, double* scratch, double* tables);

/// <summary>
/// Turns scheduled code into a method. Locals are reused, because the JIT stops optimizing a method that has too many.
/// </summary>
internal sealed class Emitter
{
    private readonly Schedule schedule;
    private readonly ILGenerator il;
    private readonly LocalBuilder?[] locals;
    private readonly Stack<LocalBuilder> freeVectors = new(),
        freeIntegers = new();
    private readonly Stack<Scope> scopes = new();
    private LocalBuilder? firstInMemory,
        secondInMemory,
        thirdInMemory;

    private Emitter(Schedule schedule, ILGenerator il)
    {
        this.schedule = schedule;
        this.il = il;
        locals = new LocalBuilder?[schedule.LastUse.Length];
    }

    public static unsafe KernelCode Compile(string name, Schedule schedule)
    {
        // The unused first parameter makes the delegate a closed one, which is called without shuffling arguments.
        Type[] parameters =
        [
            typeof(object),
            typeof(nint),
            typeof(nint),
            typeof(void*),
            typeof(double*),
            typeof(double*),
        ];
        var method = new DynamicMethod(name, null, parameters, typeof(Emitter).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        new Emitter(schedule, method.GetILGenerator()).EmitAll();
        KernelCode compiled = method.CreateDelegate<KernelCode>(name);

        // The JIT runs on the first call, which a negative range ends at once.
        compiled(0, -1, null, null, null);
        return compiled;
    }

    private void EmitAll()
    {
        Label done = il.DefineLabel();
        il.Emit(OpCodes.Ldarg_2);
        PushInteger(0);
        il.Emit(OpCodes.Blt, done);
        var freedAfter = new List<int>?[schedule.Steps.Length];
        for (int register = 1; register < locals.Length; register++)
        {
            (freedAfter[schedule.LastUse[register]] ??= []).Add(register);
        }

        for (int i = 0; i < schedule.Steps.Length; i++)
        {
            if (!schedule.IsSkipped[i])
            {
                Emit(schedule.Steps[i]);
            }

            foreach (int register in freedAfter[i] ?? [])
            {
                if (locals[register] is { } local)
                {
                    (local.LocalType == typeof(nint) ? freeIntegers : freeVectors).Push(local);
                }
            }
        }

        il.MarkLabel(done);
        il.Emit(OpCodes.Ret);
    }

    private void Emit(Instruction step)
    {
        switch (step.Code)
        {
            case Code.Store:
                PushAddress(step);
                Push(step.B);
                il.Emit(OpCodes.Stobj, VectorMethods.Vector);
                break;
            case Code.Prefetch:
                PushAddress(step);
                Call(typeof(Prefetch).GetMethod(nameof(Prefetch.Line))!);
                break;
            case Code.Loop or Code.IfAny:
                Open(step);
                break;
            case Code.LeaveUnlessAny:
                Push(step.A);
                BranchUnlessAny(scopes.Peek().Exit);
                break;
            case Code.End:
                Close();
                break;
            default:
                PushResult(step);
                Assign(step);
                break;
        }
    }

    private void Open(Instruction step)
    {
        (Label top, Label exit) = (il.DefineLabel(), il.DefineLabel());
        scopes.Push(new Scope(step, top, exit));
        Push(step.A);
        if (step.Code == Code.IfAny)
        {
            BranchUnlessAny(exit);
            return;
        }

        Assign(step);
        Push(step.Target);
        Push(step.B);
        il.Emit(OpCodes.Bge, exit);
        il.MarkLabel(top);
    }

    private void BranchUnlessAny(Label target)
    {
        Call(VectorMethods.Named("ExtractMostSignificantBits"));
        il.Emit(OpCodes.Brfalse, target);
    }

    private void Close()
    {
        (Instruction opening, Label top, Label exit) = scopes.Pop();
        if (opening.Code == Code.Loop)
        {
            Push(opening.Target);
            PushInteger(1);
            il.Emit(OpCodes.Add);
            Assign(opening);
            Push(opening.Target);
            Push(opening.B);
            il.Emit(OpCodes.Blt, top);
        }

        il.MarkLabel(exit);
    }

    private void PushResult(Instruction step)
    {
        switch (step.Code)
        {
            case Code.Compute when VectorMethods.For(step.Op) is { } instruction:
                Push(step.A);
                Push(step.B);
                Push(step.C);
                Call(instruction);
                break;
            case Code.Compute when step.Op == Op.Lookup:
                PushLookup(step);
                break;
            case Code.Compute:
                PushFunction(step);
                break;
            case Code.MultiplyAdd or Code.MultiplySubtract or Code.MultiplyAddNegated:
                Push(step.A);
                NegateIf(step.Code == Code.MultiplyAddNegated && !VectorMethods.HasNegatedFma);
                Push(step.B);
                Push(step.C);
                NegateIf(step.Code == Code.MultiplySubtract && !VectorMethods.HasNegatedFma);
                Call(VectorMethods.Fused(step.Code));
                break;
            case Code.Constant:
                il.Emit(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(step.Immediate));
                Call(VectorMethods.Broadcast);
                break;
            case Code.Load:
                PushAddress(step);
                il.Emit(OpCodes.Ldobj, VectorMethods.Vector);
                break;
            case Code.Broadcast:
                PushAddress(step);
                il.Emit(OpCodes.Ldind_R8);
                Call(VectorMethods.Broadcast);
                break;
            case Code.LoadInteger:
                PushAddress(step);
                il.Emit(OpCodes.Ldind_I);
                break;
            case Code.Exchange:
                Push(step.A);
                for (long lane = 0; lane < Lanes.Count; lane++)
                {
                    il.Emit(OpCodes.Ldc_I8, lane ^ step.Immediate);
                }

                Call(VectorMethods.Integers);
                Call(VectorMethods.Shuffle);
                break;
            case Code.Permute:
                Push(step.A);
                Push(step.B);
                Call(VectorMethods.AsIntegers);
                Call(VectorMethods.Permute);
                break;
            case Code.Parameter:
                il.Emit(OpCodes.Ldarg, (short)step.Immediate);
                break;
            case Code.Affine:
                PushInteger(step.Immediate);
                Combine(step.A, OpCodes.Mul);
                Combine(step.B, OpCodes.Add);
                break;
            default:
                Push(step.A);
                break;
        }
    }

    private void PushFunction(Instruction step)
    {
        Push(step.A);
        il.Emit(OpCodes.Stloc, firstInMemory ??= il.DeclareLocal(VectorMethods.Vector));
        Push(step.B == 0 ? step.A : step.B);
        il.Emit(OpCodes.Stloc, secondInMemory ??= il.DeclareLocal(VectorMethods.Vector));
        il.Emit(OpCodes.Ldc_I4, (int)step.Op);
        il.Emit(OpCodes.Ldloca, firstInMemory);
        il.Emit(OpCodes.Conv_U);
        il.Emit(OpCodes.Ldloca, secondInMemory);
        il.Emit(OpCodes.Conv_U);
        Call(typeof(VectorFunctions).GetMethod(nameof(VectorFunctions.Apply))!);
        il.Emit(OpCodes.Ldloc, firstInMemory);
    }

    private void PushLookup(Instruction step)
    {
        LocalBuilder[] operands =
        [
            firstInMemory ??= il.DeclareLocal(VectorMethods.Vector),
            secondInMemory ??= il.DeclareLocal(VectorMethods.Vector),
            thirdInMemory ??= il.DeclareLocal(VectorMethods.Vector),
        ];
        foreach ((LocalBuilder local, int register) in operands.Zip([step.A, step.B, step.C]))
        {
            Push(register);
            il.Emit(OpCodes.Stloc, local);
        }

        il.Emit(OpCodes.Ldc_I8, step.Immediate);
        foreach (LocalBuilder local in operands)
        {
            il.Emit(OpCodes.Ldloca, local);
            il.Emit(OpCodes.Conv_U);
        }

        Call(typeof(VectorFunctions).GetMethod(nameof(VectorFunctions.LookUp))!);
        il.Emit(OpCodes.Ldloc, firstInMemory);
    }

    private void Combine(int register, OpCode operation)
    {
        if (register != 0)
        {
            Push(register);
            il.Emit(operation);
        }
    }

    private void NegateIf(bool needed)
    {
        if (needed)
        {
            Call(VectorMethods.For(Op.Negate)!);
        }
    }

    private void Push(int register)
    {
        if (schedule.IsFolded[register])
        {
            PushResult(schedule.Definition(register));
        }
        else if (register != 0)
        {
            il.Emit(OpCodes.Ldloc, locals[register]!);
        }
    }

    private void PushAddress(Instruction step)
    {
        Push(step.A);
        if (step.Immediate != 0)
        {
            PushInteger(step.Immediate);
            il.Emit(OpCodes.Add);
        }
    }

    private void PushInteger(long value)
    {
        il.Emit(OpCodes.Ldc_I4, checked((int)value));
        il.Emit(OpCodes.Conv_I);
    }

    private void Assign(Instruction step)
    {
        LocalBuilder local = locals[step.Target] ??= (step.YieldsInteger ? freeIntegers : freeVectors).TryPop(
            out LocalBuilder? free
        )
            ? free
            : il.DeclareLocal(step.YieldsInteger ? typeof(nint) : VectorMethods.Vector);
        il.Emit(OpCodes.Stloc, local);
    }

    private void Call(MethodInfo method) => il.Emit(OpCodes.Call, method);

    private sealed record Scope(Instruction Opening, Label Top, Label Exit);
}
