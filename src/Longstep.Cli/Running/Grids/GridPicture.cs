namespace Longstep.Cli;

/// <summary>solution.png in two and three dimensions: colour maps of a few fields of the last state.</summary>
internal static class GridPicture
{
    /// <summary>
    /// The length of the density's gradient within a slice, which is what a schlieren photograph shows.
    /// </summary>
    public const string Schlieren = "density gradient";

    // Beyond so many fields, a space shows only its slice across z.
    private const int MostFieldsWithAllSlices = 4;

    private const int MostFields = 16;

    // A slope below this part of the speed over the distance of two nodes is round-off.
    private const double LeastSlope = 1e-9;

    public static byte[] Png(RunSummary summary, GridView view)
    {
        (Solution solution, Law law) = (summary.Solution, summary.Law);

        var fields = new GridFields(solution);
        string[] names = Choose(summary, view, fields);
        var layout = GridPictureLayout.For(
            [
                .. view
                    .Normals.Take(names.Length > MostFieldsWithAllSlices ? 1 : 3)
                    .Select(normal => view.Slice(normal, int.MaxValue)),
            ],
            names.Length
        );
        GridRaster[] rasters = [.. layout.Panes.Select(pane => new GridRaster(view, pane))];
        double[][] Sample(string name) =>
            Array.ConvertAll(rasters, raster =>
                name == Schlieren
                    ? GridPictureSlopes.Map(view, raster.Pane, fields.Sample("rho", raster), double.Hypot)
                    : fields.Sample(name, raster)
            );

        using var sheet = new GridPictureSheet(layout, law.Dimensions);
        sheet.DrawTitle(SolutionPicture.Title(summary), Remarks(view, layout), summary.Status == RunStatus.Done);
        double[]? surface = law is ShallowWater ? fields.Sample(GridFields.Surface, rasters[0]) : null;
        double[]? land = surface is null ? null : GridPictureTerrain.Shade(view, rasters[0], fields);
        foreach ((int index, string name) in names.Index())
        {
            double[][] pictures = surface is not null && name == GridFields.Surface ? [surface] : Sample(name);
            HideDry(pictures[0], surface);
            sheet.DrawField(index, Title(law, name), GridPictureScale.For(law, name, pictures), pictures, land);
        }

        return sheet.Png();
    }

    public static string Title(Law law, string name) =>
        (law, name) switch
        {
            (Gas, "rho") => "density rho",
            (Gas, "p") => "pressure p",
            (ShallowWater, "h") => "depth h",
            (ShallowWater, GridFields.Surface) => "surface h + bed",
            ({ Fluid: not null, Dimensions: 3 }, GridFields.Curl) => "|vorticity|",
            _ => name,
        };

    /// <summary>Takes the values off the pixels that have no surface, if the law has one.</summary>
    public static void HideDry(double[] picture, double[]? surface)
    {
        for (int pixel = 0; pixel < surface?.Length; pixel++)
        {
            picture[pixel] = double.IsNaN(surface[pixel]) ? double.NaN : picture[pixel];
        }
    }

    private static string[] Choose(RunSummary summary, GridView view, GridFields fields)
    {
        Law law = summary.Law;
        string[] error =
        [
            .. law.Variables.Where(summary.Errors.ContainsKey).Take(1).Select(v => GridFields.ErrorOf + v),
        ];
        return law switch
        {
            ShallowWater => [law.Hydrostatics is null ? "h" : GridFields.Surface, GridFields.Speed, .. error],
            Gas =>
            [
                "rho",
                law.Hydrostatics is null ? "p" : GridFields.PotentialDensity,
                .. ChooseForGas(view, fields, error),
            ],
            _ => [.. law.Variables.Concat(error).Take(MostFields)],
        };
    }

    /// <summary>Vorticity shows eddies, but in a flow of shocks and sound it is mostly noise.</summary>
    private static string[] ChooseForGas(GridView view, GridFields fields, string[] error)
    {
        const int Glance = 96 * 96;
        GridRaster[] rasters = [.. view.Normals.Select(normal => new GridRaster(view, view.Slice(normal, Glance)))];
        double Size(string name) =>
            rasters
                .SelectMany(raster => fields.Sample(name, raster))
                .Where(double.IsFinite)
                .Aggregate(0.0, double.Hypot);
        (double curl, double divergence) = (Size(GridFields.Curl), Size(GridFields.Divergence));
        bool isUniform = Math.Max(curl, divergence) * view.Side(0).PixelSize <= LeastSlope * Size(GridFields.Speed);
        return (isUniform, curl > divergence, error) switch
        {
            (false, true, []) => [GridFields.Speed, GridFields.Curl],
            (false, true, _) => [GridFields.Curl, .. error],
            (false, false, []) => [GridFields.Speed, Schlieren],
            _ => [GridFields.Speed, .. error],
        };
    }

    private static string Remarks(GridView view, GridPictureLayout layout) =>
        string.Join(
            ", ",
            [
                $"{Format.Count(view.Grid.Shape.Whole.Elements, "element")} of degree {view.Grid.Degree}",
                .. view.IsNearField ? ["near field"] : Array.Empty<string>(),
                .. layout.IsStretched ? ["not to scale"] : Array.Empty<string>(),
            ]
        );
}
