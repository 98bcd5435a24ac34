using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// What the subcells of a rough element can do alone: the reconstruction along each line, and the fluxes between them.
/// It leaves the states on the element's faces for both sides to use.
/// </summary>
internal sealed unsafe class SubcellInterior
{
    private const int Reach = Reconstruction.Reach;

    private readonly GridBoundaries boundaries;
    private readonly GridSpace space;
    private readonly SubcellVariables variables;
    private readonly SubcellMetrics cells;
    private readonly SubcellGrid grid;
    private readonly Shares shares;
    private readonly FaceBuffer ends;
    private readonly End?[] kinds;
    private readonly ThreadBuffer strengths;
    private readonly Kernel<Arguments>[] findShocks;
    private readonly Kernel<Arguments>[] lines;
    private readonly Action<int, Worker> sweep;

    public SubcellInterior(GridBoundaries boundaries, SubcellMeans means, SubcellVariables variables, Shares shares)
    {
        (this.boundaries, space, this.variables, this.shares) = (boundaries, boundaries.Space, variables, shares);
        (cells, grid) = (means.Metrics, means.Grid);
        Rates = new BlockField(space.Layout, space.Stride);
        Edges = new BlockField(space.Layout, FaceView.OfFaces(space.Cube, space.Size).Stride);
        Shocks = new BlockField(space.Layout, 1);
        ends = new FaceBuffer(space.Team, space.Cube, 2);
        kinds = Array.ConvertAll(boundaries.Formulas, KindOf);
        strengths = space.NewBuffer(space.Dimensions);
        findShocks =
            space.Fluxes.MayFormCarbuncles && space.Dimensions > 1
                ? space.ByDirection<Arguments>("StrongShocks", RecordShocks)
                : [];
        lines = space.ByDirection<Arguments>("SubcellLines", RecordLines);
        sweep = Evaluate;
    }

    /// <summary>What a line finds beyond a boundary. Otherwise its end is flat.</summary>
    private enum End
    {
        MirrorImage,
        SameSlope,
    }

    /// <summary>Of each subcell, times its mass, without the element's faces.</summary>
    public BlockField Rates { get; }

    public BlockField Edges { get; }

    /// <summary>From 0 to 1: how far the element lies within a strong shock.</summary>
    public BlockField Shocks { get; }

    /// <summary>Whether weight or a source may hold a slope against a wall, which a mirror would flatten.</summary>
    private bool IsPushed =>
        space.Law.Hydrostatics is { IsSurface: false }
        || space.Traits is { HasSource: true, CanBalance: true, RunsDry: false };

    /// <summary>At the boundaries' time.</summary>
    public void Evaluate() => space.Sweep(sweep, variables.Beyond);

    // A flat end would dam a balanced flow. But a sloping edge would let the waves that enter an open end grow.
    private End? KindOf(BoundaryFormula? formula) =>
        formula is null ? null
        : formula.Rule.Reflects && !IsPushed ? End.MirrorImage
        : space.Traits.CanBalance && (grid.IsNodal || !formula.Uses(formula.Point.Mean)) ? End.SameSlope
        : null;

    private void Evaluate(int block, Worker worker)
    {
        if (!shares.HasRough(block))
        {
            return;
        }

        variables.Values.Expect(block);
        Rates.Expect(block);
        Edges.Expect(block);
        variables.Beyond.Collect(block, worker);
        new Span<double>(ends[worker], space.Cube.Faces * 2 * Lanes.Count).Clear();
        foreach (BoundaryPatch patch in boundaries.Patches.Of(block))
        {
            for (int lane = 0; lane < Lanes.Count && kinds[patch.Boundary] is { } kind; lane++)
            {
                ends[worker, patch.Face][(int)kind * Lanes.Count + lane] += boundaries.Patches[patch][lane];
            }
        }

        new Span<double>(Rates[block], space.Stride * Lanes.Count).Clear();
        Traces traces = boundaries.Traces;
        if (space.Fluxes.MayMeetInterfaces)
        {
            traces.Sites!.Collect(space.Metrics.Values[block], worker);
            traces.OuterSites!.Collect(block, worker);
        }

        var arguments = new Arguments
        {
            Variables = variables.Values[block],
            Beyond = variables.Beyond[worker],
            Ends = ends[worker],
            Sites = space.Fluxes.MayMeetInterfaces ? traces.Sites![worker] : null,
            OuterSites = space.Fluxes.MayMeetInterfaces ? traces.OuterSites![worker] : null,
            Metric = space.Metrics.Values[block],
            Cells = cells.Values[block],
            Rates = Rates[block],
            Edges = Edges[block],
            Shock = Shocks[block],
            Strengths = strengths[worker],
            Time = boundaries.Time,
        };
        foreach (Kernel<Arguments> kernel in findShocks)
        {
            kernel.Call(worker, arguments);
        }

        foreach (Kernel<Arguments> kernel in lines)
        {
            kernel.Call(worker, arguments);
        }
    }

