using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

public sealed class RunCommandTests : RunTest
{
    [Fact]
    public void SodGivesASummaryAndItsFiles()
    {
        Outcome run = Sandbox.Run("run", "sod-paper", "--out", Box["sod"], "--quiet").Expect(0);
        Assert.StartsWith("sod-paper: reached t = 0.2 in 32 steps", run.Output, StringComparison.Ordinal);
        Assert.Empty(run.Error);
        Assert.Equal(["report.html", "solution.csv", "solution.h5", "solution.png", "summary.json"], Files("sod"));

        Solution expected = Case.Load("sod-paper").Problem.Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.StartsWith("x,rho,v,p\n", Text("sod/solution.csv"), StringComparison.Ordinal);
        Assert.Equal(
            expected.X.Select((x, i) => new[] { x, expected["rho"][i], expected["v"][i], expected["p"][i] }),
            Rows(Text("sod/solution.csv"))
        );

        JsonNode summary = Summary("sod");
        Assert.Equal(
            ("done", 0.2, 32, 0),
            (
                (string)summary["status"]!,
                (double)summary["time"]!,
                (int)summary["steps"]!,
                (int)summary["rejected_steps"]!
            )
        );
        Assert.Equal(
            expected.Errors["rho"],
            new ErrorNorms(
                (double)summary["l1_error"]!["rho"]!,
                (double)summary["l2_error"]!["rho"]!,
                (double)summary["max_error"]!["rho"]!
            )
        );
        Assert.Contains(Format.Scientific(expected.Errors["rho"].L1), run.Output, StringComparison.Ordinal);
        Assert.Equal(0.5625, (double)summary["totals_start"]![0]!, 1e-14);
        Assert.Equal(0.9 * 0.2, (double)summary["totals_end"]![1]!, 1e-6);
        Assert.Equal(11, (int)summary["settings"]!["time"]!["sweeps"]!);
    }

    [Fact]
    public void FramesForTheReportDoNotChangeTheSteps()
    {
        string file = Box.Write("slosh.toml", Sloshing);
        Run(file, "plain", "--set", "time.end=1").Expect(0);
        Sandbox.Run("run", file, "--set", "time.end=1", "--out", Box["drawn"]).Expect(0);
        Assert.Equal(["probes.csv", "solution.csv", "solution.h5", "summary.json"], Files("plain"));
        AssertSameBits("plain", "drawn");
    }

    [Fact]
    public void TheSummarySaysWhatWasChosen()
    {
        Outcome run = Run(Box.Write("slosh.toml", Sloshing), "out", "--set", "time.end=0.1", "--set", "time.nodes=3")
            .Expect(0);
        string[] chosen = [.. Summary("out")["chosen_automatically"]!.AsArray().Select(key => (string)key!)];
        Assert.Contains("time.tolerance", chosen);
        Assert.DoesNotContain("time.nodes", chosen);
        Assert.Matches(@"chosen +\[mesh\] operators = line\s+\[time\] tolerance = \d", run.Output);
    }

    [Fact]
    public void AFailedRunKeepsItsLastGoodStateAndLooksLikeNoResult()
    {
        Run("sod-paper", "out").Expect(0);
        Outcome run = Sandbox.Run("run", "sod-paper", "--out", Box["out"], "--set", "time.method=tvd-rk3").Expect(1);
        Assert.Empty(run.Output);
        Assert.Equal(
            ["checkpoint.h5", "last-good.csv", "last-good.html", "last-good.png", "summary.json"],
            Files("out")
        );
        Assert.Equal("failed", (string)Summary("out")["status"]!);
        Assert.Null(Summary("out")["l1_error"]);
        Assert.Contains((string)Summary("out")["message"]!, run.Error, StringComparison.Ordinal);
        Assert.All(Rows(Text("out/last-good.csv")), row => Assert.True(row[1] > 0 && row[3] > 0));
        using var stored = StoredResult.Open(Box["out/checkpoint.h5"]);
        Assert.Equal((RunStatus.Failed, (double)Summary("out")["time"]!), (stored.Status, stored.Times[^1]));
    }

    [Theory]
    [InlineData("degree = 3", "degre = 3", "bad.toml:6: unknown key mesh.degre. Did you mean mesh.degree?")]
    [InlineData("1, 0.1)", "1, -0.1)", "bad.toml:10: ")]
    public void ABadCaseNamesItsLineAndWritesNothing(string good, string bad, string message)
    {
        Outcome run = Run(Box.Write("bad.toml", Sloshing.Replace(good, bad, StringComparison.Ordinal)), "out")
            .Expect(2);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
        Assert.Empty(run.Output);
        Assert.False(Path.Exists(Box["out"]));
    }

    [Fact]
    public void ProbesFollowTheExactSolutionAtEveryStep()
    {
        Run(Box.Write("wave.toml", Wave), "out").Expect(0);
        Assert.StartsWith("t,u(0.3),u(1)\n", Text("out/probes.csv"), StringComparison.Ordinal);
        double[][] rows = Rows(Text("out/probes.csv"));
        Assert.Equal(Enumerable.Range(0, 17).Select(step => step / 32.0), rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.Equal(ExactWave(0.3, row[0]), row[1], 1e-7));
        Assert.All(rows, row => Assert.Equal(ExactWave(1, row[0]), row[2], 1e-7));
        using var stored = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal(rows.Select(row => row[2]), stored.Probe("u", 1));
    }

    [Fact]
    public void ThePictureDoesNotDependOnTheSystemsFonts()
    {
        using ScottPlot.Plot titled = Plots.New("", "", "ρ is 1"),
            blank = Plots.New("", "", "      ");
        ScottPlot.IFontResolver builtIn = ScottPlot.Fonts.FontResolvers[0];
        Assert.Equal(typeof(Plots), builtIn.GetType().DeclaringType);
        string[] fonts =
        [
            titled.Axes.Title.Label.FontName,
            titled.Axes.Left.Label.FontName,
            titled.Axes.Bottom.TickLabelStyle.FontName,
        ];
        Assert.All(fonts, font =>
            Assert.Same(
                builtIn.CreateTypeface(font, bold: true, italic: false),
                ScottPlot.Fonts.GetTypeface(font, bold: true, italic: false)
            )
        );
        Assert.NotEqual(Plots.Png([blank], 300, 200), Plots.Png([titled], 300, 200));
    }

    [Fact]
    public void TheDefaultFolderIsNamedAfterTheCase()
    {
        Box.Write("cases/my wave.toml", Wave);
        Child.Run(Box.Root, [.. Child.Longstep, "run", "cases/my wave.toml", "--no-plot"]).Expect(0);
        Assert.Equal("done", (string)Summary("out/my wave")["status"]!);
    }
}
