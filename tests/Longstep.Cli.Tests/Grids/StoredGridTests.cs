namespace Longstep.Cli.Tests;

public sealed class StoredGridTests : GridRunTest
{
    // The bent plane, with its average from 0.125 on. Never write it anew: every later version must read it.
    private static readonly string Version2 = Path.Combine(AppContext.BaseDirectory, "Data", "format-2.h5");

    [Fact]
    public void AFileOfFormatVersion2Opens()
    {
        using var stored = StoredResult.Open(Version2);
        Assert.Equal(
            (RunStatus.Done, 2, 12, 8),
            (stored.Status, stored.Dimensions, stored.Grid!.Elements, stored.Grid.Degree)
        );
        Assert.Equal([0, 0.125, 0.25], stored.Times);
        Assert.Equal(new double[12], stored.Shares());
        Assert.Equal(
            ExactPlane(0.4, 0.2, 0.125),
            stored.Sample(
                "u",
                [
                    [0.4, 0.2],
                ],
                0.125
            )[0],
            1e-5
        );
        Assert.Equal(
            ExactPlane(stored.Coordinates(0)[500], stored.Coordinates(1)[500], 0.25),
            stored.Values("u")[500],
            1e-5
        );
        Assert.Equal([0.3, 0.1], stored.ProbePoints[0]);
        Assert.Equal(ExactPlane(0.3, 0.1, stored.StepTimes[5]), stored.Probe("u", 0)[5], 1e-5);
        Assert.Equal(1, stored.Weights.Zip(stored.Values("u"), (weight, u) => weight * u).Sum(), 1e-9);
    }

    [Fact]
    public void AFileOfFormatVersion2CanBeExtended()
    {
        using var old = StoredResult.Open(Version2);
        string file = Box.Write("out/plane.toml", old.CaseText);
        File.Copy(Version2, Box["out/solution.h5"]);
        Run(
                file,
                "out",
                ["--resume", .. old.Settings.Append("time.end=0.5").SelectMany(each => new[] { "--set", each })]
            )
            .Expect(0);
        using var extended = StoredResult.Open(Box["out/solution.h5"]);
        Assert.Equal(old.Values("u"), extended.Values("u", 0.25));
        Assert.Equal(256, (int)Summary("out")["steps"]!);
        Assert.InRange((double)Summary("out")["max_error"]!["u"]!, 0, 1e-5);
    }

    [Fact]
    public void WhatIsForOtherDimensionsSaysSo()
    {
        using StoredResult plane = StoredResult.Open(Version2),
            line = StoredResult.Open(StoredResultTests.Version1);
        Func<object>[] members = [() => plane.Mesh, () => plane.X, () => plane.Probes, () => plane.Sample("u", [0.5])];
        Assert.All(members, member =>
            Assert.Contains("has 2 dimensions", Assert.Throws<InputException>(member).Message)
        );
        Assert.Throws<InputException>(() => line.Shares());
        Assert.Null(line.Grid);
        Assert.Equal(
            line.Sample("u", [0.3]),
            line.Sample(
                "u",
                [
                    [0.3],
                ]
            )
        );
    }

