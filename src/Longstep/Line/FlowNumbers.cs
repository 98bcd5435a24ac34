namespace Longstep;

/// <summary>What kind of flow a run starts with, from which its defaults follow.</summary>
internal sealed class FlowNumbers
{
    /// <summary>Features that move at less than this part of the fastest wave are slow.</summary>
    public const double LowMach = 0.25;

    // Above this Peclet number, the law's own diffusion does nothing for a shock.
    private const double InviscidPeclet = 20;

    public FlowNumbers(Discretization space, Ranges ranges, double[] sampleTimes)
    {
        (Layout layout, Law law, int variables) = (space.Layout, space.Law, space.Law.Size);
        Expr[] symbols = Expr.Symbols(variables + 1),
            state = symbols[..variables];
        Expr x = symbols[variables];
        var at = new Site(x, 0);
        var tape = new Tape([.. law.Flux(state, at), law.MaxSpeed(state, at), law.Diffusivity(state, at)], symbols);
        double[] found = new double[variables + 2],
            before = new double[2 * variables];
        double fastest = 0,
            diffusiveSpeed = 0,
            fluxChange = 0,
            fastestChange = 0;
        int visited = 0;
        InitialState.Visit(space, sampleTimes, (u, element) =>
        {
            tape.Evaluate(u, found);
            fastest = double.MaxNumber(fastest, found[variables]);
            CflRate = double.MaxNumber(
                CflRate,
                found[variables] * 2 * layout.Element.Delta / layout.Mesh.Width(element)
            );
            diffusiveSpeed = double.MaxNumber(
                diffusiveSpeed,
                found[variables + 1] * layout.Nodes / layout.Mesh.Width(element)
            );
            for (int c = 0; c < variables; c++)
            {
                double unit =
                    visited > 0 && visited < layout.Mesh.NodeCount && ranges.Sizes[c] > 0 ? 1 / ranges.Sizes[c] : 0;
                fluxChange += unit > 0 ? unit * Math.Abs(found[c] - before[variables + c]) : 0;
                fastestChange += unit > 0 ? unit * found[variables] * Math.Abs(u[c] - before[c]) : 0;
                (before[c], before[variables + c]) = (u[c], found[c]);
            }

            visited++;
        });
        (Peclet, Mach) = (fastest / diffusiveSpeed, fluxChange / fastestChange);
        if (law.Size == 1)
        {
            (double low, double high) = ranges.Range(0);
            double[] speeds = new Tape(
                [law.SpeedBetween([low], [high], at), law.MaxSpeed([low], at), law.MaxSpeed([high], at)],
                [x]
            ).Evaluate(layout.Mesh.Left);
            HiddenSpeed = speeds[0] > Math.Max(speeds[1], speeds[2]) ? speeds[0] : 0;
            HiddenCflRate = HiddenSpeed * 2 * layout.Element.Delta / layout.Mesh.LeastWidth;
        }
    }

    /// <summary>The CFL number of a step of length 1.</summary>
    public double CflRate { get; private set; }

    /// <summary>The smallest Peclet number between two nodes.</summary>
    public double Peclet { get; }

    /// <summary>Whether the mesh feels the law's diffusion.</summary>
    public bool IsViscous => Peclet <= InviscidPeclet;

    /// <summary>How fast the features of the flow move, relative to the fastest wave. NaN if it has none.</summary>
    public double Mach { get; }

    /// <summary>
    /// For a flux that is not convex, the speed that a jump can have inside it though no node shows it. Else 0.
    /// </summary>
    public double HiddenSpeed { get; }

    /// <summary>The CFL number of a unit step at that speed.</summary>
    public double HiddenCflRate { get; }
}
