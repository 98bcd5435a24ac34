namespace Longstep;

/// <summary>
/// An operator L along some sets of lines, and the kernels that invert I - h L on each set in turn. The source belongs
/// to the first set. <see cref="LineFactors"/> hold the results, so several can share one operator.
/// </summary>
internal sealed unsafe class LineOperator
{
    private readonly LineMatrix matrix;
    private readonly LineElimination? open,
        closed;
    private readonly ThreadBuffer lines,
        fronts,
        inverseSteps;
    private readonly double[] topMode;
    private readonly Shares? shares;

    /// <param name="boundaries">The discretization.</param>
    /// <param name="passes">The sets of lines.</param>
    /// <param name="terms">What L has.</param>
    /// <param name="capturing">
    /// Tells which elements are on subcells, if the fields that L is given hold their means.
    /// </param>
    public LineOperator(
        GridBoundaries boundaries,
        LineBundle[][] passes,
        LineTerms terms,
        GridCapturing? capturing = null
    )
    {
        shares = capturing?.Shares;
        (Boundaries, Space, Passes) = (boundaries, boundaries.Space, passes);
        LineBundle[] all = [.. passes.SelectMany(pass => pass)];
        bool hasRings = Array.Exists(all, bundle => bundle.Kind.IsClosed);
        int order = LineElimination.Order(Space.Cube.Count, hasRings);
        matrix = new LineMatrix(boundaries, terms, order, capturing?.Grid);
        closed = hasRings ? new LineElimination(Space, isClosed: true, order) : null;
        open = Array.Exists(all, bundle => !bundle.Kind.IsClosed)
            ? new LineElimination(Space, isClosed: false, order)
            : null;
        lines = new ThreadBuffer(
            Space.Team,
            (all.Select(bundle => bundle.Nodes).DefaultIfEmpty().Max() + 2) * Space.Size
        );
        (fronts, inverseSteps) = (
            new ThreadBuffer(Space.Team, order * order * Space.Size * Space.Size),
            new ThreadBuffer(Space.Team, 3)
        );
        topMode = Space.Element.Mode(Space.Grid.Degree);

        bool IsLinear(BoundaryFormula formula) =>
            !Calculus.DependsOn(
                [.. Calculus.Jacobian(formula.Formulas, formula.Point.Inner), .. formula.Closure.Passed],
                [
                    .. formula.Point.Inner,
                    .. formula.Point.Start,
                    .. formula.Point.Site.Coordinates,
                    formula.Point.IsBalanced,
                    .. formula.Point.SeriesRead.Values,
                ]
            );
        IsConstant =
            Space.Traits is { HasConstantJacobian: true, HasConstantDiffusion: true, HasReaction: false }
            && boundaries.Open.All(IsLinear);
    }

    public GridBoundaries Boundaries { get; }

    public GridSpace Space { get; }

    public LineBundle[][] Passes { get; }

    /// <summary>Whether L is the same for every state and time.</summary>
    public bool IsConstant { get; }

    /// <summary>The weights of the nodes, then for each end that of the top mode, then the factors.</summary>
    public long FactorVectors(LineBundle bundle) =>
        bundle.Nodes + 4 + EliminationOf(bundle).FactorVectors(bundle.Kind.Elements);

