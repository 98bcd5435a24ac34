using static Longstep.Expr;

namespace Longstep;

/// <summary>Tells whether the implicit operator has moved so far from the one that was factored that a new factorization pays.</summary>
internal sealed class OperatorDrift
{
    private readonly Discretization space;
    private readonly FrozenOperator frozen;
    private readonly Magnitudes magnitudes;
    private readonly Kernel kernel;
    private readonly Flag drifted = new();

    /// <param name="space">The discretization.</param>
    /// <param name="frozen">The operator as it is now.</param>
    /// <param name="magnitudes">Give the entries of a matrix one unit.</param>
    /// <param name="share">The change in an element, relative to its coefficients, that is let pass.</param>
    public OperatorDrift(Discretization space, FrozenOperator frozen, Magnitudes magnitudes, double share)
    {
        (this.space, this.frozen, this.magnitudes) = (space, frozen, magnitudes);
        (int n, int size, int entries) = (space.Layout.Nodes, frozen.BlockSize, frozen.Entries);
        kernel = space.BlockKernel("Drift", int.MaxValue, k =>
        {
            Address current = k.Vectors(), factored = k.Vectors(), sizes = k.Numbers(), flag = k.Vectors(), units = k.Scratch(entries);
            units.Write(0, Build(entries, e => size == 1 ? 1 : sizes[e % size] / Max(sizes[e / size], 1e-150)));
            return (block, geometry) =>
            {
                Expr[] sums = k.Fold(0, n, [0, 0], (i, sofar) =>
                {
                    Expr[] now = current.Read((block * n + i) * entries, entries), then = factored.Read((block * n + i) * entries, entries);
                    return [sofar[0] + Sum(entries, e => (e % (size + 1) == 0 ? 1 : units[e]) * Abs(now[e] - then[e])), sofar[1] + Abs(Sum(size, c => then[c * (size + 1)]))];
                });
                Flag.RaiseIf(k, flag, geometry.IsReal & !(sums[0] <= share * sums[1]));
            };
        });
    }

    public bool IsLargeSince(Field factored)
    {
        space.Team.Run(kernel, space.Layout.Blocks, frozen.Matrices, factored, magnitudes.Sizes, drifted.Storage, space.Layout.Geometry);
        return drifted.Take();
    }
}
