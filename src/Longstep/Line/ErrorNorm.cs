using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The size of a change for step control: its root mean square over the domain, relative to each variable's magnitude,
/// in the variable where that is largest.
/// </summary>
internal sealed class ErrorNorm
{
    // A flow that varies by less than this part of its size, as sound does in air, is measured against its variation
    // over this part. That goes only as far as the tolerance stays well above round-off.
    private const double Faint = 1e-2,
        FinestTolerance = 1e-12;

    private readonly Layout layout;
    private readonly Magnitudes magnitudes;
    private readonly double leastScale;
    private readonly Field sizes;
    private readonly BlockKernel<Arguments> kernel;

    // By variable the integral of the squared change, then by variable the largest value.
    private readonly Reduction parts;

    // By variable that has been 0 so far: the most that any attempt has made of it.
    private readonly double[] foreseen;

    public ErrorNorm(Discretization space, Magnitudes magnitudes, double? tolerance)
    {
        (layout, this.magnitudes, sizes) = (space.Layout, magnitudes, magnitudes.Sizes);
        leastScale = Math.Min(FinestTolerance / tolerance ?? 1, 1);
        parts = new Reduction(layout.Blocks, 2 * layout.Variables);
        foreseen = new double[layout.Variables];
        kernel = new(space, "ErrorNorm", KernelBuilder.Looped, Record);
    }

    public double Of(Field change, Field u)
    {
        kernel.Run(
            new()
            {
                Change = change,
                State = u,
                Parts = parts.Target,
            }
        );
        double largest = 0;
        for (int c = 0; c < sizes.Length; c++)
        {
            // Against its own size, a variable that grows from 0 has the same error in any step, however short.
            double reached = parts.Max(sizes.Length + c);
            foreseen[c] = sizes[c] == 0 && double.IsFinite(reached) ? Math.Max(foreseen[c], reached) : 0;
            double size = Math.Max(Math.Max(sizes[c], reached), foreseen[c]);
            double error = Math.Sqrt(parts.Sum(c) / (layout.Mesh.Right - layout.Mesh.Left));
            largest = Math.Max(largest, error == 0 ? 0 : error / size);
        }

        double scale = Math.Clamp(magnitudes.Variation / Faint, leastScale, 1);
        return Math.Max(largest, (largest - 2 * RoundOff.OfFormula) / scale);
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        int size = layout.Variables;
        NodeLine change = block.State(arguments.Change),
            u = block.State(arguments.State);
        Address weights = k.Table(layout.Element.Weights);
        Expr[] found = k.Fold(0, layout.Nodes, Blocks.Zeros(2 * size), (node, sofar) =>
            [
                .. Build(size, c => sofar[c] + weights[node] * Square(change[node, c])),
                .. Build(size, c => Larger(sofar[size + c], Abs(u[node, c]))),
            ]
        );
        Expr[] results = [.. Blocks.Scale(block.Geometry.HalfWidth, found[..size]), .. found[size..]];
        arguments.Parts.Store(
            k,
            block.Index,
            Array.ConvertAll(results, result => If(block.Geometry.IsReal, result, 0))
        );
    }

    private struct Arguments
    {
        public required Vectors Change,
            State;
        public required ReductionTarget Parts;
    }
}
