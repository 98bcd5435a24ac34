namespace Longstep.Tests;

public class FlatCornerTests
{
    // A triangle with a fourth corner in the middle of its base. At order 2 the base is a parabola.
    [Theory]
    [InlineData(3, "1 2 3 4", 1.0)]
    [InlineData(3, "3 2 1 4", 1.0)]
    [InlineData(16, "1 2 3 4 5 6 7 8", 1 + 2 / 3.0)]
    [InlineData(10, "2 3 4 1 6 7 8 5 9", 1 + 2 / 3.0)]
    public void AQuadrilateralWithAFlatCornerIsCutIntoFive(int type, string nodes, double area)
    {
        string[] points =
        [
            type == 3 ? "0 0" : "0 -0.5",
            "1 0",
            "0 1",
            "-1 0",
            "0.5 -0.375",
            "0.5 0.5",
            "-0.5 0.5",
            "-0.5 -0.375",
            "0 0.2",
        ];
        string[] sides = type == 3 ? ["1 2", "2 3", "3 4", "4 1"] : ["1 2 5", "2 3 6", "3 4 7", "4 1 8"];
        Grid grid = MeshFiles.Parse(
            MeshFiles.Plane(points, [(type, 1, nodes), .. sides.Select(side => (type == 3 ? 1 : 8, 2, side))])
        );
        Assert.Equal(5, grid.Elements);
        Assert.Contains("flat corner: 1 quadrilateral", Assert.Single(grid.Shape.Notes), StringComparison.Ordinal);
        GridSolution stream = new GridProblem
        {
            Law = new Euler { Dimensions = 2 },
            Grid = grid,
            Initial = _ => [1, 0.3, 0.4, 1],
            Boundaries = new Dictionary<string, Boundary> { ["2"] = Boundary.Fixed },
            Time = new() { End = 0.1 },
        }.Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(area, stream.Totals[0], 1e-12);
        Assert.All(stream["vy"], speed => Assert.Equal(0.4, speed, 1e-12));
    }
}
