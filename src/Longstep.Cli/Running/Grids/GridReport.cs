using System.Text.Json;

namespace Longstep.Cli;

/// <summary>
/// report.html in two and three dimensions: the pictures that grid-report.js shows. Their size has a bound, whatever
/// the size of the run.
/// </summary>
internal sealed class GridReport
{
    // Base 64 makes these a third larger.
    private const int MostPictureBytes = 2_000_000,
        MostLastStateBytes = 1_000_000;

    // Of the last state: in all pictures, and in one.
    private const int LastStatePixels = 3_000_000,
        MostPixels = 500_000;

    // What a pixel of it should take.
    private const double LastStateBits = 3;

    // In space the last state has so many slices along each axis, from end to end. The middle one has as many pixels
    // as some of the others together.
    private const int Positions = 13,
        MiddleWeight = 4;

    private readonly RunSummary summary;
    private readonly StoredResult stored;
    private readonly Law law;
    private readonly GridView view;
    private readonly GridFields fields;
    private readonly string[] names;

    private GridReport(RunSummary summary, GridView view, StoredResult stored)
    {
        (this.summary, this.stored, law) = (summary, stored, summary.Law);
        (this.view, fields) = (view, new GridFields(summary.Solution));
        names =
        [
            .. law is ShallowWater { Hydrostatics: not null } ? [GridFields.Surface] : Array.Empty<string>(),
            .. law is Gas { Hydrostatics: not null } ? [GridFields.PotentialDensity] : Array.Empty<string>(),
            .. law.Variables,
            .. law.Fluid is null ? [] : new[] { GridFields.Speed, GridFields.Curl },
            .. law.Variables.Where(summary.Errors.ContainsKey).Select(name => GridFields.ErrorOf + name),
            .. summary.Run.Simulation.Run.Operators.Guard.Findings.IsRough ? [GridFields.Share] : Array.Empty<string>(),
        ];
    }

    public static string Page(RunSummary summary, GridView view, StoredResult stored) =>
        Report.Page(summary, stored, "grid-report", new GridReport(summary, view, stored).Write);

    private void Write(Utf8JsonWriter json)
    {
        Slice[][] last = LastState(LastStatePixels);
        for (int pixels = LastStatePixels / 2; Size(last) > MostLastStateBytes; pixels /= 2)
        {
            last = LastState(pixels);
        }

        (double Time, Slice[] Slices)[] frames = Frames(MostPictureBytes - Size(last));
        json.WriteNumber("dimensions", law.Dimensions);
        json.WriteBoolean("isNearField", view.IsNearField);
        json.WriteNumbers("times", [.. frames.Select(frame => frame.Time), summary.Time]);
        WriteFields(json, last[0][last[0].Length / 2]);
        WriteSlices(json, "frames", frames.Select(frame => frame.Slices));
        WriteSlices(json, "last", last);
        if (law is ShallowWater)
        {
            var raster = new GridRaster(view, last[0][0].Pane);
            double[] land = GridPictureTerrain.Shade(view, raster, fields);
            json.WritePropertyName("land");
            GridReportPicture
                .Of(land, raster.Pane.Across.Pixels, GridPictureTerrain.Scale, bitsPerPixel: 0)
                .Write(json);
            json.WriteBase64String("landColors", GridPictureTerrain.Scale.Colors);
        }
    }

    private static int Size(IEnumerable<Slice[]> groups) =>
        groups.SelectMany(slices => slices).Sum(slice => slice.Pictures.Sum(picture => picture?.Bytes.Length ?? 0));

    /// <summary>By axis and position.</summary>
    private Slice[][] LastState(int pixels)
    {
        int positions = law.Dimensions == 2 ? 1 : Positions;
        int each = pixels / names.Length / view.Normals.Count / (positions - 1 + MiddleWeight);
        Slice At(int normal, int position)
        {
            int most = Math.Min(MostPixels, position == positions / 2 ? MiddleWeight * each : each);
            Pane pane = view.Slice(normal, most, fineness: 2);
            pane = positions == 1 ? pane : pane with { Depth = view.Side(normal).At(position / (positions - 1.0)) };
            var raster = new GridRaster(view, pane);
            return Pack(pane, LastStateBits, name => fields.Sample(name, raster));
        }

        return [.. view.Normals.Select(normal => Enumerable.Range(0, positions).Select(i => At(normal, i)).ToArray())];
    }

