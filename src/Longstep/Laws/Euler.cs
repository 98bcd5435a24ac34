namespace Longstep;

/// <summary>The Euler equations of a perfect gas, in the variables rho, v and p.</summary>
/// <param name="gamma">The ratio of specific heats.</param>
public sealed class Euler(double gamma = 1.4) : Gas(gamma);
