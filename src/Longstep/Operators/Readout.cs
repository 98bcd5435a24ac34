namespace Longstep;

/// <summary>A state as a result shows it: in <see cref="Law.Variables"/>, with troubled cells limited.</summary>
/// <param name="Values">By variable and node.</param>
/// <param name="Shares">By element: its blending coefficient.</param>
/// <param name="Viscosity">By node: the artificial viscosity, if any acts.</param>
internal sealed record ShownState(double[][] Values, double[] Shares, double[]? Viscosity = null);

/// <summary>A state at a time.</summary>
/// <param name="State">The conserved variables.</param>
/// <param name="Time">The time.</param>
/// <param name="IsAsGiven">Whether the nodes still hold the user's own values, which are shown as they are.</param>
internal readonly record struct Moment(Field State, double Time, bool IsAsGiven = false);

/// <summary>
/// Reads numbers off the state of a run. All processes ask together, and each gets its own part. Nodes and elements are
/// numbered as in <see cref="GridPart.Own"/>.
/// </summary>
/// <remarks>A field holds its blocks as [node][variable][lane]. An element's place is block × lanes + lane.</remarks>
internal abstract class Readout(GridPart part, int size)
{
    private readonly int nodes = part.Whole.Cube.Nodes;

    /// <summary>Takes a block's values of <see cref="Law.Variables"/>. Several threads may call it.</summary>
    protected delegate void BlockReader(int block, ReadOnlySpan<double> shown);

    protected int BlockLength => nodes * size * Lanes.Count;

    public virtual ShownState Show(Moment now)
    {
        double[][] values = [.. Enumerable.Range(0, size).Select(_ => new double[part.Own.NodeCount])];
        var shares = new double[part.Elements.Length];
        ReadBlocks(
            now,
            _ => true,
            (block, shown) =>
            {
                for (int lane = 0; lane < Lanes.Count; lane++)
                {
                    if (ElementAt(block * Lanes.Count + lane) is { } element)
                    {
                        shares[element] = ShareOf(element);
                        for (int c = 0; c < size; c++)
                        {
                            Gather(shown[(c * Lanes.Count + lane)..], values[c].AsSpan(element * nodes, nodes));
                        }
                    }
                }
            }
        );
        return new(values, shares);
    }

    /// <summary>Writes the same values to a field that has the layout of a state.</summary>
    public void Show(Moment now, Field result) =>
        ReadBlocks(now, _ => true, (block, shown) => shown.CopyTo(result.Span[(block * BlockLength)..]));

    /// <summary>By variable and point, for points that <see cref="GridPoint.InPart"/> gave.</summary>
    public Tally Sample(Moment now, GridPoint?[] points)
    {
        var results = new Tally(size * points.Length);
        ILookup<int, int> byBlock = Enumerable
            .Range(0, points.Length)
            .Where(i => points[i] is not null)
            .ToLookup(i => PlaceOf(points[i]!.Element) / Lanes.Count);
        ReadBlocks(now, byBlock.Contains, (block, shown) =>
        {
            foreach (int i in byBlock[block])
            {
                GridPoint point = points[i]!;
                for (int c = 0; c < size; c++)
                {
                    ReadOnlySpan<double> own = shown[(c * Lanes.Count + PlaceOf(point.Element) % Lanes.Count)..];
                    results.Set(
                        c * points.Length + i,
                        point.Interpolate(own, IsRough(point.Element), size * Lanes.Count)
                    );
                }
            }
        });
        return results;
    }

    /// <summary>The integrals of the conserved variables.</summary>
    public abstract Tally Totals(Moment now);

    /// <summary>Those of <see cref="Problem.Integrals"/>.</summary>
    public abstract Tally Integrals(Moment now);

    /// <summary>The fluxes on an open boundary, which is given by its place in <see cref="Grid.Boundaries"/>.</summary>
    public abstract SurfacePoint[] Surface(Moment now, int boundary);

    /// <summary>The conserved variables at a node.</summary>
    public void ReadNode(Field state, int element, int node, Span<double> u)
    {
        for (int c = 0; c < size; c++)
        {
            u[c] = state[First(element, c) + node * size * Lanes.Count];
        }
    }

    /// <summary>One variable of a field that has the layout of a state, node by node.</summary>
    public double[] Read(Field field, int variable)
    {
        var values = new double[part.Own.NodeCount];
        for (int element = 0; element < part.Elements.Length; element++)
        {
            Gather(field.Span[First(element, variable)..], values.AsSpan(element * nodes, nodes));
        }

        return values;
    }

    public virtual void Write(Field field, int variable, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            field[First(i / nodes, variable) + i % nodes * size * Lanes.Count] = values[i];
        }
    }

    protected abstract int PlaceOf(int element);

    /// <summary>Null in the padding after the last element.</summary>
    protected abstract int? ElementAt(int place);

    /// <summary>Shows a state in those of its blocks that are wanted.</summary>
    protected abstract void ReadBlocks(Moment now, Func<int, bool> isWanted, BlockReader read);

    /// <summary>In the state that is being shown.</summary>
    protected abstract double ShareOf(int element);

    protected virtual bool IsRough(int element) => ShareOf(element) > 0;

    private int First(int element, int variable)
    {
        (int block, int lane) = Math.DivRem(PlaceOf(element), Lanes.Count);
        return block * BlockLength + variable * Lanes.Count + lane;
    }

    private void Gather(ReadOnlySpan<double> first, Span<double> atNodes)
    {
        for (int node = 0; node < nodes; node++)
        {
            atNodes[node] = first[node * size * Lanes.Count];
        }
    }
}
