namespace Longstep.Cli.Tests;

public sealed class ResumeTests : RunTest
{
    [Fact]
    public void AnExtendedRunEqualsOneThatWasLongerFromTheStart()
    {
        string file = Box.Write("wave.toml", Wave);
        Run(file, "whole", "--set", "time.end=1").Expect(0);
        Run(file, "out").Expect(0);
        Run(file, "out", "--resume", "--set", "time.end=1").Expect(0);
        AssertSameBits("whole", "out");
        Assert.Equal(Files("whole"), Files("out"));
    }

    [Theory]
    [InlineData("time.steps=40")]
    [InlineData("time.steps=32")]
    public void ARunInCountedStepsCanBeExtended(string steps)
    {
        Run("sod-paper", "out").Expect(0);
        double[] density = [.. Rows(Text("out/solution.csv")).Select(row => row[1])];
        Run("sod-paper", "out", "--resume", "--set", "time.end=0.25", "--set", steps).Expect(0);
        using var stored = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal([0, 0.2, 0.25], stored.Times);
        Assert.Equal(density, stored.Values("rho", 0.2));
        Run("sod-paper", "whole", "--set", "time.end=0.25", "--set", steps).Expect(0);
        Assert.Equal(
            1,
            (double)Summary("out")["l1_error"]!["rho"]! / (double)Summary("whole")["l1_error"]!["rho"]!,
            0.02
        );
    }

    [Fact]
    public void ResumingAFinishedRunMakesItsMissingFiles()
    {
        string file = Box.Write("wave.toml", Wave);
        Run(file, "whole").Expect(0);
        Directory.CreateDirectory(Box["out"]);
        File.Copy(Box["whole/solution.h5"], Box["out/solution.h5"]);
        Sandbox.Run("run", file, "--out", Box["out"], "--resume").Expect(0);
        AssertSameBits("whole", "out");
        Assert.Contains("report.html", Files("out"));
    }

