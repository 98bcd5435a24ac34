namespace Longstep;

/// <summary>Adds the <see cref="SourceFormula.Branches"/> in the weights of the nodes.</summary>
internal sealed unsafe class SourceCuts
{
    private readonly Layout layout;
    private readonly Tape source;
    private readonly Sample[] samples;
    private readonly double[] values;

    private SourceCuts(Layout layout, Tape source, Sample[] samples) =>
        (this.layout, this.source, this.samples, values) = (layout, source, samples, new double[layout.Variables]);

    /// <summary>Null if no switch lies inside an element, or if the state has a part in what is switched.</summary>
    public static SourceCuts? Find(Discretization space, SourceFormula formula)
    {
        (Layout layout, int size) = (space.Layout, space.Law.Size);
        Expr[] u = Expr.Symbols(size);
        Site at = Site.Symbolic();
        (Expr x, Expr t) = (at.X, at.Time);
        Expr[] terms = space.Law.WholeSource(u, at);

        // What depends on the state is the same all over a cut weight, so it drops out at any state.
        Expr[] placed = Array.ConvertAll(terms, term =>
            Calculus.DependsOn(Calculus.Jacobian([term], u), x) || !Calculus.DependsOn([term], x) ? 0 : term
        );
        var tape = new Tape(
            Array.ConvertAll(Calculus.Substitute(placed, u, Expr.Build(size, _ => 1)), Expr.FiniteOrZero),
            [x, t]
        );
        Grid grid = Grid.Box(layout.Mesh);
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, layout.Elements)
                .Where(element => formula.Switches.Cut(grid, element))
                .SelectMany(element => SamplesIn(space, formula, grid, element)),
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

    private static IEnumerable<Sample> SamplesIn(Discretization space, SourceFormula formula, Grid grid, int element)
    {
        (Layout layout, CrossSection? section) = (space.Layout, space.Section);
        double[] areas = Array.ConvertAll(layout.Element.Nodes, local => section?.At(element, local) ?? 1);
        var quadrature = new ElementQuadrature(grid, element, areas);
        for (int node = 0; node < layout.Nodes; node++)
        {
            Interval[] cell = quadrature.Weight(node, (i, _) => section!.Weight(element, i));
            foreach (Branch branch in formula.Branches(quadrature, cell, [layout.FormulaX(element, node)]))
            {
                yield return new Sample(element, node, branch.X[0], branch.Part);
                yield return new Sample(element, node, layout.FormulaX(element, node), -branch.Part);
            }
        }
    }

    /// <summary>A node gets a part of the source at some x.</summary>
    private readonly record struct Sample(int Element, int Node, double X, double Part);
}
