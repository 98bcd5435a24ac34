using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// What a rough element shows in a result: a limited linear profile in each subcell, averaged over each node's weight.
/// That makes no new extremes, and on a box it keeps the totals.
/// </summary>
internal sealed unsafe class SubcellProfile
{
    private readonly GridSpace space;
    private readonly SubcellVariables variables;
    private readonly SubcellGrid grid;
    private readonly ThreadBuffer rises,
        rooms;
    private readonly TileMap average;
    private readonly Kernel<Arguments> prepare,
        bound;
    private readonly Kernel<Arguments>[] slopes,
        tilts;

    public SubcellProfile(GridSpace space, SubcellVariables variables, SubcellGrid grid)
    {
        (this.space, this.variables, this.grid) = (space, variables, grid);
        (rises, rooms) = (space.NewBuffer(space.Dimensions * space.Size), space.NewBuffer(space.Size));
        double[][] overlaps = Overlaps(_ => 1);
        average = new TileMap(space.Team, space.Cube, space.Size, overlaps);
        prepare = new(space.Team, "ProfileMeans", (k, arguments) => k.Loop(0, space.Cube.Nodes, cell =>
            {
                space.Nodes(k, arguments.Result)[cell] = variables.Limiting.State(
                    space.Nodes(k, arguments.Variables)[cell]
                );
                space.Nodes(k, arguments.Rooms)[cell] = Blocks.Zeros(space.Size);
            }));
        slopes = space.ByDirection<Arguments>("ProfileSlopes", RecordSlopes);
        bound = new(space.Team, "ProfileBounds", RecordBound);

        // The change of the means that has the same averages as the slopes, so that one map then serves all directions.
        Expr[] matrix = [.. overlaps.SelectMany(row => row).Select(entry => (Expr)entry)];
        double[][] moments = Overlaps(place => place);
        Expr[][] columns =
        [
            .. moments.Select((_, cell) => Blocks.Solve(matrix, Build(moments.Length, node => moments[node][cell]))),
        ];
        var tilt = new MirrorMatrix(
            [.. moments.Select((_, row) => Array.ConvertAll(columns, column => column[row].Value))],
            sign: -1
        );
        tilts = space.ByDirection<Arguments>("ProfileTilt", (k, arguments, direction) =>
        {
            k.Unrolls = false;
            NodeBlock.ForLines(k, space.Cube, direction, (_, start) =>
            {
                NodeLine result = space.Nodes(k, arguments.Result).Line(direction, start);
                tilt.Apply(k, Rises(k, arguments, direction).Line(direction, start), (cell, change) =>
                    result[cell] = Blocks.Add(result[cell], change)
                );
            });
        });
    }

    /// <summary>For a block whose subcell variables are up to date.</summary>
    public void Evaluate(int block, double* result, Worker worker)
    {
        variables.Beyond.Collect(block, worker);
        var arguments = new Arguments
        {
            Variables = variables.Values[block],
            Beyond = variables.Beyond[worker],
            Rises = rises[worker],
            Rooms = rooms[worker],
            Result = result,
        };
        prepare.Call(worker, arguments);
        foreach (Kernel<Arguments> kernel in slopes)
        {
            kernel.Call(worker, arguments);
        }

        bound.Call(worker, arguments);
        foreach (Kernel<Arguments> kernel in tilts)
        {
            kernel.Call(worker, arguments);
        }

        average.Apply(result, space.AllLanes, worker);
    }

    /// <summary>
    /// By node and subcell: the part of the node's weight that they have in common, times a function of its middle in
    /// the subcell.
    /// </summary>
    private double[][] Overlaps(Func<double, double> function)
    {
        double[] edges = space.Element.WeightEdges;
        double Entry(int node, int cell)
        {
            (double from, double to) = (
                Math.Max(edges[node], grid.Edges[cell]),
                Math.Min(edges[node + 1], grid.Edges[cell + 1])
            );
            return Math.Max(to - from, 0)
                / space.Element.Weights[node]
                * function((from + to - 2 * grid.Centers[cell]) / grid.Widths[cell]);
        }

        IEnumerable<int> all = Enumerable.Range(0, space.Cube.Count);
        return [.. all.Select(node => all.Select(cell => Entry(node, cell)).ToArray())];
    }

    private NodeBlock Rises(KernelBuilder k, Arguments arguments, int direction) =>
        new(k[arguments.Rises] + direction * space.Stride, space.Cube, space.Size);

    // From the mean to the high edge: the monotonized central slope.
    private void RecordSlopes(KernelBuilder k, Arguments arguments, int direction)
    {
        int count = space.Cube.Count;
        var extended = NodeLine.Scratch(k, count + 2, space.Size);
        NodeBlock.ForLines(k, space.Cube, direction, (line, start) =>
        {
            NodeLine rise = Rises(k, arguments, direction).Line(direction, start),
                room = space.Nodes(k, arguments.Rooms).Line(direction, start);
            extended[0] = variables.Limiting.State(variables.ReadBeyond(k, arguments.Beyond, 2 * direction, line, 0));
            extended[count + 1] = variables.Limiting.State(
                variables.ReadBeyond(k, arguments.Beyond, 2 * direction + 1, line, 0)
            );
            k.Loop(0, count, cell =>
                extended[cell + 1] = space.Nodes(k, arguments.Result).Line(direction, start)[cell]
            );
            k.Loop(0, count, cell =>
            {
                (Expr[] behind, Expr[] ahead) = (
                    Blocks.Subtract(extended[cell + 1], extended[cell]),
                    Blocks.Subtract(extended[cell + 2], extended[cell + 1])
                );
                rise[cell] = Build(space.Size, c =>
                    Reconstruction.Monotone(0.25 * (behind[c] + ahead[c]), behind[c], ahead[c])
                );
                room[cell] = Build(space.Size, c =>
                    Larger(room[cell, c], Abs(Reconstruction.Monotone(behind[c], behind[c], ahead[c])))
                );
            });
        });
    }

    // In a corner the slopes add up (Barth and Jespersen 1989).
    private void RecordBound(KernelBuilder k, Arguments arguments) => k.Loop(0, space.Stride, i =>
        {
            Expr[] parts = Build(space.Dimensions, direction => k[arguments.Rises][i + direction * space.Stride]);
            Expr kept = Smaller(Ratio(k[arguments.Rooms][i], Sum(parts.Length, direction => Abs(parts[direction]))), 1);
            for (int direction = 0; direction < parts.Length; direction++)
            {
                k[arguments.Rises][i + direction * space.Stride] = kept * parts[direction];
            }
        });

    private struct Arguments
    {
        public required Vectors Variables,
            Beyond,
            Rises,
            Rooms,
            Result;
    }
}
