using static Longstep.Expr;

namespace Longstep;

/// <summary>Bounds the fastest rate at which diffusion and the source change a state.</summary>
internal sealed unsafe class Stiffness
{
    // The fastest mode of diffusion is a jump at an end node, which the penalty damps. Its rate is the diffusivity over
    // the square of that node's weight, times at most the first number plus the second over the degree. The exact mass
    // matrix of a cross-section needs the third in place of the second.
    private const double PenaltyRate = 1.35,
        AtLowDegree = 0.65,
        WithSection = 4.2;

    private readonly Discretization space;
    private readonly BlockKernel<Arguments>? kernel;
    private readonly Reduction largest;
    private double? constant;

    public Stiffness(Discretization space)
    {
        (this.space, largest) = (space, new Reduction(space.Layout.Blocks, 1));
        bool exists = space.Traits.HasDiffusion || space.Traits.HasReaction;
        kernel = exists ? new(space, "Stiffness", KernelBuilder.Looped, Record) : null;
        constant = exists ? null : 0;
    }

    /// <summary>For a state as the law should see it.</summary>
    public double Of(double* viewed, double t)
    {
        if (constant is { } known)
        {
            return known;
        }

        kernel!.Run(
            new()
            {
                State = viewed,
                Largest = largest.Target,
                Time = t,
            }
        );
        double rate = largest.Max(0);
        constant = space.Traits is { HasConstantDiffusion: true, HasReaction: false } ? rate : null;
        return rate;
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (Law law, NodeLine line) = (space.Law, block.State(arguments.State));
        Expr[] found = k.Fold(0, line.Count, [0, 0], (node, sofar) =>
        {
            (Expr[] u, Site at) = (line[node], block.Site(node, k[arguments.Time]));
            Expr[] jacobian = Calculus.JacobianAt(state => law.WholeSource(state, at), u);

            // A source with a pole on an axis is not taken there.
            return
            [
                Larger(law.Diffusivity(u, at), sofar[0]),
                Larger(FiniteOrZero(Blocks.SquareTrace(jacobian)), sofar[1]),
            ];
        });
        double factor = PenaltyRate + (space.Section is null ? AtLowDegree : WithSection) / space.Layout.Mesh.Degree;
        Expr rate = factor * found[0] * Square(block.Geometry.Scale / space.Layout.Element.Weights[0]) + Sqrt(found[1]);
        arguments.Largest.Store(k, block.Index, [If(block.Geometry.IsReal, rate, 0)]);
    }

    private struct Arguments
    {
        public required Vectors State;
        public required ReductionTarget Largest;
        public required Number Time;
    }
}
