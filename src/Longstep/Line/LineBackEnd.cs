namespace Longstep;

/// <summary>A problem on the paper's operators.</summary>
internal sealed unsafe partial class LineBackEnd : BackEnd
{
    /// <param name="problem">With the choices that all operators share filled in.</param>
    /// <param name="solver">Its flux across faces.</param>
    /// <param name="team">The threads.</param>
    public LineBackEnd(Problem problem, RiemannSolver solver, Team team)
    {
        // Given steps keep the paper's method.
        bool isAuto = problem is { Time: { Method: Method.Auto, HasFixedSteps: false }, AsksForSdc: false };
        Problem stated =
            problem.Time.Method == Method.Auto
                ? problem with
                {
                    Time = problem.Time with { Method = Method.SdcSi },
                }
                : problem;
        MemoryNeed.Check(stated);

        double[][]? nodal = problem.HasNodalInitial ? problem.NodalInitial : null;
        var space = new Discretization(
            problem.Law,
            solver,
            problem.Mesh,
            (problem.Left, problem.Right),
            new InitialData(problem.Initial, nodal),
            team
        );
        Part = new GridPart(problem.Grid, [space.IsPeriodic, space.IsPeriodic], ProcessGroup.Alone, []);
        var survey = new DataSurvey(problem, space.Traits, Part, space.Ends);
        Events = survey.Events;
        Ranges ranges = InitialRanges(space);
        survey.Complete(ranges, space.Layout.NodesOf(space.Initial));
        var flow = new FlowNumbers(space, ranges, Events.SampleTimes);
        var capturing = new Capturing(
            space,
            ranges,
            flow,
            problem.ShockCapturing,
            LineChoices.MayFollowFronts(stated),
            seeksSteady: problem.Time.Residual is not null
        )
        {
            TakesBriefSteps =
                LineChoices.AtShocks(stated.Time) is { HasFixedSteps: false, Nodes: null or <= LineChoices.ShockNodes },
        };

        // A jump may only mirror one in the bed or the material, which are sampled at the nodes.
        if (
            capturing.Sensor is not null
            && nodal is null
            && space.Terrain is null
            && !space.Interfaces.LieInsideElements
        )
        {
            InitialJumps.Place(space, capturing, ranges, problem.Initial);
        }

        capturing.Limiter?.Apply(space.Initial);
        bool hasShock = capturing.HasShock(space.Initial.Pointer, 0);
        Problem used = LineChoices.Complete(stated, space, capturing, hasShock);
        Problem = isAuto
            ? used with
            {
                Time = problem.Time with { Tolerance = used.Time.Tolerance },
                Operator = null,
            }
            : used;
        System = new DgSystem(used, space, capturing, ranges);
        InitialBalance.Apply(System, survey, flow.CflRate);

        var guard = new LineGuard(used, System, Part, isAuto ? new Stiffness(space) : null);
        guard.Shocks?.Update(hasShock, 0);
        Guard = guard;
        Steps = new LineStepKinds(stated, used, System, guard, (isAuto, hasShock));
        Readout = new LineReadout(System, Part, problem);
    }

    public DgSystem System { get; }

    public override Problem Problem { get; }

    public override LawTraits Traits => System.Space.Traits;

    public override GridPart Part { get; }

    public override IReadOnlyList<OpenBoundary> Boundaries => System.Space.Ends;

    public override Events Events { get; }

    public override IFieldSystem RightHandSide => System;

    public override Field Initial => System.Space.Initial;

    public override Guard Guard { get; }

    public override IStepKinds Steps { get; }

    public override Readout Readout { get; }

    private static Ranges InitialRanges(Discretization space)
    {
        var ranges = new Ranges(space.Law, space.Traits);
        int size = space.Law.Size;
        Expr[] point = Expr.Symbols(size + 1);
        var magnitudes = new Tape(space.Law.Magnitudes(point[..size], new Site(point[size], 0)), point);
        double[] sizes = new double[size],
            extremes = [.. Enumerable.Repeat(double.MinValue, 2 * size)];
        InitialState.Visit(space, times: [], (u, _) =>
        {
            magnitudes.Evaluate(u, sizes);
            ranges.IncludeSizes(sizes);
            for (int c = 0; c < size; c++)
            {
                extremes[2 * c] = Math.Max(extremes[2 * c], u[c]);
                extremes[2 * c + 1] = Math.Max(extremes[2 * c + 1], -u[c]);
            }
        });
        ranges.Include(extremes);
        return ranges;
    }
}
