namespace Longstep;

/// <summary>Reads a state as a result shows it: in the law's own variables, with rough elements tamed.</summary>
internal sealed unsafe class Readout
{
    private readonly DgSystem system;
    private readonly Layout layout;
    private readonly Field state;
    private readonly Field? shares,
        viscosity;
    private readonly double time;

    /// <summary>Valid until the system is used again.</summary>
    /// <param name="system">The discretization.</param>
    /// <param name="state">The state.</param>
    /// <param name="time">Its time.</param>
    /// <param name="isAsGiven">Whether the nodes hold the user's own values, which are shown as they are.</param>
    public Readout(DgSystem system, Field state, double time, bool isAsGiven)
    {
        (this.system, layout, this.state, this.time) = (system, system.Space.Layout, state, time);
        Capturing capturing = system.Capturing;
        shares =
            capturing.Subcells is not null && !isAsGiven && capturing.Roughness!.Sense(state.Pointer, time)
                ? capturing.Roughness.Shares
                : null;
        if (shares is not null && capturing.Subcells is { Grid.IsNodal: false } subcells)
        {
            this.state = subcells.Output.Of(state, time, shares);
        }

        viscosity = capturing.Viscosity?.Update(state.Pointer, time) ?? false ? capturing.Viscosity.Values : null;
    }

    /// <summary>The variables at an element's nodes, each followed by the artificial viscosity there.</summary>
    public double[][] Element(int element)
    {
        PointwiseLaw law = system.Space.Pointwise;
        var nodes = new double[layout.Nodes][];
        for (int i = 0; i < nodes.Length; i++)
        {
            layout.ReadNode(state.Span, element, i, nodes[i] = new double[layout.Variables]);
        }

        // Subcells report the viscosity of a first-order upwind scheme on them, which bounds what they add.
        double share = shares?[layout.Index(element, 1, 0)] ?? 0,
            upwind = 0;
        if (share > 0)
        {
            upwind =
                share
                * layout.Mesh.Width(element)
                / (2 * nodes.Length)
                * nodes.Max(u => law.MaxSpeed(u, layout.Mesh.Position(element, 0), time));
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            var values = new double[layout.Variables + 1];
            law.ToPrimitive.Evaluate(nodes[i], values);
            values[^1] = viscosity?[layout.Index(element, layout.Nodes, i)] ?? upwind;
            nodes[i] = values;
        }

        return nodes;
    }
}
