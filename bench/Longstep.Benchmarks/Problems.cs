namespace Longstep.Benchmarks;

/// <summary>The smooth problems of the C baseline, and errors taken straight from a running state.</summary>
internal static class Problems
{
    public static readonly ShockCapturing NoCapturing = new() { Method = ShockMethod.None };

    public static Problem Example(string name, params string[] settings) => Case.Load(name, settings).Problem;

    public static Problem SineWave(int elements, int degree, TimeSettings time) =>
        Wave(Example("wave-packet").Law, elements, degree, time, phase => [Math.Sin(phase)]);

    public static Problem DensityWave(int elements, int degree, TimeSettings time) =>
        Wave(Example("sod").Law, elements, degree, time, phase => [1 + 0.5 * Math.Sin(phase), 1, 1]);

    /// <summary>The first conserved variable, node by node.</summary>
    public static double[] Nodal(this Simulation simulation) =>
        simulation.ByNode((layout, e, i) => simulation.State[layout.StateIndex(e, i, 0)]);

    /// <summary>The exact value of the first variable, node by node.</summary>
    public static double[] ExactAt(this Simulation simulation, double time) =>
        simulation.ByNode((layout, e, i) => simulation.Problem.Exact!(layout.X(e, i), time)[0]);

    /// <summary>
    /// The L2 distance of the first conserved variable from nodal values, which by default are the exact ones.
    /// </summary>
    public static double Error(this Simulation simulation, double[]? reference = null)
    {
        double[] values = simulation.Nodal(),
            weights = simulation.ByNode((layout, e, i) => layout.Mesh.Width(e) / 2 * layout.Element.Weights[i]);
        return Math.Sqrt(
            (reference ?? simulation.ExactAt(simulation.Time))
                .Select((expected, node) => weights[node] * Math.Pow(values[node] - expected, 2))
                .Sum()
        );
    }

    /// <summary>The places in the state of all unknowns, ordered by element, node and variable.</summary>
    public static int[] Places(this Simulation simulation)
    {
        Layout layout = simulation.System.Space.Layout;
        return
        [
            .. from e in Enumerable.Range(0, layout.Elements)
            from i in Enumerable.Range(0, layout.Nodes)
            from c in Enumerable.Range(0, layout.Variables)
            select layout.StateIndex(e, i, c),
        ];
    }

    private static double[] ByNode(this Simulation simulation, Func<Layout, int, int, double> value)
    {
        Layout layout = simulation.System.Space.Layout;
        return
        [
            .. Enumerable
                .Range(0, layout.Mesh.NodeCount)
                .Select(node => value(layout, node / layout.Nodes, node % layout.Nodes)),
        ];
    }

    private static Problem Wave(Law law, int elements, int degree, TimeSettings time, Func<double, double[]> state) =>
        new()
        {
            Law = law,
            Mesh = Mesh.Uniform(0, 1, elements, degree),
            Initial = x => state(2 * Math.PI * x),
            Exact = (x, t) => state(2 * Math.PI * (x - t)),
            Time = time,
            ShockCapturing = NoCapturing,
        };
}
