namespace Longstep.Cli;

/// <summary>
/// Where the fields of a picture go. Each has a cell, with its colour bar above its slices. Lengths are in points,
/// of <see cref="Zoom"/> pixels each.
/// </summary>
/// <param name="Columns">The cells in a row.</param>
/// <param name="Rows">The rows of cells.</param>
/// <param name="Panes">The slices, with the pixels that they have in the picture.</param>
/// <param name="Zoom">Above 1 where the grid has more detail than a picture of the usual size could show.</param>
internal sealed record GridPictureLayout(int Columns, int Rows, Pane[] Panes, float Zoom)
{
    public const float Top = 54,
        Left = 78,
        Right = 30,
        Header = 74,
        Footer = 54;

    // A shape that is still longer or taller than this is stretched, to stay visible.
    public const double Widest = 25,
        Tallest = 10;

    private const float MostWidth = 1680,
        MostHeight = 1500,
        MostPaneHeight = 820,
        LeastCellWidth = 230,
        LeastWidth = 720,
        MostZoom = 1.5f;

    public bool IsStretched => Array.Exists(Panes, pane => Aspect(pane) != pane.Across.Length / pane.Up.Length);

    /// <summary>The room for a colour bar and the slices under it.</summary>
    public float InnerWidth => Math.Max(LeastCellWidth, Panes.Max(pane => pane.Across.Pixels) / Zoom);

    public float CellWidth => Left + InnerWidth + Right;

    public float CellHeight => Header + Panes.Sum(pane => pane.Up.Pixels / Zoom + Footer);

    public float Width => Math.Max(LeastWidth, Columns * CellWidth);

    public float Height => Top + Rows * CellHeight;

    /// <summary>The layout that shows so many fields largest, with few empty cells.</summary>
    /// <param name="panes">The slices, with the pixels that resolve the grid.</param>
    /// <param name="fields">How many fields there are.</param>
    public static GridPictureLayout For(Pane[] panes, int fields)
    {
        GridPictureLayout best = Enumerable
            .Range(1, Math.Min(fields, (int)(MostWidth / (Left + LeastCellWidth + Right))))
            .Select(columns => Fit(panes, fields, columns, 1))
            .MaxBy(layout => layout.Panes.Sum(pane => pane.Pixels) / Math.Pow(layout.Columns * layout.Rows, 3))!;

        // The panes ask for more than a pixel a node, and one is enough.
        double wanted = panes
            .Zip(best.Panes, (fine, shown) => Math.Sqrt((double)fine.Pixels / shown.Pixels) / GridView.PixelsPerNode)
            .Max();
        return Fit(panes, fields, best.Columns, (float)Math.Clamp(wanted, 1, MostZoom));
    }

    /// <summary>The width over the height, as it is drawn.</summary>
    public static double Aspect(Pane pane) => Math.Clamp(pane.Across.Length / pane.Up.Length, 1 / Tallest, Widest);

    private static GridPictureLayout Fit(Pane[] panes, int fields, int columns, float zoom)
    {
        const float LeastPaneHeight = 40;
        int rows = (fields + columns - 1) / columns;
        double width = MostWidth / columns - Left - Right,
            height = Math.Clamp(
                ((MostHeight - Top) / rows - Header) / panes.Length - Footer,
                LeastPaneHeight,
                MostPaneHeight
            );
        Pane Fitted(Pane pane)
        {
            double across = zoom * Math.Min(width, height * Aspect(pane));
            return pane.Resized((int)Math.Round(across), (int)Math.Round(across / Aspect(pane)));
        }

        return new(columns, rows, Array.ConvertAll(panes, Fitted), zoom);
    }
}
