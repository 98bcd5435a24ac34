namespace Longstep;

/// <summary>
/// Converts between the polynomial of a block and the means of its subcells. On a nodal grid they are the same.
/// </summary>
internal sealed unsafe class SubcellMeans
{
    private readonly GridSpace space;
    private readonly TileMap? toMeans,
        fromMeans,
        fromFaceMeans;
    private readonly Kernel<Arguments>? timesNodes,
        overCells,
        timesCells,
        overNodes,
        shift,
        unshift,
        shiftFace;
    private readonly Kernel<CopyArguments> choose;

    public SubcellMeans(GridSpace space, SubcellGrid grid)
    {
        (this.space, Grid) = (space, grid);
        Metrics = new SubcellMetrics(space, grid);
        Limiter = new GridLimiter(space, Metrics, grid);
        choose = new(space.Team, "Choose", (k, arguments) => k.Loop(0, space.Cube.Nodes, node =>
            {
                NodeBlock to = space.Nodes(k, arguments.To);
                to[node] = Blocks.Choose(k[arguments.Mask][0] > 0, space.Nodes(k, arguments.From)[node], to[node]);
            }));
        if (grid.IsNodal)
        {
            return;
        }

        toMeans = new TileMap(space.Team, space.Cube, space.Size, grid.ToMeans);
        fromMeans = new TileMap(space.Team, space.Cube, space.Size, grid.FromMeans);
        fromFaceMeans = new TileMap(space.Team, space.Cube.Face, space.Size, grid.FromMeans);
        if (Metrics.HasShifts)
        {
            shift = Shifting(space.Cube, 1);
            unshift = Shifting(space.Cube, -1);
            shiftFace = Shifting(space.Cube.Face, 1);
        }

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
        Apply(timesNodes, means, space.Metrics.Values[block], worker);
        toMeans?.Apply(means, space.AllLanes, worker);
        Apply(overCells, means, Metrics.Values[block], worker);
        Apply(unshift, means, Metrics.Shifts(block), worker);
    }

    /// <summary>In place.</summary>
    public void Encode(int block, double* values, Worker worker)
    {
        Apply(shift, values, Metrics.Shifts(block), worker);
        Apply(timesCells, values, Metrics.Values[block], worker);
        fromMeans?.Apply(values, space.AllLanes, worker);
        Apply(overNodes, values, space.Metrics.Values[block], worker);
    }

    /// <summary>The same for the fluxes on a face, in the lanes in which a mask is above 0.</summary>
    public void EncodeFace(int block, int face, double* fluxes, double* mask, Worker worker)
    {
        shiftFace?.Call(
            worker,
            new()
            {
                Mask = mask,
                Values = fluxes,
                Metric = Metrics.Shifts(block, face),
            }
        );
        fromFaceMeans?.Apply(fluxes, mask, worker);
    }

    /// <summary>Copies the lanes of a block in which a mask is above 0.</summary>
    public void CopyLanes(double* from, double* to, double* mask, Worker worker) =>
        choose.Call(
            worker,
            new()
            {
                From = from,
                To = to,
                Mask = mask,
            }
        );

    private void Apply(Kernel<Arguments>? kernel, double* values, double* metric, Worker worker) =>
        kernel?.Call(
            worker,
            new()
            {
                Mask = space.AllLanes,
                Values = values,
                Metric = metric,
            }
        );

    private Kernel<Arguments> Scaling(Func<KernelBuilder, Vectors, Position, Expr> factor) =>
        new(space.Team, "Weigh", (k, arguments) =>
        {
            NodeBlock values = space.Nodes(k, arguments.Values);
            k.Loop(0, space.Cube.Nodes, node =>
                values[node] = Blocks.Scale(factor(k, arguments.Metric, node), values[node])
            );
        });

    // The shifts add up to 0, so the two signs undo each other.
    private Kernel<Arguments> Shifting(Cube cube, int sign) => new(space.Team, "Shift", (k, arguments) =>
        {
            k.Unrolls = false;
            NodeBlock values = space.Nodes(k, arguments.Values);
            Expr[] first = k.Pin(values[0]);
            Expr[] sum = k.Fold(0, cube.Nodes, Blocks.Zeros(space.Size), (cell, sofar) =>
                Blocks.AddScaled(sofar, k[arguments.Metric][cell], Blocks.Subtract(values[cell], first))
            );
            k.Loop(0, cube.Nodes, cell =>
                values[cell] = Blocks.Choose(
                    k[arguments.Mask][0] > 0,
                    Blocks.AddScaled(values[cell], sign, sum),
                    values[cell]
                )
            );
        });

    private struct CopyArguments
    {
        public required Vectors From,
            To,
            Mask;
    }

    private struct Arguments
    {
        public required Vectors Values,
            Mask,
            Metric;
    }
}
