using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The size of a change for step control: its root mean square in the element where that is largest, relative to each
/// variable's magnitude. A maximum does not depend on how the elements are shared out.
/// </summary>
internal sealed unsafe class GridNorm
{
    private readonly GridSpace space;
    private readonly GridRanges ranges;

    // By variable the mean square of the change, then by variable the largest value.
    private readonly ThreadBuffer largest;
    private readonly double[] overall;

    // By variable that has been 0 so far: the most that any attempt has made of it.
    private readonly double[] foreseen;
    private readonly Kernel<Arguments> kernel;
    private readonly Action<int, Worker> sweep;
    private (Field Change, Field State)? fields;

    public GridNorm(GridSpace space, GridRanges ranges)
    {
        (this.space, this.ranges, int size) = (space, ranges, space.Size);
        (largest, foreseen) = (new ThreadBuffer(space.Team, 2 * size), new double[size]);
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
        sweep = (block, worker) =>
            kernel.Call(
                worker,
                new()
                {
                    Change = space.Block(fields!.Value.Change, block),
                    State = space.Block(fields.Value.State, block),
                    Largest = largest[worker],
                }
            );
    }

    public double Of(Field change, Field u)
    {
        fields = (change, u);
        largest.Fill(0);
        space.Sweep(sweep);
        for (int i = 0; i < overall.Length; i++)
        {
            overall[i] = largest.Max(i);
        }

        space.Processes.Max(overall);
        double result = 0;
        for (int c = 0; c < space.Size; c++)
        {
            // Against its own size, a variable that grows from 0 has the same error in any step, however short.
            (double error, double reached) = (Math.Sqrt(overall[c]), overall[space.Size + c]);
            foreseen[c] = ranges.Sizes[c] == 0 && double.IsFinite(reached) ? Math.Max(foreseen[c], reached) : 0;
            result = Math.Max(
                result,
                error == 0 ? 0 : error / Math.Max(Math.Max(ranges.Sizes[c], reached), foreseen[c])
            );
        }

        return result;
    }

    private struct Arguments
    {
        public required Vectors Change,
            State,
            Largest;
    }
}
