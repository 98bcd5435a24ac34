namespace Longstep;

/// <summary>The factors of (I - h L₁)(I - h L₂)…, for the sets of lines of a <see cref="LineOperator"/>.</summary>
internal sealed unsafe class LineFactors
{
    private readonly LineOperator lines;
    private readonly Field[][] factors;
    private readonly Action<int, Worker> factor,
        solve;
    private readonly BlockField? steps;

    // Along an axis of a box, a constant operator has the same matrix on every line.
    private readonly bool areAlike;
    private double* values;
    private int pass;

    /// <param name="lines">The operator.</param>
    /// <param name="areWhole">Whether each set is all lines of a lattice along one direction.</param>
    /// <param name="steps">By element: a step to take in place of h, which makes this a preconditioner.</param>
    public LineFactors(LineOperator lines, bool areWhole = false, BlockField? steps = null)
    {
        (this.lines, this.steps) = (lines, steps);
        areAlike = areWhole && steps is null && lines is { IsConstant: true, Space.Metrics.HasUnitMass: true };
        factors = Array.ConvertAll(lines.Passes, bundles =>
            (Field[])
                [
                    .. bundles
                        .Take(areAlike ? 1 : bundles.Length)
                        .Select(bundle => Field.Vectors(lines.FactorVectors(bundle))),
                ]
        );
        factor = (bundle, worker) =>
            lines.Factor(
                lines.Passes[pass][bundle],
                values,
                Frozen,
                this.steps,
                pass == 0,
                factors[pass][bundle].Pointer,
                worker
            );
        solve = (bundle, worker) =>
            lines.Solve(lines.Passes[pass][bundle], factors[pass][areAlike ? 0 : bundle].Pointer, values, worker);
    }

    /// <summary>Its step is 0 before the first factorization.</summary>
    public Freeze Frozen { get; private set; }

    /// <summary>False if the factors were already those.</summary>
    public bool Factor(double* state, Freeze freeze)
    {
        if (lines.IsConstant && steps is null && Frozen == freeze with { Time = Frozen.Time })
        {
            return false;
        }

        (Frozen, lines.Boundaries.Time) = (freeze, freeze.Time);
        values = state;
        for (pass = 0; pass < factors.Length; pass++)
        {
            lines.Space.Team.ForEach(0, factors[pass].Length, factor);
        }

        return true;
    }

    public void Solve(double* field)
    {
        values = field;
        for (pass = 0; pass < factors.Length; pass++)
        {
            lines.Space.Team.ForEach(0, lines.Passes[pass].Length, solve);
        }

        lines.Space.RepeatInPadding(field);
    }
}
