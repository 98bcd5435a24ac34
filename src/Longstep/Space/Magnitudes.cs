using static Longstep.Expr;

namespace Longstep;

/// <summary>Measures the size of each variable, so that errors, sensors and limits are independent of units.</summary>
internal sealed class Magnitudes
{
    private readonly Discretization space;
    private readonly Kernel kernel;
    private readonly Reduction largest;

    public Magnitudes(Discretization space)
    {
        this.space = space;
        (Layout layout, Law law, int d) = (space.Layout, space.Law, space.Law.Size);
        largest = new Reduction(layout.Blocks, d);
        kernel = space.BlockKernel("Magnitudes", int.MaxValue, k =>
        {
            Address state = k.Vectors();
            Action<Position, Expr[]> store = Reduction.Declare(k);
            return (block, _) => store(block, k.Fold(0, layout.Nodes, Blocks.Zeros(d), (i, sofar) =>
            {
                Expr[] sizes = law.Magnitudes(state.Read(block * layout.Stride + i * d, d));
                return Build(d, c => Max(sofar[c], sizes[c]));
            }));
        });
    }

    /// <summary>Raises each of <paramref name="sizes"/> to the largest magnitude in a state.</summary>
    public void Include(Field u, double[] sizes)
    {
        space.Team.Run(kernel, space.Layout.Blocks, u, largest.Partials, largest.Blocks, space.Layout.Geometry);
        for (int c = 0; c < sizes.Length; c++)
        {
            sizes[c] = Math.Max(sizes[c], largest.Max(c));
        }
    }

    /// <summary>The magnitudes in the initial state and in what the boundaries bring in at the start.</summary>
    public double[] AtStart()
    {
        var sizes = new double[space.Law.Size];
        Include(space.Initial, sizes);
        foreach (BoundaryRule end in space.Ends)
        {
            for (int c = 0; c < sizes.Length && end.HasOuterData; c++)
            {
                sizes[c] = Math.Max(sizes[c], Math.Abs(end.Values(0)[c]));
            }
        }

        return sizes;
    }
}
