namespace Longstep;

/// <summary>A point in an element, at a place from -1 to 1 along each direction.</summary>
/// <param name="Element">The element.</param>
/// <param name="Local">The place.</param>
/// <param name="Miss">
/// Of several elements, the first with the least of this has the point. It is at most 0 inside.
/// </param>
internal sealed record Location(int Element, double[] Local, double Miss);

/// <summary>Finds points in the polynomial elements of a grid. Safe to use from several threads.</summary>
internal sealed class PointSearch
{
    // A point is inside if it is missed by no more than this part of its coordinates and the element's size.
    private const double Rounding = 4e-15;

    // A point on the true boundary may miss the polynomial one. It may do so by a part of the element's size, for
    // typed digits, and by a part of its bulge. Degree 1 shows no bulge, so it is given that of an arc of 15 degrees.
    private const double SlackOfSize = 1e-6,
        SlackOfBulge = 0.1,
        SlackOfStraightSize = 0.033;

    private readonly Grid grid;
    private readonly BoxTree tree;
    private readonly double[] slacks,
        sizes;

    // Only of the elements that were searched. Two threads may both make one, to no harm.
    private readonly Patch?[] patches;

    public PointSearch(Grid grid)
    {
        this.grid = grid;
        patches = new Patch[grid.Elements];
        (slacks, sizes) = (new double[grid.Elements], new double[grid.Elements]);
        int width = 2 * grid.Dimensions;
        var boxes = new double[grid.Elements * width];
        for (int element = 0; element < grid.Elements; element++)
        {
            var patch = new Patch(grid.Cube, grid.Nodes(element));
            (double size, double bulge) = (sizes[element] = patch.Diameter, patch.Bulge);
            slacks[element] = grid.Degree == 1 ? SlackOfStraightSize * size : SlackOfSize * size + SlackOfBulge * bulge;

            // Between its nodes, the polynomial strays from their box by less than its bulge.
            BoxTree.Enclose(patch.Nodes, bulge + slacks[element], boxes.AsSpan(element * width, width));
        }

        tree = new BoxTree(grid.Dimensions, boxes);
    }

    public Location? Locate(ReadOnlySpan<double> point)
    {
        List<int> candidates = tree.Find(point);
        candidates.Sort();
        Location? nearest = null;

        // Newton's method starts at the nearest node. A strongly bent element may need a start in another part.
        var starts = new Cube(2, grid.Dimensions);
        for (int start = -1; start < starts.Nodes; start++)
        {
            foreach (int element in candidates)
            {
                Patch patch = patches[element] ??= new Patch(grid.Cube, grid.Nodes(element));
                double[] local = start < 0 ? patch.Start(point) : Middle(starts, start);
                double distance = patch.Approach(point, local);
                if (distance <= Rounding * (Frame.Length(point) + sizes[element]))
                {
                    return new(element, local, start - starts.Nodes);
                }

                if (distance <= slacks[element] && !(distance >= nearest?.Miss))
                {
                    nearest = new(element, local, distance);
                }
            }
        }

        return nearest;
    }

    private static double[] Middle(Cube parts, int part) =>
        [.. Enumerable.Range(0, parts.Dimensions).Select(direction => parts.IndexAlong(direction, part) - 0.5)];
}
