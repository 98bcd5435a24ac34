using ScottPlot;
using SkiaSharp;

namespace Longstep.Cli;

/// <summary>
/// The boundary of a 3D mesh in parallel projection, with z upward. Faces are seen from the domain's side only, which
/// cuts away the near walls and shows the bodies within.
/// </summary>
internal sealed class SpaceView : MeshView
{
    private const double Azimuth = -2.2,
        Elevation = 0.45;

    // The brightness of a face that is seen edge on.
    private const double Ambient = 0.55;

    private const float EdgeWidth = 0.8f,
        ArrowLength = 36;

    private readonly double[] right,
        up,
        towardViewer;
    private readonly Tile[] tiles;

    public SpaceView(MeshSurvey mesh, bool isFromBehind)
        : base(mesh)
    {
        (double sin, double cos) = Math.SinCos(isFromBehind ? Azimuth + Math.PI : Azimuth);
        (double rise, double run) = Math.SinCos(isFromBehind ? -Elevation : Elevation);
        (right, up, towardViewer) = ([-sin, cos, 0], [-rise * cos, -rise * sin, run], [run * cos, run * sin, rise]);
        Title = isFromBehind ? "From the opposite side" : "The near walls cut away";
        tiles =
        [
            .. mesh
                .Boundaries.SelectMany(
                    (boundary, index) => boundary.Faces.SelectMany(face => Tiles(face.Face, face.Points, index))
                )
                .OrderBy(tile => tile.Nearness),
        ];
    }

    public override string Title { get; }

    public override Plot NewPlot(string title)
    {
        Plot plot = Plots.New("", "", title);
        plot.Axes.Bottom.TickGenerator = plot.Axes.Left.TickGenerator =
            new ScottPlot.TickGenerators.EmptyTickGenerator();
        return plot;
    }

    public override Coordinates Project(double[] point) => new(Dot(point, right), Dot(point, up));

    protected override void Draw(SKCanvas canvas, SKPaint paint)
    {
        paint.StrokeWidth = EdgeWidth;
        foreach (Tile tile in tiles)
        {
            SKPoint[] corners = Pixels(tile.Corners);
            using var outline = new SKPath();
            outline.AddPoly(corners);

            // Smoothed tiles would show their seams.
            (paint.Color, paint.IsAntialias) = (tile.Color.ToSKColor(), false);
            canvas.DrawPath(outline, paint);
            (paint.Color, paint.IsAntialias) = (SKColors.Black, true);
            foreach (int side in Enumerable.Range(0, corners.Length).Where(side => tile.IsEdge[side]))
            {
                canvas.DrawLine(corners[side], corners[(side + 1) % corners.Length], paint);
            }
        }

        DrawAxes(canvas, paint);
    }

    private static double Dot(double[] a, double[] b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

    private void DrawAxes(SKCanvas canvas, SKPaint paint)
    {
        using var font = new SKFont(Fonts.GetTypeface(Fonts.Default, false, false), 14);
        var origin = new SKPoint(Axes.DataRect.Left + 1.5f * ArrowLength, Axes.DataRect.Bottom - 1.5f * ArrowLength);
        paint.Color = SKColors.Black;
        foreach ((int axis, char name) in "xyz".Index())
        {
            SKPoint At(float length) => origin + new SKPoint(length * (float)right[axis], -length * (float)up[axis]);

            canvas.DrawLine(origin, At(ArrowLength), paint);
            canvas.DrawText(
                $"{name}",
                At(ArrowLength + font.Size) + new SKPoint(0, font.Size / 3),
                SKTextAlign.Center,
                font,
                paint
            );
        }
    }

    private IEnumerable<Tile> Tiles(int face, double[] lattice, int boundary)
    {
        double[][] points = [.. lattice.Chunk(3)];
        int count = Mesh.Samples,
            last = count - 2;

        // On these faces of an element, the two directions turn about a normal that points into it.
        int inward = face is 0 or 3 or 4 ? 1 : -1;
        for (int tile = 0; tile < (count - 1) * (count - 1); tile++)
        {
            (int j, int i) = Math.DivRem(tile, count - 1);
            int first = i + count * j;
            double[][] corners = [points[first], points[first + 1], points[first + count + 1], points[first + count]];
            double[] diagonals =
            [
                .. corners[2].Zip(corners[0], (a, b) => a - b),
                .. corners[3].Zip(corners[1], (a, b) => a - b),
            ];
            double[] normal = Array.ConvertAll([right, up, towardViewer], along =>
                inward * Frame.Determinant([.. diagonals, .. along])
            );
            if (normal[2] > 0)
            {
                double light = Ambient + (1 - Ambient) * normal[2] / Frame.Length(normal);
                yield return new(
                    Array.ConvertAll(corners, Project),
                    [j == 0, i == last, j == last, i == 0],
                    MeshPicture.ColorOf(boundary).Lighten(0.25).MixedWith(Colors.Black, 1 - light),
                    corners.Average(corner => Dot(corner, towardViewer))
                );
            }
        }
    }

    /// <summary>A nearly flat piece of a face, and which of its sides are edges of that.</summary>
    private sealed record Tile(Coordinates[] Corners, bool[] IsEdge, Color Color, double Nearness);
}
