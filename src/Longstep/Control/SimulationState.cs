namespace Longstep;

/// <summary>All that a <see cref="Simulation"/> needs to go on, to the same bits, as if it had never stopped.</summary>
/// <param name="Conserved">
/// The conserved variables: variable by variable, then element by element, then node by node.
/// </param>
/// <param name="Control">The time, the counters and the step control. Store it as it is.</param>
public sealed record SimulationState(double[] Conserved, double[] Control);
