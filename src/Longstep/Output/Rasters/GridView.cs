namespace Longstep;

/// <summary>
/// The part of a grid that pictures show, and how fine the grid is there. It is the whole domain, unless most elements
/// crowd in a small part of it, as around a body in a far field.
/// </summary>
internal sealed class GridView
{
    public const double PixelsPerNode = 1.5;

    // The near field holds this share of the elements, the smallest ones, and a margin in parts of its longest side.
    private const double NearShare = 0.5,
        Margin = 0.15;

    // It is shown alone if it is no more than this part of the domain, as a mean over the axes.
    private const double LargestNearField = 0.5;

    // Pixels resolve all but this share of the elements.
    private const double FinestShare = 0.25;
    private const int LeastPixels = 16;

    private readonly ProcessGroup processes;
    private readonly double[] boxes,
        window,
        spacings;

    /// <param name="grid">A grid, or this process's part of one.</param>
    /// <param name="sharers">Those that have its parts. They all take part in this, and get the same view.</param>
    public GridView(Grid grid, ProcessGroup? sharers = null)
    {
        (Grid, processes) = (grid, sharers ?? ProcessGroup.Alone);
        boxes = new double[grid.Elements * BoxLength];

        // Few elements may each be bent a lot.
        double[] places =
            grid.Shape.Whole.Elements < 1000 ? [-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1] : [-1, 0, 1];
        places = grid.Shape.Axes is null ? places : [-1, 1];
        Parallel.For(0, grid.Elements, element =>
            BoxTree.Enclose(grid.Place(element, places), 0, boxes.AsSpan(element * BoxLength, BoxLength))
        );

        int[] all = [.. Enumerable.Range(0, grid.Elements)];
        double[] domain = Around(all),
            near = NearField(all, domain);
        double part = Axes.Aggregate(1.0, (product, axis) => product * Extent(near, axis) / Extent(domain, axis));
        IsNearField = part <= Math.Pow(LargestNearField, grid.Dimensions);
        window = IsNearField ? near : domain;
        spacings =
        [
            .. Axes.Select(axis =>
                Quantile(Array.ConvertAll(all, element => Extent(Box(element), axis)), FinestShare) / (grid.Degree + 1)
            ),
        ];
    }

    public Grid Grid { get; }

    /// <summary>Whether a far field is left out.</summary>
    public bool IsNearField { get; }

    /// <summary>The axes to look along: z, and in three dimensions y and x too.</summary>
    public IReadOnlyList<int> Normals => Grid.Dimensions == 2 ? [2] : [2, 1, 0];

    private int BoxLength => 2 * Grid.Dimensions;

    private IEnumerable<int> Axes => Enumerable.Range(0, Grid.Dimensions);

    /// <summary>
    /// About the low and the high end of an element along each axis. A curved one may bulge past them.
    /// </summary>
    public ReadOnlySpan<double> Box(int element) => boxes.AsSpan(element * BoxLength, BoxLength);

    /// <summary>An axis of the view, with the pixels that resolve the grid along it.</summary>
    public PaneSide Side(int axis)
    {
        double pixels = Math.Clamp(PixelsPerNode * Extent(window, axis) / spacings[axis], LeastPixels, 1 << 15);
        return new(axis, window[2 * axis], window[2 * axis + 1], (int)Math.Round(pixels));
    }

    /// <summary>
    /// The middle slice across an axis, so many times as fine as <see cref="Side"/>, within about so many pixels.
    /// </summary>
    public Pane Slice(int normal, int mostPixels, double fineness = 1)
    {
        (PaneSide across, PaneSide up) = (Side(normal == 0 ? 1 : 0), Side(normal == 2 ? 1 : 2));
        double depth = Grid.Dimensions == 2 ? 0 : Side(normal).At(0.5);
        double scale = Math.Min(fineness, Math.Sqrt((double)mostPixels / across.Pixels / up.Pixels));
        int Scaled(PaneSide side) =>
            Math.Clamp(
                (int)Math.Round(scale * side.Pixels),
                LeastPixels,
                Math.Max(LeastPixels, mostPixels / LeastPixels)
            );
        return new Pane(across, up, depth).Resized(Scaled(across), Scaled(up));
    }

    private static double Extent(ReadOnlySpan<double> box, int axis) => box[2 * axis + 1] - box[2 * axis];

    private double Quantile(double[] values, double share)
    {
        double[] count = [values.Length];
        processes.Sum(count);
        return Ranking.Select(processes, values, (int)(share * count[0]));
    }

    private double[] NearField(int[] all, double[] domain)
    {
        double[] sizes = Array.ConvertAll(all, element => Axes.Sum(axis => Extent(Box(element), axis)));

        // Elements of nearly one size go together, so that rounding does not choose among them.
        double largest = 1.01 * Quantile(sizes, NearShare);
        double[] near = Around(WithoutStrays(Array.FindAll(all, element => sizes[element] <= largest), domain));
        double margin = Margin * Axes.Max(axis => Extent(near, axis));
        return
        [
            .. near.Select(
                (end, i) => i % 2 == 0 ? Math.Max(end - margin, domain[i]) : Math.Min(end + margin, domain[i])
            ),
        ];
    }

    // A far field may have a few small elements too.
    private int[] WithoutStrays(int[] elements, double[] domain)
    {
        const double CrowdShare = 0.8,
            StrayFactor = 3;
        double Middle(int element, int axis) =>
            Box(element)[2 * axis] - domain[2 * axis] + Extent(Box(element), axis) / 2;
        double[] center =
        [
            .. Axes.Select(axis => Quantile(Array.ConvertAll(elements, element => Middle(element, axis)), 0.5)),
        ];
        double[] distances = Array.ConvertAll(elements, element =>
            Axes.Max(axis => Math.Abs(Middle(element, axis) - center[axis]))
        );
        double reach = StrayFactor * Quantile(distances, CrowdShare);
        return [.. elements.Where((_, i) => distances[i] <= reach)];
    }

    private double[] Around(int[] elements)
    {
        static int Outward(int end) => end % 2 == 0 ? -1 : 1;
        double[] reaches =
        [
            .. Enumerable
                .Range(0, BoxLength)
                .Select(end =>
                    elements.Select(element => Outward(end) * Box(element)[end]).Append(double.MinValue).Max()
                ),
        ];
        processes.Max(reaches);
        return [.. reaches.Select((reach, end) => Outward(end) * reach)];
    }
}
