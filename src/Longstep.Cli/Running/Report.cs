using System.Text.Json;

namespace Longstep.Cli;

/// <summary>report.html: the summary as text, and the data that report.js draws.</summary>
internal static class Report
{
    private const int MaxCaseCharacters = 100_000;

    // Where report.html takes the two parts of a view's markup. The second mark parts them in the view's own file.
    private const string ControlsMark = "<!-- controls -->\n",
        SolutionMark = "<!-- solution -->\n";

    public static string Page(RunSummary summary, StoredResult stored) =>
        Page(summary, stored, "line-report", json => ReportData.WriteFrames(json, summary.Solution.Problem, stored));

    /// <param name="summary">The run.</param>
    /// <param name="stored">Its result.</param>
    /// <param name="view">The name of the assets, one .html and one .js, that show its solution.</param>
    /// <param name="writeFrames">Writes what they show.</param>
    public static string Page(RunSummary summary, StoredResult stored, string view, Action<Utf8JsonWriter> writeFrames)
    {
        static string Warning(string lead, string text) =>
            $"<p class=\"warning\"><b>{lead}:</b> {Html.Escape(text)}</p>\n";
        string warnings =
            (summary.Failure is { } failure ? Warning("This is not a result", failure) : "")
            + string.Concat(summary.Warnings.Select(warning => Warning("Doubt this result", warning)));
        string[] parts = Assets.Text($"{view}.html").Split(SolutionMark);
        string charts = Assets
            .Text("report.html")
            .Replace(ControlsMark, parts[0], StringComparison.Ordinal)
            .Replace(SolutionMark, parts[1], StringComparison.Ordinal);
        string errors = summary.ErrorTable() is { Count: > 1 } table ? Html.Table(table) : "";
        string[] header = ["setting", "value"];
        string text = summary.Case.Text is { Length: > MaxCaseCharacters } whole
            ? whole[..MaxCaseCharacters] + "\n…"
            : summary.Case.Text;
        string settings = string.Concat(summary.Case.Settings.Select(setting => $"\n# --set {setting}"));
        string body = $"""
            <h1>{Html.Escape(summary.Case.Name)}</h1>
            {warnings}<p class="muted">{Html.Escape(summary.Headline)}</p>
            {charts}<h2>Summary</h2>
            {errors}{Html.Table([header, .. summary.Facts()])}<h2>The case</h2>
            <pre id="case">{Html.Escape(text + settings)}</pre>
            <script id="data" type="application/json">{ReportData.Json(summary, stored, writeFrames)}</script>
            <script>
            {Assets.Text("chart.js")}{Assets.Text("report.js")}{Assets.Text($"{view}.js")}</script>
            """;
        return Html.Page($"{summary.Case.Name}: Longstep", body);
    }
}