    /// <summary>As many of the frames before the last state as fit in so many bytes, evenly spread.</summary>
    private (double Time, Slice[] Slices)[] Frames(int mostBytes)
    {
        Pane[] panes = GridFrames.PanesOf(view);
        string first = ResultLayout.Frames + ResultLayout.Variables + law.Variables[0];
        double[] times = stored.File.Has(first)
            ? stored.File.Read<double[]>(ResultLayout.Frames + ResultLayout.Time)
            : [];
        double bitsPerPixel = 8.0 * mostBytes / times.Length / panes.Sum(pane => pane.Pixels) / names.Length;
        (double Time, Slice[] Slices)[] all =
        [
            .. times
                .TakeWhile(time => time < summary.Time)
                .Select((time, row) => (time, Frame(panes, row, bitsPerPixel))),
        ];

        // Every n-th keeps the pace even.
        for (int every = 1; every <= all.Length; every++)
        {
            var kept = all.Where((_, row) => row % every == 0).ToArray();
            if (Size(kept.Select(frame => frame.Slices)) <= mostBytes)
            {
                return kept;
            }
        }

        return [];
    }

    private Slice[] Frame(Pane[] panes, int row, double bitsPerPixel)
    {
        Dictionary<string, double[]> whole = GridFrames
            .Names(law)
            .ToDictionary(
                name => name,
                name => stored.File.Read(ResultLayout.Frames + ResultLayout.Variables + name, row, 1)
            );
        if (law.Fluid is not null)
        {
            whole[GridFields.Speed] = GridFields.Length(law.Variables.Take(law.Motion).Select(name => whole[name]));
        }

        Slice Cut(Pane pane, int index)
        {
            int start = panes.Take(index).Sum(before => before.Pixels);
            return Pack(pane, bitsPerPixel, name => whole.GetValueOrDefault(name)?[start..(start + pane.Pixels)]);
        }

        return [.. panes.Select(Cut)];
    }

    private Slice Pack(Pane pane, double bitsPerPixel, Func<string, double[]?> sample)
    {
        double[]? surface = law is ShallowWater ? sample(GridFields.Surface) : null;
        double[]?[] pictures = Array.ConvertAll(names, name => sample(name));
        var packed = new GridReportPicture?[names.Length];
        Parallel.For(0, names.Length, i =>
        {
            if (pictures[i] is { } picture)
            {
                GridPicture.HideDry(picture, surface);
                var scale = GridPictureScale.For(law, names[i], [picture]);
                packed[i] = GridReportPicture.Of(picture, pane.Across.Pixels, scale, bitsPerPixel);
            }
        });
        return new Slice(pane, packed);
    }

    private void WriteFields(Utf8JsonWriter json, Slice shown) =>
        json.WriteObjects("fields", Enumerable.Range(0, names.Length), field =>
        {
            GridPictureScale scale = shown.Pictures[field]!.Scale;
            json.WriteString("title", GridPicture.Title(law, names[field]));
            json.WriteBoolean("isSigned", scale.IsSigned);
            json.WriteBase64String("colors", scale.Colors);
        });

    private static void WriteSlices(Utf8JsonWriter json, string name, IEnumerable<Slice[]> groups) =>
        json.WriteArray(name, groups, group => json.WriteObjects(null, group, slice => slice.Write(json)));

    /// <summary>A picture of each field, or null for one that frames do not hold.</summary>
    private sealed record Slice(Pane Pane, GridReportPicture?[] Pictures)
    {
        public void Write(Utf8JsonWriter json)
        {
            int[] axes = [Pane.Across.Axis, Pane.Up.Axis, Pane.Normal];
            json.WriteStrings("axes", axes.Select(axis => Law.AxisNames[axis]));
            json.WriteNumbers("across", [Pane.Across.Low, Pane.Across.High]);
            json.WriteNumbers("up", [Pane.Up.Low, Pane.Up.High]);
            json.WriteNumber("depth", Pane.Depth);
            json.WriteNumber("aspect", GridPictureLayout.Aspect(Pane));
            json.WriteNumber("columns", Pane.Across.Pixels);
            json.WriteNumber("rows", Pane.Up.Pixels);
            json.WriteArray("pictures", Pictures, picture =>
            {
                if (picture is null)
                {
                    json.WriteNullValue();
                }

                picture?.Write(json);
            });
        }
    }
}
