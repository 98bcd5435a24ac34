namespace Longstep;

/// <summary>
/// Diffusion by the first method of Bassi and Rebay (1997), which is stable on Lobatto nodes, with a small penalty on
/// jumps that gives it the full order. A first sweep does all that an element can do alone, and leaves its half of each
/// face's flux for its neighbour.
/// </summary>
internal sealed unsafe class ViscousTerm
{
    /// <summary>The penalty, relative to the one that the lifted jumps imply.</summary>
    public const double Penalty = 0.1;

    private readonly GridSpace space;
    private readonly GridBoundaries boundaries;
    private readonly Law law;
    private readonly Cube cube;
    private readonly int items;
    private readonly ThreadBuffer variables,
        slopes,
        fluxes;
    private readonly FaceBuffer jumps,
        halves;
    private readonly BlockField rates,
        offered;
    private readonly Kernel<Arguments> prepare,
        pointwise,
        receive;
    private readonly Kernel<Arguments>[] derive,
        trace,
        diverge;
    private readonly BoundaryKernel boundaryJumps,
        boundaryFluxes;
    private readonly Action<int, Worker> sweep;

    public ViscousTerm(GridBoundaries boundaries)
    {
        (this.boundaries, space) = (boundaries, boundaries.Space);
        (law, cube) = (space.Law, space.Cube);
        items = law.Diffused(Expr.Symbols(space.Size)).Length;
        (variables, slopes, fluxes) = (
            space.NewBuffer(items),
            space.NewBuffer(cube.Dimensions * items),
            space.NewBuffer(cube.Dimensions * space.Size)
        );
        (jumps, Fluxes, halves) = (
            space.NewFaceBuffer(items),
            space.NewFaceBuffer(space.Size),
            space.NewFaceBuffer(space.Size)
        );
        FaceView view = FaceView.OfFaces(cube, space.Size);
        (rates, offered) = (new BlockField(space.Layout, space.Stride), new BlockField(space.Layout, view.Stride));
        Received = space.Outer(view).From(offered.Values);
        prepare = new(space.Team, "Diffused", RecordPrepare);
        boundaryJumps = new(boundaries, "BoundaryJumps", RecordBoundaryJump);
        derive = space.ByDirection<Arguments>("Gradient", RecordDerive);
        pointwise = new(space.Team, "DiffusiveFlux", RecordPointwise);
        trace = space.ByDirection<Arguments>("DiffusiveTraces", RecordTrace);
        boundaryFluxes = new(boundaries, "BoundaryDiffusion", RecordBoundaryFlux);
        diverge = space.ByDirection<Arguments>("DiffusiveDivergence", RecordDiverge);
        receive = new(space.Team, "ReceiveDiffusion", RecordReceive);
        sweep = Begin;
    }

    /// <summary>The neighbours' halves, which <see cref="Finish"/> looks at.</summary>
    public OuterFaces Received { get; }

    /// <summary>
    /// After <see cref="ComputeFluxes"/>: the element's own part of A ∂u/∂n on each face, outward. On a boundary that
    /// is all of it.
    /// </summary>
    public FaceBuffer Fluxes { get; }

    /// <summary>
    /// The largest rate of decay for a diffusivity of 1 in the reference element, over the square of its first weight's
    /// inverse.
    /// </summary>
    public static double Stiffness(int degree) => 0.5 + 0.6 / degree;

    /// <summary>The first sweep, at the boundaries' time.</summary>
    public void Begin(Field state) => space.Sweep(sweep, boundaries.Traces.Outer.From(state));

    /// <summary>Gives a block's rates, times the masses.</summary>
    public double* Finish(int block, Worker worker)
    {
        Received.Collect(block, worker);
        receive.Call(worker, ArgumentsOf(block, worker) with { Halves = Received[worker] });
        return rates[block];
    }

