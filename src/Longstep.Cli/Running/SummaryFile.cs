using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Longstep.Cli;

/// <summary>summary.json.</summary>
internal static class SummaryFile
{
    private const int Version = 1;
    private const string StatusKey = "status";
    private const string FingerprintKey = "case_fingerprint";

    public static JsonWriterOptions Style =>
        new()
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };

    public static void Write(Stream stream, RunSummary summary)
    {
        using (var json = new Utf8JsonWriter(stream, Style))
        {
            json.WriteStartObject();
            json.WriteNumber("format_version", Version);
            json.WriteString("longstep_version", ResultWriter.ProductVersion);
            json.WriteString("case", summary.Case.Name);
            json.WriteString(FingerprintKey, Fingerprint(summary.Case));
            json.WriteString(StatusKey, Names.Of(summary.Status));
            if (summary.Failure is { } failure)
            {
                json.WriteString("message", failure);
            }

            json.WriteStrings("warnings", summary.Warnings);
            json.WriteNumber("time", summary.Time);
            WriteStatistics(json, summary.Statistics);
            WriteErrors(json, "l1_error", summary, norms => norms.L1);
            WriteErrors(json, "l2_error", summary, norms => norms.L2);
            WriteErrors(json, "max_error", summary, norms => norms.Max);
            json.WriteStrings("conserved_variables", summary.Law.ConservedVariables);
            json.WriteNumbers("totals_start", summary.TotalsAtStart);
            json.WriteNumbers("totals_end", summary.TotalsAtEnd);
            WriteSettings(json, summary.Settings());
            WriteMethods(json, summary.Methods);
            json.WriteNumber("dimensions", summary.Law.Dimensions);
            json.WriteNumber("nodes", summary.Run.Problem.Grid.NodeCount);
            json.WriteNumber("processes", summary.Run.Processes.Count);
            json.WriteNumber("history_interval", summary.Run.HistoryInterval);
            json.WriteStrings("notes", summary.Notes);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>
    /// Whether the file tells of this very case, run as far as it goes, so that running it again loses nothing.
    /// </summary>
    public static bool IsEndOfSameCase(string path, Case source)
    {
        // The ledger has shown that the file is as Write left it, so it needs no parser, which is slow to load.
        string text = File.Exists(path) ? File.ReadAllText(path) : "";
        return Says(FingerprintKey, Fingerprint(source)) && !Says(StatusKey, Names.Of(RunStatus.Interrupted));

        bool Says(string key, string value) => text.Contains($"\"{key}\": \"{value}\"", StringComparison.Ordinal);
    }

    public static string Fingerprint(Case source)
    {
        var lines = source.Identity.Keys.Order(StringComparer.Ordinal).Select(key => $"{key}={source.Identity[key]}\n");
        return $"{Checksum.Append(0, Encoding.UTF8.GetBytes(string.Concat(lines) + ResultWriter.ProductVersion)):x8}";
    }

    private static void WriteMethods(Utf8JsonWriter json, MethodUse[] methods) =>
        json.WriteObjects("methods", methods, use =>
        {
            json.WriteString("method", Names.Of(use.Method));
            json.WriteNumber("steps", use.Steps);
            json.WriteString("details", use.Details);
            json.WriteString("reason", use.Reason);
        });

    private static void WriteStatistics(Utf8JsonWriter json, RunStatistics statistics)
    {
        json.WriteNumber("steps", statistics.Steps);
        json.WriteNumber("rejected_steps", statistics.RejectedSteps);
        json.WriteFinite("cfl_max", statistics.CflMax);
        json.WriteNumber("rhs_evaluations", statistics.RhsEvaluations);
        json.WriteNumber("factorizations", statistics.Factorizations);
        json.WriteNumber("linear_solves", statistics.LinearSolves);
        json.WriteNumber("linear_iterations", statistics.LinearIterations);
        json.WriteNumber("seconds", statistics.Seconds);
        if (statistics.Residual is { } residual)
        {
            json.WriteFinite("residual", residual);
        }
    }

    private static void WriteErrors(Utf8JsonWriter json, string name, RunSummary summary, Func<ErrorNorms, double> norm)
    {
        if (summary.Errors.Count > 0)
        {
            json.WriteStartObject(name);
            foreach (string variable in summary.Law.Variables.Where(summary.Errors.ContainsKey))
            {
                json.WriteFinite(variable, norm(summary.Errors[variable]));
            }

            json.WriteEndObject();
        }
    }

    private static void WriteSettings(Utf8JsonWriter json, List<Setting> settings)
    {
        json.WriteStartObject("settings");
        foreach (var table in settings.GroupBy(setting => setting.Key.Split('.')[0]))
        {
            json.WriteStartObject(table.Key);
            foreach (Setting setting in table)
            {
                string key = setting.Key.Split('.')[1];
                if (setting.Value is string text)
                {
                    json.WriteString(key, text);
                }
                else
                {
                    json.WriteNumber(key, setting.Value is int whole ? whole : (double)setting.Value);
                }
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteStrings(
            "chosen_automatically",
            settings.Where(setting => setting.IsAutomatic).Select(setting => setting.Key)
        );
    }
}
