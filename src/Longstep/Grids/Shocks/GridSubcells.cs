namespace Longstep;

/// <summary>
/// Finite volumes on the subcells of rough elements, blended with DG by each element's share. It is built when the
/// first element gets one.
/// </summary>
internal sealed unsafe class GridSubcells
{
    // Diffusion sees no node of a rough element below this part of the element's mean, since its polynomial may swing
    // wildly.
    private const double TameMargin = 0.2;

    private readonly GridSpace space;
    private readonly Shares shares;
    private readonly GridRanges ranges;
    private readonly SubcellInterior interior;
    private readonly GridSource? source;
    private readonly ThreadBuffer buffer;
    private readonly Kernel<Arguments> finish,
        blend;
    private readonly Field? tamed;
    private readonly GridLimiter? tamer;
    private readonly Action<int, Worker> tame;
    private Field? state;

    public GridSubcells(GridBoundaries boundaries, SubcellMeans means, Shares shares, GridRanges ranges)
    {
        (space, Means, this.shares, this.ranges) = (boundaries.Space, means, shares, ranges);
        Variables = new SubcellVariables(space, means, shares, ranges);
        interior = new SubcellInterior(boundaries, means, Variables, shares);
        Faces = means.Grid.IsNodal ? null : new SubcellFaces(space, boundaries.Traces, shares, means.Grid, interior);
        source =
            space.Traits.HasSource || space.Law.Ground is { IsSurface: false }
                ? new GridSource(space, Variables, means.Metrics)
                : null;
        buffer = space.NewBuffer(space.Size);
        finish = new(space.Team, "SubcellRates", RecordFinish);
        blend = new(space.Team, "BlendRates", RecordBlend);
        if (space.Traits is { HasDiffusion: true, Positives: > 0, MayVanish: false })
        {
            (tamed, tamer) = (space.Layout.NewField(space.Stride), new GridLimiter(space, limits: true, TameMargin));
        }

        tame = Tame;
    }

    public SubcellMeans Means { get; }

    public SubcellVariables Variables { get; }

    /// <summary>Null on a nodal grid, whose nodes are their own edges on a face.</summary>
    public SubcellFaces? Faces { get; }

    /// <summary>The sweeps that must come before any block's faces.</summary>
    public void Begin(Field from)
    {
        Variables.Update(from);
        interior.Evaluate();
    }

    /// <summary>The state as diffusion should see it.</summary>
    public Field Tamed(Field from)
    {
        state = from;
        if (tamed is not null)
        {
            space.Sweep(tame);
        }

        return tamed ?? from;
    }

    /// <summary>Completes the rate of a block's subcells from the fluxes on its faces, as a polynomial.</summary>
    public double* Rate(int block, double* fluxes, double t, double eulerStep, Worker worker)
    {
        double* rate = interior.Rates[block];
        finish.Call(
            worker,
            new()
            {
                Low = rate,
                Other = fluxes,
                High = default,
                Metric = Means.Metrics.Values[block],
            }
        );
        source?.Add(block, Variables.Values[block], t, eulerStep, rate, worker);
        Means.Encode(block, rate, worker);
        return rate;
    }

    /// <summary>Blends that rate, plus the one of diffusion if there is one, into the rate of DG.</summary>
    public void Blend(int block, double* low, double* diffusion, double* high, Worker worker) =>
        blend.Call(
            worker,
            new()
            {
                Low = low,
                Other = diffusion,
                High = high,
                Metric = shares[block],
            }
        );

    /// <summary>Keeps the means of a block's rough elements admissible. Gives the lanes in which it cannot.</summary>
    public double* Limit(int block, double* values, Worker worker)
    {
        Means.Decode(block, values, buffer[worker], worker);
        Means.Limiter.Apply(block, buffer[worker], shares[block], ranges.Sizes, worker);
        if (GridSpace.AnyLane(Means.Limiter.Changed(worker)))
        {
            Means.Encode(block, buffer[worker], worker);
            Means.CopyLanes(buffer[worker], values, Means.Limiter.Changed(worker), worker);
        }

        return Means.Limiter.Hopeless(worker);
    }

    private void Tame(int block, Worker worker)
    {
        space.CopyBlock(space.Block(state!, block), space.Block(tamed!, block));
        if (shares.HasRough(block))
        {
            tamer!.Apply(block, space.Block(tamed!, block), shares[block], ranges.Sizes, worker);
        }
    }

    private void RecordFinish(KernelBuilder k, Arguments arguments)
    {
        (Cube cube, NodeBlock rate, Address shape) = (space.Cube, space.Nodes(k, arguments.Low), k[arguments.Metric]);
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            NodeBlock.ForLines(k, cube, direction, (line, start) =>
            {
                for (int side = 0; side < 2; side++)
                {
                    Position cell = start + side * (cube.Count - 1) * cube.Stride(direction);
                    Expr factor =
                        (1 - 2 * side)
                        / Means.Grid.Widths[0]
                        * Means.Metrics.EdgeArea(shape, direction, line, side * cube.Count);
                    rate[cell] = Blocks.AddScaled(
                        rate[cell],
                        factor,
                        space.Nodes(k, arguments.Other)[line + (2 * direction + side) * cube.FacePoints]
                    );
                }
            });
        }

        if (!space.Metrics.HasUnitMass)
        {
            k.Loop(0, cube.Nodes, cell =>
                rate[cell] = Blocks.Scale(
                    1 / (Means.Metrics.Jacobian(shape, cell) * Means.Metrics.Area(shape, cell)),
                    rate[cell]
                )
            );
        }
    }

    private void RecordBlend(KernelBuilder k, Arguments arguments)
    {
        Expr share = k[arguments.Metric][0];
        k.Loop(0, space.Stride, i =>
            k[arguments.High][i] = Subcells.Mix(
                share,
                k[arguments.High][i],
                k[arguments.Low][i] + (space.Traits.HasDiffusion ? k[arguments.Other][i] : 0)
            )
        );
    }

    private struct Arguments
    {
        public required Vectors Low,
            High,
            Other,
            Metric;
    }
}
