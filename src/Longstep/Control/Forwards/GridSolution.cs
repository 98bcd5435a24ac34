namespace Longstep;

/// <summary>The name that release 2 had for a <see cref="Solution"/> in two or three dimensions.</summary>
public sealed class GridSolution
{
    internal GridSolution(Solution inner) => Inner = inner;

    internal Solution Inner { get; }

    /// <inheritdoc cref="Solution.Problem"/>
    public GridProblem Problem => field ??= GridProblem.Of(Inner.Problem);

    /// <inheritdoc cref="Solution.Time"/>
    public double Time => Inner.Time;

    /// <inheritdoc cref="Solution.Statistics"/>
    public RunStatistics Statistics => Inner.Statistics;

    /// <inheritdoc cref="Solution.Elements"/>
    public IReadOnlyList<int> Elements => Inner.Elements;

    /// <inheritdoc cref="Solution.Shares"/>
    public IReadOnlyList<double> Shares => Inner.Shares;

    /// <inheritdoc cref="Solution.Weights"/>
    public IReadOnlyList<double> Weights => Inner.Weights;

    /// <inheritdoc cref="Solution.Totals"/>
    public IReadOnlyList<double> Totals => Inner.Totals;

    /// <inheritdoc cref="Solution.Errors"/>
    public IReadOnlyDictionary<string, ErrorNorms> Errors => Inner.Errors;

    /// <inheritdoc cref="Solution.Warnings"/>
    public IReadOnlyList<string> Warnings => Inner.Warnings;

    /// <inheritdoc cref="Solution.this[string]"/>
    public IReadOnlyList<double> this[string variable] => Inner[variable];

    /// <inheritdoc cref="Solution.Coordinates"/>
    public IReadOnlyList<double> Coordinates(int axis) => Inner.Coordinates(axis);

    /// <inheritdoc cref="Solution.Sample(double[])"/>
    public double[] Sample(params double[] point) => Inner.Sample(point);

    /// <inheritdoc cref="Solution.Sample(string, IEnumerable{double[]})"/>
    public double[] Sample(string variable, IEnumerable<double[]> points) => Inner.Sample(variable, points);

    /// <inheritdoc cref="Solution.ErrorsAgainst(Func{double[], double[]})"/>
    public IReadOnlyDictionary<string, ErrorNorms> ErrorsAgainst(Func<double[], double[]> reference) =>
        Inner.ErrorsAgainst(reference);
}
