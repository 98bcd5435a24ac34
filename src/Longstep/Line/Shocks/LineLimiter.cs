namespace Longstep;

/// <summary>
/// The <see cref="PositivityLimiter"/> on a line: of the subcells if there are any, else of the nodes and the
/// quadrature points.
/// </summary>
internal sealed unsafe class LineLimiter(Discretization space, Ranges ranges, SubcellGeometry? subcells)
{
    // Where no quantity varies by this factor among the nodes, none can reach 0 between them.
    private const double Suspicious = 0.5;

    private readonly MeanRepair repair = new(space);
    private readonly Flag badMean = new();

    private BlockKernel<Arguments> Kernel => field ??= new(space, "Limiter", KernelBuilder.Looped, Record);

    public Fault? Apply(Field u)
    {
        if (!Scale(u))
        {
            return null;
        }

        Fault? fault = repair.Apply(u.Span, RoundOff.OfValue * ranges.PositiveSize);
        Scale(u);
        return fault;
    }

    /// <summary>True if some element's mean is itself not admissible.</summary>
    private bool Scale(Field u)
    {
        Kernel.Run(
            new()
            {
                State = u,
                Weights = space.Section?.Weights,
                Cells = subcells?.Values,
                BadMean = badMean.Storage,
                Sizes = ranges.Sizes,
            }
        );
        return badMean.Take();
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        var limiter = new PositivityLimiter(k, space.Law, space.Traits, k[arguments.Sizes]);
        NodeLine u = block.State(arguments.State);
        Expr isSuspect = limiter.Screen(u, Suspicious).IsSuspect & block.Geometry.IsReal;
        k.IfAny(isSuspect, () =>
        {
            SubcellBlock? cells = subcells is { Grid.IsNodal: false } ? subcells.In(k, block, arguments.Cells) : null;
            int extra = subcells is null && space.QuadratureDegree >= u.Count ? space.QuadratureDegree + 1 : 0;
            var points = NodeLine.Scratch(k, u.Count + extra, u.Items);
            Address weights = k.Scratch(points.Count);
            Address ofNodes = space.Section is null
                ? k.Table(space.Layout.Element.Weights)
                : block.Items(arguments.Weights, u.Count);
            (cells?.ToMeans ?? new IdentityMap()).Apply(k, u, (point, state) => points[point] = state);
            k.Loop(0, u.Count, point =>
                weights[point] = cells is null ? ofNodes[point] : 1 / cells.InverseVolume(point)
            );
            if (extra > 0)
            {
                new MirrorMatrix(space.Layout.Element.Interpolation(extra - 1), 1).Apply(k, u, (point, state) =>
                    (points[point + u.Count], weights[point + u.Count]) = (state, 0)
                );
            }

            (Expr isChanged, Expr hasBadMean) = limiter.Limit(points, point => weights[point], isSuspect);
            Flag.RaiseIf(k, k[arguments.BadMean], hasBadMean);
            k.IfAny(isChanged, () =>
                (cells?.FromMeans ?? new IdentityMap()).Apply(k, points.Take(u.Count), (node, state) =>
                    u[node] = Blocks.Choose(isChanged, state, u[node])
                )
            );
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Weights,
            Cells,
            BadMean;
        public required Numbers Sizes;
    }
}
