using static Longstep.Expr;

namespace Longstep;

/// <summary>Tells whether a state has moved so far from the one that was factored that a new factorization pays.</summary>
internal sealed unsafe class StateDrift
{
    private readonly Discretization space;
    private readonly Magnitudes magnitudes;
    private readonly Kernel kernel;
    private readonly Flag drifted = new();

    /// <param name="space">The discretization.</param>
    /// <param name="magnitudes">The sizes of the variables.</param>
    /// <param name="share">The change, relative to those, that is let pass.</param>
    public StateDrift(Discretization space, Magnitudes magnitudes, double share)
    {
        (this.space, this.magnitudes, Layout layout, int d) = (space, magnitudes, space.Layout, space.Law.Size);
        kernel = space.BlockKernel("Drift", layout.Stride, k =>
        {
            Address current = k.Vectors(), factored = k.Vectors(), sizes = k.Numbers(), flag = k.Vectors();
            return (block, _) =>
            {
                Address now = current + block * layout.Stride, then = factored + block * layout.Stride;
                Expr[] changes = k.Fold(0, layout.Nodes, Blocks.Zeros(d), (i, most) => Build(d, c => Larger(most[c], Abs(now[i * d + c] - then[i * d + c]))));
                Flag.RaiseIf(k, flag, Build(d, c => changes[c] > share * sizes[c]).Aggregate((a, b) => a | b));
            };
        });
    }

    public bool IsLarge(double* state, Field factored)
    {
        space.Team.Run(kernel, space.Layout.Blocks, state, factored, magnitudes.Sizes, drifted.Storage, space.Layout.Geometry);
        return drifted.Take();
    }
}
