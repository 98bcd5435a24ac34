using ScottPlot;
using ScottPlot.Colormaps;

namespace Longstep.Cli;

/// <summary>Dry land as a relief that is lit from the upper left.</summary>
internal static class GridPictureTerrain
{
    // Of the range of colours: that of flat, low land, and what the greatest height and the steepest slope add.
    private const double Flat = 0.55,
        Height = 0.15,
        Slope = 0.4;

    public static GridPictureScale Scale { get; } =
        new(
            GridPictureScale.Table(
                new CustomInterpolated([Color.FromHex("#5E4B32"), Color.FromHex("#BFA878"), Color.FromHex("#FAF1D8")])
            ),
            0,
            1,
            0,
            1
        );

    /// <summary>The brightness of the land on <see cref="Scale"/>, with NaN outside the domain.</summary>
    public static double[] Shade(GridView view, GridRaster raster, GridFields fields)
    {
        double[] bed = fields.SampleBed(raster);
        double[] light = GridPictureSlopes.Map(view, raster.Pane, bed, (across, up) => across - up);
        (double lowest, double highest) = GridPictureScale.Extremes([bed]);
        (double darkest, double brightest) = GridPictureScale.Extremes([light]);
        double steepest = Math.Max(-darkest, brightest);
        for (int pixel = 0; pixel < bed.Length; pixel++)
        {
            light[pixel] =
                double.IsNaN(bed[pixel]) ? double.NaN
                : highest > lowest && steepest > 0
                    ? Flat + Height * (bed[pixel] - lowest) / (highest - lowest) + Slope * light[pixel] / steepest
                : Flat + Height;
        }

        return light;
    }
}
