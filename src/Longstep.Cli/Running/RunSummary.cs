using System.Text.Json;

namespace Longstep.Cli;

/// <summary>A key of the case as the run used it, and whether Longstep chose its value.</summary>
internal sealed record Setting(string Key, object Value, bool IsAutomatic);

/// <summary>
/// The settings of a problem in any dimension. Those of implicit solves are null where there are none.
/// </summary>
internal sealed record RunChoices(
    int Elements,
    int Degree,
    TimeSettings Time,
    NumericalFlux? Flux,
    ShockCapturing ShockCapturing,
    ImplicitOperator? Operator = null,
    LinearSolver? Solver = null
);

/// <summary>What is said of a run, on the terminal, in summary.json and in the report.</summary>
internal abstract class RunSummary(RecordedRun run, double[] totalsAtStart, RunStatus status, string? failure)
{
    public Case Case => run.Source;

    public Law Law => run.Law;

    public double Time => run.Time;

    /// <summary>The time, or else the step, that it has reached.</summary>
    public string Moment => run.SeeksSteady && status == RunStatus.Done ? "its steady state" : Format.Moment(run);

    public RunStatistics Statistics => run.Statistics;

    public double[] TotalsAtStart => totalsAtStart;

    public double[] TotalsAtEnd { get; } = run.Totals();

    public RunStatus Status => status;

    public string? Failure => failure;

    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>What took the steps, and why.</summary>
    public abstract MethodUse[] Methods { get; }

    /// <summary>Only a finished run has errors, so that no other looks like a result.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors { get; private set; } = new Dictionary<string, ErrorNorms>();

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

    /// <summary>The choices as the case gives them, and as the run made them.</summary>
    protected abstract (RunChoices Given, RunChoices Used) Choices { get; }

    protected abstract string MeshInWords { get; }

    protected abstract string MethodInWords { get; }

    /// <summary>Further rows of <see cref="Facts"/>.</summary>
    protected abstract IEnumerable<string[]> Details { get; }

    public static RunSummary Of(RecordedRun run, double[] totalsAtStart, RunStatus status, string? failure)
    {
        RunSummary summary = run is RecordedLine line
            ? new LineSummary(line, totalsAtStart, status, failure)
            : new GridSummary((RecordedGrid)run, totalsAtStart, status, failure);
        if (status == RunStatus.Done)
        {
            summary.Errors = summary.FindErrors();
        }

        return summary;
    }

    /// <summary>Further keys of summary.json.</summary>
    public virtual void WriteDetails(Utf8JsonWriter json) { }

    public List<Setting> Settings()
    {
        (RunChoices given, RunChoices used) = Choices;
        List<Setting> settings = [];
        Add("mesh.elements", p => p.Elements);
        Add("mesh.degree", p => p.Degree);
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

        void Add(string key, Func<RunChoices, object?> read)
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
            ["mesh", $"{MeshInWords}, shock capturing {Names.Of(Choices.Used.ShockCapturing.Method)}"],
            [
                "method",
                $"{(run.SeeksSteady ? "ever longer implicit steps" : MethodInWords)}, CFL up to {Format.Number(Statistics.CflMax, 3)}",
            ],
            .. Methods
                .Where(_ => Choices.Used.Time.Method == Method.Auto || Methods.Length > 1)
                .Select(use => new[] { "", InWords(use) }),
            .. Details,
        ];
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
        foreach (string name in Law.Variables.Where(Errors.ContainsKey))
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

    protected abstract IReadOnlyDictionary<string, ErrorNorms> FindErrors();

    private static string InWords(MethodUse use) =>
        $"{Format.Count(use.Steps, "step")} of {use.Name}{(use.Reason is null ? "" : $", since {use.Reason}")}";
}
