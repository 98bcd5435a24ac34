using ScottPlot;
using SkiaSharp;

namespace Longstep.Cli;

/// <summary>
/// A way to look at a mesh. It draws straight onto a plot's canvas, as there may be millions of edges.
/// </summary>
internal abstract class MeshView(MeshSurvey mesh) : IPlottable
{
    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    public abstract string Title { get; }

    protected MeshSurvey Mesh => mesh;

    public abstract Plot NewPlot(string title);

    public abstract Coordinates Project(double[] point);

    public AxisLimits GetAxisLimits() =>
        new([.. mesh.Boundaries.SelectMany(boundary => boundary.Faces).SelectMany(face => Projected(face.Points))]);

    public void Render(RenderPack rp)
    {
        using var paint = new SKPaint { IsAntialias = true, StrokeCap = SKStrokeCap.Round };
        Axes = new Axes
        {
            XAxis = rp.Plot.Axes.Bottom,
            YAxis = rp.Plot.Axes.Left,
            DataRect = rp.DataRect,
        };
        Draw(rp.Canvas, paint);
    }

    protected abstract void Draw(SKCanvas canvas, SKPaint paint);

    protected IEnumerable<Coordinates> Projected(double[] points) =>
        points.Chunk(mesh.Shape.Dimensions).Select(Project);

    protected SKPoint[] Pixels(IEnumerable<Coordinates> points) =>
        [.. points.Select(point => Axes.GetPixel(point).ToSKPoint())];
}
