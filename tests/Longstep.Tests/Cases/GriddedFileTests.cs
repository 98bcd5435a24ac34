using System.Globalization;
using System.Text;

namespace Longstep.Tests;

public sealed class GriddedFileTests : IDisposable
{
    private const string Lake = """
        [equation]
        type = "shallow-water"
        bed = "bed.txt"
        [mesh]
        domain = [[10, 16], [20, 24]]
        elements = 2
        degree = 3
        [initial]
        h = "100 - bed"
        v = 0
        [time]
        end = 1
        """;

    // The centres of cells that fill the domain, with x + y/2 + (x - 11)(y - 21)/8 on them.
    private const string Header = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\n",
        Cells = "22.5 25 27.5\n21.5 23.5 25.5\n",
        Rows = "11,21,21.5\n13,21,23.5\n15,21,25.5\n11,23,22.5\n13,23,25\n15,23,27.5\n";

    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Header + Cells)]
    [InlineData(Header + "NODATA_value -3.4028234663852886e+38\n 22.5 25\n27.5 21.5\n23.5 25.5")]
    [InlineData(
        "\ufeffNCOLS\t3\r\nNROWS\t2\r\nXLLCENTER\t11,0\r\nYLLCENTER\t21,0\r\nCELLSIZE\t2,0\r\nNODATA_VALUE\t-9999\r\n22,500 25,000 27,500\r\n21,500 23,500 25,500\r\n\r\n"
    )]
    [InlineData(
        "nrows 2\nncols 5\nxllcentre 7\nyllcorner 20\ndx 2\ndy 2\nnodata_value nan\nnan nan 22.5 25 27.5 nan nan 21.5 23.5 25.5\n"
    )]
    [InlineData("ncols;3;\nnrows;2;\nxllcorner;10;\nyllcorner;20;\ncellsize;2;\n22,5;25;27,5\n21,5;23,5;25,5\n")]
    [InlineData("x,y,bed\n" + Rows)]
    [InlineData("X,Y,Z\n" + Rows + Rows)]
    [InlineData("x,y,elevation\n9,21,\n9,23,-9999\n17,21,NaN\n" + Rows)]
    [InlineData(Rows)]
    [InlineData(
        "Survey\nBed [m];Y [m];X [m]\n25;23;13\n21,5;21;11\n27,5;23;15\n23,5;21;13,0000001\n22,5;23;11\n25,5;21;15\n"
    )]
    public void ABedIsBilinearHoweverItWasSaved(string text)
    {
        folder.Write("bed.txt", text);
        GridProblem problem = folder.Load(Lake).GridProblem!;
        foreach (
            double[] point in (double[][])
                [
                    [11, 21],
                    [12.3, 21.4],
                    [14.9, 22.9],
                    [15, 23],
                ]
        )
        {
            double bed = point[0] + point[1] / 2 + (point[0] - 11) * (point[1] - 21) / 8;
            Assert.Equal(bed, ((ShallowWater)problem.Law).BedAt!(point), 1e-13);
            Assert.Equal(100 - bed, problem.Initial(point)[0], 1e-13);
        }

        Assert.Equal([100 - 22.5, 0, 0], problem.Initial([10, 24]));
    }

    [Theory]
    [InlineData(Header + "22.5 25 27.5\n21.5 -9999 25.5\n", 7, "x = 13, y = 21")]
    [InlineData(Header + "NODATA_value 0\n22.5 25\n0.0 21.5\n23.5 25.5", 8, "x = 15, y = 23")]
    [InlineData(Header + "22.5 25 27.5\n21.5 23.5\n", 7, "ends after 5 values")]
    [InlineData(Header + Cells + "1\n", 8, "go on past")]
    [InlineData(Header + "22.5 25 27.5\n21.5 * 25.5\n", 7, "not a number")]
    [InlineData(Header + "xllcenter 11\n" + Cells, 6, "both")]
    [InlineData(Header + "rotation 30\n" + Cells, 6, "no keyword")]
    [InlineData("ncols 3\nnrows 2\nxllcorner 10\ncellsize 2\n" + Cells, 5, "lacks yllcorner")]
    [InlineData(
        "ncols 2000000000\nnrows 2000000000\nxllcorner 10\nyllcorner 20\ncellsize 2\n" + Cells,
        7,
        "ends after 6"
    )]
    [InlineData("ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20.5\ncellsize 2\n" + Cells, 3, "y from 20.5 to 24.5")]
    [InlineData("x,y,bed\n" + Rows + "13,21,0\n", 8, "other values here than on line 3")]
    [InlineData("x,y,bed\n" + Rows + "16,21,0\n", null, "no row for x = 16, y = 23")]
    [InlineData("x,y,bed\n" + Rows + "16,21,0\n16,23,-9999\n", 9, "x = 16, y = 23")]
    [InlineData("x,y,depth\n" + Rows, 1, "column = ")]
    [InlineData("x,y,bed\n10,20,1\n16,20,1\n10,23.9,1\n16,23.9,1\n", 3, "does not cover")]
    [InlineData("x,y,bed\n0,0,\n99,0,\n0,99,\n99,99,\n", 3, "no value near")]
    public void AFaultIsRefusedWithItsPlace(string text, int? line, string cause)
    {
        folder.Write("bed.txt", text);
        var error = Assert.Throws<InputException>(() => folder.Load(Lake));
        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void ScatteredPointsAreRefused()
    {
        var random = new Random(1);
        folder.Write(
            "bed.txt",
            Csv(
                "x,y,bed",
                Enumerable.Range(0, 200).Select(_ => new[] { 30 * random.NextDouble(), 30 * random.NextDouble(), 1 })
            )
        );
        Assert.Contains("not a grid", Assert.Throws<InputException>(() => folder.Load(Lake)).Cause);
    }

    [Fact]
    public void AnyQuantityTakesAFileAndCountsByItsNumbers()
    {
        folder.Write("bed.txt", Header + Cells);
        folder.Write("both.csv", "x,y,rough\n" + Rows);
        Case source = folder.Load(
            Lake,
            "equation.manning={file=both.csv, column=rough}",
            "initial={h={file=bed.txt}, v=bed.txt}"
        );
        Assert.Equal([25, 25, 0], source.GridProblem!.Initial([13, 23]));
        Assert.Equal(25, ((ShallowWater)source.GridProblem.Law).ManningAt!([13, 23]).Value);
        Assert.Equal(source.Identity["equation.bed"], source.Identity["equation.manning.file"]);
        folder.Write("bed.txt", Header + Cells.Replace('7', '8'));
        Assert.NotEqual(source.Identity["equation.bed"], folder.Load(Lake).Identity["equation.bed"]);
    }

    [Fact]
    public void FilesServeARunOnALineAsTheirFormulasDo()
    {
        folder.Write("river.csv", "x,bed,n\n0,2,0.02\n2000,0,0.04\n");
        double[] Depths(params string[] settings) =>
            [
                .. folder
                    .Load(
                        Examples.Text("river"),
                        [
                            "mesh.domain=[0, 2000]",
                            "time={end=300, steps=100}",
                            "output=",
                            "constants=",
                            "initial={h=3 - bed, v=1}",
                            "boundary={default=fixed}",
                            .. settings,
                        ]
                    )
                    .Problem.Solve(cancellation: TestContext.Current.CancellationToken)["h"],
            ];
        Assert.Equal(
            Depths("equation.bed=2 - x/1000", "equation.manning=0.02 + x/1e5"),
            Depths("equation.bed=river.csv", "equation.manning=river.csv"),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public void AGridInSpaceIsTrilinearOnUnevenPlacesInAnyOrder()
    {
        static double Density(double x, double y, double z) => 1 + x + 2 * y * z + x * y * z;
        double[] places = [0, 0.1, 0.7, 2];
        double[][] rows =
        [
            .. from x in places from y in places from z in places select new[] { z, Density(x, y, z), x, y },
        ];
        new Random(2).Shuffle(rows);
        folder.Write("start.csv", Csv("z,rho,x,y", rows));
        GridProblem problem = folder
            .Load(
                GridCaseTests.Gas,
                "mesh={domain=[[0, 1], [0, 2], [0, 1]], elements=1, degree=1}",
                "initial={file=start.csv, v=3, p=1}"
            )
            .GridProblem!;
        Assert.Equal([Density(0.3, 1.1, 0.05), 3, 0, 0, 1], problem.Initial([0.3, 1.1, 0.05]), (a, b) =>
            Math.Abs(a - b) < 1e-14
        );
    }

    [Theory]
    [InlineData("mesh.degree=1")]
    [InlineData("mesh.degree=3", "mesh.grading=1e6", "mesh.focus=ends")]
    [InlineData("mesh.degree=4", "mesh.map=[1e5 + x + 0.1*sin(pi*y), y + x^2/9]")]
    [InlineData("mesh={domain=[[0, 2], [0, 1], [0, 1]], elements=[2, 1, 2], degree=2}", "initial.vz=0")]
    public void ASolutionGivesBackItsNodesAndServesAnotherMesh(params string[] mesh)
    {
        Grid grid = folder.Load(GridCaseTests.Gas, mesh).GridProblem!.Grid;
        double[][] Points(Grid on, Func<Grid, int, double[]> nodes) =>
            [.. Enumerable.Range(0, on.Elements).SelectMany(element => nodes(on, element).Chunk(on.Dimensions))];
        double[][] points = Points(grid, (on, element) => on.Nodes(element));
        folder.Write(
            "solution.csv",
            Csv(
                string.Join(',', Law.AxisNames[..grid.Dimensions]) + ",rho,p",
                points.Select((x, row) => (double[])[.. x, row, 2 + x[1]])
            )
        );
        GridProblem Restart(params string[] more) =>
            folder.Load(GridCaseTests.Gas, [.. mesh, "initial={file=solution.csv, v=0}", .. more]).GridProblem!;

        GridProblem same = Restart();
        Assert.Equal(
            Enumerable.Range(0, points.Length).Select(row => (double)row),
            Points(grid, (on, element) => on.InnerNodes(element)).Select(x => same.Initial(x)[0])
        );

        GridProblem finer = Restart("mesh.refine=2", "mesh.degree=2");
        Assert.All(Points(finer.Grid, (on, element) => on.InnerNodes(element)), x =>
        {
            Assert.InRange(finer.Initial(x)[0], 0, points.Length - 1);
            Assert.Equal(2 + x[1], finer.Initial(x)[^1], 1e-3);
        });
        Assert.Contains(
            "no value near",
            Assert
                .Throws<InputException>(() =>
                    Restart("mesh.map=" + (grid.Dimensions == 2 ? "[x - 1, y]" : "[x - 1, y, z]"))
                )
                .Cause
        );
    }

    [Fact]
    public void ASolutionInSpaceIsRefusedInThePlane()
    {
        Grid cube = Grid.Box([.. Enumerable.Repeat(Mesh.Uniform(0, 2, 2, 1), 3)]);
        IEnumerable<double[]> nodes = Enumerable
            .Range(0, cube.Elements)
            .SelectMany(element => cube.Nodes(element).Chunk(3));
        string path = folder.Write("solution.csv", Csv("x,y,z,rho", nodes.Select(x => (double[])[.. x, 1 + x[2]])));
        Assert.Contains(
            "one row for each point",
            Assert.Throws<InputException>(() => folder.Load(GridCaseTests.Gas, "exact.file=" + path)).Cause
        );
    }

    [Fact]
    public void AProfileRunsAlongItsAxisOrTheRadius()
    {
        double[] Reference(string text, double[] point, params string[] settings) =>
            folder
                .Load(GridCaseTests.Gas, ["exact.file=" + folder.Write("exact.csv", text), .. settings])
                .GridProblem!.Exact!(point, 1);
        const double Unknown = double.NaN;
        Assert.Equal([2, 4, 0, Unknown], Reference("x,rho,v\n0,1,4\n2,5,4\n", [0.5, 0.9]));
        Assert.Equal([3, 0, 4, Unknown], Reference("y,rho,v\n0,1,4\n1,5,4\n", [1.9, 0.5]));
        Assert.Equal([2.25, -3, 4, Unknown], Reference("r,rho,v\n0,1,5\n4,5,5\n", [0.25, 1], "exact.center=[1, 0]"));

        // One that has come to rest need not reach the corners.
        Assert.Equal(0.125, Reference("r,rho\n0,1\n0.9,0.125\n1,0.125\n", [2, 1])[0]);
        Assert.Contains(
            "does not cover",
            Assert.Throws<InputException>(() => Reference("r,rho\n0,1\n0.9,0.2\n1,0.125\n", [2, 1])).Cause
        );
    }

    [Theory]
    [InlineData("x,y,rho,v\n0,0,1,1\n2,0,1,1\n0,1,1,1\n2,1,1,1\n")]
    [InlineData("y,rho,u,v\n0,1,1,0\n1,1,1,0\n")]
    public void AVelocityOfUnknownDirectionIsRefused(string text) =>
        Assert.Contains(
            "name the components",
            Assert
                .Throws<InputException>(() =>
                    folder.Load(GridCaseTests.Gas, "exact.file=" + folder.Write("exact.csv", text))
                )
                .Cause
        );

    private static string Csv(string header, IEnumerable<double[]> rows) =>
        rows.Aggregate(new StringBuilder(header), (text, row) =>
                text.Append('\n').AppendJoin(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture)))
            )
            .ToString();
}
