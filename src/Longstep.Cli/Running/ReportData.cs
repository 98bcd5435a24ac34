using System.Buffers.Binary;
using System.Text;
using System.Text.Json;

namespace Longstep.Cli;

/// <summary>The numbers in the report. Their size has a bound, whatever the size of the run.</summary>
internal static class ReportData
{
    private const int MaxFrames = 120;
    private const int MaxFrameValues = 800_000;
    private const int MaxHistoryPoints = 1000;
    private const int MaxProbes = 8;
    private const int MaxColumns = 24;
    private const ushort Missing = ushort.MaxValue;

    /// <summary>JSON in which no character has a meaning in HTML: the histories, and frames with their times.</summary>
    public static string Json(RunSummary summary, StoredResult stored, Action<Utf8JsonWriter> writeFrames)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("standard", summary.Standard);
            json.WriteStrings("variables", stored.Variables);
            writeFrames(json);
            WriteHistory(json, summary, stored);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }

    /// <summary>Those of a line.</summary>
    public static void WriteFrames(Utf8JsonWriter json, Problem problem, StoredResult stored)
    {
        Hdf5Reader file = stored.File;
        double[] x = file.Read<double[]>(ResultLayout.Frames + ResultLayout.X);
        bool isAtNodes = x.Length == problem.Grid.NodeCount;
        json.WriteNumbers("x", x);
        json.WriteBoolean("isAtNodes", isAtNodes);

        long rows = file.RowCount(ResultLayout.Frames + ResultLayout.Time);
        int curves = stored.Variables.Count * (problem.ExactAt is null ? 1 : 2) + 1;
        int count = (int)Math.Min(rows, Math.Min(MaxFrames, MaxFrameValues / (curves * x.Length)));
        List<double> times = [];
        json.WriteStartArray("frames");
        foreach (long row in Grid.Even(0, rows - 1, count).Select(place => (long)Math.Round(place)))
        {
            double[] Read(string name) => file.Read(ResultLayout.Frames + name, row, 1);
            double time = Read(ResultLayout.Time)[0];
            double[][] values = [.. stored.Variables.Select(name => Read(ResultLayout.Variables + name))];
            double[][] exact = problem.ExactAt is { } formula ? Array.ConvertAll(x, at => formula([at], time)) : [];
            times.Add(time);
            json.WriteStartObject();
            WriteCurves(json, "values", values);

            // The difference keeps its digits where it is far too small to see in the solution.
            double[] Error(double[] curve, int v) => [.. exact.Select((point, i) => curve[i] - point[v])];
            WriteCurves(json, "errors", values.Select(Error));
            WriteCurves(json, "viscosity", [Read(ResultLayout.Viscosity)]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteNumbers("times", times);
    }

    /// <summary>
    /// Each curve as its least value, its greatest, and 16 bits a point between them; null if it has no finite value.
    /// </summary>
    private static void WriteCurves(Utf8JsonWriter json, string name, IEnumerable<double[]> curves)
    {
        json.WriteStartArray(name);
        foreach (double[] curve in curves)
        {
            if (!Array.Exists(curve, double.IsFinite))
            {
                json.WriteNullValue();
                continue;
            }

            (double least, double most) = GridPictureScale.Extremes([curve]);
            var bytes = new byte[2 * curve.Length];
            for (int i = 0; i < curve.Length; i++)
            {
                double level =
                    !double.IsFinite(curve[i]) ? Missing
                    : most > least ? Math.Round((curve[i] / 2 - least / 2) / (most / 2 - least / 2) * (Missing - 1))
                    : 0;
                BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(2 * i), (ushort)level);
            }

            json.WriteStartArray();
            json.WriteNumberValue(least);
            json.WriteNumberValue(most);
            json.WriteBase64StringValue(bytes);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteHistory(Utf8JsonWriter json, RunSummary summary, StoredResult stored)
    {
        long rows = stored.File.RowCount(ResultLayout.StepTime);
        json.WriteNumbers("time", Series(ResultLayout.StepTime, 0, skip: 0));
        json.WriteNumbers("stepEnd", Series(ResultLayout.StepTime, 0, skip: 1));
        json.WriteNumbers("step", Series(ResultLayout.StepLength, 0, skip: 1));
        json.WriteNumbers("cfl", Series(ResultLayout.StepCfl, 0, skip: 1));
        WriteSeries("totals", [.. summary.Law.ConservedVariables.Select(LabelOfTotal)], Change);
        string[] places = [.. stored.ProbePoints.Take(MaxProbes).Select(LabelOfProbe)];
        json.WriteArray("probes", stored.Variables, variable =>
            WriteColumns(null, places, ResultLayout.ProbesOf(variable))
        );
        WriteColumns("integrals", stored.ColumnNames(ResultLayout.StepIntegrals), ResultLayout.StepIntegrals);
        WriteColumns("forces", stored.ColumnNames(ResultLayout.StepForces), ResultLayout.StepForces);

        string LabelOfTotal(string name, int c) => $"{name}, from {Format.Number(summary.TotalsAtStart[c])}";

        IEnumerable<double> Change(int c) =>
            Series(ResultLayout.StepTotals, c, skip: 0).Select(total => total - summary.TotalsAtStart[c]);

        static string LabelOfProbe(double[] point) =>
            point is [var x]
                ? $"x = {Format.Number(x)}"
                : $"({string.Join(", ", point.Select(x => Format.Number(x)))})";

        void WriteColumns(string? name, string[] labels, string table) =>
            WriteSeries(name, [.. labels.Take(MaxColumns)], column => Series(table, column, skip: 0));

        double[] Series(string table, int column, int skip) =>
            Envelope.Of(rows - skip, MaxHistoryPoints, (start, length) =>
                stored.Series(table, column, start + skip, length)
            );

        void WriteSeries(string? name, string[] labels, Func<int, IEnumerable<double>> values) =>
            json.WriteObjects(name, Enumerable.Range(0, labels.Length), column =>
            {
                json.WriteString("label", labels[column]);
                json.WriteNumbers("y", values(column));
            });
    }
}
