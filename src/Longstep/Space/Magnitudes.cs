namespace Longstep;

/// <summary>How large each variable has been so far, which makes errors, sensors and limits independent of units.</summary>
internal sealed class Magnitudes
{
    // A variable that hardly varies is measured against this share of its size.
    private const double LeastSpread = 1e-2;
    private const int BoundarySamples = 50;

    private readonly int d;
    private readonly double[] lowest, highest;
    private readonly int[] vanishing;

    /// <summary>From the initial state, and what the boundaries bring in up to the end time.</summary>
    public Magnitudes(Discretization space, double endTime)
    {
        (Layout layout, Law law, d, vanishing) = (space.Layout, space.Law, space.Law.Size, space.Traits.PositiveVariables);
        (Sizes, Spreads, lowest, highest) = (new Field(d), new Field(d), new double[d], new double[d]);
        Array.Fill(lowest, double.MaxValue);
        Array.Fill(highest, double.MinValue);
        Expr[] symbols = Expr.Symbols(d + 1), state = symbols[..d];
        var tape = new Tape([.. law.Magnitudes(state), law.MaxSpeed(state, symbols[d], 0), law.Diffusivity(state, symbols[d], 0), .. law.Flux(state, symbols[d], 0)], symbols);
        double[] u = new double[d + 1], found = new double[2 * d + 2], before = new double[2 * d], changes = new double[2 * d];
        double fastest = 0, diffusiveSpeed = 0;
        void Take(int element)
        {
            tape.Evaluate(u, found);
            for (int c = 0; c < d && double.IsFinite(u[c]); c++)
            {
                Sizes[c] = found[c] > Sizes[c] ? found[c] : Sizes[c];
                Include(c, u[c], u[c]);
            }

            (fastest, diffusiveSpeed) = (double.MaxNumber(fastest, found[d]), double.MaxNumber(diffusiveSpeed, found[d + 1] * layout.Nodes / layout.Mesh.Width(element)));
        }

        for (int node = 0; node < layout.Mesh.NodeCount; node++)
        {
            (int e, int i) = Math.DivRem(node, layout.Nodes);
            layout.ReadNode(space.Initial.Span, e, i, u);
            u[d] = layout.X(e, i);
            Take(e);
            for (int c = 0; c < d; c++)
            {
                changes[c] += node > 0 ? found[d] * Math.Abs(u[c] - before[c]) : 0;
                changes[d + c] += node > 0 ? Math.Abs(found[d + 2 + c] - before[d + c]) : 0;
                (before[c], before[d + c]) = (u[c], found[d + 2 + c]);
            }
        }

        foreach (BoundaryRule end in space.Ends)
        {
            for (int sample = 0; sample < (!end.HasOuterData ? 0 : end.IsForced ? BoundarySamples : 1); sample++)
            {
                // The golden ratio keeps the samples off the beat of periodic data.
                end.Values(sample * 0.6180339887498949 % 1 * endTime).CopyTo(u);
                u[d] = end.Side == Side.Left ? layout.Mesh.Left : layout.Mesh.Right;
                Take(end.Side == Side.Left ? 0 : layout.Elements - 1);
            }
        }

        double Total(int first) => Expr.Sum(d, c => Sizes[c] > 0 ? changes[first + c] / Sizes[c] : 0).Value;
        (Peclet, Mach) = (fastest / diffusiveSpeed, Total(d) / Total(0));
        if (law is CustomLaw { Size: 1 } scalar)
        {
            Expr[] low = [lowest[0]], high = [highest[0]];
            double[] speeds = new Tape([scalar.SpeedBetween(low, high, symbols[0], 0), law.MaxSpeed(low, symbols[0], 0), law.MaxSpeed(high, symbols[0], 0)], symbols[..1]).Evaluate(layout.Mesh.Left);
            HiddenSpeed = speeds[0] > Math.Max(speeds[1], speeds[2]) ? speeds[0] : 0;
            HiddenCflRate = HiddenSpeed * 2 * layout.Element.Delta / Enumerable.Range(0, layout.Elements).Min(layout.Mesh.Width);
        }
    }

    /// <summary>By variable: its largest magnitude, which is not 0 merely because the fluid is at rest.</summary>
    public Field Sizes { get; }

    /// <summary>By variable: the width of its range.</summary>
    public Field Spreads { get; }

    /// <summary>The smallest Peclet number between two nodes at the start.</summary>
    public double Peclet { get; }

    /// <summary>How fast the features of the initial state move, relative to the fastest wave. NaN if it has none.</summary>
    public double Mach { get; }

    /// <summary>For a flux that is not convex, the speed that a jump can have inside it though no node shows it. Else 0.</summary>
    public double HiddenSpeed { get; }

    /// <summary>The CFL number of a unit step at that speed.</summary>
    public double HiddenCflRate { get; }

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
                (Sizes[c], lowest[c], highest[c]) = (value[c], value[d + c], value[2 * d + c]);
                Include(c, value[d + c], value[2 * d + c]);
            }
        }
    }

    public double Excess(int variable, double low, double high) => Math.Max(lowest[variable] - low, high - highest[variable]) / Spreads[variable];

    /// <summary>Takes a range into the spread for now, without keeping it. True if that widens it much.</summary>
    public bool Preview(int variable, double low, double high)
    {
        double before = Spreads[variable], size = Math.Max(Sizes[variable], Math.Max(-low, high));
        Spreads[variable] = Math.Max(Math.Max(highest[variable], high) - Math.Min(lowest[variable], low), LeastSpread * size);
        return Spreads[variable] > 2 * before;
    }

    public void Include(int variable, double low, double high)
    {
        (lowest[variable], highest[variable]) = (Math.Min(lowest[variable], low), Math.Max(highest[variable], high));
        Sizes[variable] = Math.Max(Sizes[variable], Math.Max(-low, high));
        Preview(variable, low, high);
    }
}
