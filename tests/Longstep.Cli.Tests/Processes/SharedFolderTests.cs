using Longstep.Tests;

namespace Longstep.Cli.Tests;

/// <summary>The tool on several processes, for which threads stand in.</summary>
public sealed class SharedFolderTests : GridRunTest
{
    // Each cell as its type, its share, and the places and values of its points, in an order that ignores the pieces.
    private const string Cells = """
        import sys
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
        def cells(path):
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(path)
            reader.Update()
            grid = reader.GetOutput()
            arrays = [grid.GetPointData().GetArray(i) for i in range(grid.GetPointData().GetNumberOfArrays())]
            def cell(index):
                ids = grid.GetCell(index).GetPointIds()
                points = [ids.GetId(i) for i in range(ids.GetNumberOfIds())]
                values = [(grid.GetPoint(point), [array.GetTuple(point) for array in arrays]) for point in points]
                return values, grid.GetCellType(index), grid.GetCellData().GetArray("share").GetValue(index)
            return grid.GetFieldData().GetArray("TimeValue").GetValue(0), sorted(map(cell, range(grid.GetNumberOfCells())))
        for name in sys.argv[1:]:
            ours = cells("out/" + name)
            assert ours[1] and ours == cells("alone/" + name), name
        """;

    // It has fewer elements than the test has processes.
    private const string Pond = """
        equation = { type = "shallow-water", bed = "x" }
        mesh = { domain = [[0, 1], [0, 1]], elements = [3, 2], degree = 2, map = ["x + 0.05*sin(3*y)", "y"] }
        initial = { h = "max(0, 0.6 - x + 0.1*y)", vx = 0, vy = 0 }
        boundary.default = "wall"
        time.end = 0.01
        output.probes = [0.3, 0.5]
        """;

    private static readonly string ShortBlast = Blast.Replace("time.end = 3", "time.end = 0.3");

    [Theory]
    [InlineData(nameof(Blast), 3)]
    [InlineData(nameof(Pond), 7)]
    public void TheFolderIsThatOfOneProcess(string name, int count)
    {
        string file = Box.Write("case.toml", name == nameof(Pond) ? Pond : ShortBlast);
        Sandbox.Run("run", file, "--out", Box["alone"], "--quiet").Expect(0);
        Outcome shared = RunOn(count, "run", file, "--out", Box["out"], "--quiet").Expect(0);
        Assert.Contains($"on {count} processes", shared.Output);
        Assert.Equal(count, (int)Summary("out")["processes"]!);
        AssertSameResult("alone", "out", hasSamePieces: false);
        Assert.Equal(File.ReadAllBytes(Box["alone/solution.png"]), File.ReadAllBytes(Box["out/solution.png"]));
        Assert.Equal(Pictures("alone"), Pictures("out"));

        // The ledger knows every file by its checksum, or a second run would refuse the folder.
        Run(file, "out", "--resume").Expect(0);
    }

    [Fact]
    public void VtkAndH5pyReadWhatTheyReadOfOneProcess()
    {
        Child.Need("/usr/bin/python3", "-c", "import h5py, vtkmodules.vtkIOXML");
        string file = Box.Write("case.toml", ShortBlast);
        Run(file, "alone").Expect(0);
        RunOn(2, "run", file, "--out", Box["out"], "--no-plot").Expect(0);
        const string Arrays = """

            import h5py
            ours, theirs = h5py.File("out/solution.h5"), h5py.File("alone/solution.h5")
            for name in "x y weights shares variables/rho variables/p average/variables/vy checkpoint/conserved".split():
                assert ours[name][:].any() and (ours[name][:] == theirs[name][:]).all(), name
            """;
        Outcome read = Child.Run(
            Box.Root,
            "/usr/bin/python3",
            "-c",
            Cells + Arrays,
            "solution-0002.vtu",
            "average.vtu"
        );
        Assert.Equal("", read.Expect(0).Error);
    }

    [Fact]
    public void ACheckpointResumesOnAnyNumber()
    {
        string file = Box.Write("plane.toml", Plane + "\naverage_from = 0.0625");
        string[] run = ["run", file, "--out", Box["out"], "--no-plot", "--quiet", "--resume"];
        Run(file, "alone").Expect(0);
        RunOn(3, [.. run, "--set", "time.end=0.125"]).Expect(0);

        // A signal to the last process alone.
        RunOn(7, run, rank => new CancellationToken(canceled: rank == 6)).Expect(130);
        Assert.Equal(["checkpoint.h5", "summary.json"], Files("out"));
        Sandbox.Run(run).Expect(0);
        AssertSameResult("alone", "out");
    }

