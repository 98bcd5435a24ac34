namespace Longstep;

/// <summary>
/// The kernels that eliminate each element's inner nodes. What is left of an element is a span: a 4 × 4 block matrix
/// over its two faces, with two nodes each, the left one first.
/// </summary>
internal sealed class Condensation
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Elimination elimination;
    private readonly int size, inner, d;

    public Condensation(Discretization space, FrozenOperator frozen)
    {
        (this.space, layout, size, inner, d) = (space, space.Layout, frozen.BlockSize, space.Layout.Nodes - 2, space.Law.Size);
        elimination = new Elimination(inner + 4, inner, frozen.Shape);
        Matrix = new ElementMatrix(layout, frozen, [.. Enumerable.Range(1, inner), -1, 0, inner + 1, inner + 2], penaltyShare: 0.5);
        (Factor, Forward, Backward) = (BuildFactor(), BuildForward(), BuildBackward());
    }

    public ElementMatrix Matrix { get; }

    public int FactorVectors => elimination.FactorVectors;

    /// <summary>Arguments: the coefficients of <see cref="Matrix"/>, h, the factors, each block's place among them, the spans' matrices, the geometry.</summary>
    public Kernel Factor { get; }

    /// <summary>Arguments: b, the factors, each block's place among them, the spans' values, the geometry.</summary>
    public Kernel Forward { get; }

    /// <summary>Arguments as for <see cref="Forward"/>.</summary>
    public Kernel Backward { get; }

    /// <summary>Loops over the sets of variables that share a matrix: each variable alone if it is scalar, else all together.</summary>
    public static void ForGroups(KernelBuilder k, int variables, int size, int operations, Action<Position> body) =>
        k.Sized(operations * variables / size, () => k.For(0, variables / size, body));

    private Kernel BuildFactor() => space.BlockKernel("Condense", KernelBuilder.Unrolled, k =>
    {
        Func<Position, BlockGeometry, BlockRows> matrix = Matrix.Declare(k);
        Address factors = k.Vectors(), places = k.Numbers(), spans = k.Vectors();
        return (block, geometry) =>
        {
            Address span = spans + block * (16 * size * size);
            elimination.Factor(k, factors + places.Integer(block) * FactorVectors, Matrix.OperationsPerEntry, matrix(block, geometry), (i, j, entry, value) =>
                span[(i * 4 + j) * (size * size) + entry] = geometry.HalfWidth * value);
        };
    });

    private Kernel BuildForward() => BuildSweep("CondenseForward", (k, geometry, factors, b, ends) =>
    {
        Expr[] Weighted(int node) => Expr.Build(size, c => layout.Element.Weights[node] * b[node * d + c]);
        Expr[] none = Blocks.Zeros(size);
        Expr[] y = elimination.Forward(k, factors, [.. Enumerable.Range(1, inner).SelectMany(Weighted), .. none, .. Weighted(0), .. Weighted(inner + 1), .. none]);
        Expr halfWidth = geometry.HalfWidth;
        for (int i = 0; i < y.Length; i++)
        {
            (int row, int c) = Math.DivRem(i, size);
            (row < inner ? b + (row + 1) * d : ends + (row - inner) * d)[c] = row < inner ? y[i] : halfWidth * y[i];
        }
    });

    private Kernel BuildBackward() => BuildSweep("CondenseBackward", (k, geometry, factors, b, ends) =>
    {
        Expr isReal = geometry.IsReal;
        Expr[] y = Expr.Build(inner * size, i => b[(i / size + 1) * d + i % size]);
        Expr[] faces = Expr.Build(4 * size, i => Expr.If(isReal, ends[i / size * d + i % size], i / size is 0 or 3 ? 0 : b[(i / size - 1) * (inner + 1) * d + i % size]));
        Expr[] x = elimination.Backward(k, factors, [.. y, .. faces]);
        for (int node = 0; node < layout.Nodes; node++)
        {
            int row = node == 0 ? inner + 1 : node > inner ? inner + 2 : node - 1;
            b.Write(node * d, x[(row * size)..((row + 1) * size)]);
        }
    });

    private Kernel BuildSweep(string name, Action<KernelBuilder, BlockGeometry, Address, Address, Address> body) => space.BlockKernel(name, 0, k =>
    {
        Address state = k.Vectors(), allFactors = k.Vectors(), places = k.Numbers(), ends = k.Vectors();
        return (block, geometry) =>
        {
            Address factors = allFactors + places.Integer(block) * FactorVectors;
            ForGroups(k, d, size, 4 * FactorVectors, group => body(k, geometry, factors, state + block * layout.Stride + group, ends + block * (4 * d) + group));
        };
    });
}
