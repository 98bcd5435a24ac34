namespace Longstep;

/// <summary>
/// Finite volumes on the subcells of rough elements, blended with DG by each element's share. It is built when the
/// first element gets one.
/// </summary>
internal sealed unsafe class GridSubcells
{
    private readonly GridSpace space;
    private readonly Shares shares;
    private readonly SubcellInterior interior;
    private readonly GridSource? source;
    private readonly AxialSymmetry? axis;
    private readonly ThreadBuffer buffer;
    private readonly Kernel<Arguments> blend;
    private readonly Kernel<Arguments>? divide;
    private readonly Kernel<LiftArguments> lift;

    public GridSubcells(GridBoundaries boundaries, SubcellMeans means, Shares shares)
    {
        (space, Means, this.shares) = (boundaries.Space, means, shares);
        Variables = new SubcellVariables(space, means, shares);
        interior = new SubcellInterior(boundaries, means, Variables, shares);
        Faces = means.Grid.IsNodal ? null : new SubcellFaces(space, boundaries.Traces, shares, means, interior);
        source =
            space.Traits.HasSource || space.Law.Hydrostatics is { IsSurface: false }
                ? new GridSource(boundaries, Variables, means.Metrics)
                : null;
        buffer = space.NewBuffer(space.Size);
        axis = means.Grid.IsNodal && space.Metrics.HasArea ? new AxialSymmetry(space) : null;
        divide = space.Metrics.HasUnitMass ? null : new(space.Team, "DivideByVolume", RecordDivide);
        blend = new(space.Team, "BlendRates", RecordBlend);
        lift = new(space.Team, "SubcellFaceFluxes", RecordLift);
        Diffusion = space.Traits.HasDiffusion
            ? new RoughDiffusion(space, boundaries.Traces, shares, means, Variables, interior.Rates)
            : null;
    }

    public RoughDiffusion? Diffusion { get; }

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

    /// <summary>Adds outward fluxes on the faces of a block, times a factor, to the rates of its subcells.</summary>
    public void AddOutward(int block, double* fluxes, double factor, Worker worker)
    {
        if (shares.HasRough(block))
        {
            Lift(block, fluxes, factor, factor, worker);
        }
    }

    /// <summary>Completes the rate of a block's subcells from the fluxes on its faces, as a polynomial.</summary>
    public double* Rate(int block, double* fluxes, double t, double eulerStep, Worker worker)
    {
        double* rate = interior.Rates[block];
        Lift(block, fluxes, 1, -1, worker);
        axis?.BeforeSubcellDivision(block, rate, worker);
        divide?.Call(
            worker,
            new()
            {
                Low = rate,
                High = default,
                Metric = (Means.Grid.IsNodal ? space.Metrics.Values : Means.Metrics.Values)[block],
            }
        );
        source?.Add(block, Variables.Values[block], t, eulerStep, rate, worker);
        Means.Encode(block, rate, space.AllLanes, worker);
        return rate;
    }

    /// <summary>Blends that rate into the rate of DG, by a coefficient for each lane.</summary>
    public void Blend(double* low, double* high, double* alpha, Worker worker) =>
        blend.Call(
            worker,
            new()
            {
                Low = low,

                High = high,
                Metric = alpha,
            }
        );

    /// <summary>Keeps the means of a block's rough elements admissible. Gives the lanes in which it cannot.</summary>
    public double* Limit(int block, double* values, Worker worker)
    {
        Means.Read(block, values, buffer[worker], shares[block], worker);
        if (GridSpace.AnyLane(Means.Limiter.Changed(worker)))
        {
            Means.Encode(block, buffer[worker], shares[block], worker);
            Blend(buffer[worker], values, Means.Limiter.Changed(worker), worker);
        }

        return Means.Limiter.Inadmissible(worker);
    }

    private void Lift(int block, double* fluxes, double onLowSides, double onHighSides, Worker worker) =>
        lift.Call(
            worker,
            new()
            {
                Rate = interior.Rates[block],
                Fluxes = fluxes,
                Metric = Means.Metrics.Values[block],
                Low = onLowSides,
                High = onHighSides,
            }
        );

    private void RecordLift(KernelBuilder k, LiftArguments arguments)
    {
        (Cube cube, NodeBlock rate, Address shape) = (space.Cube, space.Nodes(k, arguments.Rate), k[arguments.Metric]);
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            NodeBlock.ForLines(k, cube, direction, (line, start) =>
            {
                for (int side = 0; side < 2; side++)
                {
                    Position cell = start + side * (cube.Count - 1) * cube.Stride(direction);
                    Expr factor =
                        k[side == 0 ? arguments.Low : arguments.High]
                        * (1 / Means.Grid.Widths[0])
                        * Means.Metrics.EdgeArea(shape, direction, line, side * cube.Count);
                    rate[cell] = Blocks.AddScaled(
                        rate[cell],
                        factor,
                        space.Nodes(k, arguments.Fluxes)[line + (2 * direction + side) * cube.FacePoints]
                    );
                }
            });
        }
    }

    private void RecordDivide(KernelBuilder k, Arguments arguments)
    {
        (NodeBlock rate, Address shape) = (space.Nodes(k, arguments.Low), k[arguments.Metric]);
        k.Loop(0, space.Cube.Nodes, cell =>
            rate[cell] = Blocks.Scale(
                Means.Grid.IsNodal
                    ? space.Metrics.In(k, arguments.Metric).InverseMass(cell)
                    : 1 / (Means.Metrics.Jacobian(shape, cell) * Means.Metrics.Area(shape, cell)),
                rate[cell]
            )
        );
    }

    private void RecordBlend(KernelBuilder k, Arguments arguments)
    {
        Expr share = k[arguments.Metric][0];
        k.Loop(0, space.Stride, i =>
            k[arguments.High][i] = Blending.Mix(share, k[arguments.High][i], k[arguments.Low][i])
        );
    }

    private struct Arguments
    {
        public required Vectors Low,
            High,
            Metric;
    }

    private struct LiftArguments
    {
        public required Vectors Rate,
            Fluxes,
            Metric;
        public required Number Low,
            High;
    }
}
