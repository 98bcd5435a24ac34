using System.Runtime.InteropServices;
using SkiaSharp;
using static Longstep.Cli.GridPictureLayout;

namespace Longstep.Cli;

/// <summary>Draws colour maps with their axes and colour bars, each value on a pixel of its own.</summary>
internal sealed class GridPictureSheet : IDisposable
{
    private const uint Outside = 0xFFC4CAD2,
        Outline = 0xFF5A6675;

    private const float TitleSize = 21,
        NameSize = 17,
        LabelSize = 15,
        TickSize = 13,
        TickLength = 4,
        BarHeight = 11,
        MostBarWidth = 760;

    private static readonly SKColor Ink = new(0xFF1C2430),
        Muted = new(0xFF5A6675),
        Alarm = new(0xFFC62828);

    private readonly GridPictureLayout layout;
    private readonly int dimensions;
    private readonly SKSurface surface;
    private readonly SKCanvas canvas;
    private readonly SKFont font = new(Plots.Typeface) { Subpixel = true, Hinting = SKFontHinting.None };
    private readonly SKPaint paint = new();

    public GridPictureSheet(GridPictureLayout layout, int dimensions)
    {
        (this.layout, this.dimensions) = (layout, dimensions);
        surface = SKSurface.Create(
            new SKImageInfo((int)(layout.Width * layout.Zoom), (int)(layout.Height * layout.Zoom))
        );
        canvas = surface.Canvas;
        canvas.Clear(SKColors.White);
        canvas.Scale(layout.Zoom);
    }

    public void DrawTitle(string title, string remarks, bool isResult)
    {
        const float Baseline = 36,
            Gap = 24;
        float room = layout.Width - Left - Right;
        Text(title, Left, Baseline, TitleSize, isResult ? Ink : Alarm, room: room);
        bool fits = Measure(title, TitleSize) + Gap + Measure(remarks, TickSize) < room;
        Text(remarks, layout.Width - Right, fits ? Baseline : Baseline + Gap, TickSize, Muted, SKTextAlign.Right);
    }

    /// <param name="index">The cell.</param>
    /// <param name="title">What the field is called.</param>
    /// <param name="scale">Its colours.</param>
    /// <param name="pictures">Its values on each pane.</param>
    /// <param name="land">The terrain to show where it has none.</param>
    public void DrawField(int index, string title, GridPictureScale scale, double[][] pictures, double[]? land)
    {
        float left = Snap(index % layout.Columns * layout.CellWidth + Left),
            top = Top + index / layout.Columns * layout.CellHeight;
        DrawHeader(title, scale, left, top);
        top += Header;
        foreach ((Pane pane, double[] picture) in layout.Panes.Zip(pictures))
        {
            var box = SKRect.Create(left, Snap(top), pane.Across.Pixels / layout.Zoom, pane.Up.Pixels / layout.Zoom);
            Fill(SKRect.Inflate(box, 1 / layout.Zoom, 1 / layout.Zoom), Outside);
            DrawPixels(Colors(picture, pane.Across.Pixels, scale, land), pane.Across.Pixels, box);
            DrawAxes(pane, box);
            top += box.Height + Footer;
        }
    }

    public byte[] Png() => Plots.Png(surface);

    public void Dispose()
    {
        surface.Dispose();
        font.Dispose();
        paint.Dispose();
    }

    /// <summary>Row by row from the top.</summary>
    private static uint[] Colors(double[] picture, int columns, GridPictureScale scale, double[]? land)
    {
        var colors = new uint[picture.Length];
        Parallel.For(0, picture.Length / columns, row =>
        {
            Span<uint> line = colors.AsSpan(colors.Length - (row + 1) * columns, columns);
            for (int column = 0; column < columns; column++)
            {
                int pixel = row * columns + column;
                line[column] =
                    !double.IsNaN(picture[pixel]) ? scale.ColorAt(scale.Way(picture[pixel]))
                    : land is not null && !double.IsNaN(land[pixel]) ? GridPictureTerrain.Scale.ColorAt(land[pixel])
                    : Touches(picture, pixel, columns) ? Outline
                    : Outside;
            }
        });
        return colors;
    }

