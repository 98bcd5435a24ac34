namespace Longstep;

/// <summary>
/// Diffusion between the subcells of rough elements, by differences of their means, so that it makes no new extremes.
/// Where one meets a polynomial, the value on the face is the polynomial's and the flux is the subcells'.
/// </summary>
internal sealed unsafe class RoughDiffusion
{
    private readonly GridSpace space;
    private readonly Traces traces;
    private readonly Shares shares;
    private readonly SubcellVariables variables;
    private readonly SubcellMetrics cells;
    private readonly SubcellGrid grid;
    private readonly BlockField rates;
    private readonly Law law;
    private readonly Cube cube;
    private readonly int items;
    private readonly (FaceBuffer Values, TileMap Map)[] toMeans;
    private readonly SubcellMeans means;
    private readonly ThreadBuffer states,
        slopes,
        gradients,
        weights,
        meetsPolynomial;
    private readonly Kernel<Arguments> prepare;
    private readonly Kernel<Arguments>? spread;
    private readonly Kernel<Arguments>[] derive,
        exchange;

    /// <param name="space">The discretization.</param>
    /// <param name="traces">The values on the faces.</param>
    /// <param name="shares">Each 0 or 1.</param>
    /// <param name="means">The subcells.</param>
    /// <param name="variables">Their values.</param>
    /// <param name="rates">Where their rates are added up, times their masses.</param>
    public RoughDiffusion(
        GridSpace space,
        Traces traces,
        Shares shares,
        SubcellMeans means,
        SubcellVariables variables,
        BlockField rates
    )
    {
        (this.space, this.traces, this.shares, this.variables, this.rates) = (space, traces, shares, variables, rates);
        (cells, grid, law, cube) = (means.Metrics, means.Grid, space.Law, space.Cube);
        items = law.Diffused(Expr.Symbols(space.Size)).Length;
        toMeans = means.OnFaces(
            (traces.Outer, space.Size),
            (traces.Normals, cube.Dimensions),
            (traces.Sites, space.Metrics.SiteItems)
        );
        this.means = means;
        (states, slopes, gradients) = (
            space.NewBuffer(space.Size),
            space.NewBuffer(cube.Dimensions * items),
            space.NewBuffer(GradientItems)
        );
        (weights, meetsPolynomial) = (new ThreadBuffer(space.Team, cube.Faces), new ThreadBuffer(space.Team, 1));
        prepare = new(space.Team, "RoughTraces", RecordPrepare);
        derive = space.ByDirection<Arguments>("RoughGradient", RecordDerive);
        spread = !space.Metrics.HasArea || law.Fluid is null ? null : new(space.Team, "RoughHoopStress", RecordSpread);
        exchange = space.ByDirection<Arguments>("RoughDiffusion", RecordExchange);
    }

    public OuterFaces Beyond => variables.Beyond;

    /// <summary>Of a subcell: the derivatives along each axis, then J ∇area, and then the spreading.</summary>
    private int GradientItems => cube.Dimensions * items + (space.Metrics.HasArea ? cube.Dimensions + 1 : 0);

    public double* SharesOf(int block) => shares.IsNearRough(block) ? shares[block] : null;

    public bool HasPolynomial(int block) => shares.HasPolynomial(block);

    /// <summary>
    /// By face: the part of the jump that leads to the value on it, which is also the element's part in the flux.
    /// </summary>
    public double* Weights(int block, Worker worker)
    {
        for (int i = 0; i < cube.Faces * Lanes.Count; i++)
        {
            weights[worker][i] = 0.5 * (1 + shares[block][i % Lanes.Count] - shares.Outer(block)[i]);
        }

        return weights[worker];
    }

    /// <summary>
    /// Puts the end subcells among a block's traces, and gives its state with the means in its rough elements.
    /// </summary>
    public double* Prepare(int block, double* state, Worker worker)
    {
        if (!shares.HasRough(block))
        {
            return state;
        }

        for (int face = 0; face < cube.Faces; face++)
        {
            foreach ((FaceBuffer values, TileMap map) in toMeans)
            {
                map.Apply(values[worker, face], shares[block], worker);
            }
        }

        variables.Beyond.Collect(block, worker);
        prepare.Call(worker, ArgumentsOf(block, default, 0, worker) with { Nodes = state });
        return states[worker];
    }

