namespace Longstep;

/// <summary>
/// The DG discretization on a grid, as the integrators see it. A stage takes each block from its state to its result
/// while it is in the cache. Diffusion and subcells each add sweeps before that one.
/// </summary>
internal sealed unsafe class GridSystem : IStagedSystem, IFieldSystem
{
    private readonly Traces traces;
    private readonly FaceTerm faces;
    private readonly VolumeTerm volume;
    private readonly GridLimiter limiter;

    private readonly AxialSymmetry? axis;
    private readonly ThreadBuffer rates,
        noDiffusion;
    private readonly Kernel<Arguments>? divide;
    private readonly Kernel<Arguments> update;
    private readonly BlockSweep<Evaluation> stage,
        evaluate;
    private readonly BlockSweep<(Field State, GridSubcells? Subcells)> limit;

    /// <param name="boundaries">The discretization with its boundaries.</param>
    /// <param name="capturing">The settings, with every choice filled in.</param>
    public GridSystem(GridBoundaries boundaries, ShockCapturing capturing)
    {
        (Boundaries, Space, traces) = (boundaries, boundaries.Space, boundaries.Traces);
        Ranges = new Ranges(Space.Law, Space.Traits);
        Capturing =
            capturing.Method == ShockMethod.Auto ? new GridCapturing(boundaries, Ranges, capturing.Width!.Value) : null;
        faces = new FaceTerm(Space, traces);
        volume = new VolumeTerm(Space);
        Viscous = Space.Traits.HasDiffusion ? new ViscousTerm(boundaries, GridDiffusion.Of(Space.Law)) : null;
        Source = Space.Traits.HasSource ? new GridSource(boundaries) : null;
        axis = Space.Metrics.HasArea ? new AxialSymmetry(Space) : null;
        limiter = new GridLimiter(Space, Ranges, cells: null, limits: Capturing is not null);
        Faults = new GridFaults(Space, Ranges);
        (rates, noDiffusion) = (Space.NewBuffer(Space.Size), Space.NewBuffer(Space.Size));
        divide = Space.Metrics.HasUnitMass ? null : new(Space.Team, "DivideByMass", RecordDivide);
        update = new(Space.Team, "Update", RecordUpdate);
        stage = new(Space, Stage);
        evaluate = new(Space, (in inputs, block, worker) =>
            Rate(inputs, block, Space.Block(inputs.Task.Result, block), worker)
        );
        limit = new(Space, (in inputs, block, worker) =>
            Limit(inputs.Subcells, block, Space.Block(inputs.State, block), worker)
        );
    }

    public GridSpace Space { get; }

    public GridBoundaries Boundaries { get; }

    public Ranges Ranges { get; }

    public GridCapturing? Capturing { get; }

    public ViscousTerm? Viscous { get; }

    public GridSource? Source { get; }

    public StiffTerms Stiff => field ??= new StiffTerms(this);

    /// <summary>Of the stages.</summary>
    public GridFaults Faults { get; }

    public int Length => Space.Layout.Blocks * Space.Stride * Lanes.Count;

    /// <summary>Null while no element is rough.</summary>
    public GridSubcells? ActiveSubcells => Capturing is { Shares.IsActive: true } ? Capturing.Subcells : null;

    public void Stage(StageTask task, double eulerStep)
    {
        Faults.Clear();
        Run(stage, new Evaluation(task, eulerStep, ActiveSubcells, Viscous, Source));
        Faults.EndStage(task.Result, task.Time, Capturing);
    }

    /// <summary>The whole rate, with the shares as they are.</summary>
    public void Evaluate(Field state, double t, Field rate) => Run(evaluate, WholeRate(state, t, rate));

    /// <summary>Convection. Subcells do not split their rate, so while there are any, this is all of it.</summary>
    public void EvaluateExplicit(Field state, double t, Field rate)
    {
        Evaluation whole = WholeRate(state, t, rate);
        Run(evaluate, whole.Subcells is null ? whole with { Viscous = null, Source = null } : whole);
    }

