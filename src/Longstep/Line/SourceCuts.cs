namespace Longstep;

/// <summary>
/// Corrects a source that is switched on or off inside an element. The node whose weight the switch cuts gets the mean
/// over that weight, so the totals gain what the source gives, wherever its edges lie.
/// </summary>
internal sealed unsafe class SourceCuts
{
    private readonly Layout layout;
    private readonly Tape source;
    private readonly Sample[] samples;
    private readonly double[] values;

    private SourceCuts(Layout layout, Tape source, Sample[] samples) =>
        (this.layout, this.source, this.samples, values) = (layout, source, samples, new double[layout.Variables]);

    /// <summary>Null if no switch lies inside an element, or if the state has a part in what is switched.</summary>
    public static SourceCuts? Find(Discretization space)
    {
        (Layout layout, int size) = (space.Layout, space.Law.Size);
        Expr[] u = Expr.Symbols(size);
        Site at = Site.Symbolic();
        (Expr x, Expr t) = (at.X, at.Time);
        Expr[] terms = space.Law.WholeSource(u, at);
        var switches = new Switches(layout, terms, x);
        if (switches.IsEmpty)
        {
            return null;
        }

        // What depends on the state is the same all over a cut weight, so it drops out at any state.
        Expr[] placed = Array.ConvertAll(terms, term =>
            Calculus.DependsOn(Calculus.Jacobian([term], u), x) || !Calculus.DependsOn([term], x) ? 0 : term
        );
        var tape = new Tape(
            Array.ConvertAll(Calculus.Substitute(placed, u, Expr.Build(size, _ => 1)), Expr.FiniteOrZero),
            [x, t]
        );
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, layout.Elements)
                .SelectMany(element => SamplesIn(space, element, switches.In(element))),
        ];
        return samples.Length > 0 && !Array.TrueForAll(placed, term => term.IsZero)
            ? new SourceCuts(layout, tape, samples)
            : null;
    }

    /// <summary>Adds the correction, times a weight.</summary>
    public void Add(double t, double weight, double* rate)
    {
        foreach (Sample sample in samples)
        {
            source.Evaluate([sample.X, t], values);
            for (int c = 0; c < values.Length; c++)
            {
                rate[layout.StateIndex(sample.Element, sample.Node, c)] += weight * sample.Part * values[c];
            }
        }
    }

    private static IEnumerable<Sample> SamplesIn(Discretization space, int element, double[] cuts)
    {
        if (cuts.Length == 0)
        {
            yield break;
        }

        Layout layout = space.Layout;
        double Volume(double from, double to) => space.Section?.Volume(element, from, to) ?? to - from;
        double[] weightEdges = space.Section?.WeightEdges(element) ?? layout.Element.WeightEdges;
        for (int node = 0; node < layout.Nodes; node++)
        {
            (double from, double to, double own) = (
                weightEdges[node],
                weightEdges[node + 1],
                layout.Element.Nodes[node]
            );
            if (from == to || !Array.Exists(cuts, cut => cut > Math.Min(from, own) && cut < Math.Max(to, own)))
            {
                continue;
            }

            double[] edges = [from, .. cuts.Where(cut => cut > from && cut < to), to];
            for (int piece = 0; piece + 1 < edges.Length; piece++)
            {
                double middle = layout.Mesh.Position(element, (edges[piece] + edges[piece + 1]) / 2);
                double part = Volume(edges[piece], edges[piece + 1]) / Volume(from, to);
                yield return new Sample(element, node, middle, part);
                yield return new Sample(element, node, layout.FormulaX(element, node), -part);
            }
        }
    }

    /// <summary>A node gets a part of the source at some x.</summary>
    private readonly record struct Sample(int Element, int Node, double X, double Part);
}
