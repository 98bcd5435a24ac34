using ScottPlot;

namespace Longstep.Cli;

/// <summary>What the paper says, what we compute, and whether the two agree.</summary>
internal sealed record Claim(string Subject, string Paper, string Ours, bool Agrees, string Remark)
{
    public string Verdict => Agrees ? "agrees" : "differs";
}

/// <summary>A part of the page: claims, and the figures and tables that they rest on.</summary>
internal sealed class Section(string title, string setUp)
{
    public string Title => title;

    public string SetUp => setUp;

    public List<Claim> Claims { get; } = [];

    /// <summary>Markup.</summary>
    public List<string> Exhibits { get; } = [];

    public static string List<T>(IEnumerable<T> values) => string.Join(", ", values);

    public static string Numbers(IEnumerable<double> values, int digits = 3) =>
        List(values.Select(value => double.IsNaN(value) ? "none" : Format.Number(value, digits)));

    public static bool IsNear(double ours, double paper, double share) =>
        Math.Abs(ours - paper) <= share * Math.Abs(paper);

    public void Claim(string subject, string paper, string ours, bool agrees, string remark = "") =>
        Claims.Add(new Claim(subject, paper, ours, agrees, remark));

    /// <summary>A figure that the paper gives roughly, and that agrees within a share of it.</summary>
    public void About(string subject, double paper, double ours, double share, string remark = "") =>
        Claim(
            subject,
            Format.Number(paper),
            Numbers([ours], share < 1e-3 ? 6 : 4),
            IsNear(ours, paper, share),
            $"Agrees if within {100 * share:g2}%. {remark}".TrimEnd()
        );

    /// <summary>A claim in words, which agrees if a share is below a limit. Our result has it in place of {0}.</summary>
    public void Below(string subject, string paper, string ours, double share, double limit) =>
        Claim(
            subject,
            paper,
            ours.Replace("{0}", Profiles.Percent(share), StringComparison.Ordinal),
            share < limit,
            $"Agrees if under {100 * limit:g2}%."
        );

    public void Figure(string caption, params Plot[] panels) =>
        Exhibits.Add(
            $"<figure>{Html.Image(Plots.Png(panels, 680, 440, 2), caption)}<figcaption>{Html.Escape(caption)}</figcaption></figure>"
        );

    public void Table(string caption, IEnumerable<string[]> rows) =>
        Exhibits.Add($"<figure>{Html.Table(rows)}<figcaption>{Html.Escape(caption)}</figcaption></figure>");
}
