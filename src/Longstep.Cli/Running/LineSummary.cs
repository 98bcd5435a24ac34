namespace Longstep.Cli;

/// <summary>What is said of a run in one dimension.</summary>
internal sealed class LineSummary(RecordedLine run, double[] totalsAtStart, RunStatus status, string? failure)
    : RunSummary(run, totalsAtStart, status, failure)
{
    public Solution Solution { get; } = run.Now;

    public override IReadOnlyList<string> Warnings => Solution.Warnings;

    public override MethodUse[] Methods { get; } = run.Methods;

    protected override (RunChoices Given, RunChoices Used) Choices =>
        (ChoicesOf(Case.Problem), ChoicesOf(Solution.Problem));

    protected override string MeshInWords =>
        $"{Format.Count(Solution.Problem.Mesh.Elements, "element")} of degree {Solution.Problem.Mesh.Degree}";

    protected override string MethodInWords
    {
        get
        {
            TimeSettings time = Solution.Problem.Time;
            string sdc = $", {Format.Count(time.Nodes ?? 0, "node")}, {Format.Count(time.Sweeps ?? 0, "sweep")}";
            return Names.Of(time.Method) + (time.IsSdc ? sdc : "");
        }
    }

    protected override IEnumerable<string[]> Details
    {
        get
        {
            if (Statistics.LinearIterations > 0)
            {
                string iterations = Format.Count(Statistics.LinearIterations, "iteration"),
                    solves = Format.Count(Statistics.LinearSolves, "solve");
                yield return ["solver", $"{Names.Of(Solution.Problem.Solver)}, {iterations} in {solves}"];
            }
        }
    }

    protected override IReadOnlyDictionary<string, ErrorNorms> FindErrors() => Solution.Errors;

    private static RunChoices ChoicesOf(Problem problem) =>
        new(
            problem.Mesh.Elements,
            problem.Mesh.Degree,
            problem.Time,
            problem.Flux,
            problem.ShockCapturing,
            problem.Operator,
            problem.Solver
        );
}
