namespace Longstep;

/// <summary>
/// One process's part of some results. Any number of tallies can be completed in one reduction, to the same bits on any
/// number of processes.
/// </summary>
internal sealed class Tally
{
    private readonly double[] parts;
    private readonly bool isSums;

    /// <summary>Of sums to which every process adds.</summary>
    public Tally(IReadOnlyList<ExactSum> sums)
    {
        (parts, isSums) = (new double[sums.Count * ExactSum.Length], true);
        for (int i = 0; i < sums.Count; i++)
        {
            sums[i].CopyTo(parts.AsSpan(i * ExactSum.Length));
        }
    }

    /// <summary>Of values that each one process sets. The others keep -0, which changes no sum, not even 0.</summary>
    public Tally(int count) => Array.Fill(parts = new double[count], double.NegativeZero);

    /// <summary>The numbers that it adds to a reduction.</summary>
    public int Length => parts.Length;

    /// <summary>Of values that a process has found alone.</summary>
    public static Tally Of(double[] values)
    {
        var tally = new Tally(values.Length);
        values.CopyTo(tally.parts, 0);
        return tally;
    }

    public static ExactSum[] NewSums(int count) => [.. Enumerable.Range(0, count).Select(_ => new ExactSum())];

    public static double[][] Complete(ProcessGroup processes, IReadOnlyList<Tally> tallies)
    {
        var all = new double[tallies.Sum(tally => tally.Length)];
        for (int i = 0, at = 0; i < tallies.Count; at += tallies[i++].Length)
        {
            tallies[i].parts.CopyTo(all, at);
        }

        processes.Sum(all);
        var results = new double[tallies.Count][];
        for (int i = 0, at = 0; i < tallies.Count; at += tallies[i++].Length)
        {
            results[i] = tallies[i].Results(all.AsSpan(at, tallies[i].Length));
        }

        return results;
    }

    public void Set(int index, double value) => parts[index] = value;

    public double[] Complete(ProcessGroup processes) => Complete(processes, [this])[0];

    private double[] Results(ReadOnlySpan<double> totals)
    {
        if (!isSums)
        {
            return totals.ToArray();
        }

        var sums = new double[totals.Length / ExactSum.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = ExactSum.Round(totals[(i * ExactSum.Length)..]);
        }

        return sums;
    }
}
