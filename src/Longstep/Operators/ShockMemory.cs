namespace Longstep;

/// <summary>
/// Whether a flow has a shock, or still has the noise of one. Until that has had time to leave, faint ripples are noise
/// rather than features, and the error that subcells made is larger than any that a finer step could save.
/// </summary>
internal sealed class ShockMemory(Grid grid) : IResumable
{
    private const double CrossingsToForget = 2;

    // What the CFL numbers of the steps add up to while the fastest wave crosses the domain.
    private readonly double crossingCfl =
        2
        * grid.Element.Delta
        * (
            grid.Shape.Axes?.Max(axis => (axis.Right - axis.Left) / axis.LeastWidth)
            ?? Math.Pow(grid.Elements, 1.0 / grid.Dimensions)
        );

    // 1 at a shock, and falling to 0 after it.
    private double level;

    public bool HasNoise => level > 0;

    /// <summary>Whether steps whose CFL numbers add up to so much give noise the time to leave.</summary>
    public bool Outlasts(double cfl) => cfl >= CrossingsToForget * crossingCfl;

    /// <summary>After a step of some CFL number.</summary>
    public void Update(bool hasShock, double cfl) =>
        level = hasShock ? 1 : Math.Max(level - cfl / (CrossingsToForget * crossingCfl), 0);

    public void Keep(Section section) => section.Keep("level", ref level);
}
