using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Looks at the state that ends a step, in one sweep: how rough it is, that it is physical, how fast its waves are, and
/// its ranges. That takes one reduction over the processes.
/// </summary>
internal sealed unsafe class GridInspection
{
    /// <summary>
    /// The CFL number that a step has for each unit of its length times the fastest rate of diffusion. Explicit methods
    /// reach about as far in both.
    /// </summary>
    private const double CflPerDecay = 0.3;

    // What a cross-section that widens by its own size across an element adds to the CFL number, against the element's
    // own.
    private const double WideningCfl = 0.5;

    // Below this Mach number no shock stands still.
    private const double Subsonic = 0.95;

    // The maxima that follow the extremes in the reduction.
    private const int FastestRate = 0,
        Roughest = 1,
        LacksSubcells = 2,
        StageFailed = 3,
        StateFailed = 4,
        Vortices = 5,
        Shock = 6,
        FirstStiffness = 7,
        Findings = FirstStiffness + GridStiffness.Count;

    // What a boundary adds to the rate of its element: by its waves, and by its diffusion.
    private const int ExcessItems = 2;

    private readonly GridSystem system;
    private readonly GridFaults faults;
    private readonly GridSpace space;
    private readonly Ranges ranges;
    private readonly ThreadBuffer extremes,
        masks,
        means;
    private readonly FaceBuffer excess;
    private readonly BoundaryKernel inflow;
    private readonly Kernel<Arguments> survey;
    private readonly double[] found;
    private readonly BlockSweep<GridSensor?> sweep;
    private SubcellMeans? subcells;
    private volatile bool lacksSubcells;

    public GridInspection(GridSystem system, GridStiffness? stiffness)
    {
        Stiffness = stiffness;
        (this.system, space, ranges) = (system, system.Space, system.Ranges);
        (extremes, masks) = (new ThreadBuffer(space.Team, ranges.Count), new ThreadBuffer(space.Team, 2));
        means = space.NewBuffer(space.Size);
        excess = new FaceBuffer(space.Team, space.Cube, ExcessItems);
        Rates = new BlockField(space.Layout, 1);
        (found, faults) = (new double[ranges.Count + Findings], new GridFaults(space, ranges));
        inflow = new(system.Boundaries, "InflowSpeed", RecordInflow, formula => formula.Rule.IsDriven);
        survey = new(space.Team, "Survey", RecordSurvey);
        sweep = new(space, Inspect);
    }

    /// <summary>
    /// By element: the CFL number of a step of length 1. It adds up the directions, and counts diffusion too.
    /// </summary>
    public BlockField Rates { get; }

    /// <summary>Null where all steps are explicit.</summary>
    public GridStiffness? Stiffness { get; }

    public double CflRate => Found[FastestRate];

    public double LargestRoughness => Found[Roughest];

    public bool FoundRough => LargestRoughness > system.Capturing?.Shares.Onset;

    public bool FoundShock => Found[Shock] > 0;

    /// <summary>Whether a fluid has vortices that the mesh does not resolve.</summary>
    public bool FoundUnresolved => Found[Vortices] > ShockSensor.Onset;

    /// <summary>The maxima of <see cref="Ranges.Extremes"/>.</summary>
    public ReadOnlySpan<double> Extremes => found.AsSpan(0, ranges.Count);

    /// <summary>Above 0 in the elements that made the last check fail. Null if it did not.</summary>
    public BlockField? Failed { get; private set; }

    private Span<double> Found => found.AsSpan(ranges.Count);

    public Admissibility Admissibility => faults.Admissibility;

    /// <summary>
    /// Finds the <see cref="Extremes"/> of a state whose nodes hold plain samples, before the sensor has any scale.
    /// </summary>
    public void FindRanges(Field state) => Look(state, sensor: null);

