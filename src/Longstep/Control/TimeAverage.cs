namespace Longstep;

/// <summary>The mean over time of the variables as a result shows them, by the trapezoidal rule on the steps.</summary>
internal sealed class TimeAverage(BackEnd operators, double from)
{
    // A step of high order may be far too long for that rule. So automatic ones have dt ≤ (end - from) / 200.
    private const double FewestSteps = 200;

    private readonly Mixer mixer = new(operators.Guard.Team, operators.Initial.Length);
    private readonly Field latest = new(operators.Initial.Length);
    private double latestTime = double.NaN;

    /// <summary>The integral so far.</summary>
    public Field Sums { get; } = new(operators.Initial.Length);

    /// <summary>Begins a step, and gives the time that it must not pass.</summary>
    public double Begin(Moment now)
    {
        if (now.Time < from)
        {
            return from;
        }

        if (latestTime != now.Time)
        {
            Read(now);
        }

        TimeSettings time = operators.Problem.Time;
        return time.HasFixedSteps
            ? time.End
            : Math.Max(now.Time + (time.End - from) / FewestSteps, Math.BitIncrement(now.Time));
    }

    /// <summary>Takes in the step that has ended: sums += dt (before + after) / 2.</summary>
    public void Add(Moment now)
    {
        if (now.Time - latestTime is > 0 and var dt)
        {
            mixer.Add(Sums, Sums, dt / 2, latest);
            Read(now);
            mixer.Add(Sums, Sums, dt / 2, latest);
        }
    }

    /// <summary>By variable and node, or null if the average has not begun.</summary>
    public double[][]? Means(double t) =>
        t > from
            ?
            [
                .. operators.Problem.Law.Variables.Select(
                    (_, c) => Array.ConvertAll(operators.Readout.Read(Sums, c), sum => sum / (t - from))
                ),
            ]
            : null;

    private void Read(Moment now)
    {
        operators.Readout.Show(now, latest);
        latestTime = now.Time;
    }
}
