namespace Longstep;

/// <summary>What diffusion has on the faces of a block, as an argument.</summary>
internal struct DiffusiveFaces
{
    /// <summary>By face: the element's part in its value and its flux.</summary>
    public required Vectors Weights;

    /// <summary>From the inner value to the one on the face.</summary>
    public required Vectors Jumps;

    /// <summary>The element's own part of A ∂u/∂n, outward, and a copy of it for the neighbour.</summary>
    public required Vectors Fluxes,
        Halves;
}

/// <summary>
/// Diffusion by the first method of Bassi and Rebay (1997), which is stable on Lobatto nodes, with a small penalty on
/// jumps that gives it the full order. A first sweep does all that an element can do alone, and leaves its half of each
/// face's flux for its neighbour.
/// </summary>
internal sealed unsafe class ViscousTerm
{
    private readonly GridSpace space;
    private readonly GridBoundaries boundaries;
    private readonly Law law;
    private readonly GridDiffusion diffusion;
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
    private readonly BlockSweep<GridSubcells?> sweep;
    private readonly Field evenWeights;

    public ViscousTerm(GridBoundaries boundaries, GridDiffusion diffusion)
    {
        (this.boundaries, space, this.diffusion) = (boundaries, boundaries.Space, diffusion);
        (law, cube) = (space.Law, space.Cube);
        items = diffusion.Diffused(Expr.Symbols(space.Size)).Length;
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
        evenWeights = Field.Of([.. Enumerable.Repeat(0.5, cube.Faces * Lanes.Count)]);
        sweep = new(space, Begin);
    }

    /// <summary>The neighbours' halves, which <see cref="Finish"/> looks at.</summary>
    public OuterFaces Received { get; }

    /// <summary>
    /// The element's own part of A ∂u/∂n on each face, outward. On a boundary that
    /// is all of it.
    /// </summary>
    private FaceBuffer Fluxes { get; }

    /// <summary>
    /// The largest rate of decay for a diffusivity of 1 in the reference element, over the square of its first weight's
    /// inverse.
    /// </summary>
    public static double Stiffness(int degree) => 0.5 + 0.6 / degree;

    /// <summary>The first sweep, at the boundaries' time, with the subcells if any element is on them.</summary>
    public void Begin(Field state, GridSubcells? rough) =>
        sweep.Run(rough, boundaries.Traces.Outer.From(state), rough?.Diffusion!.Beyond);

    /// <summary>Hands over the <see cref="Fluxes"/> at the nodes of some blocks.</summary>
    public void SweepFaces(
        Field state,
        GridSubcells? rough,
        Func<int, bool> isWanted,
        Action<FaceBuffer, int, Worker> take
    ) =>
        space.Sweep(
            (block, worker) =>
            {
                if (isWanted(block))
                {
                    ComputeFluxes(rough, block, worker);
                    rough?.Diffusion!.ToNodes(block, Fluxes, onAllFaces: true, worker);
                    take(Fluxes, block, worker);
                }
            },
            boundaries.Traces.Outer.From(state),
            rough?.Diffusion!.Beyond
        );

    /// <summary>
    /// Takes in what a block's neighbours have left. Gives the rates of its polynomials, times the masses.
    /// </summary>
    public double* Finish(GridSubcells? subcells, int block, Worker worker)
    {
        Received.Collect(block, worker);
        receive.Call(worker, ArgumentsOf(block, worker) with { Offered = Received[worker] });
        subcells?.AddOutward(block, Received[worker], -1, worker);
        rates.Expect(block + 1);
        return rates[block];
    }

