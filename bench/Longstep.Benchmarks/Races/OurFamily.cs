namespace Longstep.Benchmarks;

/// <summary>One of Longstep's integrators. What is null is left to the defaults.</summary>
internal sealed record OurFamily(bool IsAdaptive, Method Method = Method.SdcSi) : Family(IsAdaptive)
{
    public static readonly OurFamily Defaults = new(IsAdaptive: true, Method.Auto),
        Explicit = new(IsAdaptive: false, Method.TvdRk3);

    public CollocationPoints Points { get; init; }

    public int? Nodes { get; init; }

    public int? Sweeps { get; init; }

    public int? Predictor { get; init; }

    public int? Corrector { get; init; }

    public ImplicitOperator? Operator { get; init; }

    public override string Side =>
        this == Defaults ? Sides.Defaults
        : this == Explicit ? Sides.Explicit
        : Sides.Ours;

    public override string Name =>
        Names.Of(Method)
        + (Predictor is null ? "" : $"({Predictor},{Corrector})")
        + (Nodes is null ? "" : $", {Nodes} {Points} nodes")
        + (Sweeps is null ? "" : $", {Sweeps} sweeps")
        + (Operator is { } kind ? $", {Names.Of(kind)}" : "");

    public override int Order => Nodes is { } nodes ? Math.Min(2 * nodes, Sweeps!.Value + 1) : 4;

    /// <summary>Where the scan of a smooth problem starts.</summary>
    public static IEnumerable<OurFamily> ForSmooth(Problem problem)
    {
        OurFamily Sdc(int nodes, int sweeps, int predictor, int corrector) =>
            new(IsAdaptive: true)
            {
                Nodes = nodes,
                Sweeps = sweeps,
                Predictor = predictor,
                Corrector = corrector,
                Operator = ImplicitOperator.Jacobian,
            };
        OurFamily Newton(int nodes, int sweeps) => Sdc(nodes, sweeps, 1, 1) with { Operator = ImplicitOperator.Newton };
        return
        [
            Newton(4, 6) with
            {
                Points = CollocationPoints.Lobatto,
            },
            Newton(9, 12) with
            {
                IsAdaptive = false,
                Points = CollocationPoints.Lobatto,
            },
            Newton(3, 3) with
            {
                IsAdaptive = false,
                Points = CollocationPoints.Lobatto,
            },
            new(IsAdaptive: false, Method.Lsrk4),
            Sdc(6, 15, 2, 2),
            Newton(4, 8),
            Sdc(6, 8, 1, 1) with
            {
                IsAdaptive = false,
                Points = CollocationPoints.Lobatto,
            },
            Sdc(4, 5, 1, 1) with
            {
                IsAdaptive = false,
                Method = Method.SdcEu,
            },
            Sdc(4, 6, 1, 1),
            Sdc(4, 6, 1, 1) with
            {
                Method = Method.SdcEu,
            },
            Sdc(2, 4, 1, 2) with
            {
                IsAdaptive = false,
            },
            Newton(3, 4) with
            {
                IsAdaptive = false,
            },
            Newton(6, 8) with
            {
                IsAdaptive = false,
            },
            Newton(8, 15),
            Sdc(8, 17, 2, 2) with
            {
                IsAdaptive = false,
            },
        ];
    }

    /// <summary>The cheap methods, among which the best at a shock is.</summary>
    public static IEnumerable<OurFamily> ForShocks(Problem problem) =>
        [
            .. from method in (Method[])[Method.Ssprk43, Method.Lsrk4]
            where problem.ShockCapturing.Method == ShockMethod.Auto
            select new OurFamily(IsAdaptive: false, method),
            .. from kind in Operators(problem)
            from points in (CollocationPoints[])[CollocationPoints.Radau, CollocationPoints.Lobatto]
            from nodes in points == CollocationPoints.Lobatto ? (int[])[2, 3] : [2, 1, 3]
            from sweeps in (int[])[3, 2, 4, 5]
            select new OurFamily(IsAdaptive: false)
            {
                Points = points,
                Nodes = nodes,
                Sweeps = sweeps,
                Predictor = 1,
                Corrector = 1,
                Operator = kind,
            },
            .. from kind in Operators(problem)
            from method in (Method[])[Method.Si2_2, Method.Si1_2, Method.Si1_1]
            select new OurFamily(IsAdaptive: false, method) { Operator = kind },
        ];

