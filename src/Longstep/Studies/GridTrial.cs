namespace Longstep;

/// <summary>One run of a study on a grid.</summary>
internal sealed record GridTrial(RunStatistics Statistics, GridSolution? Solution, SimulationException? Error)
    : IAttempt
{
    public IReadOnlyDictionary<string, ErrorNorms> Errors { get; private init; } = new Dictionary<string, ErrorNorms>();

    public IAttempt Measured(IAttempt? finer)
    {
        if (Solution is not { Problem: var problem } solution)
        {
            return this;
        }

        // Finding a point in the finer grid is costly, so one pass gives both the errors and the size to expect.
        double expected = 0;
        IReadOnlyDictionary<string, ErrorNorms> errors = solution.ErrorsAgainst(x =>
        {
            double[] values = finer is GridTrial run ? run.Solution!.Sample(x) : problem.Exact!(x, solution.Time);
            expected = values.Concat(problem.Initial(x)).Where(double.IsFinite).Append(expected).Max(Math.Abs);
            return values;
        });
        double peak = solution.Values.Max(values => values.Max(Math.Abs));
        return Trial.Instability(solution.Time, peak, expected) is { } error
            ? new GridTrial(Statistics, null, error)
            : new GridTrial(Statistics, null, null) { Errors = errors };
    }
}
