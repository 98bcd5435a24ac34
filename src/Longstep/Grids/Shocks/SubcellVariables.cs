namespace Longstep;

/// <summary>
/// The variables that the reconstruction limits, in the subcells of the rough elements and of their neighbours.
/// </summary>
internal sealed unsafe class SubcellVariables
{
    private readonly GridSpace space;
    private readonly SubcellMeans means;
    private readonly Shares shares;
    private readonly ThreadBuffer buffer;
    private readonly Kernel<Arguments> convert;
    private readonly BlockSweep<Field> sweep;

    public SubcellVariables(GridSpace space, SubcellMeans means, Shares shares)
    {
        (this.space, this.means, this.shares, Cube cube) = (space, means, shares, space.Cube);
        Bed = space.Fluxes.HasBed ? space.Law.Hydrostatics : null;
        Limiting = Reconstruction.LimitingFor(space.Law, space.Solver, means.Grid, space.Law.Hydrostatics);
        Items = space.Size + (Bed is null ? 0 : 1);
        Values = new BlockField(space.Layout, cube.Nodes * Items);
        buffer = space.NewBuffer(space.Size);

        // The first node of a neighbour lies on the face, so it is no subcell beyond it.
        int Layer(int layer) => Math.Min(means.Grid.IsNodal ? layer + 1 : layer, cube.Count - 1);
        Beyond = space
            .Outer(
                new FaceView(
                    cube,
                    Items,
                    Values.Stride,
                    (face, point, layer) => cube.FaceNode(face, point, Layer(layer)) * Items,
                    Reconstruction.Reach
                )
            )
            .From(Values.Values);
        convert = new(space.Team, "SubcellVariables", (k, arguments) => k.Loop(0, cube.Nodes, cell =>
            {
                Expr[] variables = Limiting.Variables(
                    space.Traits.WithoutRounding(space.Nodes(k, arguments.Means)[cell])
                );
                space.Nodes(k, arguments.Variables, Items)[cell] = Bed is null
                    ? variables
                    : [.. variables, variables[Bed.PressureIndex] + space.Metrics.In(k, arguments.Metric).Height(cell)];
            }));
        sweep = new(space, Convert);
    }

    public Limiting Limiting { get; }

    /// <summary>The bed, if the level of the surface is a further variable.</summary>
    public Hydrostatics? Bed { get; }

    public int Items { get; }

    public BlockField Values { get; }

    /// <summary>The layers of subcells beyond each face, the nearest first.</summary>
    public OuterFaces Beyond { get; }

    public void Update(Field state) => sweep.Run(state);

    /// <summary>In a kernel: a subcell beyond the low or the high face of a line.</summary>
    public Expr[] ReadBeyond(KernelBuilder k, Vectors beyond, int face, Position line, int layer) =>
        k[beyond].Read(((line + face * space.Cube.FacePoints) * Reconstruction.Reach + layer) * Items, Items);

    private void Convert(in Field state, int block, Worker worker)
    {
        if (!shares.IsNearRough(block))
        {
            return;
        }

        Values.Expect(block);
        space.ExpectBlock(state, block + 1);
        means.Read(block, space.Block(state, block), buffer[worker], space.AllLanes, worker);
        convert.Call(
            worker,
            new()
            {
                Means = buffer[worker],
                Variables = Values[block],
                Metric = space.Metrics.Values[block],
            }
        );
    }

    private struct Arguments
    {
        public required Vectors Means,
            Variables,
            Metric;
    }
}