    private void RecordShocks(KernelBuilder k, Arguments arguments, int direction)
    {
        Address strongest = k[arguments.Shock];
        strongest[0] = direction == 0 ? 0 : strongest[0];
        NodeBlock.ForLines(k, space.Cube, direction, (line, start) =>
        {
            NodeLine own = space.Nodes(k, arguments.Variables, variables.Items).Line(direction, start);
            Expr[] Beyond(int side) => variables.ReadBeyond(k, arguments.Beyond, 2 * direction + side, line, 0);
            NodeLine strength = space.Nodes(k, arguments.Strengths, space.Dimensions).Line(direction, start);
            for (int cell = 0; cell < own.Count; cell++)
            {
                (int at, Expr[] before, Expr[] after) = (
                    cell,
                    cell == 0 ? Beyond(0) : own[cell - 1],
                    cell == own.Count - 1 ? Beyond(1) : own[cell + 1]
                );
                Expr steepness = k.Pin(StrongShock.Steepness(space.Law, before, after));
                strength[at, direction] = 0;
                k.IfAny(steepness > 0, () =>
                {
                    strength[at, direction] = steepness * StrongShock.Likeness(space.Law, before, after);
                    strongest[0] = Larger(strongest[0], strength[at, direction]);
                });
            }
        });
    }

