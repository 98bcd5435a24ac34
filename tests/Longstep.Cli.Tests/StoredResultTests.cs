namespace Longstep.Cli.Tests;

public sealed class StoredResultTests : RunTest
{
    // Written by Longstep 1.0 from the case inside it. Never write it anew: every later version must read it.
    internal static readonly string Version1 = Path.Combine(AppContext.BaseDirectory, "Data", "format-1.h5");

    [Fact]
    public void AFileOfFormatVersion1Opens()
    {
        using var stored = StoredResult.Open(Version1);
        Assert.Equal(
            (RunStatus.Done, "u", 8, 9),
            (stored.Status, stored.Variables.Single(), stored.Mesh.Elements, stored.Mesh.Degree)
        );
        Assert.Equal([0, 0.125, 0.25, 0.375, 0.5], stored.Times);
        Assert.Equal(ExactWave(0.123, 0.25), stored.Sample("u", [0.123], 0.25)[0], 1e-7);
        Assert.Equal(ExactWave(0.3, stored.StepTimes[5]), stored.Probe("u", 0)[5], 1e-7);
        Assert.Equal(2, stored.Weights.Zip(stored.Values("u"), (weight, u) => weight * u).Sum(), 1e-13);
    }

    [Fact]
    public void TheAverageOnALineCanBeSampled()
    {
        Run(Box.Write("wave.toml", Wave), "out", "--no-plot", "--set", "output.average_from=0").Expect(0);
        double end = (double)Summary("out")["time"]!;
        double mean = Enumerable.Range(0, 1000).Average(i => ExactWave(0.3, end * (i + 0.5) / 1000));
        Assert.NotEqual(mean, ExactWave(0.3, end), 0.1);
        Outcome sampled = Sandbox.Run("sample", Box["out"], "--at", "0.3", "--time", "average").Expect(0);
        Assert.Equal(mean, Rows(sampled.Output).Single()[1], 0.01);
    }

    [Fact]
    public void AFileOfFormatVersion1CanBeExtended()
    {
        using var old = StoredResult.Open(Version1);
        string file = Box.Write("out/wave.toml", old.CaseText);
        File.Copy(Version1, Box["out/solution.h5"]);
        Run(file, "out", "--resume", "--set", "time.end=1").Expect(0);
        using var extended = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal(old.Values("u"), extended.Values("u", 0.5));
        Assert.Equal(32, (int)Summary("out")["steps"]!);
        Assert.InRange((double)Summary("out")["max_error"]!["u"]!, 0, 1e-7);
    }

    [Fact]
    public void ALaterFormatIsRefused()
    {
        using (FileStream stream = File.Create(Box["future.h5"]))
        {
            new PureHDF.H5File { Attributes = { ["format_version"] = 4 } }.Write(stream);
            Seal.Append(new SharedFile(stream));
        }

        Assert.Contains(
            "future.h5: this file has format version 4",
            Sandbox.Run("sample", Box["future.h5"]).Expect(2).Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void H5pyReadsEveryDataset()
    {
        Child.Need("/usr/bin/python3", "-c", "import h5py");
        Run(Box.Write("wave.toml", "# Größe: ρ\n" + Wave), "out", "--set", "time.nodes=5").Expect(0);
        Child
            .Run(
                Box.Root,
                "/usr/bin/python3",
                "-c",
                """
                import h5py, numpy
                f = h5py.File("out/solution.h5")
                f.visititems(lambda name, item: (item[()] if isinstance(item, h5py.Dataset) else None, None)[1])
                x, t, u = f["x"][:], f["time"][:][:, None], f["variables/u"][:]
                assert f.attrs["format_version"] == 3 and f.attrs["status"] == "done" and list(f.attrs["variables"]) == ["u"]
                assert u.shape == (5, 80) and f["probes/variables/u"].shape == (17, 2)
                assert abs(u - 2 - numpy.sin(2 * numpy.pi * (x - t)) * numpy.exp(-0.04 * numpy.pi**2 * t)).max() < 1e-7
                assert (numpy.loadtxt("out/solution.csv", delimiter=",", skiprows=1)[:, 1] == u[-1]).all()
                assert abs(u @ f["weights"][:] - 2).max() < 1e-13
                assert f["case/text"].asstr()[()] == open("wave.toml", encoding="utf-8").read()
                assert list(f["case/settings"].asstr()[:]) == ["time.nodes=5"]
                """
            )
            .Expect(0);
    }

    [Fact]
    public void SnapshotsNeedNotFitInMemory()
    {
        // 2,501 snapshots take 128 MB, four times the heap that the run is allowed.
        string[] settings =
        [
            "--set",
            "mesh.elements=320",
            "--set",
            "time.method=si2-2",
            "--set",
            "time.nodes=",
            "--set",
            "output.every=0.0002",
        ];
        Child
            .Run(
                Box.Root,
                [
                    "DOTNET_GCHeapHardLimit=0x2000000",
                    .. Child.Longstep,
                    "run",
                    Box.Write("wave.toml", Wave),
                    "--out",
                    "out",
                    "--no-plot",
                    .. settings,
                ]
            )
            .Expect(0);
        Assert.InRange(new FileInfo(Box["out/solution.h5"]).Length, 128e6, 130e6);
        using var stored = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal(2501, stored.Times.Count);
        Assert.Equal(ExactWave(0.7, 0.3), stored.Sample("u", [0.7], 0.3)[0], 1e-3);
    }

    [Theory]
    [InlineData("--points 11", 11)]
    [InlineData("--points 4 --range 0.2,0.5", 4)]
    [InlineData("--at 0,0.125 --at 1", 3)]
    [InlineData("", 201)]
    public void SamplingFollowsThePolynomials(string options, int points)
    {
        double[][] rows = Rows(
            Sandbox
                .Run([
                    "sample",
                    Version1,
                    "--time",
                    "0.375",
                    .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ])
                .Expect(0)
                .Output
        );
        Assert.Equal(points, rows.DistinctBy(row => row[0]).Count());
        Assert.All(rows, row => Assert.Equal(ExactWave(row[0], 0.375), row[1], 1e-7));
    }

    [Fact]
    public void SamplingTakesAGridFileAndAllTimes()
    {
        string output = Sandbox
            .Run("sample", Version1, "--grid", Box.Write("grid.csv", "x,measured\n0.1,5\n0.45,6\n"), "--time", "all")
            .Expect(0)
            .Output;
        Assert.StartsWith("t,x,u\n0,0.1,", output, StringComparison.Ordinal);
        Assert.Equal(10, Rows(output).Length);
        Assert.All(Rows(output), row => Assert.Equal(ExactWave(row[1], row[0]), row[2], 1e-7));
    }

    [Theory]
    [InlineData("--at 1.5", "outside the domain")]
    [InlineData("--at one", "needs a number")]
    [InlineData("--time 0.3", "the nearest is at 0.25")]
    [InlineData("--range 1,0", "the smaller first")]
    [InlineData("--at 0 --points 5", "more than one grid")]
    public void SamplingRefusesWhatItCannotGive(string options, string message)
    {
        Outcome sample = Sandbox.Run(["sample", Version1, .. options.Split(' ')]).Expect(2);
        Assert.Contains(message, sample.Error, StringComparison.Ordinal);
        Assert.Empty(sample.Output);
    }
}
