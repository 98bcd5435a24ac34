namespace Longstep;

/// <summary>
/// Converts between the polynomial of a block and the means of its subcells. On a nodal grid they are the same.
/// </summary>
internal sealed unsafe class SubcellMeans
{
    private readonly GridSpace space;
    private readonly TileMap? toMeans,
        fromMeans;
    private readonly Kernel<Arguments>? timesNodes,
        overCells,
        timesCells,
        overNodes;
    private readonly Kernel<Arguments> choose;

    public SubcellMeans(GridSpace space, SubcellGrid grid)
    {
        (this.space, Grid) = (space, grid);
        Metrics = new SubcellMetrics(space, grid);
        Limiter = new GridLimiter(space, Metrics, grid);
        choose = new(space.Team, "Choose", (k, arguments) => k.Loop(0, space.Cube.Nodes, node =>
            {
                NodeBlock to = space.Nodes(k, arguments.To);
                to[node] = Blocks.Choose(k[arguments.Metric][0] > 0, space.Nodes(k, arguments.From)[node], to[node]);
            }));
        if (grid.IsNodal)
        {
            return;
        }

        toMeans = new TileMap(space.Team, space.Cube, space.Size, grid.ToMeans);
        fromMeans = new TileMap(space.Team, space.Cube, space.Size, grid.FromMeans);
        if (!space.Metrics.IsBox)
        {
            timesNodes = Scaling((k, block, node) => space.Metrics.In(k, block).Jacobian(node));
            overNodes = Scaling((k, block, node) => space.Metrics.In(k, block).InverseJacobian(node));
            timesCells = Scaling((k, block, cell) => Metrics.Jacobian(k[block], cell));
            overCells = Scaling((k, block, cell) => 1 / Metrics.Jacobian(k[block], cell));
        }
    }

    public SubcellGrid Grid { get; }

    public SubcellMetrics Metrics { get; }

    /// <summary>Of means.</summary>
    public GridLimiter Limiter { get; }

    public void Decode(int block, double* nodes, double* means, Worker worker)
    {
        space.CopyBlock(nodes, means);
        timesNodes?.Call(
            worker,
            new()
            {
                From = means,
                To = means,
                Metric = space.Metrics.Values[block],
            }
        );
        toMeans?.Apply(means, space.AllLanes, worker);
        overCells?.Call(
            worker,
            new()
            {
                From = means,
                To = means,
                Metric = Metrics.Values[block],
            }
        );
    }

    /// <summary>In place.</summary>
    public void Encode(int block, double* values, Worker worker)
    {
        timesCells?.Call(
            worker,
            new()
            {
                From = values,
                To = values,
                Metric = Metrics.Values[block],
            }
        );
        fromMeans?.Apply(values, space.AllLanes, worker);
        overNodes?.Call(
            worker,
            new()
            {
                From = values,
                To = values,
                Metric = space.Metrics.Values[block],
            }
        );
    }

    /// <summary>Copies the lanes of a block in which a mask is above 0.</summary>
    public void CopyLanes(double* from, double* to, double* mask, Worker worker) =>
        choose.Call(
            worker,
            new()
            {
                From = from,
                To = to,
                Metric = mask,
            }
        );

    private Kernel<Arguments> Scaling(Func<KernelBuilder, Vectors, Position, Expr> factor) =>
        new(space.Team, "Weigh", (k, arguments) =>
            k.Loop(0, space.Cube.Nodes, node =>
                space.Nodes(k, arguments.To)[node] = Blocks.Scale(
                    factor(k, arguments.Metric, node),
                    space.Nodes(k, arguments.From)[node]
                )
            )
        );

    private struct Arguments
    {
        public required Vectors From,
            To,
            Metric;
    }
}
