namespace Longstep;

/// <summary>Checks a problem on a grid, and fills in what it leaves open.</summary>
internal static class GridChoices
{
    private const int UnknownsPerThread = 8_000;

    public static GridProblem Complete(GridProblem problem)
    {
        (Law law, Grid grid, TimeSettings time) = (problem.Law, problem.Grid, problem.Time);
        time.Validate();
        InputException.Require(
            law.Dimensions == grid.Dimensions,
            "mesh.domain",
            $"the grid has {grid.Dimensions} dimensions and the law has {law.Dimensions}; set the law's Dimensions."
        );
        InputException.Require(
            problem.ShockCapturing.Method != ShockMethod.PerssonPeraire,
            "shock_capturing.method",
            $"persson-peraire works in one dimension only; choose auto or none."
        );
        bool asksForSdc = time.HasSdcSetting || problem.Operator is not null || problem.Solver != LinearSolver.Direct;
        time = time.HasMethod.Holds ? time : time with { Method = asksForSdc ? Method.SdcSi : Method.Auto };
        InputException.Require(
            problem.Solver != LinearSolver.Pcg || time.IsExplicit,
            "time.solver",
            $"pcg works in one dimension only; choose direct or fgmres."
        );
        InputException.Require(
            problem.Operator != ImplicitOperator.Newton
                || time.Method is Method.SdcSi or Method.Auto or Method.ImexLines
                || time.IsExplicit,
            "time.operator",
            $"newton needs time.method = \"sdc-si\"; choose that, or another operator."
        );
        InputException.Require(
            time.Residual is null || problem.AverageFrom is null,
            "output.average_from",
            $"a run toward a steady state has no time to average over; remove output.average_from."
        );
        ShockCapturing capturing = Choices.Capturing(problem.ShockCapturing) with { Strength = null };
        return problem with
        {
            Processes = problem.Processes ?? ProcessGroup.World,
            Time = time,

            // The time of such a run only counts its steps.
            Exact =
                time.Residual is not null && problem.Exact is { } exact
                    ? (x, _) => exact(x, double.PositiveInfinity)
                    : problem.Exact,
            ShockCapturing = capturing,
            Flux = Choices.Solver(law, problem.Flux, problem.CustomFlux, capturing).Kind,
        };
    }

    /// <summary>By boundary of the grid: its rule, or null if it is periodic.</summary>
    public static BoundaryRule?[] Rules(GridProblem problem)
    {
        IReadOnlyList<string> names = problem.Grid.Boundaries;
        foreach (string name in problem.Boundaries.Keys.Except([.. names, GridProblem.DefaultBoundary]))
        {
            throw new InputException(
                $"the mesh has no boundary {Spelling.Shorten(name)}. It has: {Spelling.List(names)}.",
                "boundary." + name
            );
        }

        Boundary? fallback = problem.Boundaries.GetValueOrDefault(GridProblem.DefaultBoundary);
        return [.. names.Select(name => (problem.Boundaries.GetValueOrDefault(name) ?? fallback)?.Rule)];
    }

    /// <summary>A thread pays only where it has enough unknowns to outweigh waiting for the others.</summary>
    public static int Threads(GridProblem problem, int requested)
    {
        ProcessGroup processes = problem.Processes ?? ProcessGroup.Alone;
        long unknowns = problem.Grid.NodeCount * problem.Law.Size / processes.Count;
        return Choices.Threads(unknowns / UnknownsPerThread, requested == 0 ? processes.Cores : requested);
    }
}
