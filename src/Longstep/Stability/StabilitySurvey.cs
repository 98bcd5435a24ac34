using System.Numerics;

namespace Longstep;

/// <summary>
/// Finds the edges of a stability domain by walking along lines from their stable ends. R is symmetric about the real
/// axis.
/// </summary>
internal sealed class StabilitySurvey(StabilityFunction function)
{
    private const double Far = 1e8,
        Near = 1e-13;
    private const int Samples = TestEquation.Count,
        Refinements = 4;

    // Distances from 0. They lie 0.7% apart where the narrow unstable islands of SDC are.
    private static readonly double[] Distances =
    [
        0,
        .. Geometric(1e-4, 0.5, 40),
        .. Geometric(0.5, 500, 1000),
        .. Geometric(500, Far, 110),
        Far,
    ];

    private static readonly double[] Walk = Steps(0, 1, 2 * Samples - 1);
    private static readonly Complex[][] GrowthSamples = DealGrowthSamples();

    public StabilityProperties Properties() =>
        new()
        {
            Angle = Angle(),
            MaxRealPart = MaxRealPart(),
            ImaginaryLimit = Limit(Complex.ImaginaryOne),
            RealLimit = Limit(-1),
            AtInfinity = function.At([.. Walk.Select(s => Arc(1e12, s))]).Max(Size),
        };

    public double Angle() => 90 * Turn(Math.Min(1, Earliest(Arc)));

    public double MaxRealPart()
    {
        // The walk is logarithmic, and its last stretch is linear, to end on the axis.
        static double RealPart(double s) => -Near * double.ExpM1((1 - s) * Math.Log(Far / Near));
        double first = Earliest((height, s) => new Complex(RealPart(s), height));
        return first > 1 ? 0
            : first == 0 ? double.NegativeInfinity
            : Math.Min(RealPart(first), -Near);
    }

    /// <summary>How far from 0 a ray stays within |R| ≤ 1 + <paramref name="growth"/>.</summary>
    public double Limit(Complex direction, double growth = RoundOff.OfRun)
    {
        int first = FirstUnstable(Distances.Select(distance => distance * direction), growth);
        return first < 0
            ? double.PositiveInfinity
            : Narrow(distance => distance * direction, Distances[Math.Max(first - 1, 0)], Distances[first], growth);
    }

    /// <summary>
    /// The most by which |R| exceeds 1, or 0 if that is round-off. It stops looking once it is past
    /// <paramref name="bound"/>.
    /// </summary>
    public double Growth(double bound = double.PositiveInfinity)
    {
        double growth = 0;
        for (int batch = 0; batch < GrowthSamples.Length && growth <= bound; batch++)
        {
            growth = Math.Max(growth, function.At(GrowthSamples[batch]).Max(Size) - 1);
        }

        return growth > RoundOff.OfRun ? growth : 0;
    }

    // The imaginary axis, and the parabolas on which the modes of convection-diffusion lie. Each batch gets some of
    // everything.
    private static Complex[][] DealGrowthSamples()
    {
        Complex[] all =
        [
            .. Distances.Select(height => new Complex(0, height)),
            .. from decay in Geometric(0.1, 100 * Far, 11)
            from slope in Geometric(0.3, 1000, 64).Append(0)
            select new Complex(-decay, slope * Math.Sqrt(decay)),
        ];
        int batches = (all.Length + Samples - 1) / Samples;
        return
        [
            .. all.Index()
                .GroupBy(sample => sample.Index % batches, sample => sample.Item)
                .Select(batch => batch.ToArray()),
        ];
    }

    // A part of the right angle. It starts slowly, since far out R changes fastest where (Im z)² is near |Re z|.
    private static double Turn(double s) =>
        s < 0.5 ? 0.05 * double.ExpM1(36 * s) / double.ExpM1(18) : double.Lerp(0.05, 1, 2 * s - 1);

    private static Complex Arc(double radius, double s) =>
        radius * new Complex(-double.CosPi(Turn(s) / 2), double.SinPi(Turn(s) / 2));

    private static double Size(Complex r) => Complex.IsNaN(r) ? double.PositiveInfinity : r.Magnitude;

    private static IEnumerable<double> Geometric(double from, double to, int count) =>
        Enumerable.Range(0, count).Select(i => from * Math.Pow(to / from, (double)i / count));

    private static double[] Steps(double from, double to, int count = Samples) =>
        [.. Enumerable.Range(0, count).Select(i => double.Lerp(from, to, i / (count - 1.0)))];

    /// <summary>
    /// Over the family of paths, the least s from 0 to 1 at which one turns unstable; infinite if none does.
    /// </summary>
    private double Earliest(Func<double, double, Complex> path)
    {
        double[] family = Distances;
        double least = double.PositiveInfinity;
        for (int zoom = 0; zoom < 2; zoom++)
        {
            int best = -1;
            for (int i = 0; i < family.Length && least > 0; i++)
            {
                double member = family[i];
                double[] walk = [.. Walk.TakeWhile(s => s < least), Math.Min(least, 1)];
                int first = FirstUnstable(walk.Select(s => path(member, s)), RoundOff.OfRun);
                double edge =
                    first < 0 ? least
                    : first == 0 ? 0
                    : Narrow(s => path(member, s), walk[first - 1], walk[first], RoundOff.OfRun);
                (least, best) = edge < least ? (edge, i) : (least, best);
            }

            family =
                best < 0 ? [] : Steps(family[Math.Max(best - 1, 0)], family[Math.Min(best + 1, family.Length - 1)]);
        }

        return least;
    }

    private double Narrow(Func<double, Complex> path, double stable, double unstable, double growth)
    {
        for (int pass = 0; pass < Refinements; pass++)
        {
            double[] walk = Steps(stable, unstable);
            int first = FirstUnstable(walk.Select(path), growth);
            (stable, unstable) = first > 0 ? (walk[first - 1], walk[first]) : (stable, unstable);
        }

        return stable;
    }

    private int FirstUnstable(IEnumerable<Complex> points, double growth)
    {
        int passed = 0;
        foreach (Complex[] batch in points.Chunk(Samples))
        {
            int first = Array.FindIndex(function.At(batch), r => Size(r) > 1 + growth);
            if (first >= 0)
            {
                return passed + first;
            }

            passed += batch.Length;
        }

        return -1;
    }
}
