using ScottPlot;

namespace Longstep.Cli;

/// <summary>
/// The history of a run toward a steady state. It is written when the run fails too, since it shows why.
/// </summary>
internal static class ResidualFiles
{
    public const string Csv = "residual.csv",
        Picture = "residual.png";

    private const int Width = 760,
        Height = 300;

    public static void Write(RunFiles files, RunSummary summary, bool draws)
    {
        double[] Read(string column) => files.Stored.File.Read<double[]>(column);
        files.WriteCsv(Csv, csv =>
        {
            csv.Row(["step", "residual", "cfl"]);
            csv.Columns([Read(ResultLayout.StepTime), Read(ResultLayout.StepResidual), Read(ResultLayout.StepCfl)]);
        });
        if (!draws || !Drawing.IsAvailable)
        {
            return;
        }

        Plot Panel(string column, string label, string title)
        {
            Plot plot = Plots.New("step", label, title);
            double[] steps =
            [
                .. Read(ResultLayout.StepTime).Zip(Read(column)).Where(p => p.Second > 0).Select(p => p.First),
            ];
            double[] logarithms = [.. Read(column).Where(value => value > 0).Select(Math.Log10)];
            plot.Add.Scatter(steps, logarithms).MarkerSize = 4;
            Plots.UseLogTicks(plot.Axes.Left);
            return plot;
        }

        string title = $"{summary.Case.Name}: {(summary.Status == RunStatus.Done ? "steady" : "FAILED, not steady")}";
        Plot[] panels =
        [
            Panel(ResultLayout.StepResidual, "residual", title),
            Panel(ResultLayout.StepCfl, "CFL number", ""),
        ];
        files.Write(Picture, stream => stream.Write(Plots.Png(panels, Width, Height)));
    }
}