    /// <summary>The first fault of the stages since the last check, or else of the state.</summary>
    public Fault? Check(Field state, double t)
    {
        system.Boundaries.Time = t;
        Look(state, system.Capturing?.Sensor);
        if (Found[LacksSubcells] > 0)
        {
            (subcells, lacksSubcells) = (system.Capturing!.Means, false);
            Look(state, system.Capturing?.Sensor);
        }

        GridFaults? failed =
            Found[StageFailed] > 0 ? system.Faults
            : Found[StateFailed] > 0 ? faults
            : null;
        Fault? fault = failed?.First();
        system.Faults.Forget();
        Failed = failed?.Mask;
        return fault;
    }

    /// <summary>For a step that is thrown away, whether or not it came as far as a check.</summary>
    public void ForgetFaults()
    {
        system.Faults.Forget();
        Failed = null;
    }

    private void Look(Field state, GridSensor? sensor)
    {
        faults.Forget();
        faults.Clear();
        extremes.Fill(double.MinValue);
        sweep.Run(sensor, system.Boundaries.Traces.Outer.From(state));
        faults.EndStage(state, system.Boundaries.Time, system.Capturing);
        for (int i = 0; i < ranges.Count; i++)
        {
            found[i] = extremes.Max(i);
        }

        Found[FastestRate] = Rates.Max(0);
        Found[Roughest] = system.Capturing?.Sensor.Roughness.Max(GridSensor.Modal) ?? 0;
        Found[Vortices] = system.Capturing?.Sensor.Roughness.Max(GridSensor.Vortices) ?? 0;
        Found[Shock] = system.Capturing?.Sensor.Roughness.Max(GridSensor.Shock) ?? 0;
        Found[LacksSubcells] = lacksSubcells ? 1 : 0;
        Found[StageFailed] = system.Faults.HasFailed ? 1 : 0;
        Found[StateFailed] = faults.HasFailed ? 1 : 0;
        for (int item = 0; item < GridStiffness.Count; item++)
        {
            Found[FirstStiffness + item] = Stiffness?.Rates.Max(item) ?? 0;
        }

        space.Processes.Max(found);
        Found[FirstStiffness..].CopyTo(Stiffness?.Largest ?? Found[FirstStiffness..]);
    }

    private void Inspect(in GridSensor? sensor, int block, Worker worker)
    {
        GridBoundaries boundaries = system.Boundaries;
        double* state = space.Block(boundaries.Traces.Outer.Source!, block);
        if (sensor is not null || boundaries.Touch(block))
        {
            boundaries.Traces.Collect(block, boundaries.Touch(block), worker);
        }

        space.ExpectBlock(boundaries.Traces.Outer.Source!, block + 1);
        sensor?.Sense(block, state, worker);
        space.Metrics.Values.Expect(block + 1);
        new Span<double>(excess[worker], space.Cube.Faces * ExcessItems * Lanes.Count).Clear();
        inflow.Run(block, null, excess, null, worker);
        double* isBad = masks[worker];
        survey.Call(
            worker,
            new()
            {
                State =
                    sensor is null || system.Capturing!.Grid.IsNodal ? state : WithMeans(block, state, sensor, worker),
                Metric = space.Metrics.Values[block],
                Excess = excess[worker],
                Extremes = extremes[worker],
                Rate = Rates[block],
                Directions = Stiffness is null ? null : Stiffness.Directions[block],
                OtherRates = Stiffness is null ? null : Stiffness.Rates[block],
                IsBad = isBad,
                Limits = Admissibility.Limits,
                Time = boundaries.Time,
            }
        );
        faults.Note(block, isBad);
    }

    /// <summary>The state with the means of the subcells in place of each polynomial that may swing wildly.</summary>
    private double* WithMeans(int block, double* state, GridSensor sensor, Worker worker)
    {
        double* isOutOfRange = masks[worker] + Lanes.Count;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            isOutOfRange[lane] =
                sensor.Roughness[block][GridSensor.Modal * Lanes.Count + lane] - system.Capturing!.Shares.Onset;
        }

