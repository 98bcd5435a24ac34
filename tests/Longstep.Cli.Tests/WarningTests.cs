namespace Longstep.Cli.Tests;

public sealed class WarningTests : RunTest
{
    [Fact]
    public void AWarningIsOnStandardErrorInTheSummaryAndInTheReport()
    {
        string[] settings = ["--set", "boundary.left=fixed", "--set", "boundary.right={u=7}"];
        string file = Box.Write("wave.toml", Wave.Replace("viscosity = 0.01", "", StringComparison.Ordinal));
        Outcome outcome = Sandbox.Run(["run", file, "--out", Box["out"], "-q", .. settings]);
        const string Start = "boundary.right gives u = 7, but";
        string[] warnings = [.. Summary("out")["warnings"]!.AsArray().Select(warning => (string)warning!)];
        Assert.Contains(warnings, warning => warning.StartsWith(Start, StringComparison.Ordinal));
        Assert.Equal(
            string.Concat(warnings.Select(warning => $"warning: {warning}{Environment.NewLine}")),
            outcome.Expect(0).Error
        );
        Assert.Contains($"Doubt this result:</b> {Start}", Text("out/report.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void ASoundRunHasNoWarning()
    {
        Assert.Empty(Sandbox.Run("run", Box.Write("wave.toml", Wave), "--out", Box["out"], "-q").Expect(0).Error);
        Assert.Empty(Summary("out")["warnings"]!.AsArray());
        Assert.DoesNotContain("Doubt this result", Text("out/report.html"), StringComparison.Ordinal);
    }

    // The run would take many minutes on any machine. It is stopped once it has said so.
    [Fact]
    public void ARunThatCrawlsSaysHowLongItWillTakeAndWhy()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        stop.CancelAfter(TimeSpan.FromMinutes(2));
        using var error = new Listener("at this pace", stop);
        string[] command = ["run", "sod", "--out", Box["out"], "--no-plot", "--set", "time.dt=1e-9"];
        Assert.Equal(130, Tool.Run(command, new Terminal(TextWriter.Null, error, () => stop.Token)));
        Assert.Matches(
            @"note: at this pace the run takes .+ more\. Its step is 1E-09 \(CFL .+\), as the case gives it\.",
            error.ToString()
        );
    }

    private sealed class Listener(string awaited, CancellationTokenSource stop) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value?.Contains(awaited, StringComparison.Ordinal) == true)
            {
                stop.Cancel();
            }
        }
    }
}
