namespace Longstep;

/// <summary>
/// A function of time, surveyed over a whole run by adaptive quadrature. It knows where it jumps, and whether a
/// step's few samples do it justice.
/// </summary>
internal sealed class Signal
{
    // Bounds find any feature. Without them, one that is narrower than the gap between two samples may be missed.
    private const int PanelsWithBounds = 64,
        PanelsWithoutBounds = 1024;

    // Noise would otherwise be refined for ever.
    private const int MostSplits = 100_000;

    // Relative to the range: the accuracy of the survey, and the least that counts as a jump or a hidden feature.
    private const double Accuracy = 1e-8,
        LeastFeature = 1e-5;

    // Relative to the run and to the values: what rounding leaves open.
    private const double Instant = 4e-15;

    // The excess of mere bounds halves with the panel, and that of a hidden feature stays.
    private const double LastingExcess = 0.75;

    // The square finds a burst whose integral cancels, for which a rough match is enough.
    private const double SquareTolerance = 1e-2;

    private static readonly (double[] Points, double[] Weights) Rule = Quadrature.Lobatto(5);

    private readonly Func<double, double> function;
    private readonly double first;
    private readonly double[] edges;
    private readonly Moments[] running;
    private double lowest,
        highest;

    /// <param name="series">The function.</param>
    /// <param name="bounds">Bounds on it between two times, if they can be had.</param>
    /// <param name="end">The end of the run.</param>
    public Signal(Series series, Func<double, double, Interval>? bounds, double end)
    {
        function = series.At;
        first = Finite(function(0));
        int count = bounds is null && series.Knots is null ? PanelsWithoutBounds : PanelsWithBounds;
        IEnumerable<double> knots = (series.Knots ?? []).Where(knot => knot > 0 && knot < end);
        double[] cuts = [.. Enumerable.Range(0, count).Select(i => end * i / count).Append(end).Union(knots).Order()];
        List<Panel> panels = Refine([.. cuts.Zip(cuts.Skip(1), Survey)], bounds, Instant * end);

        panels.Sort((a, b) => a.From.CompareTo(b.From));
        edges = [.. panels.Select(panel => panel.From), end];
        running = new Moments[edges.Length];
        for (int i = 0; i < panels.Count; i++)
        {
            running[i + 1] = running[i].Plus(1, panels[i].Integrals);
        }

        // A step's last sample may be rounded upward, so a step ends a little before a jump.
        IEnumerable<Panel> jumps = panels.Where(panel =>
            panel.To - panel.From <= Instant * end && panel.Most - panel.Least > LeastFeature * Range
        );
        JumpEdges = [.. jumps.SelectMany(jump => new[] { jump.From - Instant * end, jump.To + Instant * end })];
    }

    /// <summary>The times just before and just after each jump.</summary>
    public double[] JumpEdges { get; }

    public double TimeOfLowest { get; private set; }

    public double TimeOfHighest { get; private set; }

    public bool IsConstant => Range == 0;

    private double Range => highest - lowest;

    /// <summary>
    /// Whether a quadrature rule on [0, 1] finds the integral over a step, to a tolerance relative to that over the
    /// run.
    /// </summary>
    public bool IsResolved(
        double t,
        double dt,
        ReadOnlySpan<double> times,
        ReadOnlySpan<double> weights,
        double tolerance
    )
    {
        Moments error = IntegralTo(t).Plus(-1, IntegralTo(t + dt));
        for (int i = 0; i < times.Length; i++)
        {
            error = error.Plus(dt * weights[i], Moments.Of(Value(t + dt * times[i])));
        }

        double noise = RoundOff.OfSum * Math.Abs(first) * edges[^1];
        return Math.Abs(error.Plain) <= tolerance * running[^1].Absolute + noise
            && Math.Abs(error.Squared) <= SquareTolerance * running[^1].Squared + noise * Range;
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : 0;

    // Level by level, so that the range is known before much is spent on the tail of a peak.
    private List<Panel> Refine(List<Panel> level, Func<double, double, Interval>? bounds, double shortest)
    {
        List<Panel> done = [];
        int splits = 0;
        while (level.Count > 0)
        {
            List<Panel> next = [];
            foreach (Panel panel in level)
            {
                double width = panel.To - panel.From;
                if (width <= shortest || splits > MostSplits)
                {
                    done.Add(panel);
                    continue;
                }

                double middle = panel.From + width / 2;
                (Panel left, Panel right) = (Survey(panel.From, middle), Survey(middle, panel.To));
                Interval possible = bounds?.Invoke(panel.From, panel.To) ?? first;
                double excess = bounds is null
                    ? 0
                    : Math.Max(
                        possible.High - first - Math.Max(left.Most, right.Most),
                        Math.Min(left.Least, right.Least) - (possible.Low - first)
                    );
                double noise = RoundOff.OfSum * Math.Abs(first);
                double error = Math.Abs(panel.Integrals.Plain - left.Integrals.Plain - right.Integrals.Plain) / width;
                bool mayHide = excess > LeastFeature * Range + noise && excess > LastingExcess * panel.ParentExcess;
                if (mayHide || error > Accuracy * Range + noise)
                {
                    next.AddRange([left with { ParentExcess = excess }, right with { ParentExcess = excess }]);
                    splits++;
                }
                else
                {
                    done.Add(panel);
                }
            }

            level = next;
        }

        return done;
    }

    private Panel Survey(double from, double to)
    {
        Moments integrals = default;
        (double least, double most) = (double.MaxValue, double.MinValue);
        for (int i = 0; i < Rule.Points.Length; i++)
        {
            double t = double.Lerp(from, to, (Rule.Points[i] + 1) / 2),
                value = Value(t);
            integrals = integrals.Plus((to - from) / 2 * Rule.Weights[i], Moments.Of(value));
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
            (lowest, TimeOfLowest) = value < lowest ? (value, t) : (lowest, TimeOfLowest);
            (highest, TimeOfHighest) = value > highest ? (value, t) : (highest, TimeOfHighest);
        }

        return new Panel(from, to, integrals, least, most);
    }

    private Moments IntegralTo(double t)
    {
        int found = Array.BinarySearch(edges, t),
            edge = found >= 0 ? found : ~found - 1;
        Moments integrals = running[edge];
        for (int i = 0; i < Rule.Points.Length; i++)
        {
            double value = Value(double.Lerp(edges[edge], t, (Rule.Points[i] + 1) / 2));
            integrals = integrals.Plus((t - edges[edge]) / 2 * Rule.Weights[i], Moments.Of(value));
        }

        return integrals;
    }

    // Measured from the start, so that a large constant part hides nothing.
    private double Value(double t) => Finite(function(t) - first);

    private readonly record struct Moments(double Plain, double Absolute, double Squared)
    {
        public static Moments Of(double value) => new(value, Math.Abs(value), value * value);

        public Moments Plus(double weight, Moments other) =>
            new(Plain + weight * other.Plain, Absolute + weight * other.Absolute, Squared + weight * other.Squared);
    }

    private sealed record Panel(double From, double To, Moments Integrals, double Least, double Most)
    {
        public double ParentExcess { get; init; }
    }
}
