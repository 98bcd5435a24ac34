using static Longstep.Expr;

namespace Longstep;

/// <summary>The size of a change for step control: its root mean square over the domain, relative to each variable's magnitude, in the variable where that is largest.</summary>
internal sealed class ErrorNorm
{
    private readonly Discretization space;
    private readonly Field magnitudes;
    private readonly Kernel kernel;
    private readonly Reduction parts;

    public ErrorNorm(Discretization space, Magnitudes magnitudes)
    {
        (this.space, this.magnitudes) = (space, magnitudes.Sizes);
        (Layout layout, int d) = (space.Layout, space.Law.Size);
        parts = new Reduction(layout.Blocks, 2 * d);
        kernel = space.BlockKernel("ErrorNorm", KernelBuilder.Looped, k =>
        {
            Address change = k.Vectors(), state = k.Vectors(), weights = k.Table(layout.Element.Weights);
            Action<Position, Expr[]> store = Reduction.Declare(k);
            return (block, geometry) =>
            {
                Address delta = change + block * layout.Stride, u = state + block * layout.Stride;
                Expr[] found = k.Fold(0, layout.Nodes, Blocks.Zeros(2 * d), (i, sofar) =>
                    Build(2 * d, c => c < d ? sofar[c] + weights[i] * Square(delta[i * d + c]) : Larger(sofar[c], Abs(u[i * d + (c - d)]))));
                store(block, Build(2 * d, c => If(geometry.IsReal, c < d ? geometry.HalfWidth * found[c] : found[c], 0)));
            };
        });
    }

    /// <summary>A variable counts with the larger of its known magnitude and its largest value in <paramref name="u"/>, which matters where it starts from 0.</summary>
    public double Of(Field change, Field u)
    {
        Layout layout = space.Layout;
        space.Team.Run(kernel, layout.Blocks, change, u, parts.Partials, parts.Blocks, layout.Geometry);
        double largest = 0;
        for (int c = 0; c < magnitudes.Length; c++)
        {
            double size = Math.Sqrt(parts.Sum(c) / (layout.Mesh.Right - layout.Mesh.Left));
            largest = Math.Max(largest, size == 0 ? 0 : size / Math.Max(magnitudes[c], parts.Max(magnitudes.Length + c)));
        }

        return largest;
    }
}
