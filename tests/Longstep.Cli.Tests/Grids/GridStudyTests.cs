using System.Globalization;

namespace Longstep.Cli.Tests;

public sealed class GridStudyTests : GridRunTest
{
    private const string Diffusing = """
        equation = { type = "advection-diffusion", velocity = [1, 0.5], viscosity = 0.02 }
        mesh = { domain = [[0, 1], [0, 1]], elements = 4, degree = 3 }
        exact.u = "sin(2*pi*(x + y - 1.5*t)) * exp(-0.16*pi^2*t)"
        time = { end = 0.05, method = "lsrk4" }
        shock_capturing.method = "none"
        """;

    [Theory]
    [InlineData("--vary mesh --levels 3", "256")]
    [InlineData("--vary mesh --levels 3 --finer-run --no-plot", "256")]
    [InlineData("--vary time --levels 3 --finer-run --no-plot", "16")]
    public void ConvergeFindsTheFourthOrder(string options, string elements)
    {
        Dictionary<string, string> last = Converge(options)[^1];
        Assert.Equal((elements, "done"), (last["elements"], last["status"]));
        Assert.Equal(4, Number(last["l2_order"]), 0.25);
        Assert.Equal(!options.Contains("--no-plot"), File.Exists(Box["out/converge.png"]));
    }

    [Fact]
    public void TheErrorFallsExponentiallyWithTheDegree()
    {
        Dictionary<string, string>[] levels = Converge("--vary degree --no-plot");
        Assert.Equal(["3", "4", "5", "6"], levels.Select(level => level["degree"]));
        Assert.All(levels.Zip(levels.Skip(1)), pair =>
        {
            double factor = Number(pair.Second["l2_factor"]);
            Assert.Equal(Number(pair.First["l2_error"]) / Number(pair.Second["l2_error"]), factor, 1e-9);
            Assert.InRange(factor, 5, 100);
        });
    }

    [Fact]
    public void ALevelThatFixedStepsMakeUnstableIsShownAsFailed()
    {
        Dictionary<string, string>[] levels = Converge("--vary mesh --levels 4 --no-plot --set time.steps=3");
        Assert.Equal(("done", "failed"), (levels[0]["status"], levels[^1]["status"]));
    }

    [Fact]
    public void CompareRefusesARunTowardASteadyState()
    {
        string file = Box.Write("case.toml", Diffusing);
        Outcome outcome = Sandbox.Run("compare", file, "--out", Box["out"], "--set", "time.until=steady").Expect(2);
        Assert.Contains("nothing to compare", outcome.Error);
    }

    [Fact]
    public void CompareFindsTheOrderInTimeOnAGrid()
    {
        string file = Box.Write("case.toml", Diffusing);
        string options = "--methods tvd-rk3 --no-plot --set exact= --set initial.u=sin(2*pi*(x+y)) --set time.steps=64";
        Sandbox.Run(["compare", file, "--out", Box["out"], .. options.Split(' ')]).Expect(0);
        string[][] done =
        [
            .. File.ReadLines(Box["out/compare.csv"]).Select(line => line.Split(',')).Where(row => row[2] == "done"),
        ];
        double ErrorWith(string steps) => Number(done.Single(row => row[1] == steps)[4]);
        Assert.Equal(3, Math.Log2(ErrorWith("32") / ErrorWith("64")), 0.2);
    }

    [Theory]
    [InlineData("lsrk4", 1 - 1 + 1 / 2.0 - 1 / 6.0 + 1 / 24.0 - 1 / 200.0)]
    [InlineData("ssprk43", 1 - 1 + 1 / 2.0 - 1 / 6.0 + 1 / 48.0)]
    public void StabilityKnowsTheExplicitMethods(string method, double atMinusOne)
    {
        string output = Sandbox.Run("stability", "--method", method, "--at", "-1,0", "--json").Expect(0).Output;
        Assert.Equal(atMinusOne, (double)System.Text.Json.Nodes.JsonNode.Parse(output)!["re"]!, 1e-12);
    }

    [Fact]
    public void StabilitySaysWhatAutoStandsFor()
    {
        Outcome auto = Sandbox.Run("stability", "--method", "auto", "--nodes", "3", "--at", "-1,2").Expect(0);
        Assert.Equal(Sandbox.Run("stability", "--nodes", "3", "--at", "-1,2").Output, auto.Output);
        Assert.Contains("auto is sdc-si in one dimension", auto.Error);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Dictionary<string, string>[] Converge(string options)
    {
        Sandbox
            .Run(["converge", Box.Write("case.toml", Diffusing), "--out", Box["out"], .. options.Split(' ')])
            .Expect(0);
        string[][] lines = [.. File.ReadLines(Box["out/converge.csv"]).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
