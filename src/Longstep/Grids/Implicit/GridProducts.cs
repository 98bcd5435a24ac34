using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Integrals of fields and of their products, over all processes, in which each variable counts relative to its size.
/// They are added up block by block, so they do not depend on the threads.
/// </summary>
internal sealed unsafe class GridProducts
{
    private readonly GridSpace space;
    private readonly Ranges ranges;
    private readonly Field inverseSizes,
        addresses;
    private readonly double[] partials;
    private readonly int most;
    private readonly ThreadBuffer weighted,
        sums;
    private readonly Kernel<Arguments> weigh,
        dot,
        total;
    private readonly BlockSweep<(Field First, int Count)> dots,
        totals;

    /// <param name="space">The discretization.</param>
    /// <param name="ranges">The sizes.</param>
    /// <param name="mostProducts">The most that are asked for at once.</param>
    public GridProducts(GridSpace space, Ranges ranges, int mostProducts)
    {
        (this.space, this.ranges, most) = (space, ranges, Math.Max(mostProducts, 2 * space.Size));
        (inverseSizes, addresses, partials) = (
            new Field(space.Size),
            new Field(most),
            new double[space.Layout.Blocks * most]
        );
        (weighted, sums) = (space.NewBuffer(space.Size), new ThreadBuffer(space.Team, most));
        weigh = new(space.Team, "Weigh", (k, arguments) => k.Loop(0, space.Cube.Nodes, node =>
            {
                (Expr[] values, Expr weight) = (
                    space.Nodes(k, arguments.First)[node],
                    k.Pin(Weight(k, arguments, node))
                );
                space.Nodes(k, arguments.Second)[node] = Build(space.Size, c =>
                    weight * Square(k[arguments.InverseSizes][c]) * values[c]
                );
            }));
        dot = new(space.Team, "Dot", (k, arguments) =>
        {
            k.Unrolls = false;
            Expr[] byVariable = k.Fold(0, space.Cube.Nodes, Blocks.Zeros(space.Size), (node, sofar) =>
                Build(space.Size, c =>
                    sofar[c] + k[arguments.First][node * space.Size + c] * k[arguments.Second][node * space.Size + c]
                )
            );
            k[arguments.Sums][0] = Sum(space.Size, c => byVariable[c]);
        });
        total = new(space.Team, "Totals", (k, arguments) =>
        {
            k.Unrolls = false;
            k[arguments.Sums]
                .Write(0, k.Fold(0, space.Cube.Nodes, Blocks.Zeros(2 * space.Size), (node, sofar) =>
                    {
                        Expr[] values = space.Nodes(k, arguments.First)[node];
                        return Blocks.AddScaled(sofar, Weight(k, arguments, node), [.. values, .. values.Select(Abs)]);
                    }));
        });
        dots = new(space, Dots);
        totals = new(space, Totals);
        Span<double> volume = [Enumerable.Range(0, space.Layout.Count).Sum(VolumeAt)];
        space.Processes.Sum(volume);
        Volume = volume[0];
    }

    public double Volume { get; }

    /// <summary>The size of a variable, or 1 while it has been 0 everywhere.</summary>
    public double SizeOf(int variable) => ranges.Sizes[variable] > 0 ? ranges.Sizes[variable] : 1;

    /// <summary>The root mean square.</summary>
    public double Norm(Field field)
    {
        Span<double> square = stackalloc double[1];
        Dots(field, [field], square);
        return Math.Sqrt(square[0]);
    }

    /// <summary>The means of one field's products with some others.</summary>
    public void Dots(Field field, ReadOnlySpan<Field> others, Span<double> results)
    {
        for (int i = 0; i < others.Length; i++)
        {
            ((double**)addresses.Pointer)[i] = others[i].Pointer;
        }

        for (int c = 0; c < space.Size; c++)
        {
            inverseSizes[c] = 1 / SizeOf(c);
        }

        Reduce(field, dots, results[..others.Length]);
    }

    /// <summary>The mean of each variable, and then that of its magnitude.</summary>
    public void Means(Field field, Span<double> results) => Reduce(field, totals, results);

    private void Reduce(Field field, BlockSweep<(Field, int)> work, Span<double> results)
    {
        work.Run((field, results.Length));
        results.Clear();
        for (int block = 0; block < space.Layout.Blocks; block++)
        {
            for (int i = 0; i < results.Length; i++)
            {
                results[i] += partials[block * most + i] / Volume;
            }
        }

        space.Processes.Sum(results);
    }

    private double VolumeAt(int place) =>
        space.Metrics.At(place, Metrics.Volume)
        * Blocks.RowTimes(space.Cube.Product(space.Element.Weights), 0, space.Metrics.Masses(place));

    private Expr Weight(KernelBuilder k, Arguments arguments, Position node)
    {
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        return k.Table(space.Cube.Product(space.Element.Weights))[node] * metric.Volume * metric.Mass(node);
    }

    private Arguments ArgumentsOf(Field first, int block, Worker worker) =>
        new()
        {
            First = space.Block(first, block),
            Second = weighted[worker],
            Metric = space.Metrics.Values[block],
            Sums = sums[worker],
            InverseSizes = inverseSizes,
        };

    private void Dots(in (Field First, int Count) inputs, int block, Worker worker)
    {
        Arguments arguments = ArgumentsOf(inputs.First, block, worker);
        weigh.Call(worker, arguments);
        for (int i = 0; i < inputs.Count; i++)
        {
            double* other = ((double**)addresses.Pointer)[i] + (long)block * space.Stride * Lanes.Count;
            dot.Call(worker, arguments with { First = other, Sums = sums[worker] + i * Lanes.Count });
        }

        AddLanes(inputs.Count, block, worker);
    }

    private void Totals(in (Field First, int Count) inputs, int block, Worker worker)
    {
        total.Call(worker, ArgumentsOf(inputs.First, block, worker));
        AddLanes(inputs.Count, block, worker);
    }

    private void AddLanes(int count, int block, Worker worker)
    {
        for (int i = 0; i < count; i++)
        {
            double sum = 0;
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                sum += sums[worker][i * Lanes.Count + lane];
            }

            partials[block * most + i] = sum;
        }
    }

    private struct Arguments
    {
        public required Vectors First,
            Second,
            Metric,
            Sums;
        public required Numbers InverseSizes;
    }
}
