namespace Longstep;

/// <summary>
/// The kernels that join the segments of all blocks into that of block 0, pairwise as in cyclic reduction, so that joins
/// overlap in the processor. Runs of blocks are joined on their own, which threads can divide among them; the tree is
/// the same for any number of threads.
/// </summary>
internal sealed class BlockTree
{
    private const int RunLength = 32;

    private readonly Discretization space;
    private readonly Join join;
    private readonly Kernel<Arguments> factor,
        forward,
        backward;

    // The two blocks of each join, and where the joins of each run begin among those.
    private readonly Field pairs,
        starts;
    private readonly int size,
        variables,
        runs;

    public BlockTree(Discretization space, BlockShape shape)
    {
        (this.space, size, variables, join) = (space, shape.Size, space.Law.Size, new Join(shape));
        int blocks = space.Layout.Blocks;
        runs = (blocks + RunLength - 1) / RunLength;
        List<int> starts = [0],
            pairs = [];
        void AddLevels(int from, int to, int firstDistance)
        {
            for (int distance = firstDistance; from + distance < to; distance *= 2)
            {
                for (int left = from; left + distance < to; left += 2 * distance)
                {
                    pairs.AddRange([left, left + distance]);
                }
            }

            starts.Add(pairs.Count / 2);
        }

        for (int run = 0; run < runs; run++)
        {
            AddLevels(run * RunLength, Math.Min(blocks, (run + 1) * RunLength), 1);
        }

        AddLevels(0, blocks, RunLength);
        (this.starts, this.pairs) = (Field.OfIntegers(starts), Field.OfIntegers(pairs));
        (factor, forward, backward) = (BuildFactor(), BuildForward(), BuildBackward());
    }

    public int FactorVectors => join.FactorVectors;

    /// <summary>Joins the segments' matrices.</summary>
    public void Factor(Field matrices, Field factors) => Ascend(factor, ArgumentsFor(matrices, factors));

    /// <summary>Joins the segments' right-hand sides.</summary>
    public void Forward(Field values, Field factors) => Ascend(forward, ArgumentsFor(values, factors));

    /// <summary>From the solution on the segment of block 0, gives that on all.</summary>
    public void Backward(Field values, Field factors)
    {
        Arguments arguments = ArgumentsFor(values, factors);
        JoinRuns(backward, arguments);
        backward.Run(space.Team, runs, arguments);
    }

    private Arguments ArgumentsFor(Field segments, Field factors) =>
        new()
        {
            Segments = segments,
            Factors = factors,
            Geometry = space.Layout.Geometry,
            Starts = starts,
            Pairs = pairs,
        };

    private void Ascend(Kernel<Arguments> kernel, Arguments arguments)
    {
        kernel.Run(space.Team, runs, arguments);
        JoinRuns(kernel, arguments);
    }

    // The kernels' range is the runs; one more item joins the runs with each other.
    private void JoinRuns(Kernel<Arguments> kernel, Arguments arguments)
    {
        if (runs > 1)
        {
            kernel.RunAlone(space.Team, runs, runs + 1, arguments);
        }
    }

    private Kernel<Arguments> BuildFactor() =>
        Build("JoinBlocks", Join.SegmentBlocks * size * size, reversed: false, (k, factors, left, right, isReal) =>
            join.Factor(k, factors, at => left[at], at => right[at], isReal, left)
        );

    private Kernel<Arguments> BuildForward() =>
        BuildSweep("JoinBlocksForward", reversed: false, (k, factors, left, right, isReal) =>
        {
            (Expr[] middle, Expr[] joined) = join.Forward(k, factors, left.Read(), right.Read(), isReal);
            left.Write(0, joined);
            right.Write(0, middle);
        });

    private Kernel<Arguments> BuildBackward() =>
        BuildSweep("JoinBlocksBackward", reversed: true, (k, factors, left, right, isReal) =>
        {
            Expr[] outer = left.Read(),
                middle = join.Backward(k, factors, right.Read()[..(2 * size)], outer, isReal);
            right.Write(0, [.. middle, .. outer[(2 * size)..]]);
            left.Write(2, middle);
        });

    private Kernel<Arguments> BuildSweep(
        string name,
        bool reversed,
        Action<KernelBuilder, Address, SegmentValues, SegmentValues, Expr> body
    ) =>
        Build(name, 4 * variables, reversed, (k, factors, left, right, isReal) =>
            Condensation.ForGroups(k, variables, size, 4 * FactorVectors, group =>
                body(
                    k,
                    factors,
                    new SegmentValues(left + group, variables, size),
                    new SegmentValues(right + group, variables, size),
                    isReal
                )
            )
        );

    private Kernel<Arguments> Build(
        string name,
        int stride,
        bool reversed,
        Action<KernelBuilder, Address, Address, Address, Expr> body
    ) => new(space.Team, name, (k, arguments) =>
        {
            Address segments = k[arguments.Segments],
                factors = k[arguments.Factors],
                geometry = k[arguments.Geometry];
            Address starts = k[arguments.Starts],
                pairs = k[arguments.Pairs];
            k.ForRange(run =>
            {
                Position from = starts.Integer(run),
                    to = starts.Integer(run + 1);
                k.Loop(from, to, step =>
                {
                    Position pair = reversed ? from + to - 1 - step : step,
                        left = pairs.Integer(pair * 2),
                        right = pairs.Integer(pair * 2 + 1);
                    body(
                        k,
                        factors + pair * FactorVectors,
                        segments + left * stride,
                        segments + right * stride,
                        space.Layout.GeometryOf(k, geometry, right).IsReal
                    );
                });
            });
        });

    private struct Arguments
    {
        public required Vectors Segments,
            Factors,
            Geometry;
        public required Numbers Starts,
            Pairs;
    }
}

/// <summary>In a kernel: one group of variables at the four nodes of a segment.</summary>
internal sealed class SegmentValues(Address first, int variables, int size)
{
    public Expr[] Read() => Expr.Build(4 * size, i => first[i / size * variables + i % size]);

    public void Write(int firstNode, Expr[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            first[(firstNode + i / size) * variables + i % size] = values[i];
        }
    }
}