    public void AddImplicit(Field state, double t, Field rate)
    {
        if (ActiveSubcells is null && (Viscous is not null || Source is not null))
        {
            Stiff.Add(state, t, rate);
        }
    }

    /// <summary>Limits the result of an implicit stage. A smooth flow of what cannot vanish needs none.</summary>
    public void Limit(Field state)
    {
        if (Capturing is not null && (Capturing.Shares.IsActive || Space.Traits.MayVanish))
        {
            Faults.Clear();
            limit.Run((state, ActiveSubcells));
            Faults.EndStage(state, Boundaries.Time, Capturing);
        }
    }

    /// <summary>
    /// Hands over the convective and then the diffusive fluxes at the nodes of the faces of some blocks.
    /// </summary>
    public void SweepFaces(
        Field state,
        double t,
        Func<int, bool> isWanted,
        Action<FaceBuffer, int, Worker> convective,
        Action<FaceBuffer, int, Worker> diffusive
    )
    {
        GridSubcells? subcells = ActiveSubcells;
        Boundaries.Time = t;
        subcells?.Begin(state);
        Space.Sweep(
            (block, worker) =>
            {
                if (isWanted(block))
                {
                    convective(OnNodes(subcells, block, FaceFluxes(subcells, block, worker), worker), block, worker);
                }
            },
            traces.Outer.From(state),
            subcells?.Faces?.OuterEdges,
            subcells?.Faces?.OuterShocks
        );
        Viscous?.SweepFaces(state, subcells, isWanted, diffusive);
    }

    private Evaluation WholeRate(Field state, double t, Field rate) =>
        new(new StageTask(state, t, state, 0, 0, rate), EulerStep: 0, ActiveSubcells, Viscous, Source);

    private FaceBuffer OnNodes(GridSubcells? subcells, int block, FaceBuffer fluxes, Worker worker)
    {
        if (subcells is not null && Capturing!.Shares.IsNearRough(block))
        {
            subcells.Faces?.ToNodes(block, fluxes, worker);
        }

        return fluxes;
    }

    /// <summary>
    /// The convective fluxes on a block's faces, on those of the subcells where either side is rough.
    /// </summary>
    private FaceBuffer FaceFluxes(GridSubcells? subcells, int block, Worker worker)
    {
        bool isNear = subcells is not null && Capturing!.Shares.IsNearRough(block);
        double* shares = isNear ? Capturing!.Shares[block] : null;
        traces.Collect(block, Boundaries.Touch(block), worker);
        double* shocks = isNear && subcells!.Faces is { } onSubcells ? onSubcells.ToSubcells(block, worker) : null;
        Boundaries.SetOutside(block, shares, worker);
        faces.Evaluate(block, Boundaries.Time, shocks, worker);
        Boundaries.ImposeGivenFluxes(block, shares, faces.Fluxes, worker);
        return faces.Fluxes;
    }

    private void Run(BlockSweep<Evaluation> sweep, in Evaluation inputs)
    {
        (Field state, GridSubcells? subcells) = (inputs.Task.State, inputs.Subcells);
        Boundaries.Time = inputs.Task.Time;
        subcells?.Begin(state);
        inputs.Viscous?.Begin(state, subcells);

        // Diffusion has already fetched the state across the faces.
        sweep.Run(
            inputs,
            inputs.Viscous is null ? traces.Outer.From(state) : null,
            inputs.Viscous?.Received,
            subcells?.Faces?.OuterEdges,
            subcells?.Faces?.OuterShocks
        );
    }

    private void Stage(in Evaluation inputs, int block, Worker worker)
    {
        StageTask task = inputs.Task;
        double* result = Space.Block(task.Result, block);
        if (task.Blend != 0 && task.Other != task.Result)
        {
            Space.ExpectBlock(task.Other, block);
        }

        Rate(inputs, block, rates[worker], worker);
        update.Call(
            worker,
            new()
            {
                State = Space.Block(task.State, block),
                Other = Space.Block(task.Blend == 0 ? task.State : task.Other, block),
                Rate = rates[worker],
                Result = result,
                Blend = task.Blend,
                Step = task.Step,
            }
        );
        Limit(inputs.Subcells, block, result, worker);
    }

