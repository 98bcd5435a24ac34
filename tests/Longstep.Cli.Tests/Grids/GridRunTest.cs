namespace Longstep.Cli.Tests;

/// <summary>What the tests of runs in two and three dimensions share.</summary>
public abstract class GridRunTest : RunTest
{
    /// <summary>A smooth wave with a known solution, in fixed steps. It differs along x and y.</summary>
    protected const string Plane = """
        equation = { type = "advection-diffusion", velocity = [1, 0.25] }
        mesh = { domain = [[0, 1], [0, 0.5]], elements = [4, 3], degree = 8 }
        exact.u = "2 + sin(2*pi*(x + 2*y - 1.5*t))"
        time = { end = 0.25, dt = 0.001953125 }
        shock_capturing.method = "none"
        [output]
        every = 0.125
        probes = [[0.3, 0.1], [0.9, 0.45]]
        integrals = { square = "u^2", slope = "dy(u)^2" }
        """;

    protected const string Space = """
        equation = { type = "advection-diffusion", velocity = [1, 0.25, 0] }
        mesh = { domain = [[0, 1], [0, 0.5], [0, 2]], elements = [3, 3, 1], degree = 7 }
        exact.u = "2 + z + sin(2*pi*(x + 2*y - 1.5*t))"
        time = { end = 0.125, dt = 0.00390625 }
        shock_capturing.method = "none"
        output.probes = [0.3, 0.1, 1.5]
        """;

    /// <summary>A setting that bends the plane's elements, and keeps it periodic and of the same area.</summary>
    protected const string Bend = """mesh.map=["x + 0.01*sin(4*pi*y)", "y"]""";

    /// <summary>Shocks between walls, with automatic steps, and every kind of output.</summary>
    protected const string Blast = """
        equation.type = "euler"
        mesh = { domain = [[0, 1], [0, 1]], elements = 6, degree = 3 }
        initial = { rho = 1, vx = 0, vy = 0, p = "if(x + 2*y < 0.7, 10, 1)" }
        boundary.default = "wall"
        time.end = 3
        [output]
        every = 0.25
        probes = [[0.6, 0.3]]
        integrals = { kinetic = "rho*(vx^2 + vy^2)/2" }
        forces = ["left", "right"]
        average_from = 0.1
        """;

    protected static double ExactPlane(double x, double y, double t) =>
        2 + Math.Sin(2 * Math.PI * (x + 2 * y - 1.5 * t));

    protected string Header(string name) => File.ReadLines(Box[name]).First();

    /// <summary>Every table and every dataset, but for the time that the run took and the settings as typed.</summary>
    protected void AssertSameResult(string expectedFolder, string folder, bool hasSamePieces = true)
    {
        AssertSameBits(expectedFolder, folder);
        Assert.Equal(Files(expectedFolder), Files(folder));
        Assert.All(
            Files(folder)
                .Where(name =>
                    Path.GetExtension(name) is ".csv" or ".pvd"
                    || (hasSamePieces && name.EndsWith(".vtu", StringComparison.Ordinal))
                ),
            name =>
                Assert.Equal(
                    File.ReadAllBytes(Box[$"{expectedFolder}/{name}"]),
                    File.ReadAllBytes(Box[$"{folder}/{name}"])
                )
        );
        Assert.Equal(Checksums(expectedFolder), Checksums(folder));
    }

    private (string, double)[] Checksums(string folder)
    {
        using var file = new Hdf5Reader(Box[$"{folder}/solution.h5"]);
        return
        [
            .. file.Read<string[]>(Manifest.NamesPath)
                .Zip(file.Read<double[]>(Manifest.ValuesPath))
                .Where(entry =>
                    entry.First != ResultLayout.CaseSettings
                    && !entry.First.StartsWith(ResultLayout.Sections, StringComparison.Ordinal)
                ),
        ];
    }
}
