using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Longstep.Cli;

/// <summary>The font and style of every figure. Make plots with <see cref="New"/> only.</summary>
internal static class Plots
{
    private const string FontName = "Longstep Sans";

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#000000",
        "#999999",
    ];

    // Without system fonts ScottPlot drops all text silently, so every plot uses the font that is built in.
    static Plots()
    {
        if (Drawing.IsAvailable)
        {
            Fonts.FontResolvers.Insert(0, new BuiltInFont());
            Fonts.Default = FontName;
        }
    }

    public static SKTypeface Typeface => field ??= SKTypeface.FromStream(Assets.Open("DejaVuSans.ttf"));

    public static Color ColorAt(int index) => Color.FromHex(Palette[index % Palette.Length]);

    public static Plot New(string xLabel, string yLabel, string title = "")
    {
        Plot plot = Drawing.IsAvailable ? new Plot() : throw new IOException(Drawing.Missing);
        plot.Font.Set(FontName);
        plot.Add.Palette = ScottPlot.Palette.FromColors(Palette);
        plot.XLabel(xLabel, 15);
        plot.YLabel(yLabel, 15);
        plot.Title(title, 16);
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = 12;
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { LabelFormatter = TickLabel, MinimumTickSpacing = 60 };
        plot.Axes.Left.TickGenerator = new NumericAutomatic { LabelFormatter = TickLabel, MinimumTickSpacing = 30 };
        plot.Grid.MajorLineColor = Color.FromHex("#E8EBEF");
        plot.Legend.FontSize = 13;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineColor = Color.FromHex("#C4CAD2");
        return plot;
    }

    /// <summary>Labels an axis whose data are base-10 logarithms.</summary>
    public static void UseLogTicks(IAxis axis) =>
        axis.TickGenerator = new NumericAutomatic
        {
            IntegerTicksOnly = true,
            MinorTickGenerator = new LogMinorTickGenerator(),
            LabelFormatter = exponent => Format.Number(Math.Pow(10, exponent), 3),
        };

    /// <summary>One picture of the plots, row by row, each of the given size. It disposes of them.</summary>
    public static byte[] Png(IReadOnlyList<Plot> plots, int width, int height, int columns = 1)
    {
        columns = Math.Min(columns, plots.Count);
        int rows = (plots.Count + columns - 1) / columns;
        using var surface = SKSurface.Create(new SKImageInfo(columns * width, rows * height));
        surface.Canvas.Clear(SKColors.White);
        for (int i = 0; i < plots.Count; i++)
        {
            using var panel = SKSurface.Create(new SKImageInfo(width, height));
            using Plot plot = plots[i];
            plot.Render(panel.Canvas, width, height);
            surface.Canvas.DrawSurface(panel, i % columns * width, i / columns * height);
        }

        return Png(surface);
    }

    public static byte[] Png(SKSurface surface)
    {
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 6))!;
        return png.ToArray();
    }

    private static string TickLabel(double value) =>
        Format.Number(value, value != 0 && Math.Abs(value) is < 1e-4 or >= 1e7 ? 6 : 12);

    private sealed class BuiltInFont : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            Typeface;

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Typeface;
    }
}