    private static bool Touches(double[] picture, int pixel, int columns) =>
        (pixel % columns > 0 && !double.IsNaN(picture[pixel - 1]))
        || (pixel % columns < columns - 1 && !double.IsNaN(picture[pixel + 1]))
        || (pixel >= columns && !double.IsNaN(picture[pixel - columns]))
        || (pixel + columns < picture.Length && !double.IsNaN(picture[pixel + columns]));

    /// <summary>About so many round numbers in a range, each with the digits that tell it from the next.</summary>
    private static (double Value, string Label)[] Ticks(double low, double high, double count)
    {
        double rough = high / count - low / count,
            power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * Array.Find([1, 2, 5, 10], factor => factor * power >= rough || factor == 10);
        double first = Math.Ceiling(low / step - 1e-6),
            last = Math.Floor(high / step + 1e-6);
        if (!double.IsNormal(step) || !(last >= first))
        {
            return [(low, Format.Number(low, 3))];
        }

        int digits = Math.Clamp((int)Math.Log10(Math.Max(-first, last) + 1) + 2, 6, 15);
        return
        [
            .. Enumerable
                .Range(0, (int)(last - first) + 1)
                .Select(i => (first + i) * step + 0)
                .Select(value => (value, Format.Number(value, digits))),
        ];
    }

    /// <summary>Ticks along a level line, as many as leave room between their labels.</summary>
    private (double Value, string Label)[] LevelTicks(double low, double high, float length)
    {
        const float Spacing = 56,
            Gap = 14;
        for (double count = Math.Max(2, length / Spacing); ; count /= 1.3)
        {
            var ticks = Ticks(low, high, count);
            if (
                ticks.Length < 2
                || ticks.Max(tick => Measure(tick.Label, TickSize)) + Gap
                    < (ticks[1].Value / 2 - ticks[0].Value / 2) / (high / 2 - low / 2) * length
            )
            {
                return ticks;
            }
        }
    }

    private void DrawHeader(string title, GridPictureScale scale, float left, float top)
    {
        float width = Math.Min(layout.InnerWidth, MostBarWidth);
        var bar = SKRect.Create(left, Snap(top + 33), Snap(width), Snap(BarHeight));
        string note =
            scale.IsConstant ? $"{Format.Number(scale.Low)} everywhere"
            : scale.Least < scale.Low || scale.Most > scale.High ? Range(scale.Least, scale.Most)
            : "";
        Text(title, left, top + 24, NameSize, Ink, room: width - Measure(note + "  ", TickSize));
        Text(note, bar.Right, top + 24, TickSize, Muted, SKTextAlign.Right);
        uint[] colors = [.. Grid.Even(0, 1, GridPictureScale.Levels).Select(scale.ColorAt)];
        DrawPixels(scale.IsConstant ? [scale.ColorAt(0.5)] : colors, scale.IsConstant ? 1 : colors.Length, bar);
        if (scale.IsConstant)
        {
            return;
        }

        // A pointed end says that values go on past it.
        DrawTip(scale.Least < scale.Low, bar, bar.Left, -BarHeight, colors[0]);
        DrawTip(scale.Most > scale.High, bar, bar.Right, BarHeight, colors[^1]);
        DrawTicksBelow(bar, scale.Low, scale.High);
    }

    private void DrawTip(bool isShown, SKRect bar, float x, float length, uint color)
    {
        if (isShown)
        {
            using var tip = new SKPath();
            tip.AddPoly([new(x, bar.Top), new(x + length, bar.MidY), new(x, bar.Bottom)]);
            (paint.Color, paint.IsAntialias) = (color, true);
            canvas.DrawPath(tip, paint);
        }
    }

