using static Longstep.Expr;

namespace Longstep;

/// <summary>Checks a state in one pass: that it is finite, physical and bounded, and how fast its waves are.</summary>
internal sealed unsafe class Inspection
{
    // Left alone, a scalar obeys a maximum principle, and a system stays far below this multiple of its first size too.
    private const double ScalarGrowth = 1e3,
        SystemGrowth = 1e10,
        Unbounded = 1e290;

    // A quantity that may vanish is negative beyond this multiple of its rounding error.
    private const double RoundingSlack = 100;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly BlockKernel<Arguments> kernel;

    // The fastest wave over the half width; then, if ranges are wanted, each variable's highest and minus its lowest.
    private readonly Reduction extremes;
    private readonly Flag doubt = new();
    private readonly Field bounds;
    private readonly Ranges magnitudes;
    private readonly int size,
        ranges;

    public Inspection(Discretization space, Ranges magnitudes, bool findsRanges)
    {
        (this.space, this.magnitudes, layout, size) = (space, magnitudes, space.Layout, space.Law.Size);
        ranges = findsRanges ? size : 0;
        Extremes = new double[2 * ranges];
        extremes = new Reduction(layout.Blocks, 1 + 2 * ranges);
        double growth = size == 1 && space.Section is null ? ScalarGrowth : SystemGrowth;
        bounds = Field.Of(
            Array.ConvertAll(magnitudes.InitialSizes, first =>
                space.IsForced || first == 0 ? Unbounded : growth * first
            )
        );
        kernel = new(
            space,
            "Inspect",
            space.Traits.HasConstantSpeed ? KernelBuilder.Unrolled : KernelBuilder.Looped,
            Record
        );
    }

    /// <summary>The CFL number of a step of length 1 in the state last checked.</summary>
    public double CflRate { get; private set; }

    private double Floor => space.Traits.MayVanish ? -RoundingSlack * magnitudes.Rounding : double.Epsilon;

    public Fault? Check(double* u, double t)
    {
        kernel.Run(
            new()
            {
                State = u,
                Doubt = doubt.Storage,
                Bounds = bounds,
                Extremes = extremes.Target,
                Time = t,
                Floor = Floor,
            }
        );
        CflRate = extremes.Max(0) * layout.Element.Delta;
        for (int c = 0; c < ranges; c++)
        {
            Extremes[2 * c] = extremes.Max(1 + c);
            Extremes[2 * c + 1] = extremes.Max(1 + ranges + c);
        }

        return doubt.Take() ? Diagnose(new ReadOnlySpan<double>(u, layout.Length), t) : null;
    }

    /// <summary>Those of the state last checked, as <see cref="Ranges"/> takes them.</summary>
    public double[] Extremes { get; }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (Law law, NodeLine line, Expr t) = (space.Law, block.State(arguments.State), k[arguments.Time]);

        // The fastest wave, whether any node is bad, the sums of the magnitudes, and the ranges.
        const int FirstSum = 2;
        int firstHighest = FirstSum + size,
            firstLowest = firstHighest + ranges;
        Expr[] start =
        [
            0,
            0,
            .. Blocks.Zeros(size),
            .. Build(ranges, _ => double.MinValue),
            .. Build(ranges, _ => double.MaxValue),
        ];
        Expr[] found = k.Fold(0, line.Count, start, (node, sofar) =>
        {
            (Expr[] u, Site at) = (line[node], block.Site(node, t));
            Expr speed = law.MaxSpeed(u, at);
            Expr isBad = !(speed < double.PositiveInfinity) | law.HyperbolicityDoubt(u, at);
            isBad = law.Positives(u).Aggregate(isBad, (any, positive) => any | positive < k[arguments.Floor]);

            // Sums carry a NaN along, where maxima may drop it.
            return
            [
                Larger(sofar[0], speed),
                If(isBad, 1, sofar[1]),
                .. Build(size, c => sofar[FirstSum + c] + Abs(u[c])),
                .. Build(ranges, c => Larger(sofar[firstHighest + c], u[c])),
                .. Build(ranges, c => Smaller(sofar[firstLowest + c], u[c])),
            ];
        });
        Expr isReal = block.Geometry.IsReal;
        Expr isBounded = Build(size, c => found[FirstSum + c] < line.Count * k[arguments.Bounds][c])
            .Aggregate((a, b) => a & b);
        Flag.RaiseIf(k, k[arguments.Doubt], (found[1] > 0 | !isBounded) & isReal);
        Expr[] ends = [.. found[firstHighest..firstLowest], .. Blocks.Scale(-1, found[firstLowest..])];
        arguments.Extremes.Store(
            k,
            block.Index,
            [If(isReal, found[0] * block.Geometry.Scale, 0), .. ends.Select(end => If(isReal, end, double.MinValue))]
        );
    }

    private Fault? Diagnose(ReadOnlySpan<double> state, double t)
    {
        Span<double> u = stackalloc double[size],
            positives = stackalloc double[space.Traits.Positives];
        for (int element = 0; element < layout.Elements; element++)
        {
            for (int node = 0; node < layout.Nodes; node++)
            {
                layout.ReadNode(state, element, node, u);
                space.Pointwise.Positives.Evaluate(u, positives);
                if (Diagnose(u, positives, layout.X(element, node), t) is { } fault)
                {
                    double last = state[layout.StateIndex(layout.Elements - 1, layout.Nodes - 1, 0)];
                    bool isEverywhere = !double.IsFinite(state[0]) && !double.IsFinite(last);
                    return fault with { Position = isEverywhere ? null : layout.X(element, node) };
                }
            }
        }

        return null;
    }

    private Fault? Diagnose(ReadOnlySpan<double> u, ReadOnlySpan<double> positives, double x, double t)
    {
        for (int c = 0; c < size; c++)
        {
            if (!(Math.Abs(u[c]) < bounds[c]))
            {
                string name = space.Law.ConservedVariables[c];
                return new Fault(
                    double.IsFinite(u[c])
                        ? FormattableString.Invariant($"{name} has blown up to {u[c]:G3}")
                        : $"{name} is not finite"
                );
            }
        }

        for (int j = 0; j < positives.Length; j++)
        {
            if (positives[j] < Floor)
            {
                return new Fault(
                    FormattableString.Invariant(
                        $"{space.Pointwise.PositiveNames[j]} is {positives[j]:G3}, which is not positive"
                    )
                );
            }
        }

        if (space.Law.NotHyperbolic(u, [x], t) is { } cause)
        {
            return new Fault(cause.TrimEnd('.'));
        }

        return double.IsFinite(space.Pointwise.MaxSpeed(u, x, t))
            ? null
            : new Fault(
                FormattableString.Invariant(
                    $"the flux or its wave speed is not finite at {space.Law.ConservedVariables[0]} = {u[0]:G6}"
                )
            );
    }

    private struct Arguments
    {
        public required Vectors State,
            Doubt;
        public required Numbers Bounds;
        public required ReductionTarget Extremes;
        public required Number Time,
            Floor;
    }
}
