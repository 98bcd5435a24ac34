namespace Longstep;

/// <summary>A method in a comparison. What it leaves null is the problem's own choice, or the default.</summary>
internal sealed record Contender(Method Method, int? Nodes = null, LinearSolver? Solver = null)
{
    /// <summary>As users type it, such as <c>sdc-si:5:pcg</c>.</summary>
    public string Name =>
        $"{Names.Of(Method)}{(Nodes is null ? "" : $":{Nodes}")}{(Solver is { } solver ? $":{Names.Of(solver)}" : "")}";

    /// <summary>The problem with this method. Its stages and sweeps stay only where they were meant for it.</summary>
    public Problem Apply(Problem problem)
    {
        TimeSettings time = problem.Time with { Method = Method, Nodes = Nodes ?? problem.Time.Nodes };
        TimeSettings own = time with { Sweeps = null, PredictorStages = null, CorrectorStages = null };
        bool allowsNewton = Method == Method.SdcSi && Solver is null or LinearSolver.Direct;
        return problem with
        {
            Time = time == problem.Time ? time : own,
            Solver = Solver ?? problem.Solver,
            Operator = problem.Operator == ImplicitOperator.Newton && !allowsNewton ? null : problem.Operator,
        };
    }
}
