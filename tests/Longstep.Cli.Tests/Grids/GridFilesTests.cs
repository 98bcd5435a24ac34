using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

public sealed class GridFilesTests : GridRunTest
{
    [Fact]
    public void TheTablesHoldTheExactSolution()
    {
        Run(Box.Write("plane.toml", Plane), "out", "--set", Bend, "--set", "output.average_from=0.125").Expect(0);
        Assert.Equal("x,y,u", Header("out/solution.csv"));
        double[][] nodes = Rows(Text("out/solution.csv"));
        Assert.Equal(12 * 81, nodes.Length);
        Assert.All(nodes, row => Assert.Equal(ExactPlane(row[0], row[1], 0.25), row[2], 1e-5));

        Assert.Equal("t,u(0.3 0.1),u(0.9 0.45)", Header("out/probes.csv"));
        double[][] probes = Rows(Text("out/probes.csv"));
        Assert.Equal(129, probes.Length);
        Assert.All(probes, row => Assert.Equal(ExactPlane(0.3, 0.1, row[0]), row[1], 1e-5));

        Assert.Equal("t,square,slope", Header("out/integrals.csv"));
        Assert.All(Rows(Text("out/integrals.csv")), row =>
        {
            Assert.Equal(0.5 * (4 + 0.5), row[1], 1e-6);
            Assert.Equal(0.5 * 8 * Math.PI * Math.PI, row[2], 1e-4);
        });

        // The trapezoidal rule on the steps.
        double Mean(double x, double y) =>
            Enumerable
                .Range(65, 64)
                .Average(step => (ExactPlane(x, y, (step - 1) / 512.0) + ExactPlane(x, y, step / 512.0)) / 2);
        Assert.All(Rows(Text("out/average.csv")), row => Assert.Equal(Mean(row[0], row[1]), row[2], 1e-5));
    }

    [Fact]
    public void TheSummaryKeepsTheKeysOfOneDimension()
    {
        Run(Box.Write("wave.toml", Wave), "line").Expect(0);
        Run(Box.Write("space.toml", Space), "out").Expect(0);
        JsonNode summary = Summary("out");
        Assert.All(Summary("line").AsObject(), entry => Assert.NotNull(summary[entry.Key]));
        Assert.Equal((3, 9), ((int)summary["dimensions"]!, (int)summary["settings"]!["mesh"]!["elements"]!));
        JsonNode method = Assert.Single(summary["methods"]!.AsArray())!;
        Assert.Equal(("lsrk4", 32), ((string)method["method"]!, (int)method["steps"]!));
        Assert.Equal(3, (double)summary["totals_end"]![0]!, 1e-12);
        Assert.InRange((double)summary["max_error"]!["u"]!, 0, 1e-4);
        Assert.Equal("x,y,z,u", Header("out/solution.csv"));
    }

    [Fact]
    public void AGasAtRestPressesOnItsWalls()
    {
        string[] settings = ["--set", "initial.p=3", "--set", "time.end=0.2", "--set", "mesh.domain=[[0, 1], [0, 2]]"];
        Run(Box.Write("blast.toml", Blast), "out", settings).Expect(0);
        Assert.Equal("t,left_x,left_y,left_heat,right_x,right_y,right_heat", Header("out/forces.csv"));
        Assert.All(Rows(Text("out/forces.csv")), row =>
            Assert.Equal([-6, 0, 0, 6, 0, 0], row[1..], (a, b) => Math.Abs(a - b) < 1e-11)
        );
        string[] columns = Header("out/surface-right.csv").Split(',');
        double[][] points = Rows(Text("out/surface-right.csv"));
        Assert.Equal(2, points.Sum(row => row[columns.IndexOf("weight")]), 1e-12);
        Assert.All(points, row => Assert.Equal(3, row[columns.IndexOf("pressure")], 1e-11));
    }

    [Fact]
    public void AForceOnAPeriodicSideIsRefusedBeforeAnyFileIsTouched()
    {
        Outcome run = Run(Box.Write("blast.toml", Blast), "out", "--set", "boundary.default=periodic").Expect(2);
        Assert.Matches(@"blast\.toml:\d+: .*periodic", run.Error);
        Assert.False(Path.Exists(Box["out"]));
    }

    [Fact]
    public void WhatIsRecordedDoesNotChangeTheSolution()
    {
        string bare = Blast[..Blast.IndexOf("probes", StringComparison.Ordinal)] + "average_from = 0.1";
        Run(Box.Write("bare.toml", bare), "bare", "--set", "time.end=0.3").Expect(0);
        Sandbox.Run("run", Box.Write("blast.toml", Blast), "--out", Box["out"], "--set", "time.end=0.3").Expect(0);
        Assert.Equal(Text("bare/solution.csv"), Text("out/solution.csv"));
    }

    [Fact]
    public void ACostlyHistoryHasEveryNthStepAndTheSnapshots()
    {
        string probes = string.Join(',', Enumerable.Range(0, 1000).Select(i => $"[{i}e-3, 0.25]"));
        Run(Box.Write("plane.toml", Plane), "out", "--set", $"output.probes=[{probes}]").Expect(0);
        int interval = (int)Summary("out")["history_interval"]!;
        Assert.InRange(interval, 2, 63);
        Assert.Equal(
            Enumerable.Range(0, 129).Where(step => step % interval == 0 || step % 64 == 0).Select(step => step / 512.0),
            Rows(Text("out/integrals.csv")).Select(row => row[0])
        );
    }

    [Fact]
    public void AFailedRunSaysWhereAndLooksLikeNoResult()
    {
        string[] unstable = ["--set", "shock_capturing.method=none", "--set", "time.dt=0.05"];
        Assert.Matches("x = .*y = ", Run(Box.Write("blast.toml", Blast), "out", unstable).Expect(1).Error);
        Assert.Equal(
            ["checkpoint.h5", "last-good.csv", "last-good.pvd", "summary.json"],
            Files("out").Where(name => !name.StartsWith("last-good-", StringComparison.Ordinal))
        );
        Assert.Equal("failed", (string)Summary("out")["status"]!);
        Assert.All(Rows(Text("out/last-good.csv")), row => Assert.True(row[2] > 0 && row[5] > 0));
    }

    [Fact]
    public void ARunLeavesNoFileOfAnEarlierOneAndTouchesNoOther()
    {
        string file = Box.Write("case.toml", Blast);
        Run(file, "out", "--set", "time.end=0.3").Expect(0);
        string[] first = Files("out");
        Run(Box.Write("case.toml", Wave), "out").Expect(0);
        Assert.Equal(first, Files("out/earlier/1"));
        Assert.Equal(["probes.csv", "solution.csv", "solution.h5", "summary.json"], Files("out"));

        Box.Write("out/forces.csv", "mine");
        Run(file, "out").Expect(0);
        Assert.Contains(
            "forces.csv: Longstep did not write",
            Run(Box.Write("case.toml", Blast), "out").Expect(2).Error
        );
        Assert.Equal("mine", Text("out/forces.csv"));
    }

    [Fact]
    public void AboutFortyFramesAreKeptAndNoneWithoutPictures()
    {
        string file = Box.Write("plane.toml", Plane);
        Sandbox.Run("run", file, "--out", Box["out"]).Expect(0);
        Run(file, "plain").Expect(0);
        using Hdf5Reader drawn = new(Box["out/solution.h5"]),
            plain = new(Box["plain/solution.h5"]);
        Assert.Equal((41, 0), (drawn.RowCount("frames/time"), plain.RowCount("frames/time")));
    }
}
