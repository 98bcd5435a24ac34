using ScottPlot;
using SkiaSharp;

namespace Longstep.Cli;

/// <summary>Every edge of a plane mesh, as curved as it is.</summary>
internal sealed class PlaneView(MeshSurvey mesh) : MeshView(mesh)
{
    private const float EdgeWidth = 0.7f,
        BoundaryWidth = 3;

    public override string Title => "";

    public override Plot NewPlot(string title) => Plots.New("x", "y", title);

    public override Coordinates Project(double[] point) => new(point[0], point[1]);

    protected override void Draw(SKCanvas canvas, SKPaint paint)
    {
        void Line(double[] points) => canvas.DrawPoints(SKPointMode.Polygon, Pixels(Projected(points)), paint);

        (paint.Color, paint.StrokeWidth) = (SKColors.DimGray, EdgeWidth);
        foreach ((int element, int face, _) in Mesh.Faces().Where(side => side.Link.Element > side.Element))
        {
            Line(Mesh.Points(element, face));
        }

        foreach ((int index, SurveyedBoundary boundary) in Mesh.Boundaries.Index())
        {
            (paint.Color, paint.StrokeWidth) = (MeshPicture.ColorOf(index).ToSKColor(), BoundaryWidth);
            Array.ForEach(boundary.Faces, face => Line(face.Points));
        }
    }
}