    private void Rate(in Evaluation inputs, int block, double* rate, Worker worker)
    {
        (StageTask task, GridSubcells? subcells) = (inputs.Task, inputs.Subcells);
        Shares? shares = subcells is null ? null : Capturing!.Shares;
        double* state = Space.Block(task.State, block);
        FaceBuffer fluxes = FaceFluxes(subcells, block, worker);
        Space.ExpectBlock(task.Result, block);
        double* diffusion = inputs.Viscous is { } viscous
            ? viscous.Finish(subcells, block, worker)
            : noDiffusion[worker];
        double* low =
            shares?.HasRough(block) == true
                ? subcells!.Rate(block, fluxes[worker], task.Time, inputs.EulerStep, worker)
                : null;
        if (shares?.HasPolynomial(block) != false)
        {
            volume.Evaluate(
                block,
                state,
                OnNodes(subcells, block, fluxes, worker)[worker],
                diffusion,
                task.Time,
                rate,
                worker
            );
            DivideByMass(block, rate, worker);
            inputs.Source?.Add(block, state, task.Time, inputs.EulerStep, rate, worker);
        }

        if (low is not null)
        {
            subcells!.Blend(low, rate, shares![block], worker);
        }
    }

    public void DivideByMass(int block, double* rate, Worker worker)
    {
        if (divide is not null)
        {
            axis?.BeforeDivision(block, rate, worker);
            divide.Call(
                worker,
                new()
                {
                    Rate = rate,
                    Result = rate,
                    Other = Space.Metrics.Values[block],
                    State = default,
                    Blend = 0,
                    Step = 0,
                }
            );
            axis?.AfterDivision(block, rate, worker);
        }
    }

    private void Limit(GridSubcells? subcells, int block, double* result, Worker worker)
    {
        Shares? shares = subcells is not null && Capturing!.Shares.HasRough(block) ? Capturing.Shares : null;
        if (shares is not null)
        {
            Faults.Note(block, subcells!.Limit(block, result, worker));
        }

        if (shares?.HasPolynomial(block) != false)
        {
            limiter.Apply(block, result, shares is null ? Space.AllLanes : shares.Polynomials(block), worker);
            Faults.Note(block, limiter.Inadmissible(worker));
        }
    }

    private void RecordDivide(KernelBuilder k, Arguments arguments)
    {
        BlockMetric metric = Space.Metrics.In(k, arguments.Other);
        k.Loop(0, Space.Cube.Nodes, node =>
            Space.Nodes(k, arguments.Result)[node] = Blocks.Scale(
                metric.InverseMass(node),
                Space.Nodes(k, arguments.Rate)[node]
            )
        );
    }

    private void RecordUpdate(KernelBuilder k, Arguments arguments) => k.Loop(0, Space.Cube.Nodes, node =>
        {
            Expr[] u = Space.Nodes(k, arguments.State)[node];
            Expr[] change = Blocks.Scale(k[arguments.Blend], Blocks.Subtract(Space.Nodes(k, arguments.Other)[node], u));
            Space.Nodes(k, arguments.Result)[node] = Blocks.Add(
                u,
                Blocks.AddScaled(change, k[arguments.Step], Space.Nodes(k, arguments.Rate)[node])
            );
        });

    /// <summary>A stage, and the terms that its rate has besides convection.</summary>
    private readonly record struct Evaluation(
        StageTask Task,
        double EulerStep,
        GridSubcells? Subcells,
        ViscousTerm? Viscous,
        GridSource? Source
    );

    private struct Arguments
    {
        public required Vectors State,
            Other,
            Rate,
            Result;
        public required Number Blend,
            Step;
    }
}
