namespace Longstep;

/// <summary>Reads numbers off the state of a line.</summary>
internal sealed unsafe class LineReadout(DgSystem system, GridPart part, Problem problem)
    : Readout(part, problem.Law.Size)
{
    private readonly Discretization space = system.Space;
    private readonly Layout layout = system.Space.Layout;
    private readonly Capturing capturing = system.Capturing;
    private readonly Integrands integrands = new(problem);
    private (Tape Differentiated, Tape Integrated)? tapes;

    // Of the state that is being shown.
    private Field? shares,
        viscosity;

    public override ShownState Show(Moment now)
    {
        ShownState shown = base.Show(now);
        double At(int node) => viscosity![layout.Index(node / layout.Nodes, layout.Nodes, node % layout.Nodes)];
        return viscosity is null
            ? shown
            : shown with
            {
                Viscosity = [.. Enumerable.Range(0, layout.Mesh.NodeCount).Select(At)],
            };
    }

    public override Tally Totals(Moment now)
    {
        var totals = new double[layout.Variables];
        Span<double> mean = stackalloc double[layout.Variables];
        for (int element = 0; element < layout.Elements; element++)
        {
            double volume = space.ReadMean(now.State.Span, element, mean);
            for (int c = 0; c < totals.Length; c++)
            {
                totals[c] += volume * mean[c];
            }
        }

        return Tally.Of(totals);
    }

    public override Tally Integrals(Moment now)
    {
        FieldPoint point = integrands.Point;
        Expr[] symbols =
        [
            .. point.State,
            .. point.Site.Coordinates,
            .. point.Derivatives.Select(slope => slope.Symbol),
        ];
        (Tape differentiated, Tape integrated) = tapes ??= (
            new Tape([.. point.Derivatives.Select(slope => slope.Formula)], symbols),
            new Tape(integrands.Formulas, symbols)
        );
        Field shown = Limited(now);
        int size = layout.Variables;
        double[] sums = new double[integrands.Formulas.Length],
            values = new double[sums.Length];
        double[][] inputs = [.. layout.Element.Nodes.Select(_ => new double[symbols.Length])];
        double[][] inner = [.. layout.Element.Nodes.Select(_ => new double[point.Derivatives.Count])];
        for (int element = 0; element < layout.Elements; element++)
        {
            double halfWidth = layout.Mesh.Width(element) / 2;
            for (int node = 0; node < layout.Nodes; node++)
            {
                layout.ReadNode(shown.Span, element, node, inputs[node]);
                (inputs[node][size], inputs[node][size + 1]) = (layout.FormulaX(element, node), now.Time);
                differentiated.Evaluate(inputs[node], inner[node]);
            }

            for (int node = 0; node < layout.Nodes; node++)
            {
                Span<double> slopes = inputs[node].AsSpan(size + 2);
                slopes.Clear();
                for (int i = 0; i < slopes.Length * layout.Nodes; i++)
                {
                    (int other, int item) = Math.DivRem(i, slopes.Length);
                    slopes[item] += layout.Element.Derivative[node][other] * inner[other][item] / halfWidth;
                }

                integrated.Evaluate(inputs[node], values);
                double weight = halfWidth * (space.Section?.Weight(element, node) ?? layout.Element.Weights[node]);
                for (int i = 0; i < sums.Length; i++)
                {
                    sums[i] += weight * values[i];
                }
            }
        }

        return Tally.Of(sums);
    }

    public override SurfacePoint[] Surface(Moment now, int boundary)
    {
        BoundaryFace end = space.Ends[boundary];
        if (end.Point.Area == 0)
        {
            return [];
        }

        system.Evaluate(now.State, now.Time, Rate);
        double outward = end.Point.Normal;
        double[] diffusive = system.Diffusion?.FluxAt(end) ?? new double[layout.Variables];
        end.Load(new ReadOnlySpan<double>(capturing.View(now.State.Pointer, now.Time), layout.Length), now.Time);
        return
        [
            new(
                end.Element,
                [layout.X(end.Element, end.Node)],
                [outward],
                end.Point.Area,
                Array.ConvertAll(system.Convection.FluxAt(end), flux => outward * flux),
                Array.ConvertAll(diffusive, flux => -outward * flux)
            ),
        ];
    }

    protected override int PlaceOf(int element) => layout.Index(element, 1, 0);

    protected override int? ElementAt(int place) =>
        place % Lanes.Count * layout.Blocks + place / Lanes.Count is var element && element < layout.Elements
            ? element
            : null;

    protected override double ShareOf(int element) => shares?[PlaceOf(element)] ?? 0;

    protected override bool IsRough(int element) =>
        base.IsRough(element) || viscosity?[layout.Index(element, layout.Nodes, 0)] > 0;

    protected override void ReadBlocks(Moment now, Func<int, bool> isWanted, BlockReader read)
    {
        Field state = Limited(now);
        viscosity =
            capturing.Viscosity?.Update(now.State.Pointer, now.Time) == true ? capturing.Viscosity.Values : null;
        double[] shown = new double[BlockLength],
            u = new double[layout.Variables],
            primitive = new double[u.Length];
        foreach (int block in Enumerable.Range(0, layout.Blocks).Where(isWanted))
        {
            for (int i = 0; i < layout.Nodes * Lanes.Count; i++)
            {
                (int node, int lane) = Math.DivRem(i, Lanes.Count);
                layout.ReadNode(state.Span, lane * layout.Blocks + block, node, u);
                space.Pointwise.ToPrimitive.Evaluate(u, primitive);
                for (int c = 0; c < u.Length; c++)
                {
                    shown[(node * u.Length + c) * Lanes.Count + lane] = primitive[c];
                }
            }

            read(block, shown);
        }
    }

    private Field Rate => field ??= new Field(layout.Length);

    /// <summary>The state with a limited profile in each troubled cell. Sets the blending coefficients.</summary>
    private Field Limited(Moment now)
    {
        Subcells? subcells = now.IsAsGiven ? null : capturing.Subcells;
        shares =
            subcells is not null && capturing.Sensor!.Sense(now.State.Pointer, now.Time)
                ? capturing.Sensor.Shares
                : null;
        return shares is null || subcells!.Grid.IsNodal ? now.State : subcells.Output.Of(now.State, now.Time, shares);
    }
}
