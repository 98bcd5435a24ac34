using ScottPlot;

namespace Longstep.Cli;

/// <summary>A mesh with each boundary in its colour: the whole, and a close-up if it holds a small body.</summary>
internal static class MeshPicture
{
    private const int Width = 900,
        Height = 760,
        PaletteHues = 6;

    // A boundary that is this much smaller than the largest gets a close-up, which is so many times as wide as it.
    private const double Small = 0.25,
        CloseUpWidth = 3;

    public static Color ColorOf(int boundary) =>
        boundary < PaletteHues ? Plots.ColorAt(boundary) : Color.FromHSL(boundary * 0.618034f % 1, 0.5f, 0.4f);

    public static byte[] Png(MeshSurvey mesh)
    {
        // In space, half of the boundary is cut away, so there is a view from either side.
        MeshView[] views =
            mesh.Shape.Dimensions == 2
                ? [new PlaneView(mesh)]
                : [new SpaceView(mesh, isFromBehind: false), new SpaceView(mesh, isFromBehind: true)];
        SurveyedBoundary smallest = mesh.Boundaries.MinBy(boundary => boundary.Extent)!;
        List<Plot> plots = [.. views.Select(view => Panel(mesh, view, view.Title))];
        if (smallest.Extent < Small * mesh.Extent)
        {
            foreach (MeshView view in views)
            {
                Plot plot = Panel(mesh, view, $"Around {Spelling.Shorten(smallest.Name)}");
                Coordinates middle = view.Project([.. smallest.Box.Chunk(2).Select(ends => ends.Average())]);
                double half = CloseUpWidth * smallest.Extent / 2;
                plot.Axes.SetLimits(middle.X - half, middle.X + half, middle.Y - half, middle.Y + half);
                plots.Add(plot);
            }
        }

        return Plots.Png(plots, Width, Height, 2);
    }

    private static Plot Panel(MeshSurvey mesh, MeshView view, string title)
    {
        Plot plot = view.NewPlot(title);
        plot.HideGrid();
        plot.Add.Plottable(view);
        Coordinates worst = view.Project(mesh.Shape.Worst.Point);
        plot.Add.Marker(worst.X, worst.Y, MarkerShape.OpenCircle, 14, Colors.Black).LegendText =
            "least scaled Jacobian";
        plot.Legend.ManualItems.AddRange(
            mesh.Boundaries.Select(
                (boundary, index) =>
                    new LegendItem
                    {
                        LabelText = Spelling.Shorten(boundary.Name),
                        LineColor = ColorOf(index),
                        LineWidth = 4,
                    }
            )
        );
        plot.ShowLegend(Edge.Bottom);
        plot.Axes.Margins(0.06, 0.06);
        plot.Axes.Rules.Add(new ScottPlot.AxisRules.SquareZoomOut(plot.Axes.Bottom, plot.Axes.Left));
        return plot;
    }
}
