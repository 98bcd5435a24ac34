namespace Longstep;

/// <summary>How large each quantity has been so far, which makes errors, sensors and limits independent of units.</summary>
/// <remarks>
/// A list of extremes has the highest value and minus the lowest of each conserved variable.
/// So one maximum over the nodes, or over the processes, finds them all.
/// </remarks>
internal sealed class Ranges : IResumable
{
    // spread ≥ 0.01 size: a quantity that hardly varies is measured against its size.
    private const double LeastSpread = 1e-2;

    // A variable that starts at 0 has size ≥ 1e-6 of what it could become, so no step follows the far tail of a pulse;
    // and spread ≥ 0.1 of what it is likely to become, or its first traces would look like a shock.
    private const double PartOfPeak = 1e-6,
        PartOfTypical = 0.1;

    // A preview that widens a spread this many times is worth sensing again for.
    private const double MuchWider = 2;

    private readonly Law law;
    private readonly int size;
    private readonly int[] positiveVariables;
    private readonly double[] extremes,
        leastSpreads;
    private readonly bool[] startsWithSize;

    public Ranges(Law law, LawTraits traits)
    {
        this.law = law;
        size = law.Size;
        positiveVariables = traits.PositiveVariables;
        Sizes = new Field(size);
        Spreads = new Field(size);

        extremes = [.. Enumerable.Repeat(double.MinValue, Count)];
        leastSpreads = new double[size];
        startsWithSize = new bool[size];
    }

    /// <summary>The length of <see cref="Extremes"/>.</summary>
    public int Count => 2 * size;

    /// <summary>By conserved variable: its largest magnitude, which is not 0 merely because the fluid is at rest.</summary>
    public Field Sizes { get; }

    /// <summary><see cref="Sizes"/> at the start, also in a resumed run.</summary>
    public double[] InitialSizes { get; private set; } = [];

    /// <summary>By conserved variable: the width of its range.</summary>
    public Field Spreads { get; }

    /// <summary>The widest range of any variable, relative to its size. It is 1 if some variable starts without a size.</summary>
    public double Variation
    {
        get
        {
            double widest = 0;
            for (int c = 0; c < size; c++)
            {
                widest = Math.Max(widest, startsWithSize[c] ? (extremes[2 * c] + extremes[2 * c + 1]) / Sizes[c] : 1);
            }

            return widest;
        }
    }

    /// <summary>The largest size of a variable that must be positive, which sets the round-off in one that vanishes.</summary>
    public double PositiveSize
    {
        get
        {
            double largest = 0;
            foreach (int c in positiveVariables)
            {
                largest = Math.Max(largest, Sizes[c]);
            }

            return largest;
        }
    }

    /// <summary>A variable's range so far, and with some further extremes if they are given.</summary>
    public (double Low, double High) Range(int c, ReadOnlySpan<double> found = default) =>
        found.IsEmpty
            ? (-extremes[2 * c + 1], extremes[2 * c])
            : (
                -double.MaxNumber(extremes[2 * c + 1], found[2 * c + 1]),
                double.MaxNumber(extremes[2 * c], found[2 * c])
            );

    /// <summary>The formulas whose maxima are the extremes.</summary>
    public Expr[] Extremes(Expr[] u) => [.. u[..size].SelectMany(value => new[] { value, -value })];

    public void Keep(Section section)
    {
        section.Keep("sizes", Sizes.Span);
        section.Keep("extremes", extremes);
        if (section.IsRestoring)
        {
            Preview([]);
        }
    }

    /// <summary>Takes in what the other processes have included.</summary>
    public void Unite(ProcessGroup processes)
    {
        processes.Max(Sizes.Span);
        processes.Max(extremes);
        Preview([]);
    }

    /// <summary>
    /// Ends the survey of the initial state and of the boundaries' values. Where a variable is still 0, it asks what the
    /// forcing could make of it.
    /// </summary>
    public void Start(Func<ForcedSizes> forcing)
    {
        for (int c = 0; c < size; c++)
        {
            startsWithSize[c] = Sizes[c] > 0;
        }

        if (startsWithSize.Contains(false))
        {
            (double[] peak, double[] typical) = forcing().WithCoupling();
            foreach (int c in Enumerable.Range(0, size).Where(c => !startsWithSize[c]))
            {
                Sizes[c] = PartOfPeak * peak[c];
                leastSpreads[c] = PartOfTypical * typical[c];
            }

            Preview([]);
        }

        InitialSizes = Sizes.Span.ToArray();
    }

    public void IncludeSizes(ReadOnlySpan<double> magnitudes)
    {
        for (int c = 0; c < size; c++)
        {
            Sizes[c] = magnitudes[c] > Sizes[c] && double.IsFinite(magnitudes[c]) ? magnitudes[c] : Sizes[c];
        }
    }

    public void Include(ReadOnlySpan<double> found)
    {
        for (int i = 0; i < found.Length; i++)
        {
            extremes[i] = found[i] > extremes[i] ? found[i] : extremes[i];
        }

        // The components of a vector have one size.
        double motion = 0;
        for (int c = 0; c < size; c++)
        {
            Sizes[c] = Math.Max(Sizes[c], Math.Max(extremes[2 * c], extremes[2 * c + 1]));
            motion = law.IsMotion(c) ? Math.Max(motion, Sizes[c]) : motion;
        }

        for (int c = 0; c < size; c++)
        {
            Sizes[c] = law.IsMotion(c) ? motion : Sizes[c];
        }

        Preview([]);
    }

    /// <summary>Takes some extremes into the spreads for now, without keeping them. True if that widens one much.</summary>
    public bool Preview(ReadOnlySpan<double> found)
    {
        // Vortices change the density by M², and a wave by M. So spread ≥ M size: what is far below a wave of the
        // flow's own velocities is no shock.
        double mach = LeastSpread;
        for (int c = 0; c < size; c++)
        {
            (double low, double high) = Range(c, found);
            mach = law.IsMotion(c) && Sizes[c] > 0 ? Math.Clamp((high - low) / Sizes[c], mach, 1) : mach;
        }

        bool isWider = false;
        for (int c = 0; c < size; c++)
        {
            (double low, double high) = Range(c, found);
            double magnitude = Math.Max(Math.Max(high, -low), Sizes[c]);
            double spread = Math.Max(Math.Max(high - low, mach * magnitude), leastSpreads[c]);
            isWider |= spread > MuchWider * Spreads[c];
            Spreads[c] = spread;
        }

        return isWider;
    }
}