    private void RecordLines(KernelBuilder k, Arguments arguments, int direction)
    {
        (Cube cube, int count, int size, Law law) = (space.Cube, space.Cube.Count, space.Size, space.Law);
        k.Unrolls = false;
        (BlockMetric metric, Address shape) = (space.Metrics.In(k, arguments.Metric), k[arguments.Cells]);
        var reconstruction = new Reconstruction(k, variables.Limiting, space.Traits, grid, variables.Bed)
        {
            IsSmooth = space.SeeksSteady && !grid.IsNodal,
        };
        NodeLine extended = NodeLine.Scratch(k, count + 2 * Reach, variables.Items),
            edges = NodeLine.Scratch(k, 2 * count, variables.Items);
        bool bearsWeight = cells.HasRises && !space.IsLevelAlong(direction);
        Address inverseWidths = k.Table(count, cell => 1 / grid.Widths[cell]);
        Address fractions = k.Table(count, edge =>
            edge == 0 ? 0 : (grid.Edges[edge] - grid.Points[edge - 1]) / (grid.Points[edge] - grid.Points[edge - 1])
        );
        NodeBlock.ForLines(k, cube, direction, (line, start) =>
        {
            NodeLine own = space.Nodes(k, arguments.Variables, variables.Items).Line(direction, start),
                rate = space.Nodes(k, arguments.Rates).Line(direction, start);
            Expr[] Center(Position cell) => cells.Center(shape, start + cell * cube.Stride(direction));

            // A line that runs within a strong shock, along its front, is of first order there and takes HLL's flux.
            // Otherwise the front breaks up (Quirk 1994).
            NodeLine strength = space.Nodes(k, arguments.Strengths, space.Dimensions).Line(direction, start);
            Expr Sideways(Position cell) =>
                findShocks.Length == 0 ? 0 : strength[cell].Where((_, other) => other != direction).Aggregate(Larger);
            Expr Flatness(Position cell) =>
                findShocks.Length == 0 ? 0 : Sideways(cell) * (1 - strength[cell, direction]);
            Expr[] Normal(Position edge) =>
                space.Metrics.IsBox ? metric.Normal(direction, 0) : cells.EdgeNormal(shape, direction, line, edge);
            Site Along(Expr[] position, Expr[] normal) => new(position, k[arguments.Time], normal);
            Site AlongUnit(Expr[] position, Func<Expr[]> normal) =>
                Along(position, metric.Split(direction, normal).Unit);

            k.For(0, count, cell => extended[cell + Reach] = own[cell]);
            for (int side = 0; side < 2; side++)
            {
                (int face, int end, int inward) = (2 * direction + side, Reach + side * (count - 1), 1 - 2 * side);
                Expr Is(End kind) => kinds.Contains(kind) ? k[arguments.Ends][2 * face + (int)kind] > 0 : 0;
                FaceSide Side(Vectors sites) =>
                    new(
                        variables.Limiting.State(extended[end][..size]),
                        metric.Site(
                            space.Nodes(k, sites, space.Metrics.SiteItems)[line + face * cube.FacePoints],
                            k[arguments.Time],
                            metric.Split(direction, () => Normal(side * count)).Unit
                        )
                    );

                // The state of another material is no guide to a slope.
                Expr isFlat = space.Fluxes.MayMeetInterfaces
                    ? space.Fluxes.IsInterface(Side(arguments.Sites), Side(arguments.OuterSites))
                    : 0;
                for (int layer = 0; layer < Reach; layer++)
                {
                    extended[end - inward * (1 + layer)] = Blocks.Choose(
                        isFlat,
                        extended[end],
                        variables.ReadBeyond(k, arguments.Beyond, face, line, layer)
                    );
                }

                k.IfAny(Is(End.MirrorImage), () => k.Loop(1, 1 + Reach, place =>
                    {
                        Expr[] beyond = extended[place * -inward + end];
                        Expr[] image =
                        [
                            .. law.Mirror(beyond[..size], AlongUnit(Center(0), () => Normal(side * count))),
                            .. beyond[size..],
                        ];
                        extended[place * -inward + end] = Blocks.Choose(Is(End.MirrorImage), image, beyond);
                    }));
                reconstruction.Continue(extended, end, inward, Is(End.SameSlope));
            }

            k.For(0, count, cell =>
            {
                Site at = AlongUnit(Center(cell), () => Blocks.Add(Normal(cell), Normal(cell + 1)));
                (Expr[] Low, Expr[] High) Edges(NodeLine values) =>
                    reconstruction.Edges(values, cell, at, 1 - Flatness(cell));
                (edges[cell * 2], edges[cell * 2 + 1]) = bearsWeight
                    ? Hydrostatic(
                        k,
                        extended,
                        cell,
                        cells.Rise(shape, direction, start + cell * cube.Stride(direction)),
                        Edges
                    )
                    : Edges(extended);
            });
            space.Nodes(k, arguments.Edges)[line + 2 * direction * cube.FacePoints] = edges[0][..size];
            space.Nodes(k, arguments.Edges)[line + (2 * direction + 1) * cube.FacePoints] = edges[2 * count - 1][
                ..size
            ];
            k.For(1, count, edge =>
            {
                (Expr length, Expr[] unit) = metric.Split(direction, () => Normal(edge));
                Site at = Along(
                    Blocks.AddScaled(
                        Center(edge - 1),
                        fractions[edge],
                        Blocks.Subtract(Center(edge), Center(edge - 1))
                    ),
                    unit
                );
                FaceSide Side(Expr[] items) => new(items[..size], at, variables.Bed is null ? 0 : items[size]);
                (Expr[] onLeft, Expr[] onRight) = space.Fluxes.Across(
                    Side(edges[edge * 2 - 1]),
                    Side(edges[edge * 2]),
                    Larger(Sideways(edge - 1), Sideways(edge))
                );
                if (grid.IsNodal && space.Fluxes.Materials.Exist)
                {
                    FaceSide Node(Position cell) =>
                        new(variables.Limiting.State(own[cell][..size]), Along(Center(cell), unit));
                    Expr isInterface = space.Fluxes.Materials.Part(Center(edge - 1), Center(edge));
                    Expr[] passed = space.Fluxes.Transmitted(Node(edge - 1), Node(edge));
                    (onLeft, onRight) = (
                        Blocks.Choose(isInterface, passed, onLeft),
                        Blocks.Choose(isInterface, passed, onRight)
                    );
                }

                Expr width = length * cells.EdgeArea(shape, direction, line, edge);
                rate[edge - 1] = Blocks.AddScaled(rate[edge - 1], -(width * inverseWidths[edge - 1]), onLeft);
                rate[edge] = Blocks.AddScaled(rate[edge], width * inverseWidths[edge], onRight);
            });
            k.For(0, variables.Bed is not null || space.Metrics.HasArea ? count : 0, cell =>
            {
                Site Through(Position edge) =>
                    Along(Center(cell), Blocks.Scale(cells.EdgeArea(shape, direction, line, edge), Normal(edge)));
                (Expr[] low, Expr[] high) = variables.Bed is null
                    ? (variables.Limiting.State(own[cell]), variables.Limiting.State(own[cell]))
                    : (edges[cell * 2], edges[cell * 2 + 1]);
                rate[cell] = Blocks.AddScaled(
                    rate[cell],
                    inverseWidths[cell],
                    Push(low, high, Through(cell), Through(cell + 1))
                );
            });
        });
    }

