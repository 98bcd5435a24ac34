using System.Globalization;

namespace Longstep.Cli.Tests;

public sealed class CaseStudyTests : IDisposable
{
    private const string Wave = """
        [equation]
        type = "advection-diffusion"
        [mesh]
        domain = [0, 1]
        elements = 8
        degree = 3
        [initial]
        u = "sin(2*pi*x)"
        [exact]
        u = "sin(2*pi*(x - t))"
        [time]
        end = 1
        steps = 12
        [shock_capturing]
        method = "none"
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void ConvergeGivesATableACsvAndAPlot()
    {
        Outcome outcome = Run("converge --vary mesh").Expect(0);
        Dictionary<string, string> last = Csv("converge.csv")[^1];
        Assert.Equal(("64", "96"), (last["elements"], last["steps"]));
        Assert.Equal(4, Number(last["l2_order"]), 0.1);
        Assert.Contains(Format.Scientific(Number(last["l2_error"])), outcome.Output);
        Assert.True(File.Exists(sandbox["out/converge.png"]));
    }

    [Fact]
    public void ConvergeSaysWhenTheMeshHidesTheOrderInTime()
    {
        Assert.Contains("--finer-run", Run("converge --vary time --no-plot").Expect(0).Error);
        Assert.False(File.Exists(sandbox["out/converge.png"]));
    }

    [Fact]
    public void ConvergeShowsFailedLevelsAndFailsIfAllAre()
    {
        Assert.Contains("failed", Run("converge --vary time --set time.method=tvd-rk3").Expect(0).Output);
        Assert.Equal(
            [("failed", true), ("failed", true), ("done", false), ("done", false)],
            Csv("converge.csv").Select(row => (row["status"], row["l2_error"] == ""))
        );
        Run("converge --vary time --levels 2 --set time.method=tvd-rk3").Expect(1);
        Assert.False(File.Exists(sandbox["out/converge.png"]));
        Assert.True(File.Exists(sandbox["out/earlier/1/converge.png"]));
    }

    [Fact]
    public void CompareShowsEachMethodAndItsFailures()
    {
        Assert.Matches(
            @"tvd-rk3 +up to \d+ +failed",
            Run("compare --methods tvd-rk3,sdc-si:3:pcg --seconds 1000").Expect(0).Output
        );
        ILookup<string, Dictionary<string, string>> methods = Csv("compare.csv").ToLookup(row => row["method"]);
        Assert.Contains(methods["tvd-rk3"], row =>
            row["status"] == "failed" && row["error"] == "" && row["seconds"] == ""
        );
        Assert.All(methods["sdc-si:3:pcg"], row =>
            Assert.True(row["status"] == "done" && Number(row["linear_iterations"]) > 0)
        );
        Assert.Equal(Number(methods["tvd-rk3"].Last()["error"]), Number(methods["sdc-si:3:pcg"].Last()["error"]), 5e-5);
        Assert.True(File.Exists(sandbox["out/compare.png"]));
    }

    [Fact]
    public void AFileOfTheUsersIsNotReplaced()
    {
        string mine = sandbox.Write("out/converge.csv", "mine");
        Assert.Contains("--overwrite", Run("converge --vary mesh").Expect(2).Error);
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    [Theory]
    [InlineData("converge", "--vary")]
    [InlineData("converge --vary space", "Choose from: time, mesh")]
    [InlineData("converge --vary time --levels 1", "from 2 to 12")]
    [InlineData("converge --vary time --set time.steps=2000000000", "fewer levels")]
    [InlineData("compare --methods tvd-rk3:4", "only sdc-si and sdc-eu have nodes")]
    [InlineData("compare --methods sdc-si:3:cg", "Did you mean pcg?")]
    [InlineData("compare --seconds 0", "above 0")]
    [InlineData("compare --variable rho", "Choose from: u")]
    public void RefusesBadInput(string line, string message) => Assert.Contains(message, Run(line).Expect(2).Error);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Outcome Run(string line) =>
        Sandbox.Run([.. line.Split(' '), sandbox.Write("wave.toml", Wave), "--out", sandbox["out"]]);

    private Dictionary<string, string>[] Csv(string name)
    {
        string[][] rows = [.. File.ReadLines(sandbox[$"out/{name}"]).Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary())];
    }
}