    private Arguments ComputeFluxes(GridSubcells? subcells, int block, Worker worker)
    {
        Arguments arguments = ArgumentsOf(block, worker);
        boundaries.Traces.Collect(block, boundaries.Touch(block), worker);
        double* shares = subcells is null ? null : subcells.Diffusion!.SharesOf(block);
        RoughDiffusion? rough = shares is null ? null : subcells!.Diffusion;
        if (rough is not null)
        {
            arguments.State = rough.Prepare(block, space.Block(boundaries.Traces.Outer.Source!, block), worker);
            arguments.Faces.Weights = rough.Weights(block, worker);
        }

        prepare.Call(worker, arguments);
        boundaryJumps.Run(block, shares, jumps, null, worker);
        if (rough?.HasPolynomial(block) != false)
        {
            CallAll(derive, arguments, worker);
            pointwise.Call(worker, arguments);
            CallAll(trace, arguments, worker);
        }

        rough?.Evaluate(block, arguments.Faces, boundaries.Time, worker);
        boundaryFluxes.Run(block, shares, Fluxes, halves, worker);
        return arguments;
    }

    private static void CallAll(Kernel<Arguments>[] kernels, Arguments arguments, Worker worker)
    {
        foreach (Kernel<Arguments> kernel in kernels)
        {
            kernel.Call(worker, arguments);
        }
    }

    private void Begin(in GridSubcells? subcells, int block, Worker worker)
    {
        rates.Expect(block);
        offered.Expect(block);
        Arguments arguments = ComputeFluxes(subcells, block, worker);
        space.ExpectBlock(boundaries.Traces.Outer.Source!, block + 1);
        space.Metrics.Values.Expect(block + 1);
        subcells?.AddOutward(block, Fluxes[worker], 1, worker);
        subcells?.Diffusion!.ToNodes(block, halves, onAllFaces: false, worker);
        CallAll(diverge, arguments, worker);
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
            Faces = new()
            {
                Weights = evenWeights,
                Jumps = jumps[worker],
                Fluxes = Fluxes[worker],
                Halves = halves[worker],
            },
            Offered = offered[block],
            Rate = rates[block],
            Time = boundaries.Time,
        };

    private Position OnFace(int direction, int side, Position point) =>
        point + (2 * direction + side) * cube.FacePoints;

    /// <summary>One direction's part of a buffer that has so many items for each.</summary>
    private NodeBlock Part(KernelBuilder k, Vectors buffer, int direction, int count) =>
        new(k[buffer] + direction * cube.Nodes * count, cube, count);