    [Theory]
    [InlineData(2, "initial.p=if(x > 0.9, if(y > 0.9, -1, 1), 1)")]
    [InlineData(2, "mesh.map=['x', 'if(x + y > 1.8, 2 - y, y)']")]
    [InlineData(2, "output.probes=[[2, 0]]")]
    [InlineData(1, "time.steps=3", "shock_capturing.method=none")]
    public void TroubleOnOneProcessGivesTheMessageAndTheCodeOfOne(int code, params string[] settings)
    {
        string[] run = ["run", Box.Write("blast.toml", ShortBlast), "--out", Box["out"], "--no-plot", "--quiet"];
        run = [.. run, .. settings.SelectMany(setting => new[] { "--set", setting })];
        Outcome shared = RunOn(3, run).Expect(code);
        Assert.Equal(code == 1, Directory.Exists(Box["out"]));
        Assert.Equal(Sandbox.Run(run), shared);
    }

    [Fact]
    public void AFolderThatOnlyTheFirstFindsTakenIsRefusedByAll()
    {
        Box.Write("out/solution.csv", "mine");
        Outcome run = RunOn(2, "run", Box.Write("plane.toml", Plane), "--out", Box["out"]).Expect(2);
        Assert.Matches("^error: .*Longstep did not write this file.*\n$", run.Error);
    }

    [Fact]
    public void ProcessesWithDifferentCasesAreRefused()
    {
        string file = Box.Write("plane.toml", Plane);
        Outcome run = RunOn(
            3,
            rank => ["run", file, "--out", Box["out"], "--set", $"time.end={1 + rank / 2}"],
            _ => default
        );
        Assert.Contains("process 2 has another case", run.Expect(2).Error);
    }

    [Fact]
    public void WhatCannotBeSharedIsDoneOnce()
    {
        Outcome line = RunOn(3, "run", Box.Write("wave.toml", Wave), "--out", Box["out"], "--no-plot", "--quiet")
            .Expect(0);
        Assert.Equal("note: a case in one dimension takes one process, so the other 2 only wait.\n", line.Error);
        Assert.Equal("done", (string)Summary("out")["status"]!);

        // A second copy would refuse to replace the file.
        Assert.DoesNotContain("error", RunOn(3, "new", "sod", Box["new.toml"]).Expect(0).Error);
    }

    [Fact]
    public void TheLibraryResumesOnAnyNumber()
    {
        GridProblem problem = Case.Parse(Plane).GridProblem!;
        double[][] totals = ThreadNetwork.Run(3, processes =>
        {
            using var run = new GridSimulation(problem with { Processes = processes });
            run.AdvanceTo(0.125);
            GridCheckpoint.Save(run, Box["state.h5"]);
            run.AdvanceTo(0.25);
            return run.Integrals();
        });
        double[] Finish(ProcessGroup processes)
        {
            using GridSimulation run = GridCheckpoint.Resume(problem with { Processes = processes }, Box["state.h5"]);
            Assert.Equal(0.125, run.Time);
            run.AdvanceTo(0.25);
            return run.Integrals();
        }

        Assert.All(ThreadNetwork.Run(2, Finish).Append(Finish(ProcessGroup.Alone)), found =>
            Assert.Equal(totals[0], found)
        );
        Assert.Throws<InputException>(() =>
            GridCheckpoint.Resume(problem with { Grid = problem.Grid.Refine(2) }, Box["state.h5"])
        );
    }

    private static Outcome RunOn(int count, params string[] args) => RunOn(count, _ => args, _ => default);

    private static Outcome RunOn(int count, string[] args, Func<int, CancellationToken> signals) =>
        RunOn(count, _ => args, signals);

    /// <summary>What the first process says, and the code that all but idle ones must agree on.</summary>
    private static Outcome RunOn(int count, Func<int, string[]> args, Func<int, CancellationToken> signals)
    {
        Outcome[] outcomes = ThreadNetwork.Run(
            count,
            processes =>
            {
                using StringWriter output = new(),
                    error = new();
                var terminal = new Terminal(output, error, () => signals(processes.Rank)) { Processes = processes };
                return new Outcome(Tool.Run(args(processes.Rank), terminal), output.ToString(), error.ToString());
            },
            sharesFailures: false
        );
        Assert.Single(outcomes.Select(outcome => outcome.Code).Distinct());
        return outcomes[0];
    }

    private string Pictures(string folder) =>
        Text($"{folder}/report.html").Split("type=\"application/json\">")[1].Split("</script>")[0];
}
