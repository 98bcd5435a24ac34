namespace Longstep;

/// <summary>
/// The kernels that join the spans of all blocks into that of block 0, pairwise as in cyclic reduction, so that joins overlap in the processor.
/// Runs of blocks are joined on their own, which threads can share; the tree is the same for any number of threads.
/// </summary>
internal sealed class BlockTree
{
    private const int RunLength = 32;

    private readonly Discretization space;
    private readonly Join join;
    private readonly int size, d;

    public BlockTree(Discretization space, BlockShape shape)
    {
        (this.space, size, d, join) = (space, shape.Size, space.Law.Size, new Join(shape));
        int blocks = space.Layout.Blocks;
        Runs = (blocks + RunLength - 1) / RunLength;
        List<int> starts = [0], pairs = [];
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

        for (int run = 0; run < Runs; run++)
        {
            AddLevels(run * RunLength, Math.Min(blocks, (run + 1) * RunLength), 1);
        }

        AddLevels(0, blocks, RunLength);
        (Starts, Pairs) = (Field.OfIntegers(starts), Field.OfIntegers(pairs));
        (Factor, Forward, Backward) = (BuildFactor(), BuildForward(), BuildBackward());
    }

    /// <summary>The kernels' range is the runs; one more item joins the runs with each other.</summary>
    public int Runs { get; }

    public Field Starts { get; }

    public Field Pairs { get; }

    public int FactorVectors => join.FactorVectors;

    /// <summary>Arguments: the spans' matrices, the factors, <see cref="Starts"/>, <see cref="Pairs"/>, the geometry.</summary>
    public Kernel Factor { get; }

    /// <summary>Arguments as for <see cref="Factor"/>, with the spans' values.</summary>
    public Kernel Forward { get; }

    public Kernel Backward { get; }

    private Kernel BuildFactor() => Build("JoinBlocks", 16 * size * size, reversed: false, (k, factors, left, right, isReal) =>
        join.Factor(k, factors, at => left[at], at => right[at], isReal, left));

    private Kernel BuildForward() => BuildSweep("JoinBlocksForward", reversed: false, (k, factors, left, right, isReal) =>
    {
        (Expr[] shared, Expr[] joined) = join.Forward(k, factors, left.Read(), right.Read(), isReal);
        left.Write(0, joined);
        right.Write(0, shared);
    });

    private Kernel BuildBackward() => BuildSweep("JoinBlocksBackward", reversed: true, (k, factors, left, right, isReal) =>
    {
        Expr[] outer = left.Read(), shared = join.Backward(k, factors, right.Read()[..(2 * size)], outer, isReal);
        right.Write(0, [.. shared, .. outer[(2 * size)..]]);
        left.Write(2, shared);
    });

    private Kernel BuildSweep(string name, bool reversed, Action<KernelBuilder, Address, SpanValues, SpanValues, Expr> body) =>
        Build(name, 4 * d, reversed, (k, factors, left, right, isReal) => Condensation.ForGroups(k, d, size, 4 * FactorVectors, group =>
            body(k, factors, new SpanValues(left + group, d, size), new SpanValues(right + group, d, size), isReal)));

    private Kernel Build(string name, int stride, bool reversed, Action<KernelBuilder, Address, Address, Address, Expr> body)
    {
        var k = new KernelBuilder();
        Address spans = k.Vectors(), factors = k.Vectors(), starts = k.Numbers(), pairs = k.Numbers(), geometry = k.Vectors();
        k.ForRange(run =>
        {
            Position from = starts.Integer(run), to = starts.Integer(run + 1);
            k.Loop(from, to, step =>
            {
                Position pair = reversed ? from + to - 1 - step : step, left = pairs.Integer(pair * 2), right = pairs.Integer(pair * 2 + 1);
                body(k, factors + pair * FactorVectors, spans + left * stride, spans + right * stride, space.Layout.GeometryOf(k, geometry, right).IsReal);
            });
        });
        return k.Build(name);
    }
}

/// <summary>In a kernel: one group of variables at the four nodes of a span.</summary>
internal sealed class SpanValues(Address first, int variables, int size)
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
