namespace Longstep.Cli;

/// <summary>The page that sets the paper beside our results.</summary>
internal static class PaperPage
{
    private const string Title = "Stable semi-implicit SDC methods for conservation laws, computed again";

    private const string Style = """
        <style>
        .claims { width: 100%; table-layout: fixed; }
        .claims th:last-child { width: 4.5em; }
        .claims small { display: block; color: #5a6675; }
        .agrees td:last-child { color: #1b6e3c; }
        .differs { background: #fff6e5; }
        .differs td:last-child { color: #9a4a00; font-weight: 600; }
        figure { margin: 24px 0; overflow-x: auto; }
        figcaption { color: #5a6675; }
        </style>
        """;

    public static string Tally(IReadOnlyList<Section> sections)
    {
        Claim[] claims = [.. sections.SelectMany(section => section.Claims)];
        return $"Of {claims.Length} claims, {claims.Count(claim => claim.Agrees)} agree and {claims.Count(claim => !claim.Agrees)} differ.";
    }

    public static string Of(IReadOnlyList<Section> sections, bool isQuick) =>
        Html.Page(
            Title,
            $"""
            {Style}
            <h1>{Title}</h1>
            <p>Every figure and table of J. Stiller, arXiv:2405.19969, as <code>longstep reproduce{(
                isQuick ? " --quick" : ""
            )}</code> computes it.
            Only the column "Paper" is quoted. Where the paper speaks in words, the small print gives the test that we made of them.
            {(isQuick ? "This is the quick run: each section says what it shortens." : "")}</p>
            <p><b>{Tally(sections)}</b></p>
            <ul>
            {string.Concat(
                sections.Select(
                    (section, i) =>
                        $"<li><a href=\"#part{i + 1}\">{Html.Escape(section.Title)}</a>{Differences(section)}</li>\n"
                )
            )}</ul>
            {string.Concat(sections.Select(Part))}
            """
        );

    private static string Differences(Section section) =>
        section.Claims.Count(claim => !claim.Agrees) is var count and > 0
            ? $": {count} of {section.Claims.Count} differ"
            : $": all {section.Claims.Count} agree";

    private static string Part(Section section, int index) =>
        $"""
            <h2 id="part{index + 1}">{Html.Escape(section.Title)}</h2>
            <p>{Html.Escape(section.SetUp)}</p>
            <table class="claims"><tr><th>Claim</th><th>Paper</th><th>Longstep</th><th>Verdict</th></tr>
            {string.Concat(section.Claims.Select(Row))}</table>
            {string.Join('\n', section.Exhibits)}

            """;

    private static string Row(Claim claim) =>
        $"<tr class=\"{claim.Verdict}\"><td>{Html.Escape(claim.Subject)}</td><td>{Html.Escape(claim.Paper)}</td><td>{Html.Escape(claim.Ours)}<small>{Html.Escape(claim.Remark)}</small></td><td>{claim.Verdict}</td></tr>\n";
}
