namespace Longstep;

/// <summary>A state as a result shows it: in <see cref="Law.Variables"/>, with troubled cells limited.</summary>
/// <param name="Values">By variable and node.</param>
/// <param name="Shares">By element: its blending coefficient.</param>
/// <param name="Viscosity">By node: the artificial viscosity, if any acts.</param>
internal sealed record ShownState(double[][] Values, double[] Shares, double[]? Viscosity = null);

/// <summary>A state at a time.</summary>
/// <param name="State">The conserved variables.</param>
/// <param name="Time">The time.</param>
/// <param name="IsAsGiven">Whether the nodes still hold the user's own values, which are shown as they are.</param>
internal readonly record struct Moment(Field State, double Time, bool IsAsGiven = false);

/// <summary>
/// Reads numbers off the state of a run. All processes ask together, and each gets its own part. Nodes and elements are
/// numbered as in <see cref="GridPart.Own"/>.
/// </summary>
internal interface IReadout
{
    ShownState Show(Moment now);

    /// <summary>Writes the same values to a field that has the layout of a state.</summary>
    void Show(Moment now, Field shown);

    /// <summary>The integrals of the conserved variables.</summary>
    Tally Totals(Moment now);

    /// <summary>Those of <see cref="Problem.Integrals"/>.</summary>
    Tally Integrals(Moment now);

    /// <summary>By variable and point, for points that <see cref="GridPoint.InPart"/> gave.</summary>
    Tally Sample(Moment now, GridPoint?[] points);

    /// <summary>The fluxes on an open boundary, which is given by its place in <see cref="Grid.Boundaries"/>.</summary>
    SurfacePoint[] Surface(Moment now, int boundary);

    /// <summary>One variable of a field that has the layout of a state, node by node.</summary>
    double[] Read(Field field, int variable);

    void Write(Field field, int variable, double[] values);
}
