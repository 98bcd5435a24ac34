namespace Longstep.Cli;

/// <summary>A key of the case as the run used it, and whether Longstep chose its value.</summary>
internal sealed record Setting(string Key, object Value, bool IsAutomatic);

/// <summary>What is said of a run, on the terminal, in summary.json and in the report.</summary>
internal sealed record RunSummary(
    Case Case,
    Solution Solution,
    double[] TotalsAtStart,
    double[] TotalsAtEnd,
    RunStatus Status,
    string? Failure
)
{
    /// <summary>Only a finished run has errors, so that no other looks like a result.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors { get; } =
        Status == RunStatus.Done ? Solution.Errors : new Dictionary<string, ErrorNorms>();

    /// <summary>What the solution is compared with.</summary>
    public string Standard => Case.Reference is null ? "exact" : "reference";

    public string Headline
    {
        get
        {
            RunStatistics statistics = Solution.Statistics;
            string rejected = statistics.RejectedSteps > 0 ? $" and {statistics.RejectedSteps} rejected" : "";
            string verb = Status == RunStatus.Done ? "reached" : $"{Names.Of(Status)} after";
            return $"{Case.Name}: {verb} t = {Format.Number(Solution.Time)} in {Format.Count(statistics.Steps, "step")}{rejected} ({Format.Duration(statistics.Seconds)})";
        }
    }

    public List<Setting> Settings()
    {
        Problem used = Solution.Problem,
            given = Case.Problem;
        List<Setting> settings = [];
        Add("mesh.elements", p => p.Mesh.Elements);
        Add("mesh.degree", p => p.Mesh.Degree);
        Add("time.end", p => p.Time.End);
        Add("time.method", p => p.Time.Method);
        Add("time.steps", p => p.Time.Steps);
        Add("time.dt", p => p.Time.Dt);
        Add("time.cfl", p => p.Time.Cfl);
        Add("time.tolerance", p => p.Time.Tolerance);
        if (used.Time.IsSdc)
        {
            Add("time.nodes", p => p.Time.Nodes);
            Add("time.sweeps", p => p.Time.Sweeps);
            Add("time.predictor_stages", p => p.Time.PredictorStages);
            Add("time.corrector_stages", p => p.Time.CorrectorStages);
            Add("time.points", p => p.Time.Points);
            Add("time.linearization", p => p.Time.Linearization);
        }

        if (!used.Time.IsExplicit)
        {
            Add("time.operator", p => p.Operator);
            Add("time.solver", p => p.Solver);
        }

        Add("equation.numerical_flux", p => p.Flux);
        Add("shock_capturing.method", p => p.ShockCapturing.Method);
        if (used.ShockCapturing.Method != ShockMethod.None)
        {
            Add("shock_capturing.width", p => p.ShockCapturing.Width);
            Add("shock_capturing.strength", p => p.ShockCapturing.Strength);
        }

        return settings;

        void Add(string key, Func<Problem, object?> read)
        {
            if (read(used) is { } value)
            {
                settings.Add(new Setting(key, value is Enum choice ? Names.Of(choice) : value, read(given) is null));
            }
        }
    }

    public List<string[]> Facts()
    {
        Problem problem = Solution.Problem;
        RunStatistics statistics = Solution.Statistics;
        TimeSettings time = problem.Time;
        string sdc = time.IsSdc
            ? $", {Format.Count(time.Nodes ?? 0, "node")}, {Format.Count(time.Sweeps ?? 0, "sweep")}"
            : "";
        List<string[]> facts =
        [
            [
                "mesh",
                $"{Format.Count(problem.Mesh.Elements, "element")} of degree {problem.Mesh.Degree}, shock capturing {Names.Of(problem.ShockCapturing.Method)}",
            ],
            ["method", $"{Names.Of(time.Method)}{sdc}, CFL up to {Format.Number(statistics.CflMax, 3)}"],
        ];
        if (statistics.LinearIterations > 0)
        {
            facts.Add([
                "solver",
                $"{Names.Of(problem.Solver)}, {Format.Count(statistics.LinearIterations, "iteration")} in {Format.Count(statistics.LinearSolves, "solve")}",
            ]);
        }

        string label = "chosen";
        foreach (
            var table in Settings().Where(setting => setting.IsAutomatic).GroupBy(setting => setting.Key.Split('.')[0])
        )
        {
            var values = table.Select(setting =>
                $"{setting.Key.Split('.')[1]} = {(setting.Value is double number ? Format.Number(number) : setting.Value)}"
            );
            facts.Add([label, $"[{table.Key}] {string.Join(", ", values)}"]);
            label = "";
        }

        return facts;
    }

    /// <summary>A header, and a row for each variable whose error is known.</summary>
    public List<string[]> ErrorTable()
    {
        List<string[]> rows =
        [
            [$"error against the {Standard} solution", "L1", "L2", "max"],
        ];
        foreach (string name in Solution.Problem.Law.Variables.Where(Errors.ContainsKey))
        {
            rows.Add([
                name,
                Format.Scientific(Errors[name].L1),
                Format.Scientific(Errors[name].L2),
                Format.Scientific(Errors[name].Max),
            ]);
        }

        return rows;
    }
}
