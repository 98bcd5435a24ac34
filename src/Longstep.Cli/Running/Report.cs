using System.Text;

namespace Longstep.Cli;

/// <summary>report.html: the summary as text, and the data that report.js draws.</summary>
internal static class Report
{
    private const int MaxCaseCharacters = 100_000;

    // Where report.html takes the two parts of a view's markup. The second mark parts them in the view's own file.
    private const string ControlsMark = "<!-- controls -->\n",
        SolutionMark = "<!-- solution -->\n";

    public static string Page(RunSummary summary, StoredResult stored) =>
        Page(summary, "line-report", ReportData.Json(summary, stored));

    /// <param name="summary">The run.</param>
    /// <param name="view">The name of the assets, one .html and one .js, that show its solution.</param>
    /// <param name="data">What they show, from <see cref="ReportData"/>.</param>
    public static string Page(RunSummary summary, string view, string data)
    {
        string[] parts = Assets.Text($"{view}.html").Split(SolutionMark);
        var body = new StringBuilder($"<h1>{Html.Escape(summary.Case.Name)}</h1>\n");
        if (summary.Failure is { } failure)
        {
            body.Append("<p class=\"warning\"><b>This is not a result:</b> ")
                .Append(Html.Escape(failure))
                .Append("</p>\n");
        }

        foreach (string warning in summary.Warnings)
        {
            body.Append("<p class=\"warning\"><b>Doubt this result:</b> ")
                .Append(Html.Escape(warning))
                .Append("</p>\n");
        }

        body.Append("<p class=\"muted\">")
            .Append(Html.Escape(summary.Headline))
            .Append("</p>\n")
            .Append(
                Assets
                    .Text("report.html")
                    .Replace(ControlsMark, parts[0], StringComparison.Ordinal)
                    .Replace(SolutionMark, parts[1], StringComparison.Ordinal)
            );
        body.Append("<h2>Summary</h2>\n")
            .Append(summary.ErrorTable() is { Count: > 1 } errors ? Html.Table(errors) : "");
        body.Append(
            Html.Table([
                ["setting", "value"],
                .. summary.Facts(),
            ])
        );

        string text =
            summary.Case.Text.Length > MaxCaseCharacters
                ? summary.Case.Text[..MaxCaseCharacters] + "\n…"
                : summary.Case.Text;
        body.Append("<h2>The case</h2>\n<pre id=\"case\">")
            .Append(Html.Escape(text + string.Concat(summary.Case.Settings.Select(setting => $"\n# --set {setting}"))))
            .Append("</pre>\n");
        body.Append("<script id=\"data\" type=\"application/json\">").Append(data).Append("</script>\n");
        body.Append("<script>\n")
            .Append(Assets.Text("chart.js"))
            .Append(Assets.Text("report.js"))
            .Append(Assets.Text($"{view}.js"))
            .Append("</script>");
        return Html.Page($"{summary.Case.Name}: Longstep", body.ToString());
    }
}
