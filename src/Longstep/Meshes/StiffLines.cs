namespace Longstep;

/// <summary>
/// An element of a chain, and the face through which the chain enters it. It leaves through the opposite one.
/// </summary>
internal readonly record struct ChainLink(int Element, int Entry)
{
    public int Direction => Entry / 2;

    public ChainLink Reversed => new(Element, Entry ^ 1);
}

/// <summary>
/// Finds the chains of thin elements that limit an explicit step, from the geometry alone. No element is in two.
/// </summary>
internal static class StiffLines
{
    // A chain starts in an element that is this many times thinner than it is long or wide. On a line, all are thin.
    private const double Thin = 3;

    // It goes on while its elements would shorten the step by this factor, against one that all thin directions leave.
    private const double Stiff = 1.25;

    /// <param name="grid">The grid.</param>
    /// <param name="isPeriodic">By boundary: whether it is joined to its partner.</param>
    public static ChainLink[][] Find(Grid grid, bool[] isPeriodic)
    {
        (GridShape shape, int dimensions) = (grid.Shape, grid.Dimensions);
        if (shape.Axes is { Count: > 1 } axes && !HasThin(axes))
        {
            return [];
        }

        var totals = new double[grid.Elements];
        List<(double Fineness, ChainLink Link)> seeds = [];
        double unavoidable = 0;
        for (int element = 0; element < totals.Length; element++)
        {
            double[] fineness = Fineness(grid, element);
            double most = fineness.Max();
            int direction = Array.IndexOf(fineness, most);
            totals[element] = fineness.Sum();
            double rest = totals[element] - most;
            unavoidable = Math.Max(unavoidable, rest);
            if (dimensions == 1 || most > Thin * rest / (dimensions - 1))
            {
                seeds.Add((most, new ChainLink(element, 2 * direction)));
            }
        }

        var isTaken = new bool[totals.Length];
        bool IsStiff(int element) => totals[element] > Stiff * unavoidable;

        // The first element that is not stiff still belongs to the chain, whose operator fades out in it.
        List<ChainLink> Follow(ChainLink link)
        {
            List<ChainLink> found = [];
            while (IsStiff(link.Element) && Next(shape, isPeriodic, link) is { } next && !isTaken[next.Element])
            {
                isTaken[next.Element] = true;
                found.Add(link = next);
            }

            return found;
        }

        List<ChainLink[]> chains = [];
        foreach ((_, ChainLink seed) in seeds.OrderByDescending(seed => (float)seed.Fineness))
        {
            if (!isTaken[seed.Element] && IsStiff(seed.Element))
            {
                isTaken[seed.Element] = true;
                (List<ChainLink> ahead, List<ChainLink> behind) = (Follow(seed), Follow(seed.Reversed));
                chains.Add([.. behind.Select(link => link.Reversed).Reverse(), seed, .. ahead]);
            }
        }

        return [.. chains];
    }

    /// <summary>The link after one, or null at a boundary.</summary>
    public static ChainLink? Next(GridShape shape, bool[] isPeriodic, ChainLink link)
    {
        FaceLink across = shape.Link(link.Element, link.Entry ^ 1);
        return across.Boundary < 0 || isPeriodic[across.Boundary] ? new ChainLink(across.Element, across.Face) : null;
    }

    /// <summary>By direction: 1 over the distance between an element's faces, at its middle.</summary>
    public static double[] Fineness(Grid grid, int element)
    {
        int dimensions = grid.Dimensions;
        var fineness = new double[dimensions];
        if (grid.Shape.Axes is not null)
        {
            for (int axis = 0; axis < dimensions; axis++)
            {
                fineness[axis] = 1 / grid.Shape.Width(axis, element);
            }

            return fineness;
        }

        (double[] x, Cube lattice) = (grid.Place(element, [-1, 0, 1]), new Cube(3, dimensions));
        var spans = new double[dimensions * dimensions];
        for (int i = 0; i < spans.Length; i++)
        {
            (int direction, int axis) = Math.DivRem(i, dimensions);
            double Middle(int side) =>
                x[lattice.FaceNode(2 * direction + side, lattice.FacePoints / 2) * dimensions + axis];
            spans[i] = Middle(1) - Middle(0);
        }

        for (int direction = 0; direction < dimensions; direction++)
        {
            var gradient = new double[dimensions];
            for (int axis = 0; axis < dimensions; axis++)
            {
                var unit = new double[dimensions];
                unit[axis] = 1;
                gradient[axis] = Frame.Part(spans, direction, unit);
            }

            fineness[direction] = Frame.Length(gradient);
        }

        return fineness;
    }

    /// <summary>Whether a straight box can have a seed, without a look at each element.</summary>
    private static bool HasThin(IReadOnlyList<Mesh> axes)
    {
        double[][] fineness =
        [
            .. axes.Select(mesh => Enumerable.Range(0, mesh.Elements).Select(i => 1 / mesh.Width(i)).ToArray()),
        ];
        double least = fineness.Sum(along => along.Min());
        return fineness.Any(along => along.Max() > Thin * (least - along.Min()) / (axes.Count - 1));
    }
}
