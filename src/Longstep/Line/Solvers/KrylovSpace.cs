namespace Longstep;

/// <summary>
/// What the iterative solvers need: I - h L without a matrix, the inverse of each element's diagonal block as a
/// preconditioner, and the inner product.
/// </summary>
internal sealed unsafe class KrylovSpace
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly FrozenOperator frozen;
    private readonly FrozenEnds ends;
    private readonly Diffusion diffusion;
    private readonly ElementMatrix matrix;
    private readonly Elimination elimination;
    private readonly BlockKernel<FactorArguments> factor;
    private readonly BlockKernel<MapArguments> react,
        precondition;
    private readonly BlockKernel<DotArguments> dot;
    private readonly Field factors,
        units;
    private readonly Reduction sums;
    private double step;
    private double? dataTime;

    public KrylovSpace(Discretization space, FrozenOperator frozen, Ranges ranges)
    {
        (this.space, layout, this.frozen) = (space, space.Layout, frozen);
        ends = new FrozenEnds(space, frozen.Entries);
        Mass = MassMatrix.Of(space);
        diffusion = new Diffusion(
            space,
            new DiffusionModel
            {
                Matrix = (_, own, _) => own,
                Entries = frozen.Entries,
                Coefficients = frozen.Entries,
                Closure = (end, _, _, _) => ends.At(end, dataTime),
                IsWeighted = true,
            }
        );
        matrix = new ElementMatrix(space, frozen, [.. Enumerable.Range(0, layout.Nodes)], penaltyPart: 1);
        elimination = new Elimination(layout.Nodes, layout.Nodes, frozen.Shape);
        factors = layout.NewField(elimination.FactorVectors);
        sums = new Reduction(layout.Blocks, 1);
        units = Field.Of(Array.ConvertAll(ranges.InitialSizes, size => size > 0 ? 1 / (size * size) : 1));
        factor = new(space, "FactorDiagonal", KernelBuilder.Unrolled, RecordFactor);
        precondition = new(space, "Precondition", KernelBuilder.Unrolled, RecordPrecondition);
        react = new(space, "ApplyReaction", KernelBuilder.Looped, RecordReaction);
        dot = new(space, "Dot", KernelBuilder.Unrolled, RecordDot);
    }

    public Mixer Mixer => space.Mixer;

    /// <summary>What <see cref="Apply"/> has in place of I, if there is a cross-section.</summary>
    public MassMatrix? Mass { get; }

    public Field NewField() => new(layout.Length);

    public void Factor(double h)
    {
        step = h;
        ends.Freeze(frozen);
        factor.Run(
            new()
            {
                Coefficients = matrix.Coefficients,
                Factors = factors,
                Step = h,
            }
        );
    }

    /// <summary>result = x - h L x, with the boundary data of a time if one is given.</summary>
    public void Apply(Field x, Field result, double? t = null)
    {
        react.Run(
            new()
            {
                Source = x,
                Matrices = frozen.Reactions,
                Target = result,
                Step = step,
            }
        );
        Mass?.Multiply(result.Pointer);
        dataTime = t;
        diffusion.Add(x.Pointer, frozen.Matrices, t ?? 0, -step, result.Pointer);
    }

    public void Precondition(Field x, Field result) =>
        precondition.Run(
            new()
            {
                Source = x,
                Matrices = factors,
                Target = result,
                Step = step,
            }
        );

    /// <summary>
    /// The integral of the product, in which a scalar operator is symmetric. Each variable counts relative to its
    /// magnitude.
    /// </summary>
    public double Dot(Field a, Field b)
    {
        dot.Run(
            new()
            {
                First = a,
                Second = b,
                Units = units,
                Sums = sums.Target,
            }
        );
        return sums.Sum(0);
    }

    private void RecordFactor(KernelBuilder k, FactorArguments arguments, ElementBlock block)
    {
        BlockRows rows = matrix.Rows(k, block, k[arguments.Coefficients], k[arguments.Step]);
        elimination.Factor(
            k,
            block.Items(arguments.Factors, elimination.FactorVectors),
            matrix.OperationsPerEntry,
            rows,
            (_, _, _, _) => { }
        );
    }

    private void RecordPrecondition(KernelBuilder k, MapArguments arguments, ElementBlock block)
    {
        int size = frozen.BlockSize;
        Condensation.ForGroups(k, layout.Variables, size, KernelBuilder.Looped, group =>
        {
            NodeLine Group(Vectors field) =>
                new(block.Items(field, layout.Stride) + group, layout.Nodes, size, layout.Variables);
            NodeLine source = Group(arguments.Source),
                target = Group(arguments.Target);
            Address own = block.Items(arguments.Matrices, elimination.FactorVectors);
            Expr[] known = [.. layout.Element.Weights.SelectMany((weight, node) => Blocks.Scale(weight, source[node]))];
            foreach (
                (int node, Expr[] solved) in elimination
                    .Backward(k, own, elimination.Forward(k, own, known))
                    .Chunk(size)
                    .Index()
            )
            {
                target[node] = solved;
            }
        });
    }

    private void RecordReaction(KernelBuilder k, MapArguments arguments, ElementBlock block) =>
        k.For(0, layout.Nodes, node =>
        {
            Expr[] x = block.State(arguments.Source)[node];
            Expr[] reaction = Blocks.Apply(
                frozen.Reactions is null ? [0] : block.Line(arguments.Matrices, frozen.Entries)[node],
                x
            );
            block.State(arguments.Target)[node] = Blocks.Subtract(x, Blocks.Scale(k[arguments.Step], reaction));
        });

    private void RecordDot(KernelBuilder k, DotArguments arguments, ElementBlock block)
    {
        NodeLine first = block.State(arguments.First),
            second = block.State(arguments.Second);
        Address weights = k.Table(layout.Element.Weights);
        Expr Integral(int c) =>
            k.Fold(0, layout.Nodes, [0], (node, sum) => [sum[0] + weights[node] * first[node, c] * second[node, c]])[0];
        Expr product = Expr.Sum(layout.Variables, c => k[arguments.Units][c] * Integral(c));
        arguments.Sums.Store(k, block.Index, [Expr.If(block.Geometry.IsReal, block.Geometry.HalfWidth * product, 0)]);
    }

    private struct FactorArguments
    {
        public required Numbers Coefficients;
        public required Vectors Factors;
        public required Number Step;
    }

    private struct MapArguments
    {
        public required Vectors Source,
            Matrices,
            Target;
        public required Number Step;
    }

    private struct DotArguments
    {
        public required Vectors First,
            Second;
        public required Numbers Units;
        public required ReductionTarget Sums;
    }
}