    /// <summary>For the state that the traces have as their source.</summary>
    public void ComputeFluxes(int block, Worker worker)
    {
        Arguments arguments = ArgumentsOf(block, worker);
        boundaries.Traces.Collect(block, boundaries.Touch(block), worker);
        prepare.Call(worker, arguments);
        boundaryJumps.Run(block, null, jumps, null, worker);
        CallAll(derive, arguments, worker);
        pointwise.Call(worker, arguments);
        CallAll(trace, arguments, worker);
        boundaryFluxes.Run(block, null, Fluxes, halves, worker);
    }

    private static void CallAll(Kernel<Arguments>[] kernels, Arguments arguments, Worker worker)
    {
        foreach (Kernel<Arguments> kernel in kernels)
        {
            kernel.Call(worker, arguments);
        }
    }

    private void Begin(int block, Worker worker)
    {
        ComputeFluxes(block, worker);
        CallAll(diverge, ArgumentsOf(block, worker), worker);
    }

    private Arguments ArgumentsOf(int block, Worker worker) =>
        new()
        {
            State = space.Block(boundaries.Traces.Outer.Source!, block),
            Outer = boundaries.Traces.Outer[worker],
            Metric = space.Metrics.Values[block],
            Variables = variables[worker],
            Slopes = slopes[worker],
            Fluxes = fluxes[worker],
            Jumps = jumps[worker],
            FaceFluxes = Fluxes[worker],
            Halves = halves[worker],
            Offered = offered[block],
            Rate = rates[block],
            Time = boundaries.Time,
        };

    private Address FaceNodes(KernelBuilder k) =>
        k.IntegerTable(cube.Faces * cube.FacePoints, i => cube.FaceNode(i / cube.FacePoints, i % cube.FacePoints));

    private Position OnFace(int direction, int side, Position point) =>
        point + (2 * direction + side) * cube.FacePoints;

    /// <summary>One direction's part of a buffer that has so many items for each.</summary>
    private NodeBlock Part(KernelBuilder k, Vectors buffer, int direction, int count) =>
        new(k[buffer] + direction * cube.Nodes * count, cube, count);

    // A jump leads from the inner value to the one on the face.
    private void RecordPrepare(KernelBuilder k, Arguments arguments)
    {
        NodeBlock diffused = space.Nodes(k, arguments.Variables, items);
        k.Loop(0, cube.Nodes, node => diffused[node] = law.Diffused(space.Nodes(k, arguments.State)[node]));
        Address nodes = FaceNodes(k);
        k.Loop(0, cube.Faces * cube.FacePoints, point =>
        {
            Expr[] outer = law.Diffused(space.Nodes(k, arguments.Outer)[point]);
            space.Nodes(k, arguments.Jumps, items)[point] = Blocks.Scale(
                0.5,
                Blocks.Subtract(outer, diffused[nodes.Integer(point)])
            );
        });
    }

    private void RecordBoundaryJump(
        KernelBuilder k,
        BoundaryFormula formula,
        BoundarySite site,
        (Address Jumps, Address) faces
    ) =>
        GridBoundaries.Replace(
            faces.Jumps,
            site,
            Blocks.Subtract(law.Diffused(site.Evaluate(formula.Closure.Value)), law.Diffused(site.Inner.State))
        );

    private void RecordDerive(KernelBuilder k, Arguments arguments, int direction)
    {
        var derivative = new MirrorMatrix(space.Element.Derivative, sign: -1);
        k.Unrolls = cube.Count * (cube.Count + 4) * items <= 2 * KernelBuilder.MostUnrolled;
        NodeBlock.ForLines(k, cube, direction, (point, start) =>
        {
            NodeLine result = Part(k, arguments.Slopes, direction, items).Line(direction, start);
            derivative.Apply(k, space.Nodes(k, arguments.Variables, items).Line(direction, start), (node, slope) =>
                result[node] = slope
            );
            for (int side = 0; side < 2; side++)
            {
                Expr[] jump = space.Nodes(k, arguments.Jumps, items)[OnFace(direction, side, point)];
                int end = side * (cube.Count - 1);
                result[end] = Blocks.AddScaled(result[end], (2 * side - 1) / space.Element.Weights[0], jump);
            }
        });
    }

