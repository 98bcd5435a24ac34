namespace Longstep;

/// <summary>
/// Inverts I - h J for the Jacobian of the right-hand side as it is, with its quadrature and its shock capturing,
/// which the operator newton leaves out. J comes from differences, of many elements at once.
/// </summary>
internal sealed class SteadySolver : ISteadySolver
{
    // An element's rate follows its neighbours' traces, and where those are rough, the elements beyond them too.
    private const int Reach = 2,
        Period = 2 * Reach + 1;

    // Differences move a variable by this part of its size.
    private const double Nudge = 1e-7;

    private readonly DgSystem system;
    private readonly Layout layout;
    private readonly BandLu matrix;
    private readonly Field nudged,
        above,
        below;
    private readonly double[] ordered,
        sizes;

    // Elements that are so far apart that no rate follows two of them.
    private readonly int[][] groups;

    public SteadySolver(DgSystem system)
    {
        (this.system, layout, bool isPeriodic) = (system, system.Space.Layout, system.Space.IsPeriodic);
        (nudged, above, below) = (new Field(system.Length), new Field(system.Length), new Field(system.Length));
        (ordered, sizes) = (new double[layout.Elements * layout.Stride], new double[layout.Variables]);
        matrix = new BandLu(ordered.Length, BandElements(isPeriodic) * layout.Stride);
        int whole = isPeriodic ? layout.Elements - layout.Elements % Period : layout.Elements;
        groups =
        [
            .. Enumerable
                .Range(0, layout.Elements)
                .GroupBy(element => element < whole ? element % Period : Period + element)
                .Select(group => group.ToArray()),
        ];
    }

    /// <summary>What the matrix takes, for elements of so many unknowns.</summary>
    public static double NumbersPerElement(double unknowns, bool isPeriodic) =>
        unknowns * (3 * BandElements(isPeriodic) * unknowns + 1);

    public bool Solve(Field w, double h, Span<double> b)
    {
        Factor(w.Span, h);
        for (int i = 0; i < ordered.Length; i++)
        {
            (int element, int item) = Math.DivRem(i, layout.Stride);
            ordered[Row(element, item)] = b[Index(element, item)] / SizeOf(item);
        }

        matrix.Solve(ordered);
        for (int i = 0; i < ordered.Length; i++)
        {
            (int element, int item) = Math.DivRem(i, layout.Stride);
            b[Index(element, item)] = ordered[Row(element, item)] * SizeOf(item);
        }

        system.Counts.Solves++;
        return true;
    }

    private void Factor(ReadOnlySpan<double> w, double h)
    {
        for (int c = 0; c < sizes.Length; c++)
        {
            sizes[c] = system.Ranges.Sizes[c] > 0 ? system.Ranges.Sizes[c] : 1;
        }

        matrix.Clear();
        foreach (int[] group in groups)
        {
            for (int item = 0; item < layout.Stride; item++)
            {
                RateWith(w, group, item, Nudge, above);
                RateWith(w, group, item, -Nudge, below);
                foreach (int element in group)
                {
                    SetColumn(element, item, h);
                }
            }
        }

        matrix.Factor();
        system.Counts.Factorizations++;
    }

    private static int BandElements(bool isPeriodic) => (isPeriodic ? 2 : 1) * Reach + 1;

    private void RateWith(ReadOnlySpan<double> w, int[] group, int item, double nudge, Field rate)
    {
        w.CopyTo(nudged.Span);
        foreach (int element in group)
        {
            nudged[Index(element, item)] += nudge * SizeOf(item);
        }

        system.Evaluate(nudged, 0, rate);
    }

    private void SetColumn(int element, int item, double h)
    {
        int column = Row(element, item);
        for (int near = element - Reach; near <= element + Reach; near++)
        {
            int other = system.Space.IsPeriodic ? (near + Reach * layout.Elements) % layout.Elements : near;
            for (int i = 0; i < layout.Stride && other >= 0 && other < layout.Elements; i++)
            {
                (int row, int index) = (Row(other, i), Index(other, i));
                double slope = (above[index] - below[index]) / (2 * Nudge * SizeOf(i));
                matrix.Set(row, column, (row == column ? 1 : 0) - (double.IsFinite(slope) ? h * slope : 0));
            }
        }
    }

    private double SizeOf(int item) => sizes[item % sizes.Length];

    private int Index(int element, int item) => layout.Index(element, layout.Stride, item);

    // On a ring, the elements are taken from both ends in turn, which keeps the matrix a band.
    private int Row(int element, int item) =>
        layout.Stride * (system.Space.IsPeriodic ? Math.Min(2 * element, 2 * (layout.Elements - element) - 1) : element)
        + item;
}
