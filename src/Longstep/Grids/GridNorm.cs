using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// By variable: the root mean square of a change in the element where that is largest, and the largest magnitude in a
/// state. A maximum does not depend on how the elements are shared out.
/// </summary>
internal sealed unsafe class GridNorm
{
    private readonly GridSpace space;

    // By variable the mean square of the change, then by variable the largest value.
    private readonly ThreadBuffer largest;
    private readonly double[] overall;

    private readonly Kernel<Arguments> kernel;
    private readonly BlockSweep<(Field Change, Field State)> sweep;

    public GridNorm(GridSpace space)
    {
        this.space = space;
        int size = space.Size;
        largest = new ThreadBuffer(space.Team, 2 * size);
        overall = new double[2 * size];
        kernel = new(space.Team, "ErrorNorm", (k, arguments) =>
        {
            k.Unrolls = false;
            Address weights = k.Table(
                space.Cube.Product(Array.ConvertAll(space.Element.Weights, weight => weight / 2))
            );
            Expr[] found = k.Fold(0, space.Cube.Nodes, Blocks.Zeros(2 * size), (node, sofar) =>
                [
                    .. Blocks.AddScaled(
                        sofar[..size],
                        weights[node],
                        Array.ConvertAll(space.Nodes(k, arguments.Change)[node], Square)
                    ),
                    .. space.Nodes(k, arguments.State)[node].Select(Abs).Zip(sofar[size..], Larger),
                ]
            );
            k[arguments.Largest].Write(0, [.. found.Zip(k[arguments.Largest].Read(0, 2 * size), Max)]);
        });
        sweep = new(space, (in inputs, block, worker) =>
            kernel.Call(
                worker,
                new()
                {
                    Change = space.Block(inputs.Change, block),
                    State = space.Block(inputs.State, block),
                    Largest = largest[worker],
                }
            ));
    }

    public void Measure(Field change, Field u, Span<double> errors, Span<double> reached)
    {
        largest.Fill(0);
        sweep.Run((change, u));
        for (int i = 0; i < overall.Length; i++)
        {
            overall[i] = largest.Max(i);
        }

        space.Processes.Max(overall);
        for (int c = 0; c < space.Size; c++)
        {
            errors[c] = Math.Sqrt(overall[c]);
            reached[c] = overall[space.Size + c];
        }
    }

    private struct Arguments
    {
        public required Vectors Change,
            State,
            Largest;
    }
}
