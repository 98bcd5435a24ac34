namespace Longstep;

/// <summary>The points at which data are checked before a run: the nodes, a hair inside their elements.</summary>
internal static class Samples
{
    // Beyond this, elements are skipped evenly, so that a mesh too large to run is soon refused as such.
    private const int MostPoints = 1 << 21;

    // Of half an element.
    private const double Hair = 1e-9;

    public static IEnumerable<double[]> Of(Grid grid) =>
        Elements(grid.Elements, grid.NodeCount)
            .SelectMany(element => grid.Place(element, Inner(grid.Degree)).Chunk(grid.Dimensions));

    private static double[] Inner(int degree) =>
        Array.ConvertAll(ReferenceElement.Of(degree).Nodes, local => (1 - Hair) * local);

    // The golden ratio's multiples fall in line with no row of a box.
    private static IEnumerable<int> Elements(int count, long nodes) =>
        nodes <= MostPoints
            ? Enumerable.Range(0, count)
            : Enumerable
                .Range(0, (int)((long)count * MostPoints / nodes))
                .Select(i => (int)(i * (Math.Sqrt(5) - 1) / 2 % 1 * count));
}
