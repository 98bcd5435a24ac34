namespace Longstep;

/// <summary>
/// Pictures of a state that several processes share. Each works out the pixels of its own elements, and only those go
/// to the first, which draws.
/// </summary>
internal static class SharedPixels
{
    /// <summary>
    /// On the first process: the whole picture, from what each has sampled on its raster of one pane.
    /// </summary>
    public static double[] Gather(ProcessGroup processes, GridRaster raster, double[] own)
    {
        if (processes.Count == 1)
        {
            return own;
        }

        Pixel[][] parts = processes.Gather([
            .. Enumerable
                .Range(0, own.Length)
                .Where(pixel => raster.Claim(pixel) < long.MaxValue)
                .Select(pixel => new Pixel(pixel, raster.Claim(pixel), own[pixel])),
        ]);
        var claims = new long[own.Length];
        Array.Fill(claims, long.MaxValue);
        foreach (Pixel pixel in parts.SelectMany(part => part))
        {
            if (pixel.Claim < claims[pixel.Number])
            {
                (claims[pixel.Number], own[pixel.Number]) = (pixel.Claim, pixel.Value);
            }
        }

        return own;
    }

    /// <summary>Lets the first process draw what it likes, from one thread, while the others answer it.</summary>
    public static void Draw(Solution solution, GridView view, Action draw)
    {
        ProcessGroup processes = solution.Part.Processes;
        if (processes.IsFirst)
        {
            draw();
            processes.Broadcast("");
            return;
        }

        // A drawing asks for many fields on the slices across each axis.
        var rasters = new GridRaster?[Law.AxisNames.Length];
        var fields = new GridFields(solution);
        while (processes.Broadcast("") is { Length: > 0 } name)
        {
            (PaneSide across, PaneSide up, double depth) = processes.Broadcast<(PaneSide, PaneSide, double)>(null)[0];
            var pane = new Pane(across, up, depth);
            ref GridRaster? raster = ref rasters[pane.Normal];
            fields.SampleTogether(name, raster = raster?.Pane == pane ? raster : new GridRaster(view, pane));
        }
    }

    /// <summary>Within <see cref="Draw"/>: has the other processes sample a field too.</summary>
    public static void Ask(ProcessGroup processes, string name, Pane pane)
    {
        processes.Broadcast(name);
        processes.Broadcast([(pane.Across, pane.Up, pane.Depth)]);
    }

    private readonly record struct Pixel(int Number, long Claim, double Value);
}
