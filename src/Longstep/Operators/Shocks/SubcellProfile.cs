using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// In a kernel: what a troubled element shows in a result. That is its polynomial if it stays within the range of the
/// subcells around each node. Otherwise it is a limited linear profile in each subcell, averaged over each node's
/// weight. So it makes no new extremes, keeps the signs, and on a box keeps the totals.
/// </summary>
internal sealed class SubcellProfile(KernelBuilder k, Law law, LawTraits traits, Cube cube, SubcellGrid grid)
{
    // Every corner of a subcell keeps this part of each positive quantity.
    private const double LeastPart = 0.1;

    // Relative to its size: so much of a new extreme does not count, since a variable at rest drifts by round-off.
    private const double Invisible = 1e-9;

    private readonly int size = law.Size,
        stride = cube.Nodes * law.Size;

    // By direction: the change from each mean to the high edge.
    private readonly Address rises = k.Scratch(cube.Dimensions * cube.Nodes * law.Size);

    // Of each subcell and its neighbours.
    private readonly Address lowest = k.Scratch(cube.Nodes * law.Size),
        highest = k.Scratch(cube.Nodes * law.Size);

    /// <summary>Turns the means of the subcells into the values at the nodes.</summary>
    /// <param name="values">The conserved variables.</param>
    /// <param name="beyond">Those of the subcell across a face, at the end of a line.</param>
    /// <param name="polynomial">The element's state.</param>
    /// <param name="blending">Its blending coefficient.</param>
    /// <param name="sizes">The largest magnitude of each variable.</param>
    public void Apply(
        Address values,
        Func<int, Position, Expr[]> beyond,
        Address polynomial,
        Expr blending,
        Address sizes
    )
    {
        k.Unrolls = false;
        var means = new NodeBlock(values, cube, size);
        k.Loop(0, stride, i => lowest[i] = highest[i] = values[i]);
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            FindSlopes(means, beyond, direction);
        }

        var limiter = new PositivityLimiter(k, law, traits, sizes);
        Expr isOutOfRange = k.Fold(0, cube.Nodes, [0], (cell, sofar) =>
        {
            BoundCorners(means[cell], cell, limiter);
            return [If(IsWithinRange(polynomial.Read(cell * size, size), means[cell], cell, sizes), sofar[0], 1)];
        })[0];
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            Average(values, direction);
        }

        k.Loop(0, stride, i => values[i] = Blending.Mix(isOutOfRange * blending, polynomial[i], values[i]));
    }

    private NodeBlock Block(Address field) => new(field, cube, size);

    // The monotonized central slope.
    private void FindSlopes(NodeBlock means, Func<int, Position, Expr[]> beyond, int direction) =>
        NodeBlock.ForLines(k, cube, direction, (line, start) =>
        {
            var u = NodeLine.Scratch(k, cube.Count + 2, size);
            NodeLine Along(Address field) => Block(field).Line(direction, start);
            u[0] = beyond(2 * direction, line);
            u[cube.Count + 1] = beyond(2 * direction + 1, line);
            k.Loop(0, cube.Count, cell => u[cell + 1] = means.Line(direction, start)[cell]);
            k.Loop(0, cube.Count, cell => k.Loop(0, size, c =>
                {
                    (Expr before, Expr own, Expr after) = (u[cell, c], u[cell + 1, c], u[cell + 2, c]);
                    Expr rise = Reconstruction.Monotone(0.25 * (after - before), own - before, after - own);
                    Along(rises + direction * stride)[cell, c] = rise;
                    Along(lowest)[cell, c] = Smaller(Along(lowest)[cell, c], Smaller(before, after));
                    Along(highest)[cell, c] = Larger(Along(highest)[cell, c], Larger(before, after));
                }));
        });

    // In a corner the slopes add up (Barth and Jespersen 1989).
    private void BoundCorners(Expr[] mean, Position cell, PositivityLimiter limiter)
    {
        int directions = cube.Dimensions;
        Expr[][] parts = [.. Enumerable.Range(0, directions).Select(d => Block(rises + d * stride)[cell])];
        (Expr[] low, Expr[] high) = (Block(lowest)[cell], Block(highest)[cell]);
        Expr Room(int c) => Smaller(high[c] - mean[c], mean[c] - low[c]);
        Expr[] kept = k.Pin(Build(size, c => Smaller(Ratio(Room(c), Sum(directions, d => Abs(parts[d][c]))), 1)));
        Expr Sign(Position corner, int d) => k.Table(1 << directions, i => (i >> d & 1) * 2 - 1)[corner];
        Expr[] Rise(Position corner) => Build(size, c => kept[c] * Sum(directions, d => Sign(corner, d) * parts[d][c]));
        Expr theta = limiter.Scaling(mean, 1 << directions, Rise, LeastPart);
        for (int d = 0; d < directions; d++)
        {
            Block(rises + d * stride)[cell] = Build(size, c => theta * kept[c] * parts[d][c]);
        }
    }

    private Expr IsWithinRange(Expr[] u, Expr[] mean, Position cell, Address sizes)
    {
        (Expr[] low, Expr[] high) = (Block(lowest)[cell], Block(highest)[cell]);
        return Build(size, c => Larger(low[c] - u[c], u[c] - high[c]) <= Invisible * sizes[c])
            .Concat(law.Positives(u).Zip(law.Positives(mean), (atNode, atMean) => atNode >= LeastPart * atMean))
            .Aggregate((a, b) => a & b);
    }

    // Along one direction: u ← A u + M rise, and the rises along the directions still to come ← A rise.
    private void Average(Address values, int direction) =>
        NodeBlock.ForLines(k, cube, direction, (_, start) => k.Loop(0, size, c =>
            {
                NodeLine Of(Address field) => new NodeBlock(field + c, cube, 1, size).Line(direction, start);
                var average = new MirrorMatrix(Overlaps(_ => 1), sign: 1);
                IEnumerable<int> later = Enumerable.Range(0, cube.Dimensions).Skip(direction + 1);
                foreach (NodeLine line in later.Select(other => Of(rises + other * stride)).Append(Of(values)))
                {
                    average.Apply(k, line, (node, mean) => line[node] = mean);
                }

                new MirrorMatrix(Overlaps(place => place), sign: -1).Apply(
                    k,
                    Of(rises + direction * stride),
                    (node, change) => Of(values)[node, 0] += change[0]
                );
            }));

    /// <summary>
    /// By node and subcell: the part of the node's weight that they have in common, times a function of its middle in
    /// the subcell.
    /// </summary>
    private double[][] Overlaps(Func<double, double> function)
    {
        ReferenceElement element = ReferenceElement.Of(cube.Count - 1);
        double Entry(int node, int cell)
        {
            double from = Math.Max(element.WeightEdges[node], grid.Edges[cell]);
            double to = Math.Min(element.WeightEdges[node + 1], grid.Edges[cell + 1]);
            double middle = (from + to - 2 * grid.Centers[cell]) / grid.Widths[cell];
            return Math.Max(to - from, 0) / element.Weights[node] * function(middle);
        }

        IEnumerable<int> all = Enumerable.Range(0, cube.Count);
        return [.. all.Select(node => all.Select(cell => Entry(node, cell)).ToArray())];
    }
}
