using System.Globalization;

namespace Longstep.Tests;

/// <summary>Cases as users state them, solved with the defaults.</summary>
public sealed class ExampleTests : IDisposable
{
    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("acoustics", 1e-5)]
    [InlineData("fisher-kpp", 1e-5)]
    [InlineData("viscous-shock", 1e-4)]
    [InlineData("lake-at-rest", 1e-12)]
    public void SmoothExamplesMeetTheirExactSolutions(string name, double tolerance)
    {
        Solution solution = Solve(name);
        Assert.All(solution.Problem.Law.Variables, variable =>
            Assert.InRange(solution.Errors[variable].Max, 0, tolerance)
        );
    }

    [Theory]
    [InlineData("traffic")]
    [InlineData("buckley-leverett")]
    [InlineData("dam-break")]
    [InlineData("dam-break-dry")]
    public void JumpsConvergeToTheEntropySolutionWithinItsBounds(string name)
    {
        double MeanError(int elements)
        {
            Solution solution = Solve(name, $"mesh.elements={elements}");
            Problem problem = solution.Problem;
            Assert.All(solution[problem.Law.Variables[0]], value => Assert.InRange(value, -0.02, 1.02));
            return solution.Errors[problem.Law.Variables[0]].L1 / (problem.Mesh.Right - problem.Mesh.Left);
        }

        double coarse = MeanError(80);
        Assert.InRange(coarse, 0, 1e-2);
        Assert.InRange(MeanError(320), 0, coarse / 2);
    }

    [Fact]
    public void BrioWuKeepsItsTotalsAndConverges()
    {
        Solution coarse = Solve("brio-wu", "mesh.elements=40"),
            medium = Solve("brio-wu"),
            fine = Solve("brio-wu", "mesh.elements=160");

        // No wave reaches an end, so the totals change only by the fluxes of the two initial states.
        double[] totals = [0.5625, 0.09, -0.15, 0, 0, 0, 1.33125];
        Assert.Equal(totals, fine.Totals, (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.InRange(
            medium.ErrorsAgainst(fine.Sample)["rho"].L1,
            0,
            0.6 * coarse.ErrorsAgainst(fine.Sample)["rho"].L1
        );
    }

    [Theory]
    [InlineData("sdc-si", 32)]
    [InlineData("tvd-rk3", 400)]
    public void EulerAsACustomLawAgreesWithTheBuiltInOne(string method, int steps)
    {
        string[] common =
        [
            "initial={rho=1 + 0.3*sin(pi*x)^2, v=0, p=1}",
            "mesh.elements=10",
            "boundary={left=wall, right=wall}",
            "shock_capturing.method=none",
            $"time.method={method}",
            $"time.steps={steps}",
        ];
        Solution builtIn = Solve("sod", [.. common, "equation.flux=rusanov", "initial.p=1 + x^2"]);
        Solution custom = Solve(
            "sod",
            [
                .. common,
                "equation={type=custom, variables=[rho, m, E], flux=[m, m^2/rho + p, (E + p)*m/rho], positive=[rho, p]}",
                "constants.p=0.4*(E - m^2/(2*rho))",
                "initial.v=",
                "initial.p=",
                "initial.m=0",
                "initial.E=(1 + x^2)/0.4",
            ]
        );
        Assert.Equal(builtIn["rho"], custom["rho"], (a, b) => Math.Abs(a - b) < 1e-11);
    }

    [Fact]
    public void ALawThatIsNotHyperbolicSaysSoAtTheStartAndOnTheWay()
    {
        Assert.Contains(
            "not hyperbolic",
            Assert.Throws<InputException>(() => Solve("acoustics", "equation.flux=[v, -p]")).Message,
            StringComparison.Ordinal
        );
        var error = Assert.Throws<SimulationException>(() => Solve("acoustics", "equation.flux=[v, p*(0.2 - t)]"));
        Assert.Contains("not hyperbolic", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void OurOwnSolutionReadsBackExactly()
    {
        string[] mesh = ["mesh.domain=[-3, 1000]", "mesh.grading=50", "mesh.elements=13", "time.end=10"];
        Solution first = Solve("sod", mesh);
        IEnumerable<string> rows = first.X.Select(
            (x, i) =>
                string.Create(CultureInfo.InvariantCulture, $"{x},{first["rho"][i]},{first["v"][i]},{first["p"][i]}")
        );
        string path = folder.Write("solution.csv", "x,rho,v,p\n" + string.Join('\n', rows));

        Assert.All(Solve("sod", [.. mesh, $"exact.file={path}"]).Errors.Values, error => Assert.Equal(0, error.Max));
        using var restarted = new Simulation(Case.Load("sod", [.. mesh, $"initial.file={path}"]).Problem);
        Assert.Equal(first["rho"], restarted.Snapshot()["rho"]);

        // The pressure is stored as an energy, which costs a rounding.
        Assert.Equal(first["p"], restarted.Snapshot()["p"], (a, b) => Math.Abs(a - b) < 1e-15);
    }

    [Fact]
    public void ABoundarySeriesIsCarriedIntoTheDomain()
    {
        folder.Write(
            "inflow.csv",
            "t,u\n"
                + string.Join(
                    '\n',
                    Enumerable
                        .Range(0, 201)
                        .Select(i => string.Create(CultureInfo.InvariantCulture, $"{i / 200.0},{Math.Exp(i / 200.0)}"))
                )
        );
        Solution inflow = Solve(
            folder.Write("case.toml", CaseFolder.Burgers),
            "equation.type=advection-diffusion",
            "mesh.degree=6",
            "initial.u=exp(-x)",
            "exact.u=exp(t - x)",
            "boundary={left={file=inflow.csv}, right=outflow}",
            "time.steps="
        );
        Assert.InRange(inflow.Errors["u"].Max, 0, 1e-5);
    }

    private static Solution Solve(string name, params string[] settings) =>
        Case.Load(name, settings).Problem.Solve(cancellation: TestContext.Current.CancellationToken);
}
