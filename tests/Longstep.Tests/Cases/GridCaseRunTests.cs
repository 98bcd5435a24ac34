using System.Globalization;

namespace Longstep.Tests;

/// <summary>What a case file states in the plane comes about in its run.</summary>
public sealed class GridCaseRunTests : IDisposable
{
    private const string Water = """
        equation = { type = "shallow-water", bed = "bed.asc" }
        mesh = { domain = [[0, 3], [0, 3]], elements = 4, degree = 3 }
        initial = { h = "max(0, 1 - bed)", v = 0 }
        boundary.default = "wall"
        time.end = 0.2
        """;

    private const string Cells = "ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n";

    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ALakeOverASurveyedBedStaysAtRestWithItsLevelGivenOnASide()
    {
        folder.Write("bed.asc", Cells + "0.1 0.3 0\n0.5 0.8 0.2\n0 0.4 0.3\n");
        GridSolution lake = Solve(folder.Load(Water, "boundary.left={h=1 - bed}"));
        Assert.All(lake["vx"].Concat(lake["vy"]), speed => Assert.Equal(0, speed, 1e-10));
    }

    [Fact]
    public void AFrictionFromAGridSlowsTheFlowAsItsFormulaDoes()
    {
        folder.Write("n.asc", Cells + "0.4 0.5 0.6\n0.2 0.3 0.4\n0 0.1 0.2\n");
        string[] flow = ["equation.bed=", "initial={h=1, vx=1, vy=0.5}", "boundary=", "time.steps=40"];
        GridSolution formula = Solve(
            folder.Load(Water, [.. flow, "equation.manning=0.1*clamp(x - 0.5, 0, 2) + 0.2*clamp(y - 0.5, 0, 2)"])
        );
        Assert.Equal(formula["vx"], Solve(folder.Load(Water, [.. flow, "equation.manning=n.asc"]))["vx"], (a, b) =>
            Math.Abs(a - b) < 1e-11
        );
        Assert.InRange(formula.Sample(2.5, 2.5)[1], 0.4, 0.8);
    }

    [Fact]
    public void BeckersShockRunsAlongXBetweenExactSides()
    {
        GridSolution shock = Solve(
            Case.Parse(
                """
                equation = { type = "navier-stokes", viscosity = 0.1 }
                mesh = { domain = [[-1, 1], [0, 1]], elements = [10, 1], degree = 4 }
                exact.becker = { mach = 1.5, speed = -1 }
                boundary.default = "exact"
                time.end = 0.1
                """
            )
        );
        Assert.InRange(shock.Errors["rho"].Max, 1e-9, 1e-3);
        Assert.InRange(shock.Errors["vy"].Max, 0, 1e-3);
    }

    [Fact]
    public void ARunGoesOnFromTheNodesOfAnother()
    {
        string[] settings =
        [
            "mesh.map=[x + 0.1*sin(2*pi*y), y]",
            "initial={rho=1 + 0.2*sin(pi*x), vx=1, vy=0.3, p=1}",
            "time={end=0.1, steps=20}",
            "shock_capturing.method=none",
        ];
        GridSolution half = Solve(folder.Load(GridCaseTests.Gas, settings));
        IReadOnlyList<double>[] columns =
        [
            half.Coordinates(0),
            half.Coordinates(1),
            .. half.Problem.Law.Variables.Select(name => half[name]),
        ];
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text, TestContext.Current.CancellationToken);
        csv.Row("x", "y", "rho", "vx", "vy", "p");
        csv.Columns(columns);
        folder.Write("solution.csv", text.ToString());

        Assert.Equal(
            Solve(folder.Load(GridCaseTests.Gas, [.. settings, "time={end=0.2, steps=40}"]))["rho"],
            Solve(folder.Load(GridCaseTests.Gas, [.. settings, "initial={file=solution.csv}"]))["rho"],
            (a, b) => Math.Abs(a - b) < 1e-12
        );

        // The sensor finds so coarse a state rough, and must still leave it as it is.
        string[] restart = [.. settings, "initial={file=solution.csv}", "shock_capturing="];
        using var same = new GridSimulation(folder.Load(GridCaseTests.Gas, restart).GridProblem!);
        Assert.Equal(half["rho"], same.Snapshot()["rho"]);
        Assert.Contains(same.Snapshot().Shares, share => share > 0);

        // The curved sides bulge past the file's elements, and a finer mesh takes its data out there too.
        GridSolution finer = Solve(folder.Load(GridCaseTests.Gas, [.. restart, "mesh.elements=[8, 3]"]));
        Assert.Equal(half.Totals[0], finer.Totals[0], 0.01);
    }

    [Fact]
    public void ASpongeDampsAtItsRateAndIntegralsSeeIt()
    {
        GridProblem problem = Case.Parse(
            GridCaseTests.Gas,
            "equation={type=advection-diffusion, velocity=0}",
            "initial={u=x*y}",
            "sponge={rate=2, u=0}",
            "boundary.default=outflow",
            "time.steps=100",
            "shock_capturing.method=none",
            "output.integrals={total=u, slope=x*dy(u)}"
        ).GridProblem!;
        using var run = new GridSimulation(problem);
        run.AdvanceTo(1, null, TestContext.Current.CancellationToken);
        Assert.Equal([Math.Exp(-2), 8.0 / 3 * Math.Exp(-2)], run.Integrals(), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    private static GridSolution Solve(Case source) =>
        source.GridProblem!.Solve(null, TestContext.Current.CancellationToken);
}
