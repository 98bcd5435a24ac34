namespace Longstep;

/// <summary>The kernels of the direct solver, and the working space of all its factorizations.</summary>
internal sealed class DirectKernels(Discretization space, FrozenOperator frozen)
{
    public Condensation Elements { get; } = new(space, frozen);

    public BlockTree Blocks { get; } = new(space, frozen.Shape);

    public LaneTree Lanes { get; } = new(space, frozen.Shape);

    public MassMatrix? Mass { get; } = MassMatrix.Of(space);

    public Field SegmentMatrices { get; } = space.Layout.NewField(Join.SegmentBlocks * frozen.Entries);

    public Field SegmentValues { get; } = space.Layout.NewField(4 * space.Law.Size);
}

/// <summary>
/// Solves in O(N): eliminates each element's inner nodes, then the faces between blocks, then those between lanes. All
/// of it is vector code.
/// </summary>
internal sealed unsafe class DirectSolver : ILinearSolver
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly FrozenOperator frozen;
    private readonly DirectKernels kernels;
    private readonly Field places,
        elementFactors,
        blockFactors,
        laneFactors,
        domain,
        closures;
    private readonly FrozenEnds ends;

    // Where all elements are alike, the blocks before this one have one factorization, and the rest, with more padding,
    // another.
    private readonly int? firstOfRest;
    private double step;
    private bool hasData = true;

    public DirectSolver(
        Discretization space,
        FrozenOperator frozen,
        DirectKernels kernels,
        bool hasConstantCoefficients
    )
    {
        (this.space, layout, this.frozen, this.kernels) = (space, space.Layout, frozen, kernels);
        firstOfRest =
            hasConstantCoefficients
            && layout.Mesh.IsUniform
            && space.Section is null
            && (space.IsPeriodic || frozen.Transport is null)
                ? (layout.Elements - 1) % layout.Blocks + 1
                : null;
        places = Field.OfIntegers([
            .. Enumerable
                .Range(0, layout.Blocks)
                .Select(block =>
                    firstOfRest is null ? block
                    : block < firstOfRest ? 0
                    : 1
                ),
        ]);
        elementFactors = Field.Vectors((firstOfRest is null ? layout.Blocks : 2L) * kernels.Elements.FactorVectors);
        (blockFactors, laneFactors) = (
            layout.NewField(kernels.Blocks.FactorVectors),
            Field.Vectors(kernels.Lanes.FactorVectors)
        );
        domain = Field.Vectors(Join.SegmentBlocks * frozen.Entries);
        closures = new Field(2 * LinearClosure.Length(layout.Variables));
        ends = new FrozenEnds(space, frozen.Entries);
    }

    public void Factor(double h)
    {
        step = h;
        Condense(h);
        kernels.Blocks.Factor(kernels.SegmentMatrices, blockFactors);
        kernels.SegmentMatrices.Span[..domain.Length].CopyTo(domain.Span);
        ends.Freeze(frozen);
        hasData = true;
        UpdateClosures(null);
        kernels.Lanes.Factor(
            new()
            {
                Domain = domain,
                Factors = laneFactors,
                Closures = closures,
                Step = h,
            }
        );
    }

    public void Solve(double* b, double? t)
    {
        var elements = new Condensation.SweepArguments
        {
            Values = b,
            Factors = elementFactors,
            Places = places,
            Segments = kernels.SegmentValues,
        };
        kernels.Mass?.Multiply(b);
        kernels.Elements.Forward.Run(elements);
        kernels.Blocks.Forward(kernels.SegmentValues, blockFactors);
        UpdateClosures(t);
        kernels.Lanes.Solve(
            kernels.SegmentValues,
            new()
            {
                Domain = domain,
                Factors = laneFactors,
                Closures = closures,
                Step = step,
            }
        );
        kernels.Blocks.Backward(kernels.SegmentValues, blockFactors);
        kernels.Elements.Backward.Run(elements);
    }

    private void Condense(double h)
    {
        var arguments = new Condensation.FactorArguments
        {
            Coefficients = kernels.Elements.Matrix.Coefficients,
            Factors = elementFactors,
            Places = places,
            Segments = kernels.SegmentMatrices,
            Step = h,
        };
        if (firstOfRest is null)
        {
            kernels.Elements.Factor.Run(arguments);
            return;
        }

        Span<double> segments = kernels.SegmentMatrices.Span;
        for (int block = 0; block < layout.Blocks; block++)
        {
            if (block == 0 || block == firstOfRest)
            {
                kernels.Elements.Factor.Run(block, arguments);
            }
            else
            {
                segments.Slice((block - 1) * domain.Length, domain.Length).CopyTo(segments[(block * domain.Length)..]);
            }
        }
    }

    private void UpdateClosures(double? t)
    {
        if (t is null && !hasData)
        {
            return;
        }

        hasData = t is not null;
        foreach (BoundaryFace end in space.Ends)
        {
            double[] values = ends.At(end, t).Values;
            values.CopyTo(closures.Span[((int)end.Side * values.Length)..]);
        }
    }
}
