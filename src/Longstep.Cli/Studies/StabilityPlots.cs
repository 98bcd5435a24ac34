using System.Numerics;
using ScottPlot;

namespace Longstep.Cli;

/// <summary>Pictures of stability domains, in the upper half plane since the lower is its mirror image.</summary>
internal static class StabilityPlots
{
    private const int Cells = 200;

    /// <summary>The domain, a zoom on the imaginary axis, and |R| along both axes.</summary>
    public static byte[] Png(StabilityFunction function, StabilityProperties properties)
    {
        double reach = function.Settings.IsSdc ? 6 * function.Settings.Nodes!.Value : 5;
        double zoom =
            double.IsFinite(properties.MaxRealPart) && properties.MaxRealPart < 0 ? -2 * properties.MaxRealPart : 0.01;
        double[] distances = [.. Enumerable.Range(0, 600).Select(i => Math.Pow(10, -1 + i / 100.0))];
        Plot axes = Plots.New("|z|", "|R|", "Along the axes");
        Curve Along(string label, Complex direction)
        {
            Complex[] values = function.At([.. distances.Select(d => d * direction)]);
            return new(label, distances.Select(Math.Log10), values.Select(r => Math.Min(r.Magnitude, 10)));
        }

        axes.Line(Along("convection", Complex.ImaginaryOne), Plots.ColorAt(0));
        axes.Line(Along("diffusion", -1), Plots.ColorAt(1));

        axes.Add.HorizontalLine(1, 1, Colors.Gray, LinePattern.Dashed);
        axes.Axes.SetLimits(-1, 4.8, 0, 1.5);
        axes.ShowLegend(Alignment.UpperRight);
        Plots.UseLogTicks(axes.Axes.Bottom);
        string title = $"{Describe.Method(function.Settings)}: stable where shaded";
        Plot whole = Domain(function, title, new AxisLimits(-reach, reach, 0, 2 * reach));
        double height = function.Settings.IsSdc ? reach / 4 : 3;
        Plot near = Domain(function, "Near the imaginary axis", new AxisLimits(-zoom, zoom, 0, height));
        return Plots.Png([whole, near, axes], 560, 500, 3);
    }

    /// <summary>The stable region shaded, with its edge.</summary>
    public static Plot Domain(StabilityFunction function, string title, AxisLimits window)
    {
        Plot plot = Frame(title, window);
        double[,] growth = Sample(function, window),
            shade = new double[Cells + 1, Cells + 1];
        for (int i = 0; i <= Cells; i++)
        {
            for (int j = 0; j <= Cells; j++)
            {
                shade[Cells - j, i] = growth[i, j] > 0 ? double.NaN : 1;
            }
        }

        var map = plot.Add.Heatmap(shade);
        map.Colormap = new ScottPlot.Colormaps.Custom([Plots.ColorAt(0), Plots.ColorAt(0)]);
        map.ManualRange = new(0, 1);
        map.Rectangle = window.Rect;
        map.Opacity = 0.2;
        plot.Line(Edge("", growth, window), Plots.ColorAt(0));
        return plot;
    }

    /// <summary>The curves |R| = 1 of several methods.</summary>
    public static Plot Edges(
        IEnumerable<(string Label, StabilityFunction Function)> methods,
        string title,
        AxisLimits window
    )
    {
        Plot plot = Frame(title, window);
        Curve[] edges = Cores.Map(methods, method => Edge(method.Label, Sample(method.Function, window), window));
        foreach ((int index, Curve edge) in edges.Index())
        {
            plot.Line(edge, Plots.ColorAt(index));
        }

        plot.LegendAside();
        return plot;
    }

    private static Plot Frame(string title, AxisLimits window)
    {
        Plot plot = Plots.New("Re z", "Im z", title);
        plot.Add.VerticalLine(0, 1, Colors.Gray);
        plot.Axes.SetLimits(window);
        return plot;
    }

    private static (double X, double Y) Place(AxisLimits window, double i, double j) =>
        (window.Left + window.HorizontalSpan * i / Cells, window.Bottom + window.VerticalSpan * j / Cells);

    // Above 0 where unstable. It is cut off, so that a pole does not pull the edge away.
    private static double[,] Sample(StabilityFunction function, AxisLimits window)
    {
        Complex[] values = function.At([
            .. from i in Enumerable.Range(0, Cells + 1)
            from j in Enumerable.Range(0, Cells + 1)
            let z = Place(window, i, j)
            select new Complex(z.X, z.Y),
        ]);
        var growth = new double[Cells + 1, Cells + 1];
        for (int k = 0; k < values.Length; k++)
        {
            growth[k / (Cells + 1), k % (Cells + 1)] = values[k].Magnitude is var size and < 3
                ? size - 1 - RoundOff.OfRun
                : 2;
        }

        return growth;
    }

    // Marching squares: a segment between each two points where the sign changes around a cell.
    private static Curve Edge(string label, double[,] growth, AxisLimits window)
    {
        (int I, int J)[] corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)];
        List<(double, double)> points = [];
        for (int cell = 0; cell < Cells * Cells; cell++)
        {
            (int i, int j) = Math.DivRem(cell, Cells);
            for (int side = 0; side < 4; side++)
            {
                ((int I, int J) from, (int I, int J) to) = (corners[side], corners[side + 1]);
                (double a, double b) = (growth[i + from.I, j + from.J], growth[i + to.I, j + to.J]);
                if (a > 0 != b > 0)
                {
                    double way = a / (a - b);
                    points.Add(Place(window, i + double.Lerp(from.I, to.I, way), j + double.Lerp(from.J, to.J, way)));
                }
            }
        }

        return new Curve(label, [.. points.Chunk(2).SelectMany(segment => segment.Append((double.NaN, double.NaN)))]);
    }
}
