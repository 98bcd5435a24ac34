namespace Longstep;

/// <summary>
/// How large each variable has been so far, which makes errors, sensors and limits independent of units.
/// </summary>
internal sealed class Magnitudes
{
    // A variable that hardly varies is measured against this part of its size.
    private const double LeastSpread = 1e-2;

    // A variable that starts at 0 counts as this part of what it could become, so that no step follows the far tail of
    // a pulse.
    private const double Negligible = 1e-6;

    // The sensor measures it against this part of what it is likely to become, or its first traces would look like a
    // shock.
    private const double TypicalPart = 0.1;

    // A preview that widens a spread this many times is worth sensing again for.
    private const double MuchWider = 2;

    private readonly int variables;
    private readonly double[] lowest,
        highest,
        leastSpreads;
    private readonly int[] vanishing;
    private readonly bool[] isKnown;

    /// <summary>From the initial state, and what the boundaries bring in up to the end time.</summary>
    public Magnitudes(Discretization space, double[] sampleTimes, double endTime)
    {
        (variables, vanishing) = (space.Law.Size, space.Traits.PositiveVariables);
        (Sizes, Spreads, lowest, highest) = (
            new Field(variables),
            new Field(variables),
            new double[variables],
            new double[variables]
        );
        leastSpreads = new double[variables];
        Array.Fill(lowest, double.MaxValue);
        Array.Fill(highest, double.MinValue);
        Expr[] point = Expr.Symbols(variables + 1);
        var tape = new Tape(space.Law.Magnitudes(point[..variables], new Site(point[variables], 0)), point);
        var found = new double[variables];
        InitialState.Visit(space, sampleTimes, (u, _) =>
        {
            tape.Evaluate(u, found);
            for (int c = 0; c < variables && double.IsFinite(u[c]); c++)
            {
                Sizes[c] = found[c] > Sizes[c] ? found[c] : Sizes[c];
                Include(c, u[c], u[c]);
            }
        });
        isKnown = Array.ConvertAll(Sizes.Span.ToArray(), size => size > 0);
        if (isKnown.Contains(false) && space.IsForced)
        {
            var forced = new ForcedSizes(space, sampleTimes, endTime, Sizes.Span.ToArray());
            double[] WithCoupling(double[] sizes) =>
                [.. sizes.Zip(tape.Evaluate([.. sizes, space.Layout.Mesh.Left]), double.MaxNumber)];
            (double[] peak, double[] typical) = (WithCoupling(forced.Peak), WithCoupling(forced.Typical));
            for (int c = 0; c < variables; c++)
            {
                if (Sizes[c] == 0)
                {
                    (Sizes[c], leastSpreads[c]) = (Negligible * peak[c], TypicalPart * typical[c]);
                }
            }

            EndPreview();
        }

        InitialSizes = Sizes.Span.ToArray();
    }

    public int MemoryLength => 3 * variables;

    /// <summary><see cref="Sizes"/> at the start, also in a resumed run.</summary>
    public double[] InitialSizes { get; }

    /// <summary>By variable: its largest magnitude, which is not 0 merely because the fluid is at rest.</summary>
    public Field Sizes { get; }

    /// <summary>By variable: the width of its range.</summary>
    public Field Spreads { get; }

    /// <summary>
    /// The widest range of any variable, relative to its size. It is 1 if some variable starts without a size.
    /// </summary>
    public double Variation
    {
        get
        {
            double widest = 0;
            for (int c = 0; c < variables; c++)
            {
                widest = Math.Max(widest, isKnown[c] ? (highest[c] - lowest[c]) / Sizes[c] : 1);
            }

            return widest;
        }
    }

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

            return RoundOff.OfValue * size;
        }
    }

    /// <summary>What a resumed run needs. The order is part of the checkpoint format.</summary>
    public double[] Memory
    {
        get => [.. Sizes.Span, .. lowest, .. highest];
        set
        {
            for (int c = 0; c < variables; c++)
            {
                (Sizes[c], lowest[c], highest[c]) = (value[c], value[variables + c], value[2 * variables + c]);
                Include(c, value[variables + c], value[2 * variables + c]);
            }
        }
    }

    public (double Low, double High) Range(int variable) => (lowest[variable], highest[variable]);

    /// <summary>Undoes <see cref="Preview"/>.</summary>
    public void EndPreview()
    {
        for (int c = 0; c < variables; c++)
        {
            Preview(c, lowest[c], highest[c]);
        }
    }

    /// <summary>How far a range goes beyond that so far, relative to the spread.</summary>
    public double Excess(int variable, double low, double high) =>
        Math.Max(lowest[variable] - low, high - highest[variable]) / Spreads[variable];

    /// <summary>Takes a range into the spread for now, without keeping it. True if that widens it much.</summary>
    public bool Preview(int variable, double low, double high)
    {
        double before = Spreads[variable],
            size = Math.Max(Sizes[variable], Math.Max(-low, high));
        Spreads[variable] = Math.Max(
            Math.Max(highest[variable], high) - Math.Min(lowest[variable], low),
            Math.Max(LeastSpread * size, leastSpreads[variable])
        );
        return Spreads[variable] > MuchWider * before;
    }

    public void Include(int variable, double low, double high)
    {
        (lowest[variable], highest[variable]) = (Math.Min(lowest[variable], low), Math.Max(highest[variable], high));
        Sizes[variable] = Math.Max(Sizes[variable], Math.Max(-low, high));
        Preview(variable, low, high);
    }
}
