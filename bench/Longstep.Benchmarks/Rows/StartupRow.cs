using System.Text.Json.Nodes;

namespace Longstep.Benchmarks;

/// <summary>The installed tool's whole process against an empty program's.</summary>
internal static class StartupRow
{
    public static void Measure(Report report)
    {
        double error = 0;
        double Tool()
        {
            DirectoryInfo folder = Directory.CreateTempSubdirectory("longstep-bench");
            try
            {
                double seconds = Timing.Of(() =>
                    Child.Run(Report.Built("tool", "longstep"), folder.FullName, "run", "sod", "--no-plot")
                );
                JsonNode summary = JsonNode.Parse(
                    File.ReadAllText(Path.Combine(folder.FullName, "out", "sod", "summary.json"))
                )!;
                error = WrongAnswerException.Check((double)summary["l1_error"]!["rho"]!, 1e-3, "the tool's density");
                return seconds;
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }

        double[] best = Timing.Best(4, Tool, () =>
            Timing.Of(() => Child.Run(Report.Built("empty", "Empty"), Report.Root))
        );
        report.Add(
            new Row(
                "`longstep run sod --no-plot`, installed, whole process",
                "an empty .NET program",
                8,
                new(best[0], error, "ReadyToRun"),
                new(best[1])
            )
            {
                IsCost = true,
            }
        );
    }
}
