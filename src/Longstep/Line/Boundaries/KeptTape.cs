namespace Longstep;

/// <summary>
/// Formulas that every stage asks for, though most are constant and the rest seldom change. They are evaluated only
/// when an input that they read has changed.
/// </summary>
internal sealed class KeptTape
{
    private readonly Tape tape;

    // The places of the inputs that the formulas read, and of the formulas that are not constant.
    private readonly int[] read,
        varying;
    private readonly double[] lastRead,
        computed,
        values;
    private bool hasValues;

    public KeptTape(Expr[] formulas, Expr[] symbols)
    {
        List<Expr> parts = Calculus.Order(formulas).FindAll(part => part.Op == Op.Symbol);
        read = [.. Enumerable.Range(0, symbols.Length).Where(i => parts.Contains(symbols[i]))];
        varying = [.. Enumerable.Range(0, formulas.Length).Where(i => !formulas[i].IsConstant)];
        tape = new Tape(
            Expr.Build(varying.Length, i => formulas[varying[i]]),
            Expr.Build(read.Length, i => symbols[read[i]])
        );
        (lastRead, computed, values) = (
            new double[read.Length],
            new double[varying.Length],
            new double[formulas.Length]
        );
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = formulas[i].IsConstant ? formulas[i].Value : 0;
        }
    }

    public void Evaluate(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        for (int i = 0; i < read.Length; i++)
        {
            // By bits, so that a resumed run has the same sign of 0.
            hasValues &= BitConverter.DoubleToInt64Bits(lastRead[i]) == BitConverter.DoubleToInt64Bits(inputs[read[i]]);
            lastRead[i] = inputs[read[i]];
        }

        if (!hasValues)
        {
            tape.Evaluate(lastRead, computed);
            for (int i = 0; i < varying.Length; i++)
            {
                values[varying[i]] = computed[i];
            }

            hasValues = true;
        }

        values.CopyTo(outputs);
    }
}
