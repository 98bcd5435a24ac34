namespace Longstep;

/// <summary>How large each variable has been so far, which makes errors, sensors and limits independent of units.</summary>
internal sealed class Magnitudes
{
    // A variable that hardly varies is measured against this share of its size.
    private const double LeastSpread = 1e-2;

    // A variable that starts at 0 counts as this part of what it could become, so that no step follows the far tail of a pulse.
    private const double Negligible = 1e-6;

    private readonly int d;
    private readonly double[] lowest, highest;
    private readonly int[] vanishing;

    /// <summary>From the initial state, and what the boundaries bring in up to the end time.</summary>
    public Magnitudes(Discretization space, double[] sampleTimes, double endTime)
    {
        (d, vanishing) = (space.Law.Size, space.Traits.PositiveVariables);
        (Sizes, Spreads, lowest, highest) = (new Field(d), new Field(d), new double[d], new double[d]);
        Array.Fill(lowest, double.MaxValue);
        Array.Fill(highest, double.MinValue);
        Expr[] point = Expr.Symbols(d + 1);
        var tape = new Tape(space.Law.Magnitudes(point[..d], point[d]), point);
        var found = new double[d];
        InitialState.Visit(space, sampleTimes, (u, _) =>
        {
            tape.Evaluate(u, found);
            for (int c = 0; c < d && double.IsFinite(u[c]); c++)
            {
                Sizes[c] = found[c] > Sizes[c] ? found[c] : Sizes[c];
                Include(c, u[c], u[c]);
            }
        });
        if (Sizes.Span.Contains(0) && space.IsForced)
        {
            double[] forced = [.. ForcedSizes.Estimate(space, sampleTimes, endTime).Select(size => Negligible * size)];
            tape.Evaluate([.. forced, space.Layout.Mesh.Left], found);
            for (int c = 0; c < d; c++)
            {
                Sizes[c] = Sizes[c] == 0 ? double.MaxNumber(forced[c], found[c]) : Sizes[c];
            }
        }

        InitialSizes = Sizes.Span.ToArray();
    }

    public int MemoryLength => 3 * d;

    /// <summary><see cref="Sizes"/> at the start, also in a resumed run.</summary>
    public double[] InitialSizes { get; }

    /// <summary>By variable: its largest magnitude, which is not 0 merely because the fluid is at rest.</summary>
    public Field Sizes { get; }

    /// <summary>By variable: the width of its range.</summary>
    public Field Spreads { get; }

    /// <summary>A positive quantity that may vanish counts as 0 within this.</summary>
    public double Rounding
    {
        get
        {
            double size = 0;
            foreach (int c in vanishing)
            {
                size = Math.Max(size, Sizes[c]);
            }

            return 1e-15 * size;
        }
    }

    /// <summary>What a resumed run needs. The order is part of the checkpoint format.</summary>
    public double[] Memory
    {
        get => [.. Sizes.Span, .. lowest, .. highest];
        set
        {
            for (int c = 0; c < d; c++)
            {
                (Sizes[c], lowest[c], highest[c]) = (value[c], value[d + c], value[2 * d + c]);
                Include(c, value[d + c], value[2 * d + c]);
            }
        }
    }

    public (double Low, double High) Range(int variable) => (lowest[variable], highest[variable]);

    /// <summary>Undoes <see cref="Preview"/>.</summary>
    public void EndPreview()
    {
        for (int c = 0; c < d; c++)
        {
            Preview(c, lowest[c], highest[c]);
        }
    }

    /// <summary>How far a range goes beyond that so far, relative to the spread.</summary>
    public double Excess(int variable, double low, double high) => Math.Max(lowest[variable] - low, high - highest[variable]) / Spreads[variable];

    /// <summary>Takes a range into the spread for now, without keeping it. True if that widens it much.</summary>
    public bool Preview(int variable, double low, double high)
    {
        double before = Spreads[variable], size = Math.Max(Sizes[variable], Math.Max(-low, high));
        Spreads[variable] = Math.Max(Math.Max(highest[variable], high) - Math.Min(lowest[variable], low), LeastSpread * size);
        return Spreads[variable] > 2 * before;
    }

    public void Include(int variable, double low, double high)
    {
        (lowest[variable], highest[variable]) = (Math.Min(lowest[variable], low), Math.Max(highest[variable], high));
        Sizes[variable] = Math.Max(Sizes[variable], Math.Max(-low, high));
        Preview(variable, low, high);
    }
}
