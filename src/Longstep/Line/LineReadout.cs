namespace Longstep;

/// <summary>Reads numbers off the state of a line.</summary>
internal sealed unsafe class LineReadout(DgSystem system, Problem problem) : IReadout
{
    private readonly Discretization space = system.Space;
    private readonly Layout layout = system.Space.Layout;
    private readonly Capturing capturing = system.Capturing;
    private readonly Integrands integrands = new(problem);
    private (Tape Differentiated, Tape Integrated)? tapes;

    public ShownState Show(Moment now)
    {
        (Field shown, Field? shares) = Limited(now);
        bool isViscous = capturing.Viscosity?.Update(now.State.Pointer, now.Time) ?? false;
        double[][] values = [.. Enumerable.Range(0, layout.Variables).Select(_ => new double[layout.Mesh.NodeCount])];
        double[] u = new double[layout.Variables];
        for (int node = 0; node < layout.Mesh.NodeCount; node++)
        {
            ReadPrimitive(shown, node / layout.Nodes, node % layout.Nodes, u);
            for (int c = 0; c < u.Length; c++)
            {
                values[c][node] = u[c];
            }
        }

        return new(
            values,
            shares is null ? new double[layout.Elements] : Unpack(shares, 1, 1, 0),
            isViscous ? Unpack(capturing.Viscosity!.Values, layout.Nodes, 1, 0) : null
        );
    }

    public void Show(Moment now, Field shown)
    {
        Field limited = Limited(now).State;
        Span<double> u = stackalloc double[layout.Variables];
        for (int i = 0; i < layout.Mesh.NodeCount; i++)
        {
            (int element, int node) = Math.DivRem(i, layout.Nodes);
            ReadPrimitive(limited, element, node, u);
            for (int c = 0; c < u.Length; c++)
            {
                shown[layout.StateIndex(element, node, c)] = u[c];
            }
        }
    }

    public Tally Totals(Moment now)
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

    public Tally Integrals(Moment now)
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
        Field shown = Limited(now).State;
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

    public Tally Sample(Moment now, GridPoint?[] points)
    {
        (Field shown, Field? shares) = Limited(now);
        Field? viscosity =
            capturing.Viscosity?.Update(now.State.Pointer, now.Time) == true ? capturing.Viscosity.Values : null;
        var results = new Tally(layout.Variables * points.Length);
        Span<double> nodes = stackalloc double[layout.Stride];
        foreach ((int i, GridPoint? point) in points.Index())
        {
            for (int node = 0; node < layout.Nodes; node++)
            {
                ReadPrimitive(shown, point!.Element, node, nodes.Slice(node * layout.Variables, layout.Variables));
            }

            bool isRough =
                shares?[layout.Index(point!.Element, 1, 0)] > 0
                || viscosity?[layout.Index(point!.Element, layout.Nodes, 0)] > 0;
            for (int c = 0; c < layout.Variables; c++)
            {
                results.Set(c * points.Length + i, point!.Interpolate(nodes[c..], isRough, layout.Variables));
            }
        }

        return results;
    }

    public SurfacePoint[] Surface(Moment now, int boundary)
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

    public double[] Read(Field field, int variable) => Unpack(field, layout.Nodes, layout.Variables, variable);

    public void Write(Field field, int variable, double[] values)
    {
        for (int node = 0; node < values.Length; node++)
        {
            field[layout.StateIndex(node / layout.Nodes, node % layout.Nodes, variable)] = values[node];
        }
    }

    private Field Rate => field ??= new Field(layout.Length);

    /// <summary>One of the items at each point of each element.</summary>
    private double[] Unpack(Field field, int points, int items, int item)
    {
        var values = new double[layout.Elements * points];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = field[layout.Index(i / points, points * items, i % points * items + item)];
        }

        return values;
    }

    private void ReadPrimitive(Field state, int element, int node, Span<double> primitive)
    {
        Span<double> u = stackalloc double[layout.Variables];
        layout.ReadNode(state.Span, element, node, u);
        space.Pointwise.ToPrimitive.Evaluate(u, primitive);
    }

    /// <summary>The state with a limited profile in each troubled cell, and the blending coefficients if there are any.</summary>
    private (Field State, Field? Shares) Limited(Moment now)
    {
        if (
            now.IsAsGiven
            || capturing.Subcells is not { } subcells
            || !capturing.Sensor!.Sense(now.State.Pointer, now.Time)
        )
        {
            return (now.State, null);
        }

        Field shares = capturing.Sensor.Shares;
        return (subcells.Grid.IsNodal ? now.State : subcells.Output.Of(now.State, now.Time, shares), shares);
    }
}
