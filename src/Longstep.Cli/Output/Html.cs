using System.Net;

namespace Longstep.Cli;

/// <summary>Self-contained pages in one style.</summary>
internal static class Html
{
    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    public static string Image(byte[] png, string description) =>
        $"<img alt=\"{Escape(description)}\" src=\"data:image/png;base64,{Convert.ToBase64String(png)}\">";

    /// <summary>A table of plain text, whose first row is the header.</summary>
    public static string Table(IEnumerable<string[]> rows) =>
        $"<table>{string.Concat(rows.Select((row, i) => Row(row, i == 0 ? "th" : "td")))}</table>";

    /// <summary>
    /// A whole page around <paramref name="body"/>, which is markup. The page may load nothing from elsewhere.
    /// </summary>
    public static string Page(string title, string body) =>
        $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{Escape(title)}</title>
            <style>
            {Assets.Text("page.css")}</style>
            </head>
            <body>
            {body}
            </body>
            </html>

            """;

    private static string Row(string[] cells, string tag) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>\n";
}
