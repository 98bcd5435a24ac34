namespace Longstep.Benchmarks;

/// <summary>What it costs to state the same flow more generally: as a custom law, or on a mesh from a file.</summary>
internal static class GeneralityRows
{
    private const int Degree = 3;
    private const double End = 0.02;

    // Each has about 100,000 nodes.
    private static readonly (int Dimensions, int Elements)[] Boxes = [(2, 80), (3, 12)];

    public static void CustomLaw(Report report)
    {
        foreach ((int dimensions, int elements) in Boxes)
        {
            GridProblem builtIn = Wave(dimensions, elements),
                stated = Case.Parse(EulerAsCustomLaw(dimensions)).GridProblem!;
            Compare(
                report,
                $"{dimensions}D Euler as a custom law",
                "the built-in law",
                builtIn with
                {
                    Law = stated.Law,
                    Initial = stated.Initial,
                },
                builtIn
            );
        }
    }

    public static void MeshFile(Report report)
    {
        foreach ((int dimensions, int elements) in Boxes)
        {
            string path = Report.Built("box.msh");
            GmshBox.Write(path, dimensions, elements);
            GridProblem box = Wave(dimensions, elements);
            double difference = Compare(
                report,
                $"{dimensions}D Euler on a box from a Gmsh file",
                "the box",
                box with
                {
                    Grid = Grid.Load(path, Degree),
                },
                box
            );
            WrongAnswerException.Check(difference, 1e-11, "beside the box, the mesh from the file");
            report.Note($"In {dimensions}D the densities on the Gmsh mesh and the box differ by {difference:0.0e0}.");
        }
    }

    // Both sides take the same steps.
    private static GridProblem Wave(int dimensions, int elements)
    {
        GridProblem wave = GridProblems.PlainWave(GridProblems.Box(dimensions, elements, Degree), End);
        return wave with { Time = wave.Time with { Steps = elements / 2 } };
    }

    /// <summary>Adds the row, and gives the largest difference between the two densities.</summary>
    private static double Compare(Report report, string work, string against, params GridProblem[] sides)
    {
        var results = new (double Error, IReadOnlyList<double> Density)[sides.Length];
        double Run(int side)
        {
            (double seconds, results[side]) = GridProblems.Run(sides[side], run =>
                (WrongAnswerException.Check(run.WaveError().L2, 1e-4, "the density wave"), run.Snapshot()["rho"])
            );
            return seconds;
        }

        double[] best = Timing.Best(1, () => Run(0), () => Run(1));
        const string Settings = "degree 3, Rusanov's flux, the same steps of lsrk4";
        report.Add(
            new Row(work, against, 1.5, new(best[0], results[0].Error, Settings), new(best[1], results[1].Error))
            {
                IsCost = true,
            }
        );
        return results[0].Density.Zip(results[1].Density, (a, b) => Math.Abs(a - b)).Max();
    }

    private static string EulerAsCustomLaw(int dimensions)
    {
        string[] axes = [.. "xyz"[..dimensions].Select(axis => $"{axis}")];
        string Each(string separator, Func<string, string> text) => string.Join(separator, axes.Select(text));
        string Flux(string a) =>
            $"""flux_{a} = ["m{a}", {Each(", ", b => $"\"m{b}*v{a}{(a == b ? " + p" : "")}\"")}, "(E + p)*v{a}"]""";
        return $"""
            [equation]
            type = "custom"
            variables = ["rho", {Each(", ", a => $"\"m{a}\"")}, "E"]
            {Each("\n", Flux)}
            positive = ["rho", "p"]
            [constants]
            {Each("\n", a => $"v{a} = \"m{a}/rho\"")}
            p = "0.4*(E - ({Each(" + ", a => $"m{a}*v{a}")})/2)"
            wave = "1 + {GridProblems.Amplitude}*sin(pi*({Each(" + ", a => a)}))"
            [mesh]
            domain = [{Each(", ", _ => "[-1, 1]")}]
            elements = 4
            degree = {Degree}
            [initial]
            rho = "wave"
            {Each("\n", a => $"m{a} = \"wave\"")}
            E = "2.5 + {dimensions}*wave/2"
            [time]
            end = 1
            """;
    }
}