    private void RecordPointwise(KernelBuilder k, Arguments arguments)
    {
        (BlockMetric metric, int dimensions) = (space.Metrics.In(k, arguments.Metric), cube.Dimensions);
        k.Loop(0, cube.Nodes, node =>
        {
            (Expr[] u, Site at) = (space.Nodes(k, arguments.State)[node], metric.Site(node, k[arguments.Time]));
            Expr[][] normals = [.. Enumerable.Range(0, dimensions).Select(direction => metric.Normal(direction, node))];
            Expr[][] reference =
            [
                .. Enumerable
                    .Range(0, dimensions)
                    .Select(direction => Part(k, arguments.Slopes, direction, items)[node]),
            ];
            Expr inverse = metric.InverseJacobian(node);
            Expr[] Along(int axis) =>
                k.Pin(
                    Expr.Build(items, item =>
                        inverse * Expr.Sum(dimensions, d => normals[d][axis] * reference[d][item])
                    )
                );
            var gradient = new Slopes([.. Enumerable.Range(0, dimensions).Select(Along)], 0);
            gradient = gradient with { Spreading = Spreading(metric, node, u, gradient) };
            for (int direction = 0; direction < dimensions; direction++)
            {
                Part(k, arguments.Fluxes, direction, space.Size)[node] = law.DiffusiveFlux(
                    u,
                    gradient,
                    at with
                    {
                        Normal = normals[direction],
                    }
                );
            }

            space.Nodes(k, arguments.Rate)[node] = law.DiffusiveThrust(
                u,
                gradient,
                at with
                {
                    Normal = metric.Widening(node),
                }
            );
        });
    }

    /// <summary>v · ∇area / area, which on the axis is the limit of that.</summary>
    private Expr Spreading(BlockMetric metric, Position node, Expr[] u, Slopes gradient)
    {
        if (!space.Metrics.HasArea || law.Fluid is null)
        {
            return 0;
        }

        Expr[] widening = metric.Widening(node);
        Expr limit = Blocks.Dot(widening, gradient.Along(widening)) / Blocks.Dot(widening, widening);
        return Expr.If(
            metric.AxisFace(node) > 0,
            limit,
            Blocks.Dot(widening, law.Diffused(u)) * metric.InverseMass(node)
        );
    }

    private void RecordTrace(KernelBuilder k, Arguments arguments, int direction)
    {
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        Address nodes = FaceNodes(k);
        Address outward = k.Table(2 * cube.FacePoints, i => i < cube.FacePoints ? -0.5 : 0.5);
        k.Loop(0, 2 * cube.FacePoints, index =>
        {
            Position point = OnFace(direction, 0, index);
            Position node = nodes.Integer(point);
            Site at = metric.Site(node, k[arguments.Time]) with { Normal = metric.Normal(direction, node) };
            Expr[] jump = Blocks.Scale(
                0.5 * Penalty / space.Element.Weights[0] * metric.InverseJacobian(node),
                space.Nodes(k, arguments.Jumps, items)[point]
            );
            Expr[] penalty = law.DiffusiveFlux(
                space.Nodes(k, arguments.State)[node],
                Slopes.Toward(at.Normal, jump),
                at
            );
            Expr[] half = k.Pin(
                Blocks.AddScaled(penalty, outward[index], Part(k, arguments.Fluxes, direction, space.Size)[node])
            );
            space.Nodes(k, arguments.FaceFluxes)[point] = half;
            space.Nodes(k, arguments.Halves)[point] = half;
        });
    }

