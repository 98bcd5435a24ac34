namespace Longstep;

/// <summary>In a kernel: a point of a boundary.</summary>
/// <param name="Point">Its number on the face.</param>
/// <param name="Inner">The side inside, along the normal of the boundary's formulas.</param>
/// <param name="Length">The length of the face's normal.</param>
/// <param name="Sense">1 where that normal points to the face's high side, and -1 elsewhere.</param>
/// <param name="IsInside">1 in the lanes that lie on this boundary.</param>
/// <param name="Evaluate">Takes formulas of the boundary at the point.</param>
/// <param name="Mean">The same for fluxes, which are averaged where they are switched.</param>
/// <param name="InverseJacobian">At its node.</param>
/// <param name="SlopesAlong">Works out the <see cref="FaceSlopes"/>.</param>
internal sealed record BoundarySite(
    Position Point,
    FaceSide Inner,
    Expr Length,
    Expr Sense,
    Expr IsInside,
    Func<Expr[], Expr[]> Evaluate,
    Func<Expr[], Expr[]> Mean,
    Expr InverseJacobian,
    Func<Slopes> SlopesAlong
);

/// <summary>Some work on every point of the boundaries, with a kernel for each of them.</summary>
internal sealed unsafe class BoundaryKernel
{
    private readonly GridBoundaries boundaries;
    private readonly GridSpace space;
    private readonly Kernel<Arguments>?[] kernels;

    /// <param name="boundaries">The boundaries.</param>
    /// <param name="name">The name of the compiled methods.</param>
    /// <param name="record">Records the work on a point, with two arrays that the caller gives for the face.</param>
    /// <param name="applies">Which boundaries need it; all, if null.</param>
    public BoundaryKernel(
        GridBoundaries boundaries,
        string name,
        Action<KernelBuilder, BoundaryFormula, BoundarySite, (Address First, Address Second)> record,
        Func<BoundaryFormula, bool>? applies = null
    )
    {
        (this.boundaries, space) = (boundaries, boundaries.Space);
        kernels = Array.ConvertAll(boundaries.Formulas, formula =>
            formula is null || applies?.Invoke(formula) == false
                ? null
                : new Kernel<Arguments>(space.Team, name, (k, arguments) =>
                {
                    k.Unrolls = false;
                    BlockMetric metric = space.Metrics.In(k, arguments.Face.Metric);
                    k.Loop(0, space.Cube.FacePoints, point =>
                        record(
                            k,
                            formula,
                            SiteOf(k, arguments, metric, formula, point),
                            (k[arguments.First], k[arguments.Second])
                        )
                    );
                })
        );
    }

    /// <summary>Runs on the patches of a block whose traces are collected.</summary>
    /// <param name="block">The block.</param>
    /// <param name="shares">Its shares, if its traces are on subcells where those are above 0.</param>
    /// <param name="first">An array for each face.</param>
    /// <param name="second">Another.</param>
    /// <param name="worker">The thread.</param>
    public void Run(int block, double* shares, FaceBuffer first, FaceBuffer? second, Worker worker)
    {
        foreach (BoundaryPatch patch in boundaries.Patches.Of(block))
        {
            kernels[patch.Boundary]
                ?.Call(
                    worker,
                    new()
                    {
                        Face = boundaries.Traces.Of(block, patch.Face, boundaries.Time, worker),
                        FaceNumber = patch.Face,
                        State = space.Block(boundaries.Traces.Outer.Source!, block),
                        Patch = boundaries.Patches[patch],
                        Cuts = boundaries.Cuts[patch],
                        Shares = shares is null ? space.NoLanes : shares,
                        Series = boundaries.SeriesValues[patch.Boundary],
                        First = first[worker, patch.Face],
                        Second = second is null ? null : second[worker, patch.Face],
                    }
                );
        }
    }

    private BoundarySite SiteOf(
        KernelBuilder k,
        Arguments arguments,
        BlockMetric metric,
        BoundaryFormula formula,
        Position point
    )
    {
        (Cube cube, int size) = (space.Cube, space.Size);
        (FaceSide inner, _, Expr length) = arguments.Face.At(k, space, metric, formula.Index / 2, point);
        Expr sense = space.Grid.Shape.Counts is null ? k[arguments.Face.Outward] : 1;
        inner = inner with { Site = inner.Site with { Normal = Blocks.Scale(sense, inner.Site.Normal) } };

        int points = cube.FacePoints;
        Address behind = k.IntegerTable(cube.Faces * cube.Nodes, i =>
            cube.FaceNode(i / cube.Nodes, i / cube.Count % points, i % cube.Count)
        );
        Address line = behind + (k[arguments.FaceNumber] * cube.Nodes + point * cube.Count);
        Address weights = k.Table(space.Element.Weights);
        Expr[] mean = formula.Uses(formula.Point.Mean)
            ? k.Fold(0, cube.Count, Blocks.Zeros(size), (layer, sum) =>
                Blocks.AddScaled(sum, 0.5 * weights[layer], space.Nodes(k, arguments.State)[line.Integer(layer)])
            )
            : inner.State;

        Expr isRough = k[arguments.Shares][0] > 0;
        Expr inverseJacobian = metric.InverseJacobian(line.Integer(0));
        Expr[] stored = k[arguments.Patch]
            .Read(point * boundaries.Patches.PointItems + BoundaryPatches.FirstPoint, boundaries.Patches.PointItems);
        var inputs = new BoundaryInputs(
            inner.State,
            Blocks.Choose(isRough, inner.State, mean),
            Blocks.Choose(isRough, stored[size..^1], stored[..size]),
            inner.Site.Position,
            inner.Site.Time,
            inner.Site.Normal,
            Width: 2 / (length * inverseJacobian),
            isRough,
            IsBalanced: stored[^1],
            k[arguments.Series].Read(0, formula.Series.Length)
        );
        Expr[] Mean(Expr[] fluxes) =>
            formula.Switches.Exist
                ? boundaries.Cuts.Mean(k, k[arguments.Cuts], point, isRough, inputs.Position, x =>
                    formula.At(k, fluxes, inputs with { Position = x })
                )
                : formula.At(k, fluxes, inputs);
        return new(
            point,
            inner,
            length,
            sense,
            k[arguments.Patch][BoundaryPatches.Mask] > 0,
            formulas => formula.At(k, formulas, inputs),
            Mean,
            inverseJacobian,
            () =>
                FaceSlopes.At(
                    k,
                    space,
                    space.Nodes(k, arguments.Face.Inner),
                    (k[arguments.FaceNumber], point),
                    isRough,
                    inner.Site.Normal,
                    direction => Blocks.Scale(inverseJacobian, metric.Normal(direction, line.Integer(0)))
                )
        );
    }

    private struct Arguments
    {
        public required FaceArguments Face;
        public required Vectors State,
            Patch,
            Cuts,
            Shares,
            First,
            Second;
        public required Numbers Series;
        public required Integer FaceNumber;
    }
}
