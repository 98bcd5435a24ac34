using static Longstep.Expr;

namespace Longstep;

/// <summary>The <see cref="ShockSensor"/> on a grid.</summary>
internal sealed unsafe class GridSensor
{
    /// <summary>
    /// The items of <see cref="Roughness"/>: the roughness; the same with ripples; that of the velocity; the first one
    /// even where diffusion needs no subcells for it; and 1 at a shock.
    /// </summary>
    public const int Modal = 0,
        Ripples = 1,
        Vortices = 2,
        Undiffused = 3,
        Shock = 4,
        Items = 5;

    /// <summary>The roughness of an element that must be wholly on subcells.</summary>
    public const double Degenerate = 1e3;

    private readonly GridBoundaries boundaries;
    private readonly GridSpace space;
    private readonly Ranges ranges;
    private readonly BoundaryKernel entering;
    private readonly Kernel<FaceArguments>[]? interfaces;
    private readonly Kernel<Arguments> kernel;

    public GridSensor(GridBoundaries boundaries, Ranges ranges)
    {
        (this.boundaries, space, this.ranges) = (boundaries, boundaries.Space, ranges);
        Roughness = new BlockField(space.Layout, Items);
        entering = new(boundaries, "Entering", RecordEntering);
        interfaces = space.Fluxes.MayMeetInterfaces
            ? space.ByDirection<FaceArguments>("InterfaceJumps", RecordInterfaces)
            : null;
        kernel = new(space.Team, "Roughness", Record);
    }

    public BlockField Roughness { get; }

    /// <summary>For a block whose traces are collected. It overwrites the outer ones at boundaries.</summary>
    public void Sense(int block, double* state, Worker worker)
    {
        for (int face = 0; face < space.Cube.Faces && interfaces is not null; face++)
        {
            interfaces[face / 2].Call(worker, boundaries.Traces.Of(block, face, boundaries.Time, worker));
        }

        entering.Run(block, null, boundaries.Traces.Outer, null, worker);
        kernel.Call(
            worker,
            new()
            {
                State = state,
                Outer = boundaries.Traces.Outer[worker],
                Metric = space.Metrics.Values[block],
                Roughness = Roughness[block],
                Sizes = ranges.Sizes,
                Spreads = ranges.Spreads,
                Time = boundaries.Time,
            }
        );
    }

    private void RecordInterfaces(KernelBuilder k, FaceArguments face, int direction)
    {
        BlockMetric metric = space.Metrics.In(k, face.Metric);
        k.Loop(0, space.Cube.FacePoints, point =>
        {
            (FaceSide inner, FaceSide outer, _) = face.At(k, space, metric, direction, point);
            Expr isInterface = space.Fluxes.IsInterface(inner, outer);
            Expr[] jump = ShockSensor.Jump(
                space.Law,
                (inner.State, inner.Site),
                (outer.State, outer.Site),
                isInterface
            );
            space.Nodes(k, face.Outer)[point] = Blocks.Choose(isInterface, Blocks.Add(inner.State, jump), outer.State);
        });
    }

    private void RecordEntering(
        KernelBuilder k,
        BoundaryFormula formula,
        BoundarySite site,
        (Address Outer, Address) faces
    )
    {
        FaceSide inner = site.Inner;
        FaceSide outer = inner with { State = site.Evaluate(formula.Outside) };
        Expr[] seen = outer.State;
        if (!formula.Rule.FollowsInner && space.Traits.HasFlux)
        {
            Expr[] riemann =
                formula.Point.Normal > 0
                    ? space.Fluxes.Across(inner, outer, 0).Left
                    : space.Fluxes.Across(outer, inner, 0).Left;
            seen = ShockSensor.Entering(space.Law, inner.State, outer.State, inner.Site, riemann, formula.Point.Normal);
        }

        GridBoundaries.Replace(faces.Outer, site, seen);
    }

    private void Record(KernelBuilder k, Arguments arguments)
    {
        k.Unrolls = false;
        Cube cube = space.Cube;
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);

