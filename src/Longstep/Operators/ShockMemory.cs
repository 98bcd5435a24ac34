namespace Longstep;

/// <summary>
/// Whether a flow has a shock, or still has the noise of one. Until that has had time to leave, faint ripples are noise
/// rather than features, and the error that subcells made is larger than any that a finer step could save.
/// </summary>
/// <param name="crossingCfl">What the CFL numbers of the steps add up to while the fastest wave crosses the domain.</param>
/// <param name="tellSensor">Learns of each new <see cref="HasNoise"/>.</param>
internal sealed class ShockMemory(double crossingCfl, Action<bool> tellSensor) : IResumable
{
    private const double CrossingsToForget = 2;

    // 1 at a shock, and falling to 0 after it.
    private double level;

    public bool HasNoise => level > 0;

    /// <summary>Whether steps whose CFL numbers add up to so much give noise the time to leave.</summary>
    public bool Outlasts(double cfl) => cfl >= CrossingsToForget * crossingCfl;

    /// <summary>After a step of some CFL number.</summary>
    public void Update(bool hasShock, double cfl)
    {
        level = hasShock ? 1 : Math.Max(level - cfl / (CrossingsToForget * crossingCfl), 0);
        tellSensor(HasNoise);
    }

    public void Keep(Section section)
    {
        section.Keep("level", ref level);
        tellSensor(HasNoise);
    }
}