    /// <summary>
    /// The edges of a subcell of a gas that has weight (Käppeli and Mishra 2016). Only the pressure's departure from
    /// p - ∫ ρ dφ is limited, so at rest the edges bear the subcell's weight exactly.
    /// </summary>
    private (Expr[] Low, Expr[] High) Hydrostatic(
        KernelBuilder k,
        NodeLine line,
        Position cell,
        Expr rise,
        Func<NodeLine, (Expr[] Low, Expr[] High)> reconstruct
    )
    {
        (Law law, int pressure, int count) = (space.Law, space.Law.Hydrostatics!.PressureIndex, grid.Widths.Length);

        // The weight of half a subcell. Those beyond the element count as mirror images of those inside.
        double Width(int i) =>
            grid.Widths[
                Math.Clamp(Math.Max(i, -1 - i), 0, 2 * count - 1) is var j && j < count ? j : 2 * count - 1 - j
            ];
        Expr Weight(int place) =>
            k.Table(count, i => Width(i + place) / Width(i))[cell]
            * rise
            * line[cell + (Reach + place), IFluid.Density];
        var level = NodeLine.Scratch(k, line.Count, line.Items);
        level[cell + Reach] = line[cell + Reach];
        foreach (int side in (int[])[-1, 1])
        {
            Expr borne = 0;
            for (int place = side; Math.Abs(place) <= Reach; place += side)
            {
                borne += Weight(place - side) + Weight(place);
                Expr[] state = line[cell + (Reach + place)];
                state[pressure] += side * borne;
                level[cell + (Reach + place)] = state;
            }
        }

        Expr[] Loaded(Expr[] edge, int side)
        {
            Expr[] state = law.ToPrimitive(edge);
            state[pressure] = Larger(state[pressure] - side * Weight(0), 0.5 * state[pressure]);
            return law.ToConserved(state);
        }

        (Expr[] low, Expr[] high) = reconstruct(level);
        return (Loaded(low, -1), Loaded(high, 1));
    }

    /// <summary>
    /// What the walls of a cross-section and the bed do to a subcell. At rest it cancels the pressure in the fluxes.
    /// </summary>
    private Expr[] Push(Expr[] low, Expr[] high, Site before, Site after)
    {
        (Law law, int size) = (space.Law, space.Size);
        Expr[] push = Blocks.Subtract(law.PressureFlux(high[..size], after), law.PressureFlux(low[..size], before));
        return variables.Bed is null
            ? push
            : Blocks.AddScaled(
                push,
                Reconstruction.Push(law, low, high),
                [0, .. Blocks.Mean(before.Normal, after.Normal)]
            );
    }

    private struct Arguments
    {
        public required Vectors Variables,
            Beyond,
            Ends,
            Sites,
            OuterSites,
            Metric,
            Cells,
            Rates,
            Edges,
            Shock,
            Strengths;
        public required Number Time;
    }
}
