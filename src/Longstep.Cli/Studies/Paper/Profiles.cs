using ScottPlot;

namespace Longstep.Cli;

/// <summary>Solutions over x, beside a reference.</summary>
internal static class Profiles
{
    private const int Points = 1500;

    public static Plot Draw(
        string title,
        string variable,
        (string Label, Func<double, double[]> Values) reference,
        IEnumerable<(string Label, Trial Trial)> runs,
        (double From, double To)? window = null
    )
    {
        (string Label, Trial Trial)[] all = [.. runs];
        Problem problem = all[0].Trial.Problem;
        (double from, double to) = window ?? (problem.Grid.Line.Left, problem.Grid.Line.Right);
        double[] grid = [.. Grid.Even(from, to, Points)];
        int index = problem.Law.Variables.ToList().IndexOf(variable);
        Plot plot = Plots.New("x", variable, title);
        var standard = new Curve(reference.Label, grid, grid.Select(x => reference.Values(x)[index]));
        plot.Line(standard, Color.FromHex("#B8BEC6"), 5);
        foreach ((int i, (string label, Trial trial)) in all.Index())
        {
            Curve curve = trial.Solution is { } solution
                ? new(label, grid, solution.Sample(variable, grid))
                : new($"{label} (failed)", []);
            plot.Line(curve, Plots.ColorAt(i), 1.3f);
        }

        plot.Axes.Margins(0, 0.06);
        plot.LegendAside();
        return plot;
    }

    public static IEnumerable<(string, Trial)> BySteps(IEnumerable<Trial> trials) =>
        trials.Select(trial => ($"{trial.Problem.Time.Steps} steps", trial));

    /// <summary>
    /// The largest distance of the first variable from a reference run, as a share of its range. It is what the eye
    /// judges.
    /// </summary>
    public static double Gap(Trial trial, Solution reference)
    {
        string variable = reference.Problem.Law.Variables[0];
        return trial.Solution is { } solution
            ? solution.ErrorsAgainst(reference.Sample)[variable].Max
                / (reference[variable].Max() - reference[variable].Min())
            : double.NaN;
    }

    public static string Percent(double share) =>
        double.IsNaN(share) ? "failed" : $"{Format.Number(100 * share, share < 1 ? 2 : 3)}%";

    public static string Outcome(Trial trial) => trial.Succeeded ? "succeeds" : "fails";
}
