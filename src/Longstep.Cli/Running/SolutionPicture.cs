using ScottPlot;

namespace Longstep.Cli;

/// <summary>solution.png: each variable of the last state, over the exact or reference solution.</summary>
internal static class SolutionPicture
{
    private const int Points = 4000;
    private const int CoarseNodes = 200;

    public static byte[] Png(RunSummary summary)
    {
        Solution solution = summary.Solution;
        Problem problem = solution.Problem;
        IReadOnlyList<string> variables = problem.Law.Variables;
        double left = problem.Grid.Line.Left,
            right = problem.Grid.Line.Right;
        double[] grid = [.. Grid.Even(left, right, Points)];
        double[][]? exact = problem.ExactAt is { } formula
            ? Array.ConvertAll(grid, at => formula([at], solution.Time))
            : null;
        int columns = variables.Count > 3 ? 2 : 1;
        List<Plot> plots = [];
        AxisUnit xUnit = AxisUnit.For([left, right]);
        foreach ((int index, string name) in variables.Index())
        {
            int[] known = exact is null
                ? []
                : [.. Enumerable.Range(0, Points).Where(i => double.IsFinite(exact[i][index]))];
            double[] exactX = [.. known.Select(i => grid[i])],
                exactY = [.. known.Select(i => exact![i][index])];
            (double[] x, double[] y) = Curve(solution, name);
            AxisUnit yUnit = AxisUnit.For([.. y, .. exactY]);
            (x, y, exactX, exactY) = (xUnit.Measure(x), yUnit.Measure(y), xUnit.Measure(exactX), yUnit.Measure(exactY));

            bool isLowest = index >= variables.Count - columns;
            string xLabel = isLowest ? xUnit.Label("x") : "";
            Plot plot = Plots.New(xLabel, yUnit.Label(name), index == 0 ? Title(summary) : "");
            plots.Add(plot);
            if (known.Length > 0)
            {
                AddLine(plot, exactX, exactY, Color.FromHex("#B8BEC6"), 4, summary.Standard);
            }

            AddLine(plot, x, y, Plots.ColorAt(summary.Status == RunStatus.Done ? 0 : 1), 1.6f, "computed");
            (double bottom, double top) = Range([.. y, .. exactY]);
            plot.Axes.SetLimits(left / xUnit.Size, right / xUnit.Size, bottom, top);
            plot.Legend.IsVisible = index == 0 && known.Length > 0;
            AxisLimits limits = plot.Axes.GetLimits();
            plot.Legend.Alignment = EmptiestCorner(limits, x, y);
            plot.Layout.Fixed(new PixelPadding(LeftMargin(limits), 24, isLowest ? 52 : 30, index < columns ? 40 : 16));
        }

        return Plots.Png(plots, columns == 1 ? 1000 : 720, variables.Count == 1 ? 560 : 310, columns);
    }

    /// <summary>The nodal values, or on a coarse mesh the polynomials between them.</summary>
    private static (double[] X, double[] Y) Curve(Solution solution, string name)
    {
        Mesh mesh = solution.Problem.Grid.Line;
        if (mesh.NodeCount > CoarseNodes)
        {
            return (Envelope.Of(solution.X, Points), Envelope.Of(solution[name], Points));
        }

        // Each element stops just short of its right face, which belongs to the next.
        IEnumerable<double> Within(int e) =>
            Grid.Even(mesh.Edges[e], Math.BitDecrement(mesh.Edges[e + 1]), Points / mesh.Elements);
        double[] x = [.. Enumerable.Range(0, mesh.Elements).SelectMany(Within)];
        return (x, solution.Sample(name, x));
    }

    // A variable that is constant but for round-off is drawn flat.
    private static (double Bottom, double Top) Range(double[] values)
    {
        (double least, double most) = GridPictureScale.Extremes([values]);
        double margin =
            most - least > 1e-10 * Math.Abs(most) ? 0.05 * (most - least)
            : most == 0 ? 1
            : Math.Abs(most) / 10;
        return (least - margin, most + margin);
    }

    public static string Title(RunSummary summary) =>
        $"{summary.Case.Name} at {summary.Moment}{(summary.Status == RunStatus.Done ? "" : ": FAILED, last good state")}";

    // One margin lines the panels up; only a small wave on a large mean needs more, for its long labels.
    private static float LeftMargin(AxisLimits limits) => limits.VerticalSpan < 1e-3 * Math.Abs(limits.Top) ? 140 : 96;

    private static Alignment EmptiestCorner(AxisLimits limits, double[] x, double[] y)
    {
        (Alignment Place, double X, double Y)[] corners =
        [
            (Alignment.UpperRight, limits.Right, limits.Top),
            (Alignment.UpperLeft, limits.Left, limits.Top),
            (Alignment.LowerRight, limits.Right, limits.Bottom),
            (Alignment.LowerLeft, limits.Left, limits.Bottom),
        ];
        bool IsNear(int i, double cornerX, double cornerY) =>
            Math.Abs(x[i] - cornerX) < 0.2 * limits.HorizontalSpan
            && Math.Abs(y[i] - cornerY) < 0.3 * limits.VerticalSpan;
        return corners.MinBy(corner => Enumerable.Range(0, x.Length).Count(i => IsNear(i, corner.X, corner.Y))).Place;
    }

    private static void AddLine(Plot plot, double[] x, double[] y, Color color, float width, string label)
    {
        var line = plot.Add.ScatterLine(x, y, color);
        (line.LineWidth, line.LegendText) = (width, label);
    }
}
