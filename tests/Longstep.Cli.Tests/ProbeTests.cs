namespace Longstep.Cli.Tests;

public sealed class ProbeTests : RunTest
{
    private const int Many = 500;

    [Fact]
    public void EveryProbeHasWhatSamplingGivesAtEveryStep()
    {
        string[] settings = ["time.end=1", "output.every=", Probes(Many)];
        string file = Box.Write("slosh.toml", Sloshing);
        Run(file, "out", [.. settings.SelectMany(setting => new[] { "--set", setting })]).Expect(0);
        double[][] rows = Rows(Text("out/probes.csv"));

        Case source = Case.Load(file, settings);
        using var simulation = new Simulation(source.Problem);
        foreach (double[] row in rows.Skip(1))
        {
            simulation.Step();
            Assert.Equal([simulation.Time, .. source.Probes.SelectMany(simulation.Snapshot().Sample)], row);
        }

        Assert.True(simulation.IsFinished);
        using var stored = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal(rows.Select(row => row[^1]), stored.Probe("p", Many - 1));
    }

    // Allocations stand for the work, since they do not depend on the machine's load.
    [Fact]
    public void TheWorkOfWritingAndReadingIsLinearInTheProbes()
    {
        const int Factor = 10;
        long Allocated(int probes)
        {
            Run("sod", $"{probes}", "--set", Probes(probes)).Expect(0);
            using var stored = StoredResult.Open(Box[$"{probes}/solution.h5"]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            HistoryTable.WriteProbes(new CsvWriter(TextWriter.Null), stored);
            for (int probe = 0; probe < probes; probe++)
            {
                stored.Probe("p", probe);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange((double)Allocated(Many) / Allocated(Many / Factor), 1, 1.5 * Factor);
    }

    [Fact]
    public void ASignalStopsTheWritingAndResumingCompletesIt()
    {
        string file = Box.Write("wave.toml", Wave);
        using var signal = new CancellationTokenSource();
        using var error = new StringWriter();
        var terminal = new Terminal(TextWriter.Null, error, () =>
        {
            if (File.Exists(Box["out/solution.h5"]))
            {
                signal.Cancel();
            }

            return signal.Token;
        });
        Assert.Equal(ExitCode.Interrupted, Tool.Run(["run", file, "--out", Box["out"], "--no-plot"], terminal));
        Assert.Contains("--resume", error.ToString(), StringComparison.Ordinal);
        Assert.Equal(["solution.h5"], Files("out"));

        Run(file, "out", "--resume").Expect(0);
        Run(file, "whole").Expect(0);
        AssertSameBits("whole", "out");
    }

    private static string Probes(int count) =>
        $"output.probes=[{string.Join(',', Grid.Even(0, 1, count).Select(x => Format.Number(x)))}]";
}