    /// <param name="bundle">The lines.</param>
    /// <param name="state">The state to freeze at.</param>
    /// <param name="freeze">The time and the step.</param>
    /// <param name="steps">
    /// By element: a shorter step to take in place of h. The right-hand side is scaled to suit it.
    /// </param>
    /// <param name="isFirst">Whether the lines are of the first set.</param>
    /// <param name="stored">Where the factors go.</param>
    /// <param name="worker">The thread.</param>
    public void Factor(
        LineBundle bundle,
        double* state,
        Freeze freeze,
        BlockField? steps,
        bool isFirst,
        double* stored,
        Worker worker
    )
    {
        (int count, int lanes, int items) = (Space.Cube.Count, Lanes.Count, LineNode.Items(Space.Dimensions));
        var front = new Front(fronts[worker], matrix.Order, Space.Size);
        double* inverse = inverseSteps[worker],
            isRough = inverse + lanes,
            scratch = isRough + lanes;
        bundle.Gather(state, lines[worker]);
        for (int element = 0; element < bundle.Kind.Elements; element++)
        {
            double* geometry = bundle.Geometry.Pointer + (long)element * count * items * lanes;
            for (int lane = 0; lane < lanes; lane++)
            {
                int place = bundle.Places[element * lanes + lane];
                inverse[lane] = 1 / (steps is null ? freeze.Step : steps.Values[place]);
                isRough[lane] = shares?.At(place) > 0 ? 1 : 0;
                for (int node = 1; node <= count; node++)
                {
                    double mass =
                        geometry[node * items * lanes + lane] * (isRough[lane] > 0 ? matrix.MassRatio(node - 1) : 1);
                    stored[(element * count + node) * lanes + lane] =
                        mass * (isFirst ? 1 / freeze.Step : inverse[lane]);
                }
            }

            var arguments = new LineArguments
            {
                State = lines[worker] + element * count * Space.Size * lanes,
                Geometry = geometry,
                Matrix = front.Values,
                InverseStep = inverse,
                IsRough = isRough,
                Time = freeze.Time,
                Weight = isFirst,
            };
            matrix.Assemble(bundle, element, arguments, freeze.Theta, worker);
            for (int side = 0; side < 2 && Space.Metrics.HasArea; side++)
            {
                // See AxialSymmetry.
                if (element == side * (bundle.Kind.Elements - 1))
                {
                    for (int lane = 0; lane < lanes; lane++)
                    {
                        double mass = bundle.AxisMass(side)[lane] / (topMode[0] * topMode[0]);
                        scratch[lane] = mass * inverse[lane];
                        stored[(bundle.Nodes + 2 + side) * lanes + lane] = isFirst ? mass / freeze.Step : scratch[lane];
                    }

                    for (int i = 0; i < count * count; i++)
                    {
                        front.AddIdentity(
                            1 + i / count,
                            1 + i % count,
                            topMode[i / count] * topMode[i % count],
                            scratch
                        );
                    }
                }
            }

            EliminationOf(bundle)
                .Factor(front, element, bundle.Kind.Elements, stored + (bundle.Nodes + 4) * lanes, worker);
        }
    }

    public void Solve(LineBundle bundle, double* stored, double* values, Worker worker)
    {
        bundle.Gather(values, lines[worker]);
        EliminationOf(bundle).Weigh(lines[worker], stored, bundle.Kind.Elements, worker);
        for (int side = 0; side < 2 && Space.Metrics.HasArea; side++)
        {
            AddAxisMass(bundle, side, stored, values, lines[worker]);
        }

        EliminationOf(bundle)
            .Solve(lines[worker], bundle.Kind.Elements, stored + (bundle.Nodes + 4) * Lanes.Count, worker);
        bundle.Scatter(lines[worker], values);
    }

    private LineElimination EliminationOf(LineBundle bundle) => bundle.Kind.IsClosed ? closed! : open!;

    private void AddAxisMass(LineBundle bundle, int side, double* stored, double* values, double* weighted)
    {
        int first = 1 + side * (bundle.Nodes - topMode.Length);
        for (int i = 0; i < Space.Size * Lanes.Count; i++)
        {
            (int c, int lane) = Math.DivRem(i, Lanes.Count);
            double top = 0;
            for (int node = 0; node < topMode.Length; node++)
            {
                top += topMode[node] * values[bundle.Index(first + node, lane) + c * Lanes.Count];
            }

            for (int node = 0; node < topMode.Length; node++)
            {
                weighted[(first + node) * Space.Size * Lanes.Count + i] +=
                    stored[(bundle.Nodes + 2 + side) * Lanes.Count + lane] * topMode[node] * top;
            }
        }
    }
}