        // ∇ξ from all corners, so that it does not matter how the element is turned.
        var corners = new Cube(2, cube.Dimensions);
        int Corner(int number) =>
            Enumerable
                .Range(0, cube.Dimensions)
                .Sum(d => corners.IndexAlong(d, number) * (cube.Count - 1) * cube.Stride(d));
        Expr[] Gradient(int direction) =>
            Enumerable
                .Range(0, corners.Nodes)
                .Select(Corner)
                .Select(node =>
                    Blocks.Scale(metric.InverseJacobian(node) / corners.Nodes, metric.Normal(direction, node))
                )
                .Aggregate(Blocks.Add);
        (Expr Length, Expr[] Unit)[] gradients =
        [
            .. Enumerable.Range(0, cube.Dimensions).Select(d => metric.Split(d, () => Gradient(d))),
        ];
        var seen = new SensedElement(
            space.Nodes(k, arguments.State),
            point => space.Nodes(k, arguments.Outer)[point],
            Array.ConvertAll(gradients, gradient => gradient.Unit),
            InverseSpacing: 0.5 * cube.Count * gradients.Select(gradient => gradient.Length).Aggregate(Smaller),
            k[arguments.Sizes],
            k[arguments.Spreads]
        );
        var sensor = new ShockSensor(k, space.Law, space.Traits, cube, seen);
        Expr isDegenerate = sensor.NearsZero | sensor.HasFront(node => metric.Site(node, k[arguments.Time]));
        Expr Root(Expr energy) => If(energy < Degenerate * Degenerate & !isDegenerate, Sqrt(energy), Degenerate);
        Expr modal = Root(sensor.Roughness(ripples: 0));
        Expr isSmoothed = IsDiffusive(k, metric, k[arguments.Time]) & modal < Degenerate;
        k[arguments.Roughness]
            .Write(
                0,
                [
                    If(isSmoothed, 0, modal),
                    Root(sensor.Roughness(ripples: 1)),
                    Sqrt(sensor.Velocity),
                    modal,
                    sensor.IsShock(ripples: 0, isDegenerate) & !isSmoothed,
                ]
            );
    }

    /// <summary>
    /// 1 where a linear law's thinnest layer, ν / |λ|, is no thinner than the weight of an end node, h / (P (P + 1)).
    /// Such a law forms no shocks, so subcells would only cost it its order.
    /// </summary>
    private Expr IsDiffusive(KernelBuilder k, BlockMetric metric, Expr time)
    {
        (Law law, Expr[] u, Site anywhere) = (space.Law, Symbols(space.Size), Site.Symbolic(space.Dimensions));
        Expr[] diffusion = law.DiffusionMatrix(u, anywhere);
        bool isDiagonal = diffusion.Where((_, entry) => entry % (space.Size + 1) != 0).All(entry => entry.IsZero);
        bool isLinear = !Calculus.DependsOn([.. diffusion, .. anywhere.AlongAxes(along => law.Jacobian(u, along))], u);
        if (!space.Traits.HasDiffusion || !isDiagonal || !isLinear)
        {
            return 0;
        }

        return k.Fold(0, space.Cube.Nodes, [1], (node, sofar) =>
        {
            (Expr[] zero, Site at) = (Blocks.Zeros(space.Size), metric.Site(node, time));
            Expr least = Build(space.Size, c => law.DiffusionMatrix(zero, at)[c * (space.Size + 1)]).Aggregate(Smaller);
            Expr Holds(int direction)
            {
                (Expr length, Expr[] unit) = metric.Split(direction, () => metric.Normal(direction, node));
                Expr speed = law.MaxSpeed(zero, at with { Normal = unit });
                return least > 0 & speed * space.Element.Weights[0] <= least * length * metric.InverseJacobian(node);
            }

            return [Build(space.Dimensions, Holds).Aggregate(sofar[0], (all, one) => all & one)];
        })[0];
    }

    private struct Arguments
    {
        public required Vectors State,
            Outer,
            Metric,
            Roughness;
        public required Numbers Sizes,
            Spreads;
        public required Number Time;
    }
}
