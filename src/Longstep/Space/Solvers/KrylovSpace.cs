namespace Longstep;

/// <summary>What the iterative solvers need: I - h L without a matrix, the inverse of each element's diagonal block as a preconditioner, and the inner product.</summary>
internal sealed unsafe class KrylovSpace
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly FrozenOperator frozen;
    private readonly Diffusion diffusion;
    private readonly ElementMatrix matrix;
    private readonly Kernel start, factor, precondition, dot;
    private readonly Field factors, units;
    private readonly Reduction sums;
    private readonly FrozenEnds ends;
    private double h;
    private double? dataTime;

    public KrylovSpace(Discretization space, FrozenOperator frozen, Magnitudes magnitudes)
    {
        (this.space, layout, this.frozen) = (space, space.Layout, frozen);
        (int size, int n, int d) = (frozen.BlockSize, layout.Nodes, layout.Variables);
        ends = new FrozenEnds(space, frozen.Entries);
        diffusion = new Diffusion(space, new DiffusionModel((_, own, _, _) => own, frozen.Entries, frozen.Entries, IsSparse: false, (end, _, _, _) => ends.At(end, dataTime)));
        matrix = new ElementMatrix(layout, frozen, [.. Enumerable.Range(0, n)], penaltyShare: 1);
        var elimination = new Elimination(n, n, frozen.Shape);
        (factors, sums) = (layout.NewField(elimination.FactorVectors), new Reduction(layout.Blocks, 1));
        units = Field.Of(Array.ConvertAll(magnitudes.InitialSizes, magnitude => magnitude > 0 ? 1 / (magnitude * magnitude) : 1));
        factor = space.BlockKernel("FactorDiagonal", KernelBuilder.Unrolled, k =>
        {
            Func<Position, BlockGeometry, BlockRows> rows = matrix.Declare(k);
            Address stored = k.Vectors();
            return (block, geometry) => elimination.Factor(k, stored + block * elimination.FactorVectors, matrix.OperationsPerEntry, rows(block, geometry), (_, _, _, _) => { });
        });
        precondition = space.BlockKernel("Precondition", KernelBuilder.Unrolled, k =>
        {
            Address source = k.Vectors(), target = k.Vectors(), stored = k.Vectors();
            return (block, _) => Condensation.ForGroups(k, d, size, KernelBuilder.Looped, group =>
            {
                Position At(int i) => block * layout.Stride + group + (i / size * d + i % size);
                Address own = stored + block * elimination.FactorVectors;
                Expr[] x = elimination.Backward(k, own, elimination.Forward(k, own, Expr.Build(n * size, i => layout.Element.Weights[i / size] * source[At(i)])));
                for (int i = 0; i < x.Length; i++)
                {
                    target[At(i)] = x[i];
                }
            });
        });
        (start, dot) = (BuildStart(), BuildDot());
    }

    public Mixer Mixer => space.Mixer;

    public Field NewField() => new(layout.Length);

    public void Factor(double step)
    {
        h = step;
        ends.Freeze(frozen);
        space.Team.Run(factor, layout.Blocks, matrix.Coefficients, h, factors, layout.Geometry);
    }

    /// <summary>result = x - h L x, with the boundary data of a time if one is given.</summary>
    public void Apply(Field x, Field result, double? t = null)
    {
        space.Team.Run(start, layout.Blocks, x, frozen.Reactions, result, h, layout.Geometry);
        dataTime = t;
        diffusion.Add(x.Pointer, frozen.Matrices, t ?? 0, -h, result.Pointer);
    }

    public void Precondition(Field x, Field result) => space.Team.Run(precondition, layout.Blocks, x, result, factors, layout.Geometry);

    /// <summary>The integral of the product, in which a scalar operator is symmetric. Each variable counts relative to its magnitude.</summary>
    public double Dot(Field a, Field b)
    {
        space.Team.Run(dot, layout.Blocks, a, b, units, sums.Partials, layout.Geometry);
        return sums.Sum(0);
    }

    private Kernel BuildStart() => space.BlockKernel("ApplyReaction", KernelBuilder.Looped, k =>
    {
        Address source = k.Vectors(), reactions = k.Vectors(), target = k.Vectors();
        Expr step = k.Number();
        int d = layout.Variables;
        return (block, _) => k.For(0, layout.Nodes, i =>
        {
            Position node = block * layout.Nodes + i;
            Expr[] x = source.Read(node * d, d), reaction = frozen.Reactions is null ? Blocks.Zeros(d) : Blocks.Apply(reactions.Read(node * frozen.Entries, frozen.Entries), x);
            target.Write(node * d, Expr.Build(d, c => x[c] - step * reaction[c]));
        });
    });

    private Kernel BuildDot() => space.BlockKernel("Dot", KernelBuilder.Unrolled, k =>
    {
        Address a = k.Vectors(), b = k.Vectors(), unit = k.Numbers(), partials = k.Vectors();
        int d = layout.Variables;
        return (block, geometry) =>
        {
            Address x = a + block * layout.Stride, y = b + block * layout.Stride;
            Expr Integral(int c) => k.Fold(0, layout.Nodes, [0], (i, sum) => [sum[0] + layout.Element.Weights[i.Constant] * x[i * d + c] * y[i * d + c]])[0];
            partials[block] = Expr.If(geometry.IsReal, geometry.HalfWidth * Expr.Sum(d, c => unit[c] * Integral(c)), 0);
        };
    });
}
