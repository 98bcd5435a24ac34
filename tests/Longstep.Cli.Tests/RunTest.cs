using System.Globalization;
using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

/// <summary>What the tests of runs share: a scratch folder, two cases, and ways to read results.</summary>
public abstract class RunTest : IDisposable
{
    /// <summary>A smooth wave with a known solution, in fixed steps.</summary>
    protected const string Wave = """
        [equation]
        type = "advection-diffusion"
        velocity = 1
        viscosity = 0.01
        [mesh]
        domain = [0, 1]
        elements = 8
        degree = 9
        [initial]
        u = "2 + sin(2*pi*x)"
        [exact]
        u = "2 + sin(2*pi*(x - t)) * exp(-0.04*pi^2*t)"
        [time]
        end = 0.5
        dt = 0.03125
        nodes = 4
        [shock_capturing]
        method = "none"
        [output]
        every = 0.125
        probes = [0.3, 1]
        """;

    /// <summary>Shocks that run to and fro between walls, with automatic steps, for a few thousand steps.</summary>
    protected const string Sloshing = """
        [equation]
        type = "euler"
        [mesh]
        domain = [0, 1]
        elements = 16
        degree = 3
        [initial]
        rho = "if(x < 0.5, 1, 0.125)"
        v = 0
        p = "if(x < 0.5, 1, 0.1)"
        [boundary]
        left = "wall"
        right = "wall"
        [time]
        end = 40
        [output]
        every = 0.125
        probes = [0.25]
        """;

    protected Sandbox Box { get; } = new();

    public void Dispose()
    {
        Box.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static double ExactWave(double x, double t) =>
        2 + Math.Sin(2 * Math.PI * (x - t)) * Math.Exp(-0.04 * Math.PI * Math.PI * t);

    protected static double[][] Rows(string csv) =>
        [
            .. csv.TrimEnd()
                .Split('\n')
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
                ),
        ];

    /// <summary>Runs a case without pictures into a folder of the sandbox.</summary>
    protected Outcome Run(string source, string folder, params string[] options) =>
        Sandbox.Run(["run", source, "--out", Box[folder], "--no-plot", "--quiet", .. options]);

    protected string Text(string name) => File.ReadAllText(Box[name]);

    protected JsonNode Summary(string folder) => JsonNode.Parse(Text($"{folder}/summary.json"))!;

    protected string[] Files(string folder) =>
        [
            .. Directory
                .GetFiles(Box[folder])
                .Select(path => Path.GetFileName(path))
                .Where(name => name != OutputFolder.LedgerName)
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>Every file in a folder with its content, to see that nothing has changed.</summary>
    protected string[] Contents(string folder) =>
        [.. Files(folder).Select(name => name + Convert.ToBase64String(File.ReadAllBytes(Box[$"{folder}/{name}"])))];

    /// <summary>Opens the checkpoint, which must be whole at every moment.</summary>
    protected double CheckpointTime()
    {
        using StoredResult? stored = File.Exists(Box["out/checkpoint.h5"])
            ? StoredResult.Open(Box["out/checkpoint.h5"])
            : null;
        return stored?.Times[^1] ?? 0;
    }

    protected void AssertSameBits(string expectedFolder, string folder)
    {
        Assert.Equal(Text($"{expectedFolder}/solution.csv"), Text($"{folder}/solution.csv"));
        Assert.Equal(Text($"{expectedFolder}/probes.csv"), Text($"{folder}/probes.csv"));
        foreach (string key in new[] { "status", "steps", "rejected_steps", "cfl_max", "totals_start", "totals_end" })
        {
            Assert.Equal(Summary(expectedFolder)[key]!.ToJsonString(), Summary(folder)[key]!.ToJsonString());
        }

        using StoredResult expected = StoredResult.Open(Box[$"{expectedFolder}/solution.h5"]),
            actual = StoredResult.Open(Box[$"{folder}/solution.h5"]);
        Assert.Equal(expected.Times, actual.Times);
        foreach (string variable in expected.Variables)
        {
            Assert.All(expected.Times, time =>
                Assert.Equal(expected.Values(variable, time), actual.Values(variable, time))
            );
        }
    }
}
