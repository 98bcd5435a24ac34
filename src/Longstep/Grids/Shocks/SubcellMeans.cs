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

    public SubcellMeans(GridSpace space, SubcellGrid grid, Ranges ranges)
    {
        (this.space, Grid) = (space, grid);
        Metrics = new SubcellMetrics(space, grid);
        Limiter = new GridLimiter(space, ranges, Metrics);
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

    /// <summary>From the nodes to the means, in place, in the lanes in which a mask is above 0.</summary>
    public void Decode(int block, double* values, double* mask, Worker worker)
    {
        Apply(timesNodes, values, mask, space.Metrics.Values[block], worker);
        toMeans?.Apply(values, mask, worker);
        Apply(overCells, values, mask, Metrics.Values[block], worker);
        Apply(unshift, values, mask, Metrics.Shifts(block), worker);
    }

    /// <summary>The inverse of <see cref="Decode"/>.</summary>
    public void Encode(int block, double* values, double* mask, Worker worker)
    {
        Apply(shift, values, mask, Metrics.Shifts(block), worker);
        Apply(timesCells, values, mask, Metrics.Values[block], worker);
        fromMeans?.Apply(values, mask, worker);
        Apply(overNodes, values, mask, space.Metrics.Values[block], worker);
    }

    /// <summary>The same for the fluxes on a face.</summary>
    public void EncodeFace(int block, int face, double* fluxes, double* mask, Worker worker)
    {
        Apply(shiftFace, fluxes, mask, Metrics.Shifts(block, face), worker);
        fromFaceMeans?.Apply(fluxes, mask, worker);
    }

    /// <summary>Copies a block's state, with the limited means in the lanes of a mask.</summary>
    public void Read(int block, double* state, double* means, double* mask, Worker worker)
    {
        space.CopyBlock(state, means);
        Decode(block, means, mask, worker);
        Limiter.Apply(block, means, mask, worker);
    }

    /// <summary>For each of some buffers that exists: the map from the nodes of a face to its subcells.</summary>
    public (FaceBuffer Values, TileMap Map)[] OnFaces(params (FaceBuffer? Values, int Items)[] buffers) =>
        [
            .. buffers
                .Where(part => part.Values is not null)
                .Select(part => (part.Values!, new TileMap(space.Team, space.Cube.Face, part.Items, Grid.ToMeans))),
        ];

    private static void Apply(Kernel<Arguments>? kernel, double* values, double* mask, double* metric, Worker worker) =>
        kernel?.Call(
            worker,
            new()
            {
                Mask = mask,
                Values = values,
                Metric = metric,
            }
        );

    private Kernel<Arguments> Scaling(Func<KernelBuilder, Vectors, Position, Expr> factor) =>
        new(space.Team, "Weigh", (k, arguments) =>
        {
            NodeBlock values = space.Nodes(k, arguments.Values);
            k.Loop(0, space.Cube.Nodes, node =>
                values[node] = Blocks.Scale(
                    Expr.If(k[arguments.Mask][0] > 0, factor(k, arguments.Metric, node), 1),
                    values[node]
                )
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

    private struct Arguments
    {
        public required Vectors Values,
            Mask,
            Metric;
    }
}
