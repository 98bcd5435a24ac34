using System.Text;

namespace Longstep.Cli;

/// <summary>report.html: the summary as text, and the data that report.js draws.</summary>
internal static class Report
{
    private const int MaxCaseCharacters = 100_000;

    public static string Page(LineSummary summary, StoredResult stored)
    {
        var body = new StringBuilder($"<h1>{Html.Escape(summary.Case.Name)}</h1>\n");
        if (summary.Failure is { } failure)
        {
            body.Append("<p class=\"warning\"><b>This is not a result:</b> ")
                .Append(Html.Escape(failure))
                .Append("</p>\n");
        }

        foreach (string warning in summary.Solution.Warnings)
        {
            body.Append("<p class=\"warning\"><b>Doubt this result:</b> ")
                .Append(Html.Escape(warning))
                .Append("</p>\n");
        }

        body.Append("<p class=\"muted\">")
            .Append(Html.Escape(summary.Headline))
            .Append("</p>\n")
            .Append(Assets.Text("report.html"));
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
        body.Append("<script id=\"data\" type=\"application/json\">")
            .Append(ReportData.Json(summary, stored))
            .Append("</script>\n");
        body.Append("<script>\n").Append(Assets.Text("chart.js")).Append(Assets.Text("report.js")).Append("</script>");
        return Html.Page($"{summary.Case.Name}: Longstep", body.ToString());
    }
}
