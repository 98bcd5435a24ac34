namespace Longstep;

/// <summary>
/// Evaluates formulas at one point, for set-up and boundaries, where compiling would cost more than it saves. Safe to
/// use from several threads.
/// </summary>
internal sealed class Tape
{
    private const int LargestOnStack = 512;

    [ThreadStatic]
    private static double[]? largeSlots;

    private readonly Step[] steps;
    private readonly int[] results;
    private readonly int inputCount;

    public Tape(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> symbols)
    {
        var slots = new Dictionary<Expr, int>();
        inputCount = symbols.Count;
        for (int i = 0; i < inputCount; i++)
        {
            slots[symbols[i]] = i;
        }

        List<Expr> order = Calculus.Order(formulas, slots.ContainsKey);
        steps = new Step[order.Count];
        for (int i = 0; i < steps.Length; i++)
        {
            Expr part = order[i];
            int Slot(int operand) => operand < part.Operands.Length ? slots[part.Operands[operand]] : 0;
            steps[i] = new Step(part.Op, Slot(0), Slot(1), Slot(2), part.Value, part.Table);
            slots[part] = inputCount + i;
        }

        results = new int[formulas.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = slots[formulas[i]];
        }
    }

    public void Evaluate(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        int size = inputCount + steps.Length;
        if (size > LargestOnStack && (largeSlots?.Length ?? 0) < size)
        {
            largeSlots = new double[size];
        }

        Span<double> slots = size <= LargestOnStack ? stackalloc double[size] : largeSlots;
        inputs[..inputCount].CopyTo(slots);
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            slots[inputCount + i] =
                step.Op == Op.Constant ? step.Value
                : step.Table is { } table ? table.At(slots[step.A], slots[step.B], slots[step.C])
                : ScalarOps.Apply(step.Op, slots[step.A], slots[step.B], slots[step.C]);
        }

        for (int i = 0; i < results.Length; i++)
        {
            outputs[i] = slots[results[i]];
        }
    }

    public double[] Evaluate(params ReadOnlySpan<double> inputs)
    {
        var outputs = new double[results.Length];
        Evaluate(inputs, outputs);
        return outputs;
    }

    /// <summary>The value of the only formula, without allocating.</summary>
    public double Value(params ReadOnlySpan<double> inputs)
    {
        double value = 0;
        Evaluate(inputs, new Span<double>(ref value));
        return value;
    }

    /// <summary>Bounds on the only formula, for inputs within bounds.</summary>
    public Interval Enclose(params ReadOnlySpan<Interval> inputs)
    {
        int size = inputCount + steps.Length;
        Span<Interval> slots = size <= LargestOnStack ? stackalloc Interval[size] : new Interval[size];
        inputs.CopyTo(slots);
        for (int i = 0; i < steps.Length; i++)
        {
            Step step = steps[i];
            slots[inputCount + i] = step.Op switch
            {
                Op.Constant => step.Value,
                Op.Lookup => Interval.LookUp(step.Table!, slots[step.A], slots[step.B], slots[step.C]),
                Op.Multiply when step.A == step.B => Interval.Square(slots[step.A]),
                _ => Interval.Apply(step.Op, slots[step.A], slots[step.B], slots[step.C]),
            };
        }

        return slots[results[0]];
    }

    private readonly record struct Step(Op Op, int A, int B, int C, double Value, Lookup? Table);
}
