namespace Longstep;

/// <summary>
/// How large each quantity has been so far, which makes errors, sensors and limits independent of units.
/// </summary>
internal sealed class GridRanges
{
    // A quantity that hardly varies is measured against this part of its size.
    private const double LeastSpread = 1e-2;

    // A preview that widens a spread this many times is worth sensing again for.
    private const double MuchWider = 2;

    private readonly Law law;
    private readonly int size;

    // Of each conserved variable and then each sensed quantity: the highest value, and minus the lowest.
    private readonly double[] extremes,
        previewed;

    public GridRanges(Law law)
    {
        (this.law, size) = (law, law.Size);
        Expr[] u = Expr.Symbols(size),
            positives = law.Positives(u);
        SensedCount = Sensed(u).Length;
        int others = law.Fluid is null ? size : 0;
        SensedPositives = Array.ConvertAll(positives, positive =>
            law.Fluid is null && Array.IndexOf(u, positive) is >= 0 and var c ? c : others++
        );
        (Sizes, Spreads) = (new Field(size), new Field(size));
        extremes = [.. Enumerable.Repeat(double.MinValue, Count)];
        previewed = new double[Count];
    }

    public int SensedCount { get; }

    /// <summary>Where each of <see cref="Law.Positives"/> is among the sensed quantities.</summary>
    public int[] SensedPositives { get; }

    /// <summary>The length of <see cref="Extremes"/>.</summary>
    public int Count => 2 * (size + SensedCount);

    /// <summary>
    /// By conserved variable: its largest magnitude, which is not 0 merely because the fluid is at rest.
    /// </summary>
    public Field Sizes { get; }

    /// <summary>By conserved variable: the width of its range.</summary>
    public Field Spreads { get; }

    /// <summary>What a resumed run needs.</summary>
    public double[] Memory
    {
        get => [.. Sizes.Span, .. extremes];
        set
        {
            value.AsSpan(0, size).CopyTo(Sizes.Span);
            value.AsSpan(size, Count).CopyTo(extremes);
            Preview(extremes);
        }
    }

    public Expr[] Sensed(Expr[] u) => law.Fluid is null ? [.. u, .. law.Positives(u).Except(u)] : law.Positives(u);

    /// <summary>The formulas whose maxima are the ranges.</summary>
    public Expr[] Extremes(Expr[] u) => [.. u.Concat(Sensed(u)).SelectMany(value => new[] { value, -value })];

    /// <summary>Takes in what the other processes have included.</summary>
    public void Unite(ProcessGroup processes)
    {
        double[] memory = Memory;
        processes.Max(memory);
        Memory = memory;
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
        for (int i = 0; i < Count; i++)
        {
            extremes[i] = found[i] > extremes[i] ? found[i] : extremes[i];
        }

        for (int c = 0; c < size; c++)
        {
            // The components of a vector have one size.
            for (int other = 0; other < size; other++)
            {
                if (other == c || (law.IsMotion(c) && law.IsMotion(other)))
                {
                    Sizes[c] = Math.Max(Sizes[c], Math.Max(extremes[2 * other], extremes[2 * other + 1]));
                }
            }
        }

        Preview(extremes);
    }

    /// <summary>
    /// Takes some extremes into the spreads for now, without keeping them. True if that widens one much.
    /// </summary>
    public bool Preview(ReadOnlySpan<double> found)
    {
        for (int i = 0; i < Count; i++)
        {
            previewed[i] = i < found.Length && found[i] > extremes[i] ? found[i] : extremes[i];
        }

        // Vortices change the density by the square of their Mach number, and a wave by that number itself. What is far
        // below a wave of the flow's own velocities is no shock.
        double part = LeastSpread;
        for (int c = 0; c < size; c++)
        {
            if (law.IsMotion(c) && Sizes[c] > 0)
            {
                part = Math.Clamp((previewed[2 * c] + previewed[2 * c + 1]) / Sizes[c], part, 1);
            }
        }

        bool isWider = false;
        for (int item = 0; item < size; item++)
        {
            (double high, double minusLow) = (previewed[2 * item], previewed[2 * item + 1]);
            double spread = Math.Max(high + minusLow, part * Math.Max(Math.Max(high, minusLow), Sizes[item]));
            isWider |= spread > MuchWider * Spreads[item];
            Spreads[item] = spread;
        }

        return isWider;
    }
}
