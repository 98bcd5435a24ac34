namespace Longstep;

/// <summary>
/// The kernels that eliminate each element's inner nodes. What is left of an element is a segment: a 4 × 4 block matrix
/// over its two faces, with two nodes each, the left one first.
/// </summary>
internal sealed class Condensation
{
    private const int SegmentNodes = 4;

    private readonly Layout layout;
    private readonly Elimination elimination;
    private readonly int size,
        inner,
        variables;

    public Condensation(Discretization space, FrozenOperator frozen)
    {
        (layout, size, inner, variables) = (space.Layout, frozen.BlockSize, space.Layout.Nodes - 2, space.Law.Size);
        elimination = new Elimination(inner + SegmentNodes, inner, frozen.Shape);
        Matrix = new ElementMatrix(
            space,
            frozen,
            [.. Enumerable.Range(1, inner), -1, 0, inner + 1, inner + 2],
            penaltyPart: 0.5
        );
        Factor = new(space, "Condense", KernelBuilder.Unrolled, RecordFactor);
        Forward = Sweep(space, "CondenseForward", RecordForward);
        Backward = Sweep(space, "CondenseBackward", RecordBackward);
    }

    private delegate void SweepBody(
        KernelBuilder k,
        BlockGeometry geometry,
        Address factors,
        NodeLine b,
        NodeLine segment
    );

    public ElementMatrix Matrix { get; }

    public int FactorVectors => elimination.FactorVectors;

    public BlockKernel<FactorArguments> Factor { get; }

    public BlockKernel<SweepArguments> Forward { get; }

    public BlockKernel<SweepArguments> Backward { get; }

    /// <summary>
    /// Loops over the sets of variables that have one matrix: each variable alone if it is scalar, else all together.
    /// </summary>
    public static void ForGroups(KernelBuilder k, int variables, int size, int operations, Action<Position> body) =>
        k.Sized(operations * variables / size, () => k.For(0, variables / size, body));

    private void RecordFactor(KernelBuilder k, FactorArguments arguments, ElementBlock block)
    {
        int entries = size * size;
        Address segment = block.Items(arguments.Segments, SegmentNodes * SegmentNodes * entries);
        Address factors = k[arguments.Factors] + k[arguments.Places].Integer(block.Index) * FactorVectors;
        BlockRows rows = Matrix.Rows(k, block, k[arguments.Coefficients], k[arguments.Step]);
        elimination.Factor(k, factors, Matrix.OperationsPerEntry, rows, (row, column, entry, value) =>
            segment[(row * SegmentNodes + column) * entries + entry] = block.Geometry.HalfWidth * value
        );
    }

    private void RecordForward(KernelBuilder k, BlockGeometry geometry, Address factors, NodeLine b, NodeLine segment)
    {
        Expr[] Weighted(int node) => Blocks.Scale(layout.Element.Weights[node], b[node]);
        Expr[] none = Blocks.Zeros(size);
        Expr[] known =
        [
            .. Enumerable.Range(1, inner).SelectMany(Weighted),
            .. none,
            .. Weighted(0),
            .. Weighted(inner + 1),
            .. none,
        ];
        Expr[][] reduced = [.. elimination.Forward(k, factors, known).Chunk(size)];
        Expr halfWidth = geometry.HalfWidth;
        for (int row = 0; row < inner; row++)
        {
            b[row + 1] = reduced[row];
        }

        for (int node = 0; node < SegmentNodes; node++)
        {
            segment[node] = Blocks.Scale(halfWidth, reduced[inner + node]);
        }
    }

    private void RecordBackward(KernelBuilder k, BlockGeometry geometry, Address factors, NodeLine b, NodeLine segment)
    {
        // Padding keeps the values of its own end nodes.
        Expr isReal = geometry.IsReal;
        Expr[] OnFace(int node) =>
            Expr.Build(size, c =>
                Expr.If(isReal, segment[node, c], node is 0 or 3 ? 0 : b[(node - 1) * (inner + 1), c])
            );
        Expr[] known =
        [
            .. Enumerable.Range(1, inner).SelectMany(node => b[node]),
            .. Enumerable.Range(0, SegmentNodes).SelectMany(OnFace),
        ];
        Expr[][] solved = [.. elimination.Backward(k, factors, known).Chunk(size)];
        for (int node = 0; node < layout.Nodes; node++)
        {
            b[node] = solved[
                node == 0 ? inner + 1
                : node > inner ? inner + 2
                : node - 1
            ];
        }
    }

    private BlockKernel<SweepArguments> Sweep(Discretization space, string name, SweepBody body) =>
        new(space, name, KernelBuilder.Unrolled, (k, arguments, block) =>
        {
            Address factors = k[arguments.Factors] + k[arguments.Places].Integer(block.Index) * FactorVectors;
            ForGroups(k, variables, size, 4 * FactorVectors, group =>
            {
                var b = new NodeLine(
                    block.Items(arguments.Values, layout.Stride) + group,
                    layout.Nodes,
                    size,
                    variables
                );
                var segment = new NodeLine(
                    block.Items(arguments.Segments, SegmentNodes * variables) + group,
                    SegmentNodes,
                    size,
                    variables
                );
                body(k, block.Geometry, factors, b, segment);
            });
        });

    internal struct FactorArguments
    {
        public required Vectors Factors,
            Segments;

        /// <summary><see cref="ElementMatrix.Coefficients"/>, and each block's place among the factors.</summary>
        public required Numbers Coefficients,
            Places;

        public required Number Step;
    }

    internal struct SweepArguments
    {
        public required Vectors Values,
            Factors,
            Segments;
        public required Numbers Places;
    }
}
