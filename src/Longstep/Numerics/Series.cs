namespace Longstep;

/// <summary>A function of time that is known only by its values.</summary>
/// <param name="At">The value at a time.</param>
/// <param name="Knots">The times between which it is monotone and smooth, if they are known.</param>
internal sealed record Series(Func<double, double> At, IReadOnlyList<double>? Knots = null);
