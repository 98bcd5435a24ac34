using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Tells whether a state has moved so far from the one that was factored that a new factorization pays.
/// </summary>
internal sealed unsafe class StateDrift
{
    private readonly Ranges ranges;
    private readonly BlockKernel<Arguments> kernel;
    private readonly Flag drifted = new();

    /// <param name="space">The discretization.</param>
    /// <param name="ranges">The sizes of the variables.</param>
    /// <param name="mostDrift">The change, relative to those, that is let pass.</param>
    public StateDrift(Discretization space, Ranges ranges, double mostDrift)
    {
        this.ranges = ranges;
        int size = space.Law.Size;
        kernel = new(space, "Drift", space.Layout.Stride, (k, arguments, block) =>
        {
            NodeLine now = block.State(arguments.Current),
                then = block.State(arguments.Factored);
            Expr[] changes = k.Fold(0, now.Count, Blocks.Zeros(size), (node, most) =>
                Build(size, c => Larger(most[c], Abs(now[node, c] - then[node, c])))
            );
            Expr isLarge = Build(size, c => changes[c] > mostDrift * k[arguments.Sizes][c]).Aggregate((a, b) => a | b);
            Flag.RaiseIf(k, k[arguments.Drifted], isLarge);
        });
    }

    public bool IsLarge(double* state, Field factored)
    {
        kernel.Run(
            new()
            {
                Current = state,
                Factored = factored,
                Drifted = drifted.Storage,
                Sizes = ranges.Sizes,
            }
        );
        return drifted.Take();
    }

    private struct Arguments
    {
        public required Vectors Current,
            Factored,
            Drifted;
        public required Numbers Sizes;
    }
}
