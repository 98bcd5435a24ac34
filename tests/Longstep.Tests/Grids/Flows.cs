namespace Longstep.Tests.Grids;

/// <summary>The grids and the problems that several tests use.</summary>
internal static class Flows
{
    public static Grid Unit(int dimensions, int elements, int degree) =>
        Grid.Box([.. Enumerable.Repeat(Mesh.Uniform(0, 1, elements, degree), dimensions)]);

    /// <summary>The unit square or cube, twisted. At the default wavenumber it stays periodic.</summary>
    public static Grid Twisted(Grid grid, double amount = 0.04, double wavenumber = 2 * Math.PI) =>
        grid.Map(x =>
            [
                .. x.Select(
                    (own, axis) =>
                        own
                        + amount
                            * Math.Sin(
                                wavenumber * (x[(axis + 1) % x.Length] + (x.Length - 2) * x[(axis + 2) % x.Length])
                                    + axis
                            )
                ),
            ]
        );

    public static Dictionary<string, Boundary> All(Boundary boundary) =>
        new() { [GridProblem.DefaultBoundary] = boundary };

    public static GridProblem Parse(string text, params string[] settings) => Case.Parse(text, settings).GridProblem!;

    public static GridProblem Example(string name, params string[] settings) => Case.Load(name, settings).GridProblem!;

    /// <summary>A ball of dense gas in the middle of the unit square or cube.</summary>
    public static GridProblem Blast(Grid grid, double viscosity = 0) =>
        new()
        {
            Law =
                viscosity > 0
                    ? new NavierStokes(viscosity) { Dimensions = grid.Dimensions }
                    : new Euler { Dimensions = grid.Dimensions },
            Grid = grid,
            Initial = x =>
                x.Sum(own => (own - 0.5) * (own - 0.5)) < 0.07
                    ? [1, .. new double[x.Length], 10]
                    : [0.125, .. new double[x.Length], 0.1],
            Time = new() { End = 0.08 },
        };

    public static double LargestDifference(IEnumerable<double> a, IEnumerable<double> b) =>
        a.Zip(b, (one, other) => Math.Abs(one - other)).Max();
}