    public Problem Apply(Problem problem, double effort) =>
        problem with
        {
            Operator = Operator,
            Time = new TimeSettings
            {
                End = problem.Time.End,
                Steps = IsAdaptive ? null : (int)effort,
                Tolerance = IsAdaptive ? effort : null,
                Method = Method,
                Points = Points,
                Nodes = Nodes,
                Sweeps = Sweeps,
                PredictorStages = Predictor,
                CorrectorStages = Corrector,
            },
        };

    public override Outcome Run(Race race, double effort, double patience)
    {
        Problem problem = Apply(race.Problem, effort);
        using var simulation = new Simulation(
            this == Defaults && !race.KeepsCapturing ? problem with { ShockCapturing = new() } : problem,
            threads: 1
        );
        (double start, double afterFirst, bool hasFailed) = (Timing.Now, double.NaN, false);
        try
        {
            // The first step may compile a kernel, which must not count against a family that is new to the scan.
            simulation.Step();
            afterFirst = Timing.Now;
            for (
                int step = 1;
                !simulation.IsFinished
                    && (step < 3 || (step > 64 && step % 16 != 0) || Timing.Now - afterFirst < patience);
                step++
            )
            {
                simulation.Step();
            }
        }
        catch (SimulationException)
        {
            hasFailed = true;
        }

        (double end, RunStatistics counts) = (Timing.Now, simulation.Statistics);
        string work =
            (IsAdaptive ? $"{counts.Steps:N0} steps, " : "")
            + $"{counts.RhsEvaluations:N0} rates"
            + (
                counts.LinearSolves > 0
                    ? $", {counts.Factorizations:N0} factorizations, {counts.LinearSolves:N0} solves"
                    : ""
            );
        double perStep = hasFailed || counts.Steps < 2 ? double.NaN : (end - afterFirst) / (counts.Steps - 1);
        return new Outcome(
            end - start,
            simulation.IsFinished ? race.Error(simulation) : double.PositiveInfinity,
            perStep,
            !simulation.IsFinished && !hasFailed,
            work
        );
    }

    public override IEnumerable<Family> Neighbours(Problem problem) =>
        this is not { Nodes: int nodes, Sweeps: int sweeps }
            ? []
            : (
                (OurFamily[])
                    [
                        .. ((int[])[-1, 1, -3, 3]).Select(more => this with { Sweeps = sweeps + more }),
                        .. from more in (int[])[1, -1]
                        from sweepsEach in (int[])[0, 2]
                        select this with
                        {
                            Nodes = nodes + more,
                            Sweeps = sweeps + more * sweepsEach,
                        },
                        .. (
                            (CollocationPoints[])
                                [CollocationPoints.Radau, CollocationPoints.Gauss, CollocationPoints.Lobatto]
                        ).Select(points => this with { Points = points }),
                        .. Operators(problem).Select(kind => this with { Operator = kind }),
                        this with
                        {
                            Points = CollocationPoints.Lobatto,
                            Nodes = nodes + 1,
                        },
                        this with
                        {
                            Operator = ImplicitOperator.Newton,
                            Method = Method.SdcSi,
                            Predictor = 1,
                            Corrector = 1,
                        },
                        this with
                        {
                            Predictor = 3 - Predictor,
                        },
                        this with
                        {
                            Corrector = 3 - Corrector,
                        },
                        this with
                        {
                            Method = Method == Method.SdcSi ? Method.SdcEu : Method.SdcSi,
                        },
                        this with
                        {
                            IsAdaptive = !IsAdaptive,
                        },
                    ]
            ).Where(family => family.MakesSense(problem));

    private static ImplicitOperator[] Operators(Problem problem) =>
        problem.Law.Size > 1
            ? [ImplicitOperator.SpectralRadius, ImplicitOperator.Jacobian]
            : [ImplicitOperator.Jacobian];

    // Newton's operator is for SDC-SI on smooth problems, and has no stages.
    private bool MakesSense(Problem problem) =>
        Sweeps >= 1
        && Nodes <= 16
        && Nodes >= (Points == CollocationPoints.Lobatto ? 2 : 1)
        && (
            Operator != ImplicitOperator.Newton
            || (
                problem.ShockCapturing.Method == ShockMethod.None
                && this is { Method: Method.SdcSi, Predictor: 1, Corrector: 1 }
            )
        );
}
