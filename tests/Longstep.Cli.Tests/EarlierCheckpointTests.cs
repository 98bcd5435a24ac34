namespace Longstep.Cli.Tests;

/// <summary>
/// Runs that were stopped by SIGTERM or by kill -9 under release 1 (68e2f05) or 2 (4299823). A folder is named for its
/// case, its format and how it ended. Never write one anew: every later version must go on from it.
/// </summary>
public sealed class EarlierCheckpointTests : RunTest
{
    private static readonly string Data = Path.Combine(AppContext.BaseDirectory, "Data", "stopped");

    // The bounds are on the mean distance from a run that never stopped. They are ten times the tolerance of a smooth
    // flow, the size of Newton's last change in a steady one, and the error of the mesh at a shock.
    [Theory]
    [InlineData("wave.format-1.killed", 1e-5)]
    [InlineData("wave.format-1.interrupted", 1e-5)]
    [InlineData("tube.format-1.killed", 3e-3)]
    [InlineData("wave.format-2.killed", 1e-5)]
    [InlineData("tube.format-2.interrupted", 3e-3)]
    [InlineData("layer.format-2.killed", 1e-3)]
    [InlineData("layer.format-2.interrupted", 1e-3)]
    [InlineData("steady-line.format-2.killed", 1e-7)]
    [InlineData("steady-plane.format-2.interrupted", 1e-7)]
    public void ARunGoesOnWithAllThatItHad(string stopped, double bound)
    {
        string source = Path.Combine(Data, stopped.Split('.')[0] + ".toml");
        Directory.CreateDirectory(Box["out"]);
        foreach (string file in Directory.GetFiles(Path.Combine(Data, stopped)))
        {
            File.Copy(file, Box["out/" + Path.GetFileName(file)]);
        }

        double stop = CheckpointTime();
        Assert.True(stop > 0);
        Run(source, "out", "--resume").Expect(0);
        Run(source, "whole").Expect(0);

        using StoredResult resumed = StoredResult.Open(Box["out/solution.h5"]),
            whole = StoredResult.Open(Box["whole/solution.h5"]);
        Assert.Equal(RunStatus.Done, resumed.Status);
        Assert.Empty(Summary("out")["warnings"]!.AsArray());
        Assert.Contains(stop, resumed.StepTimes);
        Assert.Equal((int)Summary("out")["steps"]! + 1, resumed.StepTimes.Count);
        Assert.Equal(whole.Times.Count, resumed.Times.Count);
        string name = whole.Variables[0];
        Assert.InRange(Distance(whole.Values(name), resumed.Values(name)), 0, bound);
        if (Summary("out")["residual"] is null)
        {
            Assert.Equal(whole.Times, resumed.Times);
            Assert.InRange(
                Distance(whole.Values(name, whole.Times[1]), resumed.Values(name, whole.Times[1])),
                0,
                bound
            );
            Assert.Equal(
                (int)Summary("out")["steps"]!,
                Summary("out")["methods"]!.AsArray().Sum(use => (int)use!["steps"]!)
            );
        }

        // The wave goes round twice, so its mean is 2. Release 2 took the end of each step for all of it, which errs by
        // up to dt / 2 here, with dt ≤ 0.04. Without its sums, 0.3 would be missing.
        if (File.Exists(Box["whole/average.csv"]))
        {
            Assert.All(Rows(Text("out/average.csv")), row => Assert.Equal(2, row[2], 0.02));
        }
    }

    [Fact]
    public void AStateThatAProgramStoredWithRelease2Resumes()
    {
        using var file = new Hdf5Reader(Path.Combine(Data, "tube.format-2.interrupted", "checkpoint.h5"));
        var state = new SimulationState(
            file.Read<double[]>("checkpoint/conserved"),
            file.Read<double[]>("checkpoint/control")
        );
        Problem problem = Case.Load(Path.Combine(Data, "tube.toml")).Problem;
        using var run = Simulation.Resume(problem, state);
        Assert.Equal(state.Conserved, run.Save().Conserved);
        Assert.Equal(file.Read<double[]>("time")[^1], run.Time);

        var error = Assert.Throws<InputException>(() =>
            Simulation.Resume(problem, state with { Control = state.Control[..12] })
        );
        Assert.Contains("not one of this problem", error.Message, StringComparison.Ordinal);
    }

    private static double Distance(double[] expected, double[] found) =>
        expected.Zip(found, (a, b) => Math.Abs(a - b)).Average();
}
