namespace Longstep.Tests;

public sealed class LocateTests
{
    [Fact]
    public void AFaceOfABoxBelongsToTheElementAboveIt()
    {
        Grid box = Grid.Box(Mesh.Uniform(0, 4, 4, 2), new Mesh([0, 1, 3], 2));
        (int element, double[] local) = box.Locate([2, 1.5])!.Value;
        Assert.Equal(6, element);
        Assert.Equal([-1, -0.5], local);
        Assert.Equal(7, box.Locate([4, 3])!.Value.Element);
        Assert.Null(box.Locate([4.001, 1]));
        Assert.Null(box.Locate([1, double.NaN]));
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(2, 7)]
    [InlineData(3, 3)]
    public void PointsAreFoundInThinCurvedElements(int dimensions, int degree)
    {
        Grid grid = Ring(dimensions, degree);
        double[] nodes = [.. Enumerable.Range(0, grid.Elements).SelectMany(grid.Nodes)];
        var stored = new Grid(new StoredShape(dimensions, degree, nodes), degree);
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int element = random.Next(grid.Elements);
            double[] local = [.. Enumerable.Range(0, dimensions).Select(_ => 1.998 * random.NextDouble() - 0.999)];
            double[] point = stored.Shape.Place(element, [.. local.Select(place => new[] { place })]);
            (int found, double[] at) = (trial % 2 == 0 ? grid : stored).Locate(point)!.Value;
            Assert.Equal(element, found);
            Assert.InRange(Frame.Distance(local, at), 0, 1e-7);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void PointsOnTheTrueBoundaryAreAcceptedAndThoseBeyondAreNot(int degree)
    {
        Grid grid = Ring(2, degree);
        for (double angle = 0; angle < 7; angle += 0.1)
        {
            (double sin, double cos) = Math.SinCos(angle);
            (int element, double[] local) = grid.Locate([cos, sin])!.Value;
            double[] found = grid.Shape.Place(
                element,
                [
                    [local[0]],
                    [local[1]],
                ]
            );

            // The bound on the error of interpolating an eighth of a circle.
            double error =
                Math.Pow(Math.PI / 8, degree + 1) / Enumerable.Range(1, degree + 1).Aggregate((a, b) => a * b);
            Assert.InRange(Frame.Distance(found, [cos, sin]), 0, error);
            Assert.NotNull(grid.Locate([2 * cos, 2 * sin]));
            Assert.Null(grid.Locate([0.98 * cos, 0.98 * sin]));
            Assert.Null(grid.Locate([2.05 * cos, 2.05 * sin]));
        }
    }

    // From radius 1 to 2, sheared, with elements at the wall that are 400,000 times as long as they are thick.
    private static Grid Ring(int dimensions, int degree)
    {
        Mesh[] axes =
        [
            Mesh.Graded(1, 2, 12, degree, 1e6, focus: 1),
            Mesh.Uniform(0, 2 * Math.PI, 8, degree),
            Mesh.Uniform(0, 1, 2, degree),
        ];
        return Grid.Box(axes[..dimensions])
            .Map(x => [x[0] * Math.Cos(x[1] + x[0] / 4), x[0] * Math.Sin(x[1] + x[0] / 4), .. x[2..]]);
    }
}
