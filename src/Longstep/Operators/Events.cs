namespace Longstep;

/// <summary>
/// What the boundaries and the law do in time, surveyed before the run, so that no step strides over any of it.
/// </summary>
internal sealed class Events
{
    public const int EvenSamples = 50;

    // The golden ratio keeps samples off the beat of periodic data.
    private const double GoldenRatio = 0.6180339887498949;

    private readonly Signal[] signals;
    private readonly double[] stops;

    public Events(IEnumerable<Signal> found, double end)
    {
        signals = [.. found.Where(signal => !signal.IsConstant)];
        stops = signals.Length == 0 ? [] : [.. signals.SelectMany(signal => signal.JumpEdges).Distinct().Order()];
        SampleTimes =
        [
            .. Enumerable.Range(0, EvenSamples).Select(sample => sample * GoldenRatio % 1 * end),
            .. signals.SelectMany(signal => new[] { signal.TimeOfLowest, signal.TimeOfHighest }),
        ];
    }

    /// <summary>Whether anything that is given changes in time.</summary>
    public bool Exist => signals.Length > 0;

    /// <summary>Times that together show how large the data get.</summary>
    public double[] SampleTimes { get; }

    /// <summary>The first time after <paramref name="t"/> at which a step must end, on one side of a jump.</summary>
    public double NextStop(double t)
    {
        int found = Array.BinarySearch(stops, t),
            next = found >= 0 ? found + 1 : ~found;
        return next < stops.Length ? stops[next] : double.PositiveInfinity;
    }

    /// <summary>Whether a step that samples the data at the nodes of a rule takes in what they give.</summary>
    public bool AreResolved(double t, double dt, StepQuadrature rule, double tolerance)
    {
        foreach (Signal signal in signals)
        {
            if (!signal.IsResolved(t, dt, rule.Times, rule.Weights, tolerance))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Of a law, on a domain that has a range along each axis.</summary>
    public static IEnumerable<Signal> SignalsOf(Law law, Interval[] domain, double end)
    {
        Expr[] u = Expr.Symbols(law.Size);
        Site at = Site.Symbolic(law.Dimensions);
        Expr[] terms =
        [
            .. law.WholeSource(u, at),
            .. at.AlongAxes(along => law.Flux(u, along)),
            .. law.DiffusionMatrix(u, at),
        ];
        return SignalsIn(terms, at.Time, at.Position, domain, end);
    }

    /// <summary>Of a boundary's formulas. The end of a line has no ranges.</summary>
    public static IEnumerable<Signal> SignalsOf(BoundaryPoint point, Expr[] formulas, Interval[] ranges, double end) =>
        SignalsIn(formulas, point.Time, point.Position[..ranges.Length], ranges, end)
            .Concat(point.SeriesRead.Keys.Select(series => new Signal(series, null, end)));

    /// <summary>A part that varies in x is known by the least and the most that it can be anywhere.</summary>
    private static IEnumerable<Signal> SignalsIn(Expr[] formulas, Expr t, Expr[] x, Interval[] domain, double end)
    {
        foreach (Expr part in AbruptParts(formulas, t, x))
        {
            bool variesInSpace = Calculus.DependsOn([part], x);
            var tape = new Tape([part], variesInSpace ? [t, .. x] : [t]);
            Interval Bounds(double from, double to)
            {
                Span<Interval> inputs = stackalloc Interval[variesInSpace ? 1 + domain.Length : 1];
                inputs[0] = new Interval(from, to);
                domain.AsSpan(0, inputs.Length - 1).CopyTo(inputs[1..]);
                return tape.Enclose(inputs);
            }

            if (!variesInSpace)
            {
                yield return new Signal(new Series(time => tape.Value(time)), Bounds, end);
                continue;
            }

            yield return new Signal(
                new Series(time => Bounds(time, time).Low),
                (from, to) => Bounds(from, to).Low,
                end
            );
            yield return new Signal(
                new Series(time => Bounds(time, time).High),
                (from, to) => Bounds(from, to).High,
                end
            );
        }
    }

    /// <summary>
    /// The outermost parts that depend on the time but not on the state, and can change far faster at one time than
    /// at another. Sums and products of sines, powers and decays cannot, and the error estimate follows those.
    /// </summary>
    private static List<Expr> AbruptParts(Expr[] formulas, Expr t, Expr[] x)
    {
        List<Expr> parts = Calculus.Order(formulas);
        HashSet<Expr> timed = [t],
            ofState = [],
            curved = [];
        foreach (Expr part in parts)
        {
            int timedOperands = part.Operands.Count(timed.Contains);
            bool isLinear =
                part.Op is Op.Add or Op.Subtract or Op.Negate
                || (part.Op is Op.Multiply && timedOperands == 1)
                || (part.Op is Op.Divide && !timed.Contains(part.Operands[1]));
            AddIf(timed, part, timedOperands > 0);
            AddIf(curved, part, (timedOperands > 0 && !isLinear) || part.Operands.Any(curved.Contains));
            AddIf(
                ofState,
                part,
                part.Op == Op.Symbol ? part != t && !x.Contains(part) : part.Operands.Any(ofState.Contains)
            );
        }

        List<Expr> abrupt = [];
        HashSet<Expr> exposed = [.. formulas];
        foreach (Expr part in Enumerable.Reverse(parts).Where(part => exposed.Contains(part) && timed.Contains(part)))
        {
            bool isGradual = part.Op switch
            {
                Op.Symbol or Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Sin or Op.Cos => true,
                Op.Divide => !timed.Contains(part.Operands[1]),
                Op.Exp => !curved.Contains(part.Operands[0]),
                _ => false,
            };
            if (isGradual || ofState.Contains(part))
            {
                exposed.UnionWith(part.Operands);
            }
            else
            {
                abrupt.Add(part);
            }
        }

        return abrupt;

        static void AddIf(HashSet<Expr> set, Expr part, bool condition) => _ = condition && set.Add(part);
    }
}
