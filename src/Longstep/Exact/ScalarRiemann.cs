namespace Longstep;

/// <summary>
/// The entropy solution for any scalar flux, by Osher's formula (1984): on the ray ξ, the u between the two states that
/// makes f(u) - ξ u least (for a rising jump) or greatest. The convex hull of samples finds its neighbourhood, and
/// bisection the rest.
/// </summary>
internal sealed class ScalarRiemann : RiemannSolution
{
    private const int Intervals = 4096;

    // In w = ±u, with the flux ±f, the jump always rises.
    private readonly double sign;
    private readonly Tape flux;
    private readonly Tape slope;
    private readonly double[] states = new double[Intervals + 1];
    private readonly double[] fluxes = new double[Intervals + 1];
    private readonly List<int> hull = [];

    private ScalarRiemann(Expr formula, Expr u, double left, double right)
    {
        sign = left <= right ? 1 : -1;
        Expr[] rising = Calculus.Substitute([sign * formula], [u], [sign * u]);
        flux = new Tape(rising, [u]);
        slope = new Tape(Calculus.Derive(rising, u), [u]);
        for (int i = 0; i <= Intervals; i++)
        {
            states[i] = sign * (i == Intervals ? right : left + (right - left) * i / Intervals);
            fluxes[i] = flux.Value(states[i]);
            while (hull.Count > 1 && !(Chord(hull[^2], hull[^1]) < Chord(hull[^1], i)))
            {
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(i);
        }
    }

    /// <summary>The solution, or null if the flux is not finite between the states.</summary>
    public static ScalarRiemann? Of(Expr flux, Expr u, double left, double right) =>
        new ScalarRiemann(flux, u, left, right) is var solution && Array.TrueForAll(solution.fluxes, double.IsFinite)
            ? solution
            : null;

    public override double[] At(double speed)
    {
        int corner = 0;
        int last = hull.Count - 1;
        while (corner < last)
        {
            int middle = (corner + last) / 2;
            (corner, last) = Chord(hull[middle], hull[middle + 1]) > speed ? (corner, middle) : (middle + 1, last);
        }

        // Close to a shock, the samples cannot tell which side wins, so the next corners compete too.
        double best = states[hull[corner]],
            least = double.PositiveInfinity;
        for (int k = Math.Max(corner - 1, 0); double.IsFinite(speed) && k <= Math.Min(corner + 1, hull.Count - 1); k++)
        {
            if (MinimumNear(hull[k], speed) is { } w && flux.Value(w) - speed * w is var value && value <= least)
            {
                (best, least) = (w, value);
            }
        }

        return [sign * best + 0];
    }

    private double Chord(int from, int to) => (fluxes[to] - fluxes[from]) / (states[to] - states[from]);

    private double? MinimumNear(int sample, double speed)
    {
        double low = states[Math.Max(sample - 1, 0)],
            high = states[Math.Min(sample + 1, Intervals)];
        bool fallsAtLow = slope.Value(low) < speed,
            fallsAtHigh = slope.Value(high) < speed;
        return sample == 0 && !fallsAtLow ? low
            : sample == Intervals && fallsAtHigh ? high
            : fallsAtLow && !fallsAtHigh ? Bisection.Root(w => slope.Value(w) - speed, low, high)
            : null;
    }
}
