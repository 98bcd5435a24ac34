using ScottPlot;

namespace Longstep.Cli;

/// <summary>solution.png: each variable of the last state, over the exact or reference solution.</summary>
internal static class SolutionPicture
{
    private const int Points = 4000;

    public static byte[] Png(RunSummary summary)
    {
        Solution solution = summary.Solution;
        Problem problem = solution.Problem;
        IReadOnlyList<string> variables = problem.Law.Variables;
        double left = problem.Mesh.Left, right = problem.Mesh.Right;
        double[] x = Envelope.Of(solution.X, Points), grid = [.. Grid.Even(left, right, Points)];
        double[][]? exact = problem.Exact is { } formula ? Array.ConvertAll(grid, at => formula(at, solution.Time)) : null;
        int columns = variables.Count > 3 ? 2 : 1;
        List<Plot> plots = [];
        foreach ((int index, string name) in variables.Index())
        {
            Plot plot = Plots.New(index >= variables.Count - columns ? "x" : "", name, index == 0 ? Title(summary) : "");
            plots.Add(plot);
            int[] known = exact is null ? [] : [.. Enumerable.Range(0, Points).Where(i => double.IsFinite(exact[i][index]))];
            if (known.Length > 0)
            {
                AddLine(plot, [.. known.Select(i => grid[i])], [.. known.Select(i => exact![i][index])], Color.FromHex("#B8BEC6"), 4, summary.Standard);
            }

            AddLine(plot, x, Envelope.Of(solution[name], Points), Plots.ColorAt(summary.Status == RunStatus.Done ? 0 : 1), 1.6f, "computed");
            plot.Axes.Margins(0, 0.08);
            plot.Axes.SetLimitsX(left, right);
            plot.Legend.IsVisible = index == 0 && known.Length > 0;
            plot.Legend.Alignment = EmptiestCorner(plot.Axes.GetLimits(), x, Envelope.Of(solution[name], Points));
            plot.Layout.Fixed(new PixelPadding(LeftMargin(plot.Axes.GetLimits()), 24, index >= variables.Count - columns ? 52 : 30, index < columns ? 40 : 16));
        }

        try
        {
            return Plots.Png(plots, columns == 1 ? 1000 : 720, variables.Count == 1 ? 560 : 310, columns);
        }
        finally
        {
            plots.ForEach(plot => plot.Dispose());
        }
    }

    private static string Title(RunSummary summary) =>
        $"{summary.Case.Name} at t = {Format.Number(summary.Solution.Time)}{(summary.Status == RunStatus.Done ? "" : ": FAILED, last good state")}";

    // One margin lines the panels up; only a small wave on a large mean needs more, for its long labels.
    private static float LeftMargin(AxisLimits limits) => limits.VerticalSpan < 1e-3 * Math.Abs(limits.Top) ? 140 : 96;

    private static Alignment EmptiestCorner(AxisLimits limits, double[] x, double[] y)
    {
        (Alignment Place, double X, double Y)[] corners =
            [(Alignment.UpperRight, limits.Right, limits.Top), (Alignment.UpperLeft, limits.Left, limits.Top), (Alignment.LowerRight, limits.Right, limits.Bottom), (Alignment.LowerLeft, limits.Left, limits.Bottom)];
        return corners.MinBy(corner => x.Zip(y).Count(p => Math.Abs(p.First - corner.X) < 0.2 * limits.HorizontalSpan && Math.Abs(p.Second - corner.Y) < 0.3 * limits.VerticalSpan)).Place;
    }

    private static void AddLine(Plot plot, double[] x, double[] y, Color color, float width, string label)
    {
        var line = plot.Add.ScatterLine(x, y, color);
        (line.LineWidth, line.LegendText) = (width, label);
    }
}
