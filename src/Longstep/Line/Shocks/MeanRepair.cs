namespace Longstep;

/// <summary>
/// Mends an element whose mean is not admissible, by mixing it slightly with its neighbours, which conserves. Next to a
/// vacuum or a dry bed no step is short enough to prevent such means. One that needs more than a slight mixing shows a
/// step that is too long.
/// </summary>
internal sealed class MeanRepair(Discretization space)
{
    private const double MostMixing = 0.05,
        LeastMixingTried = 1e-17;

    // The mixing is this many times what would just do, at least.
    private const double Headroom = 1.5;

    // The neighbours on each side that a gas mixes with. Water may have to look across all the dry land.
    private const int MostReach = 4;

    private readonly Layout layout = space.Layout;
    private readonly double[] mean = new double[space.Law.Size],
        pool = new double[space.Law.Size],
        mixed = new double[space.Law.Size];
    private readonly double[] positives = new double[space.Traits.Positives];

    public Fault? Apply(Span<double> state, double rounding)
    {
        for (int e = 0; e < layout.Elements; e++)
        {
            space.ReadMean(state, e, mean);
            if (FirstViolation(mean, -rounding) is { } violated && !Mix(state, e))
            {
                string name = space.Law.PositiveNames[violated];
                return Array.TrueForAll(mean, double.IsFinite)
                    ? new Fault($"the mean of {name} in an element is not positive", layout.Mesh.Position(e, 0))
                    : new Fault("the state is not finite");
            }
        }

        return null;
    }

    private int? FirstViolation(double[] u, double floor)
    {
        space.Pointwise.Positives.Evaluate(u, positives);
        for (int j = 0; j < positives.Length; j++)
        {
            if (!(positives[j] > floor || (positives[j] == 0 && space.Traits.MayVanish)))
            {
                return j;
            }
        }

        return null;
    }

    private bool Mix(Span<double> state, int element)
    {
        for (int reach = 1; reach <= layout.Elements && Array.TrueForAll(mean, double.IsFinite); reach *= 2)
        {
            bool wraps = space.IsPeriodic && 2 * reach < layout.Elements;
            (int from, int to) = wraps
                ? (element - reach, element + reach)
                : (Math.Max(0, element - reach), Math.Min(layout.Elements - 1, element + reach));
            Pool(state, from, to);
            if (LeastMixing() is { } mixing)
            {
                Blend(state, from, to, mixing);
                return true;
            }

            if (reach >= MostReach && !space.Traits.MayVanish)
            {
                break;
            }
        }

        return false;
    }

    private int Wrap(int element) => (element + layout.Elements) % layout.Elements;

    private void Pool(ReadOnlySpan<double> state, int from, int to)
    {
        Array.Clear(pool);
        double length = 0;
        for (int e = from; e <= to; e++)
        {
            double width = space.ReadMean(state, Wrap(e), mixed);
            length += width;
            for (int c = 0; c < pool.Length; c++)
            {
                pool[c] += (mixed[c] - pool[c]) * width / length;
            }
        }
    }

    private double? LeastMixing()
    {
        double? enough = null;
        for (double mixing = MostMixing; mixing > LeastMixingTried; mixing /= 2)
        {
            for (int c = 0; c < mixed.Length; c++)
            {
                mixed[c] = mean[c] + mixing / Headroom * (pool[c] - mean[c]);
            }

            if (FirstViolation(mixed, 0) is not null)
            {
                break;
            }

            enough = mixing;
        }

        return enough;
    }

    private void Blend(Span<double> state, int from, int to, double mixing)
    {
        for (int e = from; e <= to; e++)
        {
            for (int item = 0; item < layout.Stride; item++)
            {
                ref double value = ref state[layout.Index(Wrap(e), layout.Stride, item)];
                value += mixing * (pool[item % pool.Length] - value);
            }
        }
    }
}
