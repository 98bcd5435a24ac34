using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// In a kernel: what a troubled element shows in a result. That is a limited linear profile in each subcell, averaged
/// over each node's weight. It makes no new extremes, keeps the signs, and on a box keeps the totals.
/// </summary>
internal sealed class SubcellProfile(KernelBuilder k, Cube cube, ReferenceElement element, SubcellGrid grid, int size)
{
    // Every corner of a subcell keeps this part of each positive quantity.
    private const double LeastPart = 0.1;

    private readonly int stride = cube.Nodes * size;

    // By direction: the change from each mean to the high edge. Then the most that it may be in any corner.
    private readonly Address rises = k.Scratch((cube.Dimensions + 1) * cube.Nodes * size);

    /// <summary>Turns the means of the subcells into the values at the nodes.</summary>
    /// <param name="values">The conserved variables.</param>
    /// <param name="beyond">Those of the subcell across a face, at the end of a line.</param>
    /// <param name="limiter">The limiter.</param>
    public void Apply(Address values, Func<int, Position, Expr[]> beyond, PositivityLimiter limiter)
    {
        k.Unrolls = false;
        k.Loop(0, stride, i => rises[i + cube.Dimensions * stride] = 0);
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            FindSlopes(new NodeBlock(values, cube, size), beyond, direction);
        }

        BoundCorners(new NodeBlock(values, cube, size), limiter);
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            Average(values, direction);
        }
    }

    private NodeBlock Rises(int direction) => new(rises + direction * stride, cube, size);

    // The monotonized central slope.
    private void FindSlopes(NodeBlock means, Func<int, Position, Expr[]> beyond, int direction) =>
        NodeBlock.ForLines(k, cube, direction, (line, start) =>
        {
            var extended = NodeLine.Scratch(k, cube.Count + 2, size);
            NodeLine rise = Rises(direction).Line(direction, start);
            NodeLine room = Rises(cube.Dimensions).Line(direction, start);
            extended[0] = beyond(2 * direction, line);
            extended[cube.Count + 1] = beyond(2 * direction + 1, line);
            k.Loop(0, cube.Count, cell => extended[cell + 1] = means.Line(direction, start)[cell]);
            k.Loop(0, cube.Count, cell => k.Loop(0, size, c =>
                {
                    Expr behind = extended[cell + 1, c] - extended[cell, c];
                    Expr ahead = extended[cell + 2, c] - extended[cell + 1, c];
                    rise[cell, c] = Reconstruction.Monotone(0.25 * (behind + ahead), behind, ahead);
                    room[cell, c] = Larger(room[cell, c], Abs(Reconstruction.Monotone(behind, behind, ahead)));
                }));
        });

    // In a corner the slopes add up (Barth and Jespersen 1989).
    private void BoundCorners(NodeBlock means, PositivityLimiter limiter) => k.Loop(0, cube.Nodes, cell =>
        {
            int directions = cube.Dimensions;
            Expr[][] parts = [.. Enumerable.Range(0, directions).Select(direction => Rises(direction)[cell])];
            Expr[] room = Rises(directions)[cell];
            Expr[] kept = k.Pin(Build(size, c => Smaller(Ratio(room[c], Sum(directions, d => Abs(parts[d][c]))), 1)));
            Expr Sign(Position corner, int d) => k.Table(1 << directions, i => (i >> d & 1) * 2 - 1)[corner];
            Expr[] Rise(Position corner) => Build(size, c => kept[c] * Sum(directions, d => Sign(corner, d) * parts[d][c]));
            Expr theta = limiter.Scaling(means[cell], 1 << directions, Rise, LeastPart);
            for (int direction = 0; direction < directions; direction++)
            {
                Rises(direction)[cell] = Build(size, c => theta * kept[c] * parts[direction][c]);
            }
        });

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
