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
        double left = problem.Mesh.Left,
            right = problem.Mesh.Right;
        double[] grid = [.. Grid.Even(left, right, Points)];
        double[][]? exact = problem.Exact is { } formula
            ? Array.ConvertAll(grid, at => formula(at, solution.Time))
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

            string xLabel = index >= variables.Count - columns ? xUnit.Label("x") : "";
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
            plot.Legend.Alignment = EmptiestCorner(plot.Axes.GetLimits(), x, y);
            plot.Layout.Fixed(
                new PixelPadding(
                    LeftMargin(plot.Axes.GetLimits()),
                    24,
                    index >= variables.Count - columns ? 52 : 30,
                    index < columns ? 40 : 16
                )
            );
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

    /// <summary>The nodal values, or on a coarse mesh the polynomials between them.</summary>
    private static (double[] X, double[] Y) Curve(Solution solution, string name)
    {
        Mesh mesh = solution.Problem.Mesh;
        if (mesh.NodeCount > CoarseNodes)
        {
            return (Envelope.Of(solution.X, Points), Envelope.Of(solution[name], Points));
        }

        // Each element stops just short of its right face, which belongs to the next.
        double[] x =
        [
            .. Enumerable
                .Range(0, mesh.Elements)
                .SelectMany(e =>
                    Grid.Even(mesh.Edges[e], Math.BitDecrement(mesh.Edges[e + 1]), Points / mesh.Elements)
                ),
        ];
        return (x, solution.Sample(name, x));
    }

    // A variable that is constant but for round-off is drawn flat.
    private static (double Bottom, double Top) Range(double[] values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double least = finite.Min(),
            most = finite.Max();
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
        return corners
            .MinBy(corner =>
                x.Zip(y)
                    .Count(p =>
                        Math.Abs(p.First - corner.X) < 0.2 * limits.HorizontalSpan
                        && Math.Abs(p.Second - corner.Y) < 0.3 * limits.VerticalSpan
                    )
            )
            .Place;
    }

    private static void AddLine(Plot plot, double[] x, double[] y, Color color, float width, string label)
    {
        var line = plot.Add.ScatterLine(x, y, color);
        (line.LineWidth, line.LegendText) = (width, label);
    }
}
