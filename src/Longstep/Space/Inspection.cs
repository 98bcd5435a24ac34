using static Longstep.Expr;

namespace Longstep;

/// <summary>Checks a state in one pass: that it is finite, physical and bounded, and how fast its waves are.</summary>
internal sealed unsafe class Inspection
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Kernel kernel;
    private readonly Reduction rates;
    private readonly Flag doubt = new();
    private readonly Field bounds;
    private readonly Magnitudes magnitudes;
    private readonly bool findsRanges;
    private readonly int d;

    public Inspection(Discretization space, Magnitudes magnitudes, bool findsRanges)
    {
        (this.space, this.magnitudes, this.findsRanges, layout, d) = (space, magnitudes, findsRanges, space.Layout, space.Law.Size);
        rates = new Reduction(layout.Blocks, findsRanges ? 1 + 2 * d : 1);

        // Left alone, a scalar obeys a maximum principle, and a system stays far below this too.
        bounds = Field.Of(Array.ConvertAll(magnitudes.InitialSizes, size => space.IsForced || size == 0 ? 1e290 : size * (d == 1 ? 1e3 : 1e10)));
        kernel = Build();
    }

    /// <summary>The CFL number of a step of length 1 in the state last checked.</summary>
    public double CflRate { get; private set; }

    private double Floor => space.Traits.MayVanish ? -100 * magnitudes.Rounding : double.Epsilon;

    public Fault? Check(double* u, double t)
    {
        space.Team.Run(kernel, layout.Blocks, u, bounds, doubt.Storage, t, Floor, rates.Partials, rates.Blocks, layout.Geometry);
        CflRate = rates.Max(0) * layout.Element.Delta;
        return doubt.Take() ? Diagnose(new ReadOnlySpan<double>(u, layout.Length), t) : null;
    }

    /// <summary>How far the first variable of the state last checked goes beyond its range so far, relative to that.</summary>
    public double Overshoot() => magnitudes.Excess(0, -rates.Max(1 + d), rates.Max(1));

    /// <summary>Lets the sensor measure the state last checked against its own range too. True if that is much wider than any before.</summary>
    public bool PreviewMagnitudes()
    {
        bool isWider = false;
        for (int c = 0; c < d; c++)
        {
            isWider |= magnitudes.Preview(c, -rates.Max(1 + d + c), rates.Max(1 + c));
        }

        return isWider;
    }

    /// <summary>Takes the state last checked into the magnitudes.</summary>
    public void UpdateMagnitudes()
    {
        for (int c = 0; c < d && findsRanges; c++)
        {
            magnitudes.Include(c, -rates.Max(1 + d + c), rates.Max(1 + c));
        }
    }

    private Kernel Build() => space.BlockKernel("Inspect", space.Traits.HasConstantSpeed ? KernelBuilder.Unrolled : KernelBuilder.Looped, k =>
    {
        Address state = k.Vectors(), bound = k.Numbers(), flag = k.Vectors();
        Expr t = k.Number(), floor = k.Number();
        Action<Position, Expr[]> store = Reduction.Declare(k);
        Law law = space.Law;
        return (block, geometry) =>
        {
            // Sums carry a NaN along, where maxima may drop it.
            Expr[] found = k.Fold(0, layout.Nodes, [0, 0, .. Blocks.Zeros(d), .. Expr.Build(findsRanges ? 2 * d : 0, c => c < d ? double.MinValue : double.MaxValue)], (i, sofar) =>
            {
                Expr[] u = state.Read(block * layout.Stride + i * d, d);
                Expr x = geometry.X(i), speed = law.MaxSpeed(u, x, t), isBad = !(speed < double.PositiveInfinity) | (law is CustomLaw custom ? custom.HyperbolicityDoubt(u, x, t) : 0);
                foreach (Expr positive in law.Positives(u))
                {
                    isBad |= positive < floor;
                }

                return [Larger(sofar[0], speed), If(isBad, 1, sofar[1]), .. Expr.Build(sofar.Length - 2, j => j < d ? sofar[2 + j] + Abs(u[j]) : j < 2 * d ? Larger(sofar[2 + j], u[j - d]) : Smaller(sofar[2 + j], u[j - 2 * d]))];
            });
            Expr isBounded = Expr.Build(d, c => found[2 + c] < layout.Nodes * bound[c]).Aggregate((a, b) => a & b);
            Flag.RaiseIf(k, flag, (found[1] > 0 | !isBounded) & geometry.IsReal);
            store(block, [If(geometry.IsReal, found[0] * geometry.Scale, 0), .. found[(2 + d)..].Select((end, c) => If(geometry.IsReal, c < d ? end : -end, double.MinValue))]);
        };
    });

    private Fault? Diagnose(ReadOnlySpan<double> state, double t)
    {
        Span<double> u = stackalloc double[d], positives = stackalloc double[space.Traits.Positives];
        for (int e = 0; e < layout.Elements; e++)
        {
            for (int i = 0; i < layout.Nodes; i++)
            {
                layout.ReadNode(state, e, i, u);
                space.Pointwise.Positives.Evaluate(u, positives);
                if (Diagnose(u, positives, layout.X(e, i), t) is { } fault)
                {
                    bool isEverywhere = !double.IsFinite(state[0]) && !double.IsFinite(state[layout.StateIndex(layout.Elements - 1, layout.Nodes - 1, 0)]);
                    return fault with { Position = isEverywhere ? null : layout.X(e, i) };
                }
            }
        }

        return null;
    }

    private Fault? Diagnose(ReadOnlySpan<double> u, ReadOnlySpan<double> positives, double x, double t)
    {
        for (int c = 0; c < d; c++)
        {
            if (!(Math.Abs(u[c]) < bounds[c]))
            {
                string name = space.Law.ConservedVariables[c];
                return new Fault(double.IsFinite(u[c]) ? FormattableString.Invariant($"{name} has blown up to {u[c]:G3}") : $"{name} is not finite");
            }
        }

        for (int j = 0; j < positives.Length; j++)
        {
            if (positives[j] < Floor)
            {
                return new Fault(FormattableString.Invariant($"{space.Pointwise.PositiveNames[j]} is {positives[j]:G3}, which is not positive"));
            }
        }

        if ((space.Law as CustomLaw)?.NotHyperbolic(u, x, t) is { } cause)
        {
            return new Fault(cause.TrimEnd('.'));
        }

        return double.IsFinite(space.Pointwise.MaxSpeed(u, x, t)) ? null : new Fault(FormattableString.Invariant($"the flux or its wave speed is not finite at {space.Law.ConservedVariables[0]} = {u[0]:G6}"));
    }
}
