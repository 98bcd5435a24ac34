using static Longstep.Expr;

namespace Longstep;

/// <summary>The root mean square of a change over the line, and the largest magnitude in a state, by variable.</summary>
internal sealed class ErrorNorm
{
    private readonly Layout layout;
    private readonly BlockKernel<Arguments> kernel;

    // By variable the integral of the squared change, then by variable the largest value.
    private readonly Reduction parts;

    public ErrorNorm(Discretization space)
    {
        layout = space.Layout;
        parts = new Reduction(layout.Blocks, 2 * layout.Variables);
        kernel = new(space, "ErrorNorm", KernelBuilder.Looped, Record);
    }

    public void Measure(Field change, Field u, Span<double> errors, Span<double> reached)
    {
        kernel.Run(
            new()
            {
                Change = change,
                State = u,
                Parts = parts.Target,
            }
        );
        for (int c = 0; c < errors.Length; c++)
        {
            errors[c] = Math.Sqrt(parts.Sum(c) / (layout.Mesh.Right - layout.Mesh.Left));
            reached[c] = parts.Max(errors.Length + c);
        }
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
