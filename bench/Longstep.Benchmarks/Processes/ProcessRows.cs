namespace Longstep.Benchmarks;

/// <summary>Several processes under Open MPI, on this machine's shared memory: speed, memory and traffic.</summary>
internal static class ProcessRows
{
    private const string Launcher = "mpirun.openmpi",
        Options =
            "--allow-run-as-root --oversubscribe --bind-to none --mca plm isolated --mca pml ob1 --mca btl self,vader "
            + "--mca oob_tcp_if_include lo";

    // Hexahedra along an axis, at degree 5.
    private const int Large = 36;

    public static void Speed(Report report)
    {
        string output = Launch(2, ProcessJobs.Speed);
        double error = WrongAnswerException.Check(Child.Printed(output, "error"), 1e-3, "the density wave");
        report.Add(
            new Row(
                "A million nodes of 3D Euler, 2 processes: a node and stage",
                "1 process",
                1.8,
                new(
                    Child.Printed(output, "shared"),
                    error,
                    "degree 3, Rusanov's flux, lsrk4, a thread each; the same bits"
                ),
                new(Child.Printed(output, "alone"), error)
            )
        );

        // Where the cores share caches, memory or more, this tells the machine's loss from ours.
        report.Add(
            new Row(
                "The same",
                "2 runs side by side that share nothing",
                null,
                new(Child.Printed(output, "shared"), error),
                new(Child.Printed(output, "apart") / 2, error)
            )
        );
    }

    /// <summary>The tool from start to end, with a mesh file, checkpoints, pictures and all other output.</summary>
    public static void Memory(Report report)
    {
        string folder = Directory.CreateTempSubdirectory("longstep-memory-").FullName;
        try
        {
            GmshBox.Write(Path.Combine(folder, "box.msh"), 3, Large);
            File.WriteAllText(
                Path.Combine(folder, "case.toml"),
                """
                equation.type = "euler"
                mesh = { file = "box.msh", degree = 5 }
                initial = { rho = "1 + 0.3*sin(pi*(x + y + z))", vx = 1, vy = 1, vz = 1, p = 1 }
                time = { end = 0.001, steps = 2 }
                """
            );
            ((double Bytes, string Totals) eight, (double Bytes, string Totals) one) = (
                Peak(folder, 8),
                Peak(folder, 1)
            );
            if (eight.Totals != one.Totals)
            {
                throw new WrongAnswerException("eight processes do not give the totals that one gives");
            }

            string work = $"{Math.Pow(6 * Large, 3):N0} nodes from a mesh file: the largest of 8 processes";
            report.Add(
                new Row(
                    work,
                    "1 process",
                    0.2,
                    new(eight.Bytes, Settings: "peak resident memory of the tool"),
                    new(one.Bytes)
                )
                {
                    IsCost = true,
                    IsMemory = true,
                }
            );
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    public static void Traffic(Report report)
    {
        foreach (string line in Launch(8, ProcessJobs.Traffic).Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            report.Traffic.Add(line.Split(';'));
        }

        double seconds = Child.Printed(Launch(2, ProcessJobs.Latency), "reduction");
        report.Note($"One round of a step's reduction takes {Table.Duration(seconds)} through shared memory.");
    }

    private static string[] Command(int count) => [Launcher, .. Options.Split(' '), "-n", $"{count}"];

    // Open MPI passes its pipe off as a terminal.
    private static string Launch(int count, string job) =>
        Child.Run(
            "env",
            Report.Root,
            ["TERM=dumb", .. Command(count), Environment.ProcessPath!, ProcessJobs.Name, job]
        );

    // GNU time gives the most that any one process below it has held.
    private static (double Bytes, string Totals) Peak(string folder, int count)
    {
        string[] run = [Report.Built("cli", "Longstep.Cli"), "run", "case.toml", "-o", "out", "--overwrite", "--quiet"];
        Child.Run(
            "time",
            folder,
            ["-o", "peak", "-f", "kilobytes %M", .. Command(count), .. run, "--checkpoint-every", "0"]
        );
        string summary = File.ReadAllText(Path.Combine(folder, "out", "summary.json"));
        return (
            1024 * Child.Printed(File.ReadAllText(Path.Combine(folder, "peak")), "kilobytes"),
            System.Text.Json.Nodes.JsonNode.Parse(summary)!["totals_end"]!.ToJsonString()
        );
    }
}