    // A boundary has no neighbour to offer a half to.
    private void RecordBoundaryFlux(
        KernelBuilder k,
        BoundaryFormula formula,
        BoundarySite site,
        (Address Fluxes, Address Halves) faces
    )
    {
        Expr[] implied = Blocks.Scale(2, faces.Fluxes.Read(site.Point * space.Size, space.Size));
        Expr[] value = site.Evaluate(formula.Closure.Value);
        if (space.Traits.MayHaveFronts)
        {
            // Nothing would enter where the diffusion inside is 0.
            Expr[] between = MeanDiffusion.Between(law, site.Inner.State, value, site.Inner.Site);
            Expr[] excess =
            [
                .. between.Zip(law.DiffusionMatrix(site.Inner.State, site.Inner.Site), (mean, own) =>
                    Expr.Larger(mean - own, 0)
                ),
            ];
            Expr penalty = site.Length * site.Length * site.InverseJacobian / space.Element.Weights[0];
            implied = Blocks.AddScaled(
                implied,
                penalty,
                Blocks.Apply(excess, Blocks.Subtract(value, site.Inner.State))
            );
        }

        Expr[] passed = Blocks.Apply(site.Evaluate(formula.Closure.Passed), implied);
        GridBoundaries.Replace(
            faces.Fluxes,
            site,
            Blocks.AddScaled(passed, formula.Point.Normal * site.Length, site.Evaluate(formula.Closure.Flux))
        );
        GridBoundaries.Replace(faces.Halves, site, Blocks.Zeros(space.Size));
    }

    private void RecordDiverge(KernelBuilder k, Arguments arguments, int direction)
    {
        (BlockMetric metric, ReferenceElement element, int count) = (
            space.Metrics.In(k, arguments.Metric),
            space.Element,
            cube.Count
        );
        double[][] weak =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    element
                        .Weights.Select((weight, j) => -weight * element.Derivative[j][i] / element.Weights[i])
                        .ToArray()
                ),
        ];
        k.Unrolls = count * (count + 6) * space.Size <= 2 * KernelBuilder.MostUnrolled;
        NodeBlock.ForLines(k, cube, direction, (point, start) =>
        {
            NodeLine flux = Part(k, arguments.Fluxes, direction, space.Size).Line(direction, start);
            NodeLine rate = space.Nodes(k, arguments.Rate).Line(direction, start);
            Expr Area(int node) => metric.Area(start + node * cube.Stride(direction));
            Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, count, space.Size, (node, c) =>
                Area(node) * flux[node, c]
            );
            new MirrorMatrix(weak, sign: -1).Apply(k, space.Size, folded, (node, change) =>
                rate[node] = Blocks.Add(rate[node], change)
            );
            for (int side = 0; side < 2; side++)
            {
                (int end, Position onFace) = (side * (count - 1), OnFace(direction, side, point));
                rate[end] = Blocks.AddScaled(
                    rate[end],
                    Area(end) * (1 / element.Weights[0]),
                    space.Nodes(k, arguments.FaceFluxes)[onFace]
                );
                space.Nodes(k, arguments.Offered)[onFace] = space.Nodes(k, arguments.Halves)[onFace];
            }
        });
    }

    private void RecordReceive(KernelBuilder k, Arguments arguments)
    {
        (BlockMetric metric, NodeBlock rate, Address nodes) = (
            space.Metrics.In(k, arguments.Metric),
            space.Nodes(k, arguments.Rate),
            FaceNodes(k)
        );
        k.Loop(0, cube.Faces * cube.FacePoints, point =>
        {
            Position node = nodes.Integer(point);
            rate[node] = Blocks.AddScaled(
                rate[node],
                -1 / space.Element.Weights[0] * metric.Area(node),
                space.Nodes(k, arguments.Halves)[point]
            );
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Outer,
            Metric,
            Variables,
            Slopes,
            Fluxes,
            Jumps,
            FaceFluxes,
            Halves,
            Offered,
            Rate;
        public required Number Time;
    }
}