    private void DrawAxes(Pane pane, SKRect box)
    {
        const float UpSpacing = 48;
        (PaneSide across, PaneSide up) = (pane.Across, pane.Up);
        DrawTicksBelow(box, across.Low, across.High);
        float widest = 0;
        foreach (
            (double y, string label) in Ticks(
                up.Low,
                up.High,
                Math.Clamp(box.Height / 20, 1, Math.Max(2, box.Height / UpSpacing))
            )
        )
        {
            float level =
                box.Bottom - (float)((y - up.Low) / up.Length) * (box.Height - 1 / layout.Zoom) - 1 / layout.Zoom;
            Fill(SKRect.Create(box.Left - TickLength, level, TickLength, 1), Muted);
            Text(label, box.Left - TickLength - 3, level + 5, TickSize, Muted, SKTextAlign.Right, Left - 22);
            widest = Math.Max(widest, Math.Min(Measure(label, TickSize), Left - 22));
        }

        Text(Law.AxisNames[up.Axis], box.Left - widest - 13, box.MidY + 4, LabelSize, Ink, SKTextAlign.Right);
        string place = dimensions == 2 ? "" : $"   (at {Law.AxisNames[pane.Normal]} = {Format.Number(pane.Depth, 4)})";
        string name = Law.AxisNames[across.Axis];
        Text(name, box.MidX, box.Bottom + 37, LabelSize, Ink, SKTextAlign.Center);
        Text(place, box.MidX + 4, box.Bottom + 37, TickSize, Muted);
    }

    /// <summary>Where two round numbers have no room, the ends are named, since one number gives no scale.</summary>
    private void DrawTicksBelow(SKRect box, double low, double high)
    {
        void Draw(double value, string label, SKTextAlign align, float room)
        {
            float x = box.Left + (float)((value / 2 - low / 2) / (high / 2 - low / 2)) * (box.Width - 1 / layout.Zoom);
            Fill(SKRect.Create(x, box.Bottom, 1, TickLength), Muted);
            Text(label, x, box.Bottom + TickLength + TickSize + 1, TickSize, Muted, align, room);
        }

        if (LevelTicks(low, high, box.Width) is { Length: > 1 } ticks)
        {
            Array.ForEach(ticks, tick => Draw(tick.Value, tick.Label, SKTextAlign.Center, float.MaxValue));
            return;
        }

        int digits = Digits(Math.Max(-low, high), high / 2 - low / 2);
        Draw(low, Format.Number(low, digits), SKTextAlign.Left, 0.48f * box.Width);
        Draw(high, Format.Number(high, digits), SKTextAlign.Right, 0.48f * box.Width);
    }

    private void DrawPixels(uint[] colors, int columns, SKRect box)
    {
        var info = new SKImageInfo(columns, colors.Length / columns, SKColorType.Bgra8888, SKAlphaType.Opaque);
        using var image = SKImage.FromPixelCopy(info, MemoryMarshal.AsBytes(colors.AsSpan()));
        canvas.DrawImage(image, box, new SKSamplingOptions(SKFilterMode.Nearest));
    }

    private void Fill(SKRect box, SKColor color)
    {
        (paint.Color, paint.IsAntialias) = (color, false);
        canvas.DrawRect(box, paint);
    }

    /// <summary>Text that is wider than its room gets smaller.</summary>
    private void Text(
        string text,
        float x,
        float y,
        float size,
        SKColor color,
        SKTextAlign align = SKTextAlign.Left,
        float room = float.MaxValue
    )
    {
        font.Size = size * Math.Clamp(room / Measure(text, size), 0.5f, 1);
        (paint.Color, paint.IsAntialias) = (color, true);
        canvas.DrawText(text, x, y, align, font, paint);
    }

    private float Measure(string text, float size)
    {
        font.Size = size;
        return font.MeasureText(text);
    }

    private float Snap(float points) => MathF.Round(points * layout.Zoom) / layout.Zoom;

    /// <summary>Three, or as many more as show a small difference between numbers of a size.</summary>
    private static int Digits(double size, double difference) =>
        (int)Math.Clamp(Math.Log10(size / difference) + 3, 3, 15);

    private static string Range(double least, double most)
    {
        int digits = Digits(Math.Max(-least, most), most - least);
        return $"from {Format.Number(least, digits)} to {Format.Number(most, digits)}";
    }
}
