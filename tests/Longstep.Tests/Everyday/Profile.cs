namespace Longstep.Tests.Everyday;

/// <summary>The end of a run as a function of one coordinate, in the names of the case on a line.</summary>
/// <param name="Law">The law on the line.</param>
/// <param name="X">The nodes of a line.</param>
/// <param name="Nodal">A variable at those nodes, for each line of nodes that the mesh has.</param>
/// <param name="Sample">A variable at a place.</param>
/// <param name="Total">The integral of a conserved variable, for a unit of width.</param>
/// <param name="Errors">The errors of a variable, likewise.</param>
/// <param name="Steps">The steps taken.</param>
internal sealed record Profile(
    Law Law,
    double[] X,
    Func<string, double[][]> Nodal,
    Func<string, double, double> Sample,
    Func<string, double> Total,
    Func<string, ErrorNorms> Errors,
    long Steps
)
{
    public static Profile Of(Solution solution) => Of(solution, solution.Problem.Law, axis: 0);

    /// <summary>Of a line, or of a <see cref="LaidCase"/>.</summary>
    public static Profile Of(Solution solution, Law law, int axis)
    {
        (Grid grid, bool isPlane) = (solution.Grid, solution.Grid.Dimensions == 2);
        double width = isPlane ? grid.Shape.Axes![1 - axis].Right : 1;
        string Named(string name) => isPlane ? LaidCase.NameOf(name, law, axis) : name;
        double[][] Lines(IReadOnlyList<double> values) =>
            [
                .. values
                    .Index()
                    .GroupBy(node => isPlane ? grid.Cube.IndexAlong(1 - axis, node.Index % grid.Cube.Nodes) : 0)
                    .Select(nodes => nodes.Select(node => node.Item).ToArray()),
            ];
        double[] Point(double x) =>
            !isPlane ? [x]
            : axis == 0 ? [x, width / 3]
            : [width / 3, x];
        ErrorNorms PerWidth(ErrorNorms all) => new(all.L1 / width, all.L2 / Math.Sqrt(width), all.Max);
        return new(
            law,
            Lines(solution.Coordinates(axis))[0],
            name => Lines(solution[Named(name)]),
            (name, x) => solution.Sample(Named(name), [Point(x)]).Single(),
            name => solution.Totals[Conserved(solution.Problem.Law, Named(name))] / width,
            name => PerWidth(solution.Errors[Named(name)]),
            solution.Statistics.Steps
        );
    }

    private static int Conserved(Law law, string name) =>
        law.ConservedIndex(name) is >= 0 and var index
            ? index
            : throw new KeyNotFoundException($"{name} is not conserved.");
}
