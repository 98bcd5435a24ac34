using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Longstep.Cli;

/// <summary>A named curve. Points that are not finite leave a gap.</summary>
internal sealed record Curve(string Label, IReadOnlyList<(double X, double Y)> Points)
{
    public Curve(string label, IEnumerable<double> x, IEnumerable<double> y)
        : this(label, [.. x.Zip(y)]) { }
}

/// <summary>The kinds of plot that the studies share.</summary>
internal static class StudyPlots
{
    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    /// <summary>Marked curves over a logarithmic axis.</summary>
    public static Plot OverLog(string xLabel, string yLabel, string title, IEnumerable<Curve> curves, bool logY = true)
    {
        Plot plot = Plots.New(xLabel, yLabel, title);
        foreach ((int index, Curve curve) in curves.Index())
        {
            var points = curve.Points.Select(p => (Math.Log10(p.X), logY ? Math.Log10(p.Y) : p.Y));
            Scatter line = plot.Line(new Curve(curve.Label, [.. points]), Plots.ColorAt(index));
            (line.MarkerShape, line.MarkerSize) = (Markers[index % Markers.Length], 7);
        }

        plot.Axes.AutoScale();
        AxisLimits limits = plot.Axes.GetLimits();
        LabelPowers(plot.Axes.Bottom, limits.HorizontalSpan);
        if (logY)
        {
            LabelPowers(plot.Axes.Left, limits.VerticalSpan);
        }

        plot.LegendAside();
        return plot;
    }

    /// <summary>A plot whose horizontal axis is labelled at the given values, such as numbers of steps.</summary>
    public static Plot TickedAt(this Plot plot, IEnumerable<double> values, Func<double, string>? label = null)
    {
        double[] ticks = [.. values.Distinct().Order()];
        ticks = [.. ticks.Where((_, i) => i % (1 + ticks.Length / 11) == 0)];
        plot.Axes.Bottom.TickGenerator = new NumericManual(
            Array.ConvertAll(ticks, Math.Log10),
            [.. ticks.Select(label ?? (value => Format.Number(value, 10)))]
        );
        return plot;
    }

    public static Scatter Line(this Plot plot, Curve curve, Color color, float width = 1.6f)
    {
        var points = curve.Points.Select(p => double.IsFinite(p.X + p.Y) ? new Coordinates(p.X, p.Y) : Coordinates.NaN);
        Scatter line = plot.Add.ScatterLine(points.ToArray(), color);
        (line.LineWidth, line.LegendText) = (width, curve.Label);
        return line;
    }

    /// <summary>Puts the legend where it hides nothing.</summary>
    public static void LegendAside(this Plot plot)
    {
        plot.ShowLegend(Edge.Right);
        plot.Legend.OutlineWidth = 0;
    }

    // Less than two decades would leave hardly a label.
    private static void LabelPowers(IAxis axis, double decades)
    {
        if (decades >= 2)
        {
            Plots.UseLogTicks(axis);
            return;
        }

        double[] mantissas = decades > 0.7 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9];
        double[] ticks =
            decades < 0.2
                ? [.. Enumerable.Range(1, 4).Select(i => Math.Pow(10, axis.Min + i * decades / 5))]
                :
                [
                    .. from power in Enumerable.Range((int)Math.Floor(axis.Min), 3)
                    from mantissa in mantissas
                    select mantissa * Math.Pow(10, power),
                ];
        axis.TickGenerator = new NumericManual(
            Array.ConvertAll(ticks, Math.Log10),
            Array.ConvertAll(ticks, tick => Format.Number(tick, 4))
        );
    }
}
