namespace Longstep;

/// <summary>Checks a problem, fills in what all operators share, and chooses the operators.</summary>
internal static class Choices
{
    private const int UnknownsPerThread = 10_000;

    public static Problem Complete(Problem problem)
    {
        (Grid grid, TimeSettings time) = (problem.Grid, problem.Time);
        time.Validate();
        foreach (string name in problem.Boundaries.Keys.Except([.. grid.Boundaries, Problem.DefaultBoundary]))
        {
            throw new InputException(
                $"the mesh has no boundary {Spelling.Shorten(name)}. It has: {Spelling.List(grid.Boundaries)}.",
                "boundary." + name
            );
        }

        InputException.Require(
            problem.AverageFrom is null or >= 0,
            "output.average_from",
            $"output.average_from is {problem.AverageFrom}; it must be 0 or above."
        );
        InputException.Require(
            time.Residual is null || problem.AverageFrom is null,
            "output.average_from",
            $"a run toward a steady state has no time to average over; remove output.average_from."
        );

        // A line is too short to be worth sharing unasked.
        ProcessGroup processes = problem.Processes ?? (grid.IsLine ? ProcessGroup.Alone : ProcessGroup.World);
        bool suitsLine = grid.IsLine && processes.Count == 1;
        InputException.Require(
            suitsLine || problem.Operators != OperatorSet.Line,
            "mesh.operators",
            $"the line's operators need one dimension, no map and one process; choose auto or grid."
        );
        problem = problem with
        {
            Law = problem.Law.InDimensions(grid.Dimensions),
            Time = time.HasMethod.Holds ? time : time with { Method = problem.AsksForSdc ? Method.SdcSi : Method.Auto },
            ShockCapturing = Capturing(problem.ShockCapturing),
            Processes = processes,
            Operators =
                problem.Operators != OperatorSet.Auto ? problem.Operators
                : suitsLine ? OperatorSet.Line
                : OperatorSet.Grid,

            // The time of such a run only counts its steps.
            ExactAt =
                time.Residual is not null && problem.ExactAt is { } exact
                    ? (x, _) => exact(x, double.PositiveInfinity)
                    : problem.ExactAt,
        };
        return problem with { Flux = Solver(problem).Kind };
    }

    /// <summary>For a problem that is complete.</summary>
    public static BackEnd BackEnd(Problem problem, Team team) =>
        problem.Operators == OperatorSet.Line
            ? new LineBackEnd(problem, Solver(problem), team)
            : new GridBackEnd(problem, Solver(problem), team);

    /// <exception cref="InputException">A run of this complete problem would not fit in memory.</exception>
    public static void CheckMemory(Problem problem) =>
        (problem.Operators == OperatorSet.Line ? MemoryNeed.Check : (Action<Problem>)GridChecks.Memory)(problem);

    /// <summary>A thread pays only where it has enough unknowns to outweigh waiting for the others.</summary>
    public static int Threads(Problem problem, int requested)
    {
        InputException.Require(
            requested >= 0,
            "threads",
            $"the number of threads is {requested}; it must be 1 or more, or 0 to choose."
        );
        ProcessGroup processes = problem.Processes ?? ProcessGroup.Alone;
        long worthwhile = problem.Grid.NodeCount * problem.Law.Size / processes.Count / UnknownsPerThread;

        // Threads wait for each other by spinning, so one without a core of its own stalls them all.
        return (int)
            Math.Clamp(
                worthwhile,
                1,
                requested > 0 ? Math.Min(requested, Environment.ProcessorCount) : processes.Cores
            );
    }

    private static ShockCapturing Capturing(ShockCapturing given)
    {
        if (given.Method == ShockMethod.None)
        {
            return new ShockCapturing { Method = ShockMethod.None };
        }

        (double width, double strength) =
            given.Method == ShockMethod.Auto
                ? (ShockSensor.DefaultWidth, ArtificialViscosity.DefaultStrength)
                : (PerssonPeraire.DefaultWidth, PerssonPeraire.DefaultStrength);
        return given with
        {
            Width = InputException.RequirePositive(given.Width ?? width, "shock_capturing.width"),
            Strength = InputException.RequireNonNegative(given.Strength ?? strength, "shock_capturing.strength"),
        };
    }

    public static RiemannSolver Solver(Problem problem)
    {
        const string Key = "equation.numerical_flux";
        if (problem.CustomFlux is { } custom)
        {
            InputException.Require(problem.Flux is null, Key, $"both Flux and CustomFlux are set; keep one.");
            return RiemannSolver.Custom(custom);
        }

        RiemannSolver[] solvers = problem.Law.Fluxes;
        NumericalFlux? kind = problem.Flux
            ?? (problem.ShockCapturing.Method == ShockMethod.Auto ? problem.Law.PositiveFlux : solvers[0].Kind);
        return Array.Find(solvers, solver => solver.Kind == kind)
            ?? throw new InputException(
                $"this law has no flux \"{Names.Of(kind!)}\"; choose {string.Join(" or ", solvers.Select(solver => Names.Of(solver.Kind!)))}.",
                Key
            );
    }
}
