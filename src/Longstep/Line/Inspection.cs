using static Longstep.Expr;

namespace Longstep;

/// <summary>Checks a state on a line in one pass: its <see cref="Admissibility"/>, its waves and its extremes.</summary>
internal sealed unsafe class Inspection
{
    private readonly Discretization space;
    private readonly Ranges ranges;
    private readonly Admissibility admissibility;
    private readonly BlockKernel<Arguments> kernel;

    // The fastest wave over the half width, and then the extremes.
    private readonly Reduction maxima;
    private readonly Flag doubt = new();

    public Inspection(Discretization space, Ranges ranges, bool findsExtremes)
    {
        this.space = space;
        this.ranges = ranges;
        admissibility = new Admissibility(space.Law, space.Traits, ranges);
        if (!space.IsForced)
        {
            admissibility.BoundGrowth();
        }

        Extremes = new double[findsExtremes ? ranges.Count : 0];
        maxima = new Reduction(space.Layout.Blocks, 1 + Extremes.Length);
        kernel = new(
            space,
            "Inspect",
            space.Traits.HasConstantSpeed ? KernelBuilder.Unrolled : KernelBuilder.Looped,
            Record
        );
    }

    /// <summary>The CFL number of a step of length 1 in the state last checked.</summary>
    public double CflRate { get; private set; }

    /// <summary>Those of the state last checked, as <see cref="Ranges"/> takes them.</summary>
    public double[] Extremes { get; }

    public Fault? Check(double* u, double t)
    {
        kernel.Run(
            new()
            {
                State = u,
                Doubt = doubt.Storage,
                Limits = admissibility.Limits,
                Maxima = maxima.Target,
                Time = t,
            }
        );
        CflRate = maxima.Max(0) * space.Layout.Element.Delta;
        for (int i = 0; i < Extremes.Length; i++)
        {
            Extremes[i] = maxima.Max(1 + i);
        }

        return doubt.Take() ? Diagnose(new ReadOnlySpan<double>(u, space.Layout.Length), t) : null;
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine line = block.State(arguments.State);
        Expr[] start = [0, 0, .. Build(Extremes.Length, _ => double.MinValue)];
        Expr[] found = k.Fold(0, line.Count, start, (node, sofar) =>
        {
            (Expr[] u, Site at) = (line[node], block.Site(node, k[arguments.Time]));
            Expr speed = space.Law.MaxSpeed(u, at);
            Expr isGood = admissibility.Holds(u, speed, k[arguments.Limits]) & !admissibility.IsDoubtful(u, at);
            return [If(isGood, sofar[0], 1), .. sofar[1..].Zip([speed, .. ranges.Extremes(u)], Larger)];
        });
        Expr isReal = block.Geometry.IsReal;
        Flag.RaiseIf(k, k[arguments.Doubt], found[0] > 0 & isReal);
        arguments.Maxima.Store(
            k,
            block.Index,
            [
                If(isReal, found[1] * block.Geometry.Scale, 0),
                .. found[2..].Select(end => If(isReal, end, double.MinValue)),
            ]
        );
    }

    private Fault? Diagnose(ReadOnlySpan<double> state, double t)
    {
        Layout layout = space.Layout;
        var u = new double[layout.Variables];
        for (int i = 0; i < layout.Elements * layout.Nodes; i++)
        {
            (int element, int node) = Math.DivRem(i, layout.Nodes);
            layout.ReadNode(state, element, node, u);
            if (admissibility.Cause(u, [layout.X(element, node)], t) is { } cause)
            {
                double last = state[layout.StateIndex(layout.Elements - 1, layout.Nodes - 1, 0)];
                bool isEverywhere = !double.IsFinite(state[0]) && !double.IsFinite(last);
                return new Fault(cause, isEverywhere ? null : layout.X(element, node));
            }
        }

        return null;
    }

    private struct Arguments
    {
        public required Vectors State,
            Doubt;
        public required Numbers Limits;
        public required ReductionTarget Maxima;
        public required Number Time;
    }
}
