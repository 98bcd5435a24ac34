using Longstep.Cli;
using ScottPlot;

namespace Longstep.Benchmarks;

/// <summary>Writes a race's runs as CSV, and plots the best of them.</summary>
internal static class WorkPrecision
{
    private const double LargestError = 0.1;

    public static void Write(Report report, Race race, string title, double[] targets, double? explicitEstimate)
    {
        var table = new Table("side", "settings", "seconds", "error");
        foreach ((Entry entry, Outcome outcome) in race.Runs)
        {
            table.Add(entry.Family.Side, entry.ToString(), $"{outcome.Seconds:G4}", $"{outcome.Error:G4}");
        }

        File.WriteAllText(report.PathOf($"{race.Name}.csv"), table.Csv);
        double floor = targets.Min() / 100;
        Plot plot = StudyPlots.OverLog(
            "seconds",
            "L2 error",
            title,
            Sides.All.Select(side => Front(race, side, floor))
        );
        foreach (double target in targets)
        {
            plot.Add.HorizontalLine(Math.Log10(target), 1, Colors.Gray, LinePattern.Dotted);
        }

        if (explicitEstimate is { } seconds)
        {
            plot
                .Add.VerticalLine(
                    Math.Log10(seconds),
                    1.6f,
                    Plots.ColorAt(Array.IndexOf(Sides.All, Sides.Explicit)),
                    LinePattern.Dashed
                )
                .LegendText = $"{Sides.Explicit}, estimated";
            plot.Axes.SetLimitsX(
                plot.Axes.GetLimits().Left,
                Math.Max(plot.Axes.GetLimits().Right, Math.Log10(seconds) + 0.2)
            );
        }

        File.WriteAllBytes(report.PathOf($"{race.Name}.png"), Plots.Png([plot], 820, 480));
    }

    // The runs that no faster run of the same side matches, down to the first below the floor.
    private static Curve Front(Race race, string side, double floor)
    {
        List<(double X, double Y)> points = [];
        double least = LargestError;
        foreach (
            (_, Outcome outcome) in race
                .Runs.Where(run => run.Entry.Family.Side == side)
                .OrderBy(run => run.Outcome.Seconds)
        )
        {
            if (least > floor && outcome.Error < 0.8 * least)
            {
                points.Add((outcome.Seconds, least = outcome.Error));
            }
        }

        return new Curve(points.Count > 0 ? side : "", points);
    }
}