    private void RecordPrepare(KernelBuilder k, Arguments arguments)
    {
        NodeBlock diffused = space.Nodes(k, arguments.Variables, items);
        k.Loop(0, cube.Nodes, node => diffused[node] = diffusion.Diffused(space.Nodes(k, arguments.State)[node]));
        Address nodes = NodeBlock.FaceNodes(k, cube);
        k.Loop(0, cube.Faces, face =>
        {
            Expr weight = k[arguments.Faces.Weights][face];
            k.Loop(face * cube.FacePoints, (face + 1) * cube.FacePoints, point =>
            {
                Expr[] jump = Blocks.Subtract(
                    diffusion.Diffused(space.Nodes(k, arguments.Outer)[point]),
                    diffused[nodes.Integer(point)]
                );
                space.Nodes(k, arguments.Faces.Jumps, items)[point] = Blocks.Choose(
                    weight > 0,
                    Blocks.Scale(weight, jump),
                    Blocks.Zeros(items)
                );
            });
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
            Blocks.Subtract(
                diffusion.Diffused(site.Evaluate(formula.Closure.Value)),
                diffusion.Diffused(site.Inner.State)
            )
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
                Expr[] jump = space.Nodes(k, arguments.Faces.Jumps, items)[OnFace(direction, side, point)];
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
                Part(k, arguments.Fluxes, direction, space.Size)[node] = diffusion.Flux(
                    u,
                    diffusion.IsPhysical
                        ? gradient
                        : Slopes.Toward(normals[direction], Blocks.Scale(inverse, reference[direction])),
                    at with
                    {
                        Normal = normals[direction],
                    }
                );
            }

            space.Nodes(k, arguments.Rate)[node] = !diffusion.IsPhysical
                ? Blocks.Zeros(space.Size)
                : law.HoopStress(u, gradient, at with { Normal = metric.Widening(node) });
        });
    }

    /// <summary>v · ∇area / area, which on the axis is the limit of that.</summary>
    private Expr Spreading(BlockMetric metric, Position node, Expr[] u, Slopes gradient)
    {
        if (!space.Metrics.HasArea || law.Fluid is null || !diffusion.IsPhysical)
        {
            return 0;
        }

        Expr[] widening = metric.Widening(node);
        Expr limit = Blocks.Dot(widening, gradient.Along(widening)) / Blocks.Dot(widening, widening);
        return Expr.If(
            metric.AxisFace(node) > 0,
            limit,
            Blocks.Dot(widening, diffusion.Diffused(u)) * metric.InverseMass(node)
        );
    }

    private void RecordTrace(KernelBuilder k, Arguments arguments, int direction)
    {
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        Address nodes = NodeBlock.FaceNodes(k, cube);
        Address outward = k.Table(-1, 1);
        k.Loop(0, 2, side =>
            k.Loop((side + 2 * direction) * cube.FacePoints, (side + (2 * direction + 1)) * cube.FacePoints, point =>
            {
                Position node = nodes.Integer(point);
                Site at = metric.Site(node, k[arguments.Time]) with { Normal = metric.Normal(direction, node) };
                Expr[] jump = Blocks.Scale(
                    0.5 * diffusion.Penalty / space.Element.Weights[0] * metric.InverseJacobian(node),
                    space.Nodes(k, arguments.Faces.Jumps, items)[point]
                );
                Expr[] penalty = diffusion.Flux(
                    space.Nodes(k, arguments.State)[node],
                    Slopes.Toward(at.Normal, jump),
                    at
                );
                Expr[] half = k.Pin(
                    Blocks.AddScaled(
                        penalty,
                        outward[side] * k[arguments.Faces.Weights][side + 2 * direction],
                        Part(k, arguments.Fluxes, direction, space.Size)[node]
                    )
                );
                space.Nodes(k, arguments.Faces.Fluxes)[point] = half;
                space.Nodes(k, arguments.Faces.Halves)[point] = half;
            })
        );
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
        if (space.Traits.MayHaveFronts && diffusion.IsPhysical)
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
            Blocks.AddScaled(
                passed,
                diffusion.IsPhysical ? formula.Point.Normal * site.Length : 0,
                formula.AddedDiffusion(site)
            )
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
                    space.Nodes(k, arguments.Faces.Fluxes)[onFace]
                );
                space.Nodes(k, arguments.Offered)[onFace] = Blocks.Scale(
                    1 / metric.OwnScale(direction),
                    space.Nodes(k, arguments.Faces.Halves)[onFace]
                );
            }
        });
    }

    private void RecordReceive(KernelBuilder k, Arguments arguments)
    {
        (BlockMetric metric, NodeBlock rate, Address nodes) = (
            space.Metrics.In(k, arguments.Metric),
            space.Nodes(k, arguments.Rate),
            NodeBlock.FaceNodes(k, cube)
        );
        NodeBlock received = space.Nodes(k, arguments.Offered);
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            Expr scale = metric.OwnScale(direction);
            k.Loop(OnFace(direction, 0, 0), OnFace(direction + 1, 0, 0), point =>
            {
                Position node = nodes.Integer(point);
                Expr[] half = k.Pin(Blocks.Scale(scale, received[point]));
                received[point] = half;
                rate[node] = Blocks.AddScaled(rate[node], -1 / space.Element.Weights[0] * metric.Area(node), half);
            });
        }
    }

    private struct Arguments
    {
        public required Vectors State,
            Outer,
            Metric,
            Variables,
            Slopes,
            Fluxes,
            Offered,
            Rate;
        public required DiffusiveFaces Faces;
        public required Number Time;
    }
}