        if (!GridSpace.AnyLane(isOutOfRange))
        {
            return state;
        }

        // Kernels are built between sweeps, so the caller looks again.
        if (subcells is null)
        {
            lacksSubcells = true;
            return state;
        }

        subcells.Read(block, state, means[worker], isOutOfRange, worker);
        return means[worker];
    }

    // Water that is let onto dry land is faster than any inside, and so is the diffusion at a wet boundary. A flux F(u),
    // as in Robin's condition, makes the end node decay at the rate |F'| / weight.
    private void RecordInflow(
        KernelBuilder k,
        BoundaryFormula formula,
        BoundarySite site,
        (Address Excess, Address) faces
    )
    {
        (Law law, FaceSide inner, int size) = (space.Law, site.Inner, space.Size);
        Expr[] value = site.Evaluate(formula.Closure.Value),
            slopes = site.Evaluate(Calculus.FiniteJacobian(formula.Closure.Flux, formula.Point.Inner));
        Expr scale = site.Length * site.InverseJacobian,
            lift = scale / space.Element.Weights[0];
        Expr speed = law.MaxSpeed(value, inner.Site) - law.MaxSpeed(inner.State, inner.Site);
        Expr diffusivity = space.Traits.MayHaveFronts
            ? Larger(law.Diffusivity(value, inner.Site) - law.Diffusivity(inner.State, inner.Site), 0)
            : 0;
        Expr transfer = Build(size, row => Sum(size, c => Abs(slopes[row * size + c]))).Aggregate(Larger);
        Expr[] more =
        [
            space.Element.Delta * speed * scale,
            CflPerDecay * (transfer + ViscousTerm.Stiffness(space.Grid.Degree) * diffusivity * lift) * lift,
        ];
        faces.Excess.Write(
            0,
            Build(ExcessItems, i => Larger(If(site.IsInside & IsFinite(more[i]), more[i], 0), faces.Excess[i]))
        );
    }

    private void RecordSurvey(KernelBuilder k, Arguments arguments)
    {
        k.Unrolls = false;
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        Expr[] all = Build(space.Dimensions, _ => 1);
        Expr[] others = Stiffness is null ? all : k[arguments.Directions].Read(0, space.Dimensions);
        (Expr[] Directions, bool Diffuses)[] kinds = Stiffness is null
            ? [(all, true)]
            : [(all, true), (others, true), (all, false)];
        Expr[] result = k.Fold(
            0,
            space.Cube.Nodes,
            [0, .. k[arguments.Extremes].Read(0, ranges.Count), .. Blocks.Zeros(kinds.Length + 1)],
            (node, sofar) =>
            {
                (Expr[] u, Site at) = (space.Nodes(k, arguments.State)[node], metric.Site(node, k[arguments.Time]));
                Func<Expr[], bool, Expr> rateAlong = NodeRate(metric, node, u, at);
                Expr[] rates = Array.ConvertAll(kinds, kind => rateAlong(kind.Directions, kind.Diffuses));
                Expr isGood = Admissibility.Holds(u, rates[0], k[arguments.Limits]);
                return
                [
                    If(isGood, sofar[0], 1),
                    .. ranges
                        .Extremes(u)
                        .Concat([.. rates, Stiffness is null ? 0 : HoldsShocks(u, at)])
                        .Zip(sofar[1..], Larger),
                ];
            }
        );
        Expr Excess(int face, bool diffuses) =>
            Sum(diffuses ? ExcessItems : 1, i => k[arguments.Excess][face * ExcessItems + i]);
        Expr Entering(Expr[] directions, bool diffuses) =>
            Sum(space.Dimensions, d => directions[d] * Larger(Excess(2 * d, diffuses), Excess(2 * d + 1, diffuses)));
        Expr[] fastest = Build(kinds.Length, i =>
            result[1 + ranges.Count + i] + Entering(kinds[i].Directions, kinds[i].Diffuses)
        );
        k[arguments.Rate][0] = fastest[0];

        // One node tells, since a law that is ill-posed is so in a whole region.
        Expr isDoubtful = Admissibility.IsDoubtful(
            space.Nodes(k, arguments.State)[0],
            metric.Site(0, k[arguments.Time])
        );
        k[arguments.IsBad][0] = If(isDoubtful, Larger(result[0], GridFaults.Doubtful), result[0]);
        k[arguments.Extremes].Write(0, result[1..(1 + ranges.Count)]);
        if (Stiffness is not null)
        {
            Address stored = k[arguments.OtherRates];
            stored[GridStiffness.Second] = fastest[1];
            stored[GridStiffness.BesideLines] = If(
                k[arguments.Directions][space.Dimensions] > 0,
                fastest[1],
                fastest[0]
            );
            stored[GridStiffness.Convective] = fastest[2];
            stored[GridStiffness.HoldsShocks] = result[^1];
        }
    }

    private Expr HoldsShocks(Expr[] u, Site at)
    {
        if (space.Law.Fluid is null)
        {
            return 1;
        }

        (Expr least, Expr most) = space.Law.Speeds(u, at);
        Expr[] velocity = space.Law.ToPrimitive(u)[space.Law.Motion];
        return If(Blocks.Dot(velocity, velocity) < Square(0.5 * Subsonic * (most - least)), 0, 1);
    }

    /// <summary>Gives the rate at a node from a weight for each direction, with diffusion or without.</summary>
    private Func<Expr[], bool, Expr> NodeRate(BlockMetric metric, Position node, Expr[] u, Site at)
    {
        (Law law, ReferenceElement element, int dimensions) = (space.Law, space.Element, space.Dimensions);
        Expr[][] normals = [.. Enumerable.Range(0, dimensions).Select(direction => metric.Normal(direction, node))];
        (Expr Length, Expr[] Unit)[] faces =
        [
            .. normals.Select((normal, direction) => metric.Split(direction, () => normal)),
        ];
        Expr inverse = metric.InverseJacobian(node);
        Expr[] crossings = Array.ConvertAll(faces, face =>
            face.Length * law.MaxSpeed(u, at with { Normal = face.Unit })
        );
        Expr Widening(int direction) =>
            space.Metrics.HasArea
                ? If(
                    metric.AxisFace(node) > 0,
                    0,
                    Abs(Blocks.Dot(metric.Widening(node), faces[direction].Unit)) * metric.InverseMass(node)
                )
                : 0;
        Expr speed = at.AlongAxes(along => [law.MaxSpeed(u, along)]).Aggregate(Larger);
        double stiffness = ViscousTerm.Stiffness(space.Grid.Degree) / (element.Weights[0] * element.Weights[0]);

        // Beside an axis or a centre, diffusion decays faster by up to this times ν (∇A / A)², from its eigenvalues.
        double nearAxis = 2 + 3.0 / space.Grid.Degree;
        return (weights, diffuses) =>
        {
            Expr widening = Blocks.Length(Build(dimensions, direction => weights[direction] * Widening(direction)));
            Expr rate = element.Delta * inverse * Blocks.Dot(weights, crossings) + WideningCfl * widening * speed;
            Expr squares = Sum(dimensions * dimensions, i =>
                weights[i / dimensions]
                * weights[i % dimensions]
                * Abs(Blocks.Dot(normals[i / dimensions], normals[i % dimensions]))
            );
            return diffuses && space.Traits.HasDiffusion
                ? rate
                    + CflPerDecay
                        * law.Diffusivity(u, at)
                        * (stiffness * inverse * inverse * squares + nearAxis * widening * widening)
                : rate;
        };
    }

    private struct Arguments
    {
        public required Vectors State,
            Metric,
            Excess,
            Extremes,
            Rate,
            Directions,
            OtherRates,
            IsBad;
        public required Numbers Limits;
        public required Number Time;
    }
}
