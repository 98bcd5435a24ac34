namespace Longstep.Cli;

/// <summary>
/// The slopes of a picture, from differences over about the distance of two nodes. So they see a jump between
/// elements, and no kink between nodes.
/// </summary>
internal static class GridPictureSlopes
{
    /// <summary>What a function makes of the slopes across and up, at each pixel that has a value.</summary>
    public static double[] Map(GridView view, Pane pane, double[] picture, Func<double, double, double> map)
    {
        int Reach(PaneSide side) => (int)Math.Ceiling((double)side.Pixels / view.Side(side.Axis).Pixels);
        (PaneSide across, PaneSide up) = (pane.Across, pane.Up);
        (int columns, int rows) = (Reach(across), Reach(up));
        var result = new double[picture.Length];
        Parallel.For(0, up.Pixels, row =>
        {
            for (int column = 0; column < across.Pixels; column++)
            {
                int pixel = row * across.Pixels + column;
                result[pixel] = double.IsNaN(picture[pixel])
                    ? double.NaN
                    : map(
                        Slope(picture, pixel, column, across, columns, 1),
                        Slope(picture, pixel, row, up, rows, across.Pixels)
                    );
            }
        });
        return result;
    }

    private static double Slope(double[] picture, int pixel, int place, PaneSide side, int reach, int stride)
    {
        (int back, int forth) = (Math.Min(reach, place), Math.Min(reach, side.Pixels - 1 - place));
        back = double.IsNaN(picture[pixel - back * stride]) ? 0 : back;
        forth = double.IsNaN(picture[pixel + forth * stride]) ? 0 : forth;
        double rise = picture[pixel + forth * stride] - picture[pixel - back * stride];
        return back + forth == 0 ? 0 : rise / ((back + forth) * side.PixelSize);
    }
}