    [Fact]
    public void AResultOpensWithoutItsMeshFile()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "meshes", "cylinder.msh"), Box["body.msh"]);
        const string Ramp = """
            equation = { type = "advection-diffusion", velocity = [1, 0] }
            mesh = { file = "body.msh", degree = 2 }
            initial.u = "x - 2*y"
            boundary.default = { u = "x - t - 2*y" }
            time.end = 0.001
            """;
        Run(Box.Write("ramp.toml", Ramp), "out").Expect(0);
        File.Delete(Box["body.msh"]);

        // The cylinder's radius is 0.5, so it takes two of the points.
        Outcome sample = Sandbox
            .Run("sample", Box["out"], "--line", "-1.5,0.1,1.5,0.1", "--points", "6", "--time", "0")
            .Expect(0);
        Assert.Contains("2 of 6 points are outside", sample.Error);
        Assert.Equal([-1.5, -0.9, 0.9, 1.5], Rows(sample.Output).Select(row => Math.Round(row[0], 9)));
        Assert.All(Rows(sample.Output), row => Assert.Equal(row[0] - 0.2, row[2], 1e-11));
    }

    [Fact]
    public void H5pyReadsEveryDataset()
    {
        Child.Need("/usr/bin/python3", "-c", "import h5py");
        Run(Box.Write("plane.toml", Plane), "out", "--set", "output.average_from=0.125").Expect(0);
        const string Check = """
            import h5py, numpy
            f = h5py.File("out/solution.h5")
            f.visititems(lambda name, item: (item[()] if isinstance(item, h5py.Dataset) else None, None)[1])
            x, y, t, u = f["x"][:], f["y"][:], f["time"][:][:, None], f["variables/u"][:]
            assert f.attrs["format_version"] == 3 and f.attrs["dimensions"] == 2 and f.attrs["status"] == "done"
            assert u.shape == (3, 972) and f["shares"].shape == (3, 12) and f["probes/variables/u"].shape == (129, 2)
            assert abs(u - 2 - numpy.sin(2 * numpy.pi * (x + 2 * y - 1.5 * t))).max() < 1e-5
            assert abs(u @ f["weights"][:] - 1).max() < 1e-13
            assert list(f["edges/x"]) == [0, 0.25, 0.5, 0.75, 1] and list(f["probes/y"]) == [0.1, 0.45]
            assert list(f["history/integrals_names"].asstr()[:]) == ["square", "slope"]
            table = lambda name: numpy.loadtxt(f"out/{name}.csv", delimiter=",", skiprows=1)
            assert (table("integrals")[:, 1:] == f["history/integrals"][:]).all()
            assert (table("average")[:, 2] == f["average/variables/u"][0]).all()
            assert all(f[name].id.get_offset() for name in ["x", "weights", "variables/u", "checkpoint/conserved"])
            """;
        Child.Run(Box.Root, "/usr/bin/python3", "-c", Check).Expect(0);
    }

    [Theory]
    [InlineData("--line 0.1,0,0.9,0.5 --points 11", 11)]
    [InlineData("--line 0.5,0,0.5,0.5", 201)]
    [InlineData("--points 4 --range 0.2,0.5,0,0.5", 16)]
    [InlineData("--at 0.1,0.125,0.2,0.3 --at 0.9,0.5", 3)]
    public void SamplingFollowsThePolynomials(string options, int points)
    {
        double[][] rows = Rows(
            Sandbox.Run(["sample", Version2, "--time", "0.125", .. options.Split(' ')]).Expect(0).Output
        );
        Assert.Equal(points, rows.DistinctBy(row => (row[0], row[1])).Count());
        Assert.All(rows, row => Assert.Equal(ExactPlane(row[0], row[1], 0.125), row[2], 1e-5));
    }

    [Fact]
    public void SamplingGivesTheAverage()
    {
        double[] row = Rows(Sandbox.Run("sample", Version2, "--at", "0.4,0.2", "--time", "average").Expect(0).Output)[
            0
        ];
        Assert.Equal(Enumerable.Range(65, 64).Average(step => ExactPlane(0.4, 0.2, step / 512.0)), row[2], 1e-5);
    }

    [Fact]
    public void SamplingInSpaceKeepsTheOrderOfAFilesRows()
    {
        Run(Box.Write("space.toml", Space), "out").Expect(0);
        string grid = Box.Write("grid.csv", "z,measured,x,y\n1.5,7,0.9,0.1\n0,7,0.2,0.5\n0.3,7,0.9,0\n");
        string output = Sandbox.Run("sample", Box["out"], "--grid", grid, "--time", "all").Expect(0).Output;
        Assert.StartsWith("t,x,y,z,u\n0,0.9,0.1,1.5,", output);
        Assert.Equal([1.5, 0, 0.3, 1.5, 0, 0.3], Rows(output).Select(row => row[3]));
        Assert.All(Rows(output), row => Assert.Equal(row[3] + ExactPlane(row[1], row[2], row[0]), row[4], 1e-4));

        double[][] line = Rows(Sandbox.Run("sample", Box["out"], "--line", "0,0,0,1,0.5,2").Expect(0).Output);
        Assert.Equal([1, 0.5, 2], line[^1][..3]);
        Assert.All(line, row => Assert.Equal(row[2] + ExactPlane(row[0], row[1], 0.125), row[3], 1e-4));
    }

    [Theory]
    [InlineData("--at 0.5,0.7", "outside the domain")]
    [InlineData("--at 0.5", "give 2 for each point")]
    [InlineData("--line 0,0,0,1,1,1", "give X0,Y0,X1,Y1")]
    [InlineData("--line 2,2,3,3", "all points are outside")]
    [InlineData("--range 0,1", "for each axis")]
    [InlineData("--points 5000", "ask for fewer")]
    [InlineData("--line 0,0,1,0 --at 0,0", "more than one grid")]
    [InlineData("--at 0.5,0.1 --time 0.2", "the nearest is at 0.25")]
    public void SamplingRefusesWhatItCannotGive(string options, string message)
    {
        Outcome sample = Sandbox.Run(["sample", Version2, .. options.Split(' ')]).Expect(2);
        Assert.Contains(message, sample.Error);
        Assert.Empty(sample.Output);
    }

    [Theory]
    [InlineData("x,u\n0.1,1\n0.2,1\n", "grid.csv:1: no header names the columns; put a line such as x,y")]
    [InlineData("x,y\n0.1,0.1\n0.2,0.6\n", "grid.csv:3: the point")]
    public void ABadGridFileIsRefusedWithItsPlace(string text, string message) =>
        Assert.Contains(
            message,
            Sandbox.Run("sample", Version2, "--grid", Box.Write("grid.csv", text)).Expect(2).Error
        );
}
