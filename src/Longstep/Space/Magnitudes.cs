namespace Longstep;

/// <summary>How large each variable has been so far, which makes errors, sensors and limits independent of units.</summary>
internal sealed class Magnitudes
{
    // A variable that hardly varies is measured against this share of its size.
    private const double LeastSpread = 1e-2;

    private readonly int d;
    private readonly double[] lowest, highest;
    private readonly int[] vanishing;

    /// <summary>From the initial state, and what the boundaries bring in at the start.</summary>
    public Magnitudes(Discretization space)
    {
        (Layout layout, Law law, d, vanishing) = (space.Layout, space.Law, space.Law.Size, space.Traits.PositiveVariables);
        (Sizes, Spreads, lowest, highest) = (new Field(d), new Field(d), new double[d], new double[d]);
        Array.Fill(lowest, double.MaxValue);
        Array.Fill(highest, double.MinValue);
        Expr[] symbols = Expr.Symbols(d + 1), state = symbols[..d];
        var tape = new Tape([.. law.Magnitudes(state), law.MaxSpeed(state, symbols[d], 0), law.Diffusivity(state, symbols[d], 0)], symbols);
        double[] u = new double[d + 1], found = new double[d + 2];
        double fastest = 0, diffusiveSpeed = 0;
        void Take(int element)
        {
            tape.Evaluate(u, found);
            for (int c = 0; c < d; c++)
            {
                Sizes[c] = found[c] > Sizes[c] ? found[c] : Sizes[c];
                Include(c, u[c], u[c]);
            }

            (fastest, diffusiveSpeed) = (Math.Max(fastest, found[d]), Math.Max(diffusiveSpeed, found[d + 1] * layout.Nodes / layout.Mesh.Width(element)));
        }

        for (int node = 0; node < layout.Mesh.NodeCount; node++)
        {
            (int e, int i) = Math.DivRem(node, layout.Nodes);
            layout.ReadNode(space.Initial.Span, e, i, u);
            u[d] = layout.X(e, i);
            Take(e);
        }

        foreach (BoundaryRule end in space.Ends)
        {
            if (end.HasOuterData)
            {
                end.Values(0).CopyTo(u);
                u[d] = end.Side == Side.Left ? layout.Mesh.Left : layout.Mesh.Right;
                Take(end.Side == Side.Left ? 0 : layout.Elements - 1);
            }
        }

        Peclet = fastest / diffusiveSpeed;
        if (law is CustomLaw { Size: 1 } scalar && new Tape([scalar.SpeedBetween([lowest[0]], [highest[0]], symbols[0], 0)], symbols[..1]).Value(layout.Mesh.Left) is var between && between > fastest)
        {
            JumpCflRate = between * 2 * layout.Element.Delta / Enumerable.Range(0, layout.Elements).Min(layout.Mesh.Width);
        }
    }

    /// <summary>By variable: its largest magnitude, which is not 0 merely because the fluid is at rest.</summary>
    public Field Sizes { get; }

    /// <summary>By variable: the width of its range.</summary>
    public Field Spreads { get; }

    /// <summary>The smallest Peclet number between two nodes at the start.</summary>
    public double Peclet { get; }

    /// <summary>The CFL number of a unit step for waves that a jump can send out though no node shows them, as a flux that is not convex has. Else 0.</summary>
    public double JumpCflRate { get; }

    /// <summary>A positive quantity that may vanish counts as 0 within this.</summary>
    public double Rounding
    {
        get
        {
            double size = 0;
            foreach (int c in vanishing)
            {
                size = Math.Max(size, Sizes[c]);
            }

            return 1e-15 * size;
        }
    }

    /// <summary>What a resumed run needs. The order is part of the checkpoint format.</summary>
    public double[] Memory
    {
        get => [.. Sizes.Span, .. lowest, .. highest];
        set
        {
            for (int c = 0; c < d; c++)
            {
                Sizes[c] = value[c];
                Include(c, value[d + c], value[2 * d + c]);
            }
        }
    }

    public void Include(int variable, double low, double high)
    {
        (lowest[variable], highest[variable]) = (Math.Min(lowest[variable], low), Math.Max(highest[variable], high));
        Sizes[variable] = Math.Max(Sizes[variable], Math.Max(-low, high));
        Spreads[variable] = Math.Max(highest[variable] - lowest[variable], LeastSpread * Sizes[variable]);
    }
}
