namespace Longstep.Cli;

/// <summary>A key of the case as the run used it, and whether Longstep chose its value.</summary>
internal sealed record Setting(string Key, object Value, bool IsAutomatic);

/// <summary>What is said of a run, on the terminal, in summary.json and in the report.</summary>
internal sealed class RunSummary(RecordedRun run, double[] totalsAtStart, RunStatus status, string? failure)
{
    private const double MostImbalance = 1.25;

    public RecordedRun Run => run;

    public Solution Solution { get; } = run.Now;

    public Case Case => run.Source;

    public Law Law => run.Law;

    public double Time => run.Time;

    /// <summary>The time, or else the step, that it has reached.</summary>
    public string Moment => run.SeeksSteady && status == RunStatus.Done ? "its steady state" : Format.Moment(run);

    public RunStatistics Statistics => run.Statistics;

    public double[] TotalsAtStart => totalsAtStart;

    public double[] TotalsAtEnd { get; } = run.Now.Totals.ToArray();

    public RunStatus Status => status;

    public string? Failure => failure;

    public IReadOnlyList<string> Warnings { get; } = run.Now.Warnings;

    /// <summary>What took the steps, and why.</summary>
    public MethodUse[] Methods { get; } = run.Simulation.Methods;

    /// <summary>Only a finished run has errors, so that no other looks like a result.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors { get; } =
        status == RunStatus.Done ? run.Now.Errors : new Dictionary<string, ErrorNorms>();

    /// <summary>What the solution is compared with.</summary>
    public string Standard => Case.HasReference ? "reference" : "exact";

    public string Headline
    {
        get
        {
            RunStatistics statistics = Statistics;
            string rejected = statistics.RejectedSteps > 0 ? $" and {statistics.RejectedSteps} rejected" : "";
            string verb = Status == RunStatus.Done ? "reached" : $"{Names.Of(Status)} after";
            string state = statistics.Residual is not { } residual
                ? $"t = {Format.Number(Time)}"
                : $"a {(Status == RunStatus.Done ? "steady state, with a " : "")}residual of {Format.Scientific(residual)},";
            return $"{Case.Name}: {verb} {state} in {Format.Count(statistics.Steps, "step")}{rejected} ({Format.Duration(statistics.Seconds)})";
        }
    }

    /// <summary>What was done to the mesh, and what was left out of the files.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            foreach (string note in Grid.Shape.Notes)
            {
                yield return note;
            }

            if (Status != RunStatus.Interrupted && !RunFiles.FitsCsv(Grid))
            {
                yield return $"{RunFolder.Csv(Status == RunStatus.Done)} is left out above {RunFiles.MostCsvNodes:N0} nodes; use {Tool.Name} sample, or read the .h5 file.";
            }

            if (Imbalance > MostImbalance)
            {
                yield return $"One process has {Imbalance:G3} times its share of the elements, since elements and lines of thin ones stay whole; fewer processes may be as fast.";
            }

            if (Run.HistoryInterval > 1)
            {
                yield return $"To save time, the histories have a row every {Run.HistoryInterval} steps, and at each snapshot.";
            }
        }
    }

    /// <summary>The most elements that a process has, over their mean.</summary>
    private double Imbalance { get; } =
        run.Processes.Max(run.Simulation.Part.Elements.Length)
        * run.Processes.Count
        / run.Simulation.Problem.Grid.Elements;

    private Longstep.Grid Grid => run.Problem.Grid;

    private string MeshInWords
    {
        get
        {
            string elements = Grid.Shape.Counts is { Length: > 1 } counts
                ? $"{string.Join(" x ", counts)} elements"
                : Format.Count(Grid.Elements, "element");
            return $"{elements} of degree {Grid.Degree}, {Format.Count(Grid.NodeCount, "node")}"
                + (Run.Processes.Count > 1 ? $" on {Run.Processes.Count} processes" : "");
        }
    }

    private string MethodInWords =>
        run.SeeksSteady ? "ever longer implicit steps"
        : run.TimeSettings is { IsSdc: true, Nodes: { } nodes, Sweeps: { } sweeps } time
            ? $"{Names.Of(time.Method)}, {Format.Count(nodes, "node")}, {Format.Count(sweeps, "sweep")}"
        : Names.Of(run.TimeSettings.Method);

    public List<Setting> Settings()
    {
        (Problem given, Problem used) = (Case.Problem, run.Problem);
        List<Setting> settings = [];
        Add("mesh.elements", p => p.Grid.Elements);
        Add("mesh.degree", p => p.Grid.Degree);
        Add("mesh.operators", p => p.Operators == OperatorSet.Auto ? null : p.Operators);
        Add(run.SeeksSteady ? "time.most_steps" : "time.end", p => p.Time.End);
        Add("time.residual", p => p.Time.Residual);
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
        List<string[]> facts =
        [
            ["mesh", $"{MeshInWords}, shock capturing {Names.Of(run.Problem.ShockCapturing.Method)}"],
            ["method", $"{MethodInWords}, CFL up to {Format.Number(Statistics.CflMax, 3)}"],
            .. Methods
                .Where(_ => run.Problem.Time.Method == Method.Auto || Methods.Length > 1)
                .Select(use => new[] { "", InWords(use) }),
            .. Notes.Select(note => new[] { "note", note }),
        ];
        if (Statistics.LinearIterations > 0)
        {
            facts.Add([
                "solver",
                $"{Names.Of(run.Problem.Operator is null ? LinearSolver.Fgmres : run.Problem.Solver)}, {Format.Count(Statistics.LinearIterations, "iteration")} in {Format.Count(Statistics.LinearSolves, "solve")}",
            ]);
        }

        string label = "chosen";
        IEnumerable<Setting> chosen = Settings().Where(setting => setting.IsAutomatic);
        foreach (var table in chosen.GroupBy(setting => setting.Key.Split('.')[0]))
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
        static string[] Row(string name, ErrorNorms error) =>
            [name, Format.Scientific(error.L1), Format.Scientific(error.L2), Format.Scientific(error.Max)];
        string[] header = [$"error against the {Standard} solution", "L1", "L2", "max"];
        return [header, .. Law.Variables.Where(Errors.ContainsKey).Select(name => Row(name, Errors[name]))];
    }

    private static string InWords(MethodUse use) =>
        $"{Format.Count(use.Steps, "step")} of {use.Name}{(use.Reason is null ? "" : $", since {use.Reason}")}";
}