    [Theory]
    [InlineData("equation.viscosity=0.02", "equation.viscosity was 0.01 and is now 0.02")]
    [InlineData("mesh.elements=9", "mesh.elements was 8 and is now 9")]
    [InlineData("time.end=0.25", "time.end was 0.5 and is now 0.25")]
    [InlineData("time.sweeps=3", "time.sweeps was not set and is now 3")]
    [InlineData("output.probes=[0.5]", "output.probes was")]
    public void AChangedCaseIsRefusedByKey(string setting, string message)
    {
        string file = Box.Write("wave.toml", Wave);
        Run(file, "out").Expect(0);
        string[] before = Contents("out");
        Assert.Contains(
            message,
            Run(file, "out", "--resume", "--set", setting).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Equal(before, Contents("out"));
    }

    [Fact]
    public void ChangedDataAreRefusedByKey()
    {
        string file = Box.Write(
            "wave.toml",
            Wave.Replace("u = \"2 + sin(2*pi*x)\"", "file = \"start.csv\"", StringComparison.Ordinal)
        );
        Box.Write("start.csv", "x,u\n0,2\n0.5,3\n1,2\n");
        Run(file, "out").Expect(0);
        Box.Write("start.csv", "x,u\n0,2\n0.5,3.1\n1,2\n");
        Assert.Contains(
            "initial.file was",
            Run(file, "out", "--resume", "--set", "time.end=1").Expect(2).Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AnExtendedRunKeepsTheFramesOfItsReport()
    {
        string[] command = ["run", Box.Write("wave.toml", Wave), "--out", Box["out"]];
        Sandbox.Run(command).Expect(0);
        Sandbox.Run([.. command, "--resume", "--set", "time.end=1"]).Expect(0);
        using var stored = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal(Enumerable.Range(0, 33).Select(step => step / 32.0), stored.File.Read<double[]>("frames/time"));
    }

    [Theory]
    [InlineData]
    [InlineData(OutputFolder.LedgerName)]
    public void ARunKilledBeforeItSavedAnythingStartsAgain(params string[] filesLeft)
    {
        string file = Box.Write("wave.toml", Wave);
        Array.ForEach(filesLeft, name => Box.Write($"out/{name}", ""));
        Outcome run = Run(file, "out", "--resume").Expect(0);
        Assert.Contains("starts from the beginning", run.Error, StringComparison.Ordinal);
        Run(file, "whole").Expect(0);
        AssertSameBits("whole", "out");
    }

    [Fact]
    public void ResumingACaseThatCannotRunWritesNothing()
    {
        Run("sod-paper", "out", "--resume", "--set", "initial.p=-1").Expect(2);
        Assert.False(Path.Exists(Box["out"]));
    }

    [Fact]
    public void ACutOrCorruptedResultIsRefusedByName()
    {
        string file = Box.Write("wave.toml", Wave);
        Run(file, "out").Expect(0);
        AssertDamageIsRefused(file, "solution.h5", new FileInfo(Box["out/solution.h5"]).Length);
    }

    [Fact]
    public void ACutOrCorruptedCheckpointOrJournalIsRefusedByName()
    {
        string file = Box.Write("slosh.toml", Sloshing);
        using (Child child = Start(file))
        {
            child.WaitUntil(() => CheckpointTime() > 0.3);
            child.Kill();
        }

        AssertDamageIsRefused(file, "checkpoint.h5", new FileInfo(Box["out/checkpoint.h5"]).Length);
        AssertDamageIsRefused(file, "checkpoint-snapshots.bin", 3000);
        AssertDamageIsRefused(file, "checkpoint-steps.bin", 200);
    }

    [Fact]
    public void SignalsSaveAndTheRunGoesOnToTheSameBits()
    {
        string file = Box.Write("slosh.toml", Sloshing);
        double reached = 0;
        foreach (string signal in new[] { "INT", "TERM" })
        {
            using Child child = Start(file, reached > 0 ? ["--resume"] : []);
            child.WaitUntil(() => CheckpointTime() > reached + 0.3);
            Assert.Contains("--resume", child.Signal(signal).Expect(130).Error, StringComparison.Ordinal);
            Assert.Equal(["checkpoint.h5", "summary.json"], Files("out"));
            Assert.Equal("interrupted", (string)Summary("out")["status"]!);
            reached = CheckpointTime();
            Assert.Equal(reached, (double)Summary("out")["time"]!);
        }

        AssertResumesToTheSameBits(file);
    }

    [Fact]
    public void TwentyKillsLoseNothing()
    {
        string file = Box.Write("slosh.toml", Sloshing);
        var random = new Random(2024);
        double reached = 0;
        for (int kill = 0; kill < 20; kill++)
        {
            // Most kills come amid steps and checkpoints; every fourth comes while the run is starting up or resuming.
            using Child child = Start(file, kill > 0 ? ["--resume"] : []);
            bool isEarly = kill % 4 == 3;
            child.WaitUntil(() => isEarly || CheckpointTime() > reached);
            Thread.Sleep(random.Next(isEarly ? 600 : 40));
            child.Kill().Expect(128 + 9);
            Assert.InRange(CheckpointTime(), reached, 39);
            Assert.DoesNotContain("solution.csv", Files("out"));
            reached = CheckpointTime();
        }

        AssertResumesToTheSameBits(file);
    }

    [Fact]
    public void AFullDiskLeavesTheLastCheckpoint()
    {
        // A limit on the size of files stands in for the disk. The runtime's own code heap must not be such a file.
        string file = Box.Write("slosh.toml", Sloshing);
        string[] limited =
        [
            "DOTNET_EnableWriteXorExecute=0",
            "bash",
            "-c",
            "trap '' XFSZ; ulimit -f 60; exec \"$@\"",
            "bash",
        ];
        Outcome run = Child.Run(Box.Root, [.. limited, .. Command(file)]).Expect(1);
        Assert.Matches(@"^error: \S+: cannot write .* --resume\.\n$", run.Error);
        Assert.InRange(CheckpointTime(), 1, 39);
        Assert.DoesNotContain("solution.csv", Files("out"));
        AssertResumesToTheSameBits(file);
    }

    private static string[] Command(string file) =>
        [.. Child.Longstep, "run", file, "--out", "out", "--no-plot", "--quiet", "--checkpoint-every", "0"];

    private Child Start(string file, params string[] options) => new(Box.Root, [.. Command(file), .. options]);

    private void AssertResumesToTheSameBits(string file)
    {
        Run(file, "out", "--resume").Expect(0);
        Run(file, "whole").Expect(0);
        AssertSameBits("whole", "out");
        Assert.Equal(Files("whole"), Files("out"));
    }

    private void AssertDamageIsRefused(string file, string name, long vouchedBytes)
    {
        string path = Box[$"out/{name}"];
        byte[] whole = File.ReadAllBytes(path);
        var random = new Random(7);
        for (int trial = 0; trial < 6; trial++)
        {
            int place = trial == 0 ? 0 : random.Next((int)vouchedBytes);
            byte[] damaged =
                trial % 2 == 0
                    ? whole[..place]
                    : [.. whole[..place], (byte)(whole[place] ^ 4), .. whole[(place + 1)..]];
            File.WriteAllBytes(path, damaged);
            Assert.Contains(
                $"{name}: this file is cut short or corrupted",
                Run(file, "out", "--resume").Expect(2).Error,
                StringComparison.Ordinal
            );
            Assert.Equal(damaged, File.ReadAllBytes(path));
        }

        File.WriteAllBytes(path, whole);
    }
}
