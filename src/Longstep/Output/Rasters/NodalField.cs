namespace Longstep;

/// <summary>A quantity at the nodes of a grid, which is worked out only in the elements that a picture shows.</summary>
/// <param name="grid">The grid.</param>
/// <param name="evaluate">Fills in an element's nodes, which start at 0. It is called from several threads.</param>
internal sealed class NodalField(Grid grid, Action<int, Span<double>> evaluate)
{
    private readonly double[] values = new double[grid.NodeCount];
    private readonly bool[] isKnown = new bool[grid.Elements];

    /// <summary>By node. Only the elements of this raster and of earlier ones are filled in.</summary>
    public double[] Under(GridRaster raster)
    {
        int nodes = grid.Cube.Nodes;
        int[] missing = Array.FindAll(raster.Shown, element => !isKnown[element]);
        Parallel.For(0, missing.Length, i =>
        {
            evaluate(missing[i], values.AsSpan(missing[i] * nodes, nodes));
            isKnown[missing[i]] = true;
        });
        return values;
    }
}