    /// <summary>
    /// Adds what diffuses inside a block's rough elements to their rates, and writes their parts of the fluxes on the
    /// faces.
    /// </summary>
    public void Evaluate(int block, DiffusiveFaces faces, double t, Worker worker)
    {
        if (!shares.HasRough(block))
        {
            return;
        }

        Arguments arguments = ArgumentsOf(block, faces, t, worker);
        new Span<double>(gradients[worker], cube.Nodes * GradientItems * Lanes.Count).Clear();
        foreach (Kernel<Arguments> kernel in derive)
        {
            kernel.Call(worker, arguments);
        }

        spread?.Call(worker, arguments);
        foreach (Kernel<Arguments> kernel in exchange)
        {
            kernel.Call(worker, arguments);
        }
    }

    /// <summary>
    /// Turns fluxes on the faces of subcells into polynomials: on all faces of rough elements, or on those that meet
    /// one.
    /// </summary>
    public void ToNodes(int block, FaceBuffer fluxes, bool onAllFaces, Worker worker)
    {
        for (int face = 0; face < cube.Faces && shares.HasRough(block); face++)
        {
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                meetsPolynomial[worker][lane] =
                    shares[block][lane] - (onAllFaces ? 0 : shares.Outer(block, face)[lane]);
            }

            means.EncodeFace(block, face, fluxes[worker, face], meetsPolynomial[worker], worker);
        }
    }

    private Arguments ArgumentsOf(int block, DiffusiveFaces faces, double t, Worker worker) =>
        new()
        {
            Faces = faces,
            Nodes = default,
            States = states[worker],
            Variables = variables.Values[block],
            Beyond = variables.Beyond[worker],
            Inner = traces.Inner[worker],
            Outer = traces.Outer[worker],
            Share = shares[block],
            OuterShares = shares.Outer(block),
            Slopes = slopes[worker],
            Gradients = gradients[worker],
            Metric = space.Metrics.Values[block],
            Cells = cells.Values[block],
            Rates = rates[block],
            Time = t,
        };

    private void RecordPrepare(KernelBuilder k, Arguments arguments)
    {
        (NodeBlock state, NodeBlock outer, Expr isRough) = (
            space.Nodes(k, arguments.States),
            space.Nodes(k, arguments.Outer),
            k[arguments.Share][0]
        );
        k.Loop(0, cube.Nodes, cell =>
            state[cell] = Blocks.Choose(
                isRough,
                variables.Limiting.State(space.Nodes(k, arguments.Variables)[cell]),
                space.Nodes(k, arguments.Nodes)[cell]
            )
        );
        Address nodes = NodeBlock.FaceNodes(k, cube);
        k.Loop(0, cube.Faces, face => k.Loop(face * cube.FacePoints, (face + 1) * cube.FacePoints, point =>
            {
                space.Nodes(k, arguments.Inner)[point] = state[nodes.Integer(point)];
                Expr[] beyond = variables.Limiting.State(variables.ReadBeyond(k, arguments.Beyond, 0, point, 0));
                outer[point] = Blocks.Choose(isRough & k[arguments.OuterShares][face], beyond, outer[point]);
            }));
    }

    private Expr[] EdgeNormal(
        KernelBuilder k,
        Arguments arguments,
        BlockMetric metric,
        int direction,
        Position line,
        Position edge
    ) =>
        space.Metrics.IsBox ? metric.Normal(direction, 0) : cells.EdgeNormal(k[arguments.Cells], direction, line, edge);

    /// <summary>
    /// The diffused quantities along a line, with their values on the two faces before and after them.
    /// </summary>
    private void Load(
        KernelBuilder k,
        Arguments arguments,
        int direction,
        Position line,
        Position start,
        NodeLine values
    )
    {
        k.Loop(0, cube.Count, cell =>
            values[cell + 1] = law.Diffused(space.Nodes(k, arguments.States).Line(direction, start)[cell])
        );
        NodeBlock jumps = space.Nodes(k, arguments.Faces.Jumps, items);
        values[0] = Blocks.Add(values[1], jumps[line + 2 * direction * cube.FacePoints]);
        values[cube.Count + 1] = Blocks.Add(values[cube.Count], jumps[line + (2 * direction + 1) * cube.FacePoints]);
    }

    private Address InverseDistances(KernelBuilder k, int apart)
    {
        double[] places = [-1, .. grid.Centers, 1];
        return k.Table(places.Length - apart, i => 1 / (places[i + apart] - places[i]));
    }

    private void RecordDerive(KernelBuilder k, Arguments arguments, int direction)
    {
        (BlockMetric metric, Address shape, Address inverses) = (
            space.Metrics.In(k, arguments.Metric),
            k[arguments.Cells],
            InverseDistances(k, 2)
        );
        Address inverseWidths = k.Table(cube.Count, cell => 1 / grid.Widths[cell]);
        var values = NodeLine.Scratch(k, cube.Count + 2, items);
        NodeBlock.ForLines(k, cube, direction, (line, start) =>
        {
            Load(k, arguments, direction, line, start, values);
            k.Loop(0, cube.Count, i =>
            {
                Position cell = start + i * cube.Stride(direction);
                Expr[] slope = k.Pin(Blocks.Scale(inverses[i], Blocks.Subtract(values[i + 2], values[i])));
                k[arguments.Slopes].Write((cell + direction * cube.Nodes) * items, slope);
                (Expr[] low, Expr[] high) = (
                    EdgeNormal(k, arguments, metric, direction, line, i),
                    EdgeNormal(k, arguments, metric, direction, line, i + 1)
                );
                Expr[] normal = Blocks.Scale(1 / cells.Jacobian(shape, cell), Blocks.Mean(low, high));
                Expr[] widening = Blocks.Subtract(
                    Blocks.Scale(cells.EdgeArea(shape, direction, line, i + 1), high),
                    Blocks.Scale(cells.EdgeArea(shape, direction, line, i), low)
                );
                Expr[] change =
                [
                    .. normal.SelectMany(part => Blocks.Scale(part, slope)),
                    .. Blocks.Scale(inverseWidths[i], widening),
                    0,
                ];
                NodeBlock sums = space.Nodes(k, arguments.Gradients, GradientItems);
                sums[cell] = Blocks.Add(sums[cell], change);
            });
        });
    }

    private Slopes GradientOf(Expr[] stored) =>
        new([.. stored[..(cube.Dimensions * items)].Chunk(items)], space.Metrics.HasArea ? stored[^1] : 0);

    private void RecordSpread(KernelBuilder k, Arguments arguments) => k.Loop(0, cube.Nodes, cell =>
        {
            (Address shape, NodeBlock sums, NodeBlock rate) = (
                k[arguments.Cells],
                space.Nodes(k, arguments.Gradients, GradientItems),
                space.Nodes(k, arguments.Rates)
            );
            (Expr[] u, Expr[] stored) = (space.Nodes(k, arguments.States)[cell], sums[cell]);
            Expr[] widening = stored[(cube.Dimensions * items)..^1];
            stored[^1] =
                Blocks.Dot(widening, law.Diffused(u)) / (cells.Jacobian(shape, cell) * cells.Area(shape, cell));
            sums[cell] = stored;
            rate[cell] = Blocks.Add(
                rate[cell],
                law.HoopStress(u, GradientOf(stored), new Site(cells.Center(shape, cell), k[arguments.Time], widening))
            );
        });

    private void RecordExchange(KernelBuilder k, Arguments arguments, int direction)
    {
        (BlockMetric metric, Address shape, Address inverses, int count) = (
            space.Metrics.In(k, arguments.Metric),
            k[arguments.Cells],
            InverseDistances(k, 1),
            cube.Count
        );
        Address inverseWidths = k.Table(count, cell => 1 / grid.Widths[cell]);
        (Address below, Address above) = (
            k.IntegerTable(count + 1, edge => Math.Max(edge - 1, 0)),
            k.IntegerTable(count + 1, edge => Math.Min(edge, count - 1))
        );
        NodeLine values = NodeLine.Scratch(k, count + 2, items),
            sides = NodeLine.Scratch(k, count + 2, space.Size),
            fluxes = NodeLine.Scratch(k, count + 1, space.Size);
        NodeBlock.ForLines(k, cube, direction, (line, start) =>
        {
            Position OnFace(int side) => line + (2 * direction + side) * cube.FacePoints;
            NodeLine rate = space.Nodes(k, arguments.Rates).Line(direction, start);
            Load(k, arguments, direction, line, start, values);
            k.Loop(0, count, cell => sides[cell + 1] = space.Nodes(k, arguments.States).Line(direction, start)[cell]);
            (sides[0], sides[count + 1]) = (
                space.Nodes(k, arguments.Outer)[OnFace(0)],
                space.Nodes(k, arguments.Outer)[OnFace(1)]
            );
            k.Loop(0, count + 1, edge =>
            {
                (Position first, Position second) = (
                    start + below.Integer(edge) * cube.Stride(direction),
                    start + above.Integer(edge) * cube.Stride(direction)
                );
                Expr[] Mean(Func<Position, Expr[]> read) => Blocks.Mean(read(first), read(second));
                Slopes gradient = GradientOf(Mean(cell => space.Nodes(k, arguments.Gradients, GradientItems)[cell]));

                // Along the line, the difference of the two takes the place of the mean of their wider ones.
                Expr[] surplus = Blocks.Subtract(
                    Blocks.Scale(inverses[edge], Blocks.Subtract(values[edge + 1], values[edge])),
                    Mean(cell => k[arguments.Slopes].Read((cell + direction * cube.Nodes) * items, items))
                );
                Expr[] normal = EdgeNormal(k, arguments, metric, direction, line, edge);
                Expr inverseJacobian = 1 / Mean(cell => [cells.Jacobian(shape, cell)])[0];
                gradient = gradient with
                {
                    ByAxis =
                    [
                        .. gradient.ByAxis.Select(
                            (along, axis) => Blocks.AddScaled(along, inverseJacobian * normal[axis], surplus)
                        ),
                    ],
                };
                var at = new Site(Mean(cell => cells.Center(shape, cell)), k[arguments.Time], normal);
                fluxes[edge] = space.Traits.MayHaveFronts
                    ? Blocks.Apply(MeanDiffusion.Between(law, sides[edge], sides[edge + 1], at), gradient.Along(normal))
                    : law.DiffusiveFlux(Blocks.Mean(sides[edge], sides[edge + 1]), gradient, at);
            });
            k.Loop(1, count, edge =>
            {
                Expr[] flux = k.Pin(Blocks.Scale(cells.EdgeArea(shape, direction, line, edge), fluxes[edge]));
                rate[edge - 1] = Blocks.AddScaled(rate[edge - 1], inverseWidths[edge - 1], flux);
                rate[edge] = Blocks.AddScaled(rate[edge], -inverseWidths[edge], flux);
            });
            for (int side = 0; side < 2; side++)
            {
                Expr[] own = Blocks.Scale(
                    (2 * side - 1) * k[arguments.Faces.Weights][2 * direction + side],
                    fluxes[side * count]
                );
                Expr[] part = k.Pin(
                    Blocks.Choose(k[arguments.Share][0], own, space.Nodes(k, arguments.Faces.Fluxes)[OnFace(side)])
                );
                (
                    space.Nodes(k, arguments.Faces.Fluxes)[OnFace(side)],
                    space.Nodes(k, arguments.Faces.Halves)[OnFace(side)]
                ) = (part, part);
            }
        });
    }

    private struct Arguments
    {
        public required DiffusiveFaces Faces;
        public required Vectors Nodes,
            States,
            Variables,
            Beyond,
            Inner,
            Outer,
            Share,
            OuterShares,
            Slopes,
            Gradients,
            Metric,
            Cells,
            Rates;
        public required Number Time;
    }
}
