using System.Globalization;
using System.Text.RegularExpressions;

namespace Longstep.Tests.Everyday;

/// <summary>A claim about the end of a run, which a case file makes in a comment that starts with "check:".</summary>
/// <remarks>
/// <code>
/// VAR at X = VALUE +- TOL
/// total CONSERVED = VALUE +- TOL       the integral, weighted by the area if there is one
/// l1 VAR &lt; BOUND                    or l2, or max: the error against [exact], not divided by the length
/// range VAR from LOW to HIGH           all nodal values
/// last VAR above LEVEL at X +- TOL     or below: the greatest x where that holds, which is a front or a shock
/// steps &lt; N
/// </code>
/// VAR is a variable of the law, or q for shallow water, or momentum for a gas. An error needs a variable of the law.
/// </remarks>
internal sealed partial class Check
{
    private readonly string text;
    private readonly Func<Profile, double[]> measure;
    private readonly Func<double, bool> accepts;

    private Check(string text, Func<Profile, double[]> measure, Func<double, bool> accepts)
    {
        this.text = text;
        this.measure = measure;
        this.accepts = accepts;
    }

    /// <summary>The bound that this check sets on the number of steps; infinite if it is of another kind.</summary>
    public double StepBound { get; private init; } = double.PositiveInfinity;

    /// <summary>The checks among the lines of a case file.</summary>
    /// <exception cref="FormatException">A check is in none of the forms.</exception>
    public static Check[] ReadAll(IEnumerable<string> lines)
    {
        IEnumerable<Match> matches = lines.Select(line => CheckLine().Match(line)).Where(match => match.Success);
        return [.. matches.Select(match => Parse(match.Groups[1].Value.Trim()))];
    }

    /// <summary>Whether the check holds, and a line that shows it with what was found. NaN passes none.</summary>
    public (bool Holds, string Line) Judge(Profile profile)
    {
        double[] found;
        try
        {
            found = measure(profile);
        }
        catch (Exception error) when (error is InputException or KeyNotFoundException)
        {
            return (false, $"FAIL {text}: {error.Message}");
        }

        IEnumerable<string> shown = found
            .Distinct()
            .Select(value => value.ToString("g10", CultureInfo.InvariantCulture));
        bool holds = found.All(accepts);
        return (holds, $"{(holds ? "ok  " : "FAIL")} {text}: found {string.Join(" to ", shown)}");
    }

    // Wider than the proper form, so that a slip in spacing or letter case does not turn a check into a comment.
    [GeneratedRegex(@"#\s*check\s*:(.*)", RegexOptions.IgnoreCase)]
    private static partial Regex CheckLine();

    private static Check Parse(string text)
    {
        return text.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [var name, "at", var x, "=", var value, "+-", var tolerance] => new(
                text,
                ValueAt(name, Number(x)),
                Near(value, tolerance)
            ),
            ["total", var name, "=", var value, "+-", var tolerance] => new(
                text,
                profile => [profile.Total(name)],
                Near(value, tolerance)
            ),
            ["l1", var name, "<", var bound] => new(text, profile => [profile.Errors(name).L1], Below(bound)),
            ["l2", var name, "<", var bound] => new(text, profile => [profile.Errors(name).L2], Below(bound)),
            ["max", var name, "<", var bound] => new(text, profile => [profile.Errors(name).Max], Below(bound)),
            ["range", var name, "from", var low, "to", var high] => new(
                text,
                profile => Extremes(Nodal(profile, name)),
                Between(Number(low), Number(high))
            ),
            ["last", var name, "above", var level, "at", var x, "+-", var tolerance] => new(
                text,
                Last(name, Number(level), side: 1),
                Near(x, tolerance)
            ),
            ["last", var name, "below", var level, "at", var x, "+-", var tolerance] => new(
                text,
                Last(name, Number(level), side: -1),
                Near(x, tolerance)
            ),
            ["steps", "<", var bound] => new(text, profile => [profile.Steps], Below(bound))
            {
                StepBound = Number(bound),
            },
            _ => throw new FormatException($"The check \"{text}\" is in none of the known forms."),
        };

        double Number(string word)
        {
            bool read = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
            return read && double.IsFinite(number)
                ? number
                : throw new FormatException($"In the check \"{text}\", \"{word}\" is no number.");
        }

        Func<double, bool> Near(string value, string tolerance) =>
            Between(Number(value) - Number(tolerance), Number(value) + Number(tolerance));

        Func<double, bool> Below(string bound) => Between(0, Math.BitDecrement(Number(bound)));
    }

    private static Func<double, bool> Between(double low, double high) => found => low <= found && found <= high;

    private static double[] Extremes(double[] values) => [values.Min(), values.Max()];

    private static Func<Profile, double[]> ValueAt(string name, double x) =>
        profile => Values(profile, name, variable => [profile.Sample(variable, x)]);

    private static double[] Nodal(Profile profile, string name) =>
        Values(profile, name, variable => profile.Nodal(variable).SelectMany(line => line));

    private static double[] Values(Profile profile, string name, Func<string, IEnumerable<double>> read)
    {
        string? carrier = (profile.Law, name) switch
        {
            (ShallowWater, "q") => "h",
            (not CustomLaw, "momentum") => "rho",
            _ => null,
        };
        return carrier is null ? [.. read(name)] : [.. read(carrier).Zip(read("v"), (amount, v) => amount * v)];
    }

    private static Func<Profile, double[]> Last(string name, double level, int side) =>
        profile =>
            Extremes([
                .. Nodal(profile, name).Chunk(profile.X.Length).Select(line => Last(profile.X, line, level, side)),
            ]);

    /// <summary>Where the nodal values, joined by straight lines, last lie on one side of a level; else NaN.</summary>
    private static double Last(double[] x, double[] values, double level, int side)
    {
        int node = Array.FindLastIndex(values, value => side * (value - level) > 0);
        return node < 0 ? double.NaN
            : node == values.Length - 1 ? x[node]
            : double.Lerp(x[node], x[node + 1], (level - values[node]) / (values[node + 1] - values[node]));
    }
}
