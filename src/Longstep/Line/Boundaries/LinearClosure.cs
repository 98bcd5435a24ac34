namespace Longstep;

/// <summary>
/// A <see cref="DiffusiveClosure"/> linearized at a state. Diffusion sees the value R u + r outside, and the flux
/// P σ + B u + b, where σ is the one that the solution implies. Matrices are stored row by row.
/// </summary>
internal sealed class LinearClosure(int size)
{
    /// <summary>R, P, B, r and b in turn.</summary>
    public double[] Values { get; } = new double[Length(size)];

    /// <summary>R.</summary>
    public Span<double> Reflection => Values.AsSpan(0, size * size);

    /// <summary>P.</summary>
    public Span<double> Passed => Values.AsSpan(size * size, size * size);

    /// <summary>B.</summary>
    public Span<double> FluxSlope => Values.AsSpan(2 * size * size, size * size);

    /// <summary>r.</summary>
    public Span<double> OuterData => Values.AsSpan(3 * size * size, size);

    /// <summary>b.</summary>
    public Span<double> FluxData => Values.AsSpan(3 * size * size + size, size);

    public static int Length(int size) => 3 * size * size + 2 * size;

    /// <summary>The formulas of <see cref="Values"/> at the state <paramref name="inner"/>.</summary>
    public static Expr[] Formulas(DiffusiveClosure closure, Expr[] inner)
    {
        int size = inner.Length;
        Expr[] outer = Expr.Build(size, c =>
            ReferenceEquals(closure.Value[c], inner[c]) ? inner[c] : 2 * closure.Value[c] - inner[c]
        );
        Expr[] reflection = Calculus.FiniteJacobian(outer, inner);
        Expr[] fluxSlope = Calculus.FiniteJacobian(closure.Flux, inner);
        return
        [
            .. reflection,
            .. closure.Passed,
            .. fluxSlope,
            .. Offset(outer, reflection),
            .. Offset(closure.Flux, fluxSlope),
        ];

        Expr[] Offset(Expr[] formulas, Expr[] slopes)
        {
            if (!Calculus.DependsOn(slopes, inner) && !Calculus.JumpsWith(formulas, inner))
            {
                return Calculus.Substitute(formulas, inner, Blocks.Zeros(size));
            }

            Expr[] linear = Blocks.Apply(slopes, inner);
            return Expr.Build(size, c => formulas[c] - linear[c]);
        }
    }

    /// <summary>
    /// Freezes the coupling between the variables at a state, for a solver that takes them one by one.
    /// </summary>
    public void Decouple(ReadOnlySpan<double> state)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                if (row != column)
                {
                    int entry = row * size + column;
                    OuterData[row] += Reflection[entry] * state[column];
                    FluxData[row] += FluxSlope[entry] * state[column];
                    Reflection[entry] = Passed[entry] = FluxSlope[entry] = 0;
                }
            }
        }
    }

    /// <summary>Restates it for the difference from a state.</summary>
    public void MeasureFrom(ReadOnlySpan<double> origin)
    {
        for (int c = 0; c < size; c++)
        {
            OuterData[c] += Blocks.RowTimes(Reflection, c, origin) - origin[c];
            FluxData[c] += Blocks.RowTimes(FluxSlope, c, origin);
        }
    }

    /// <summary>Leaves only the part that is proportional to the state.</summary>
    public void DropData()
    {
        OuterData.Clear();
        FluxData.Clear();
    }
}
