namespace Longstep;

/// <summary>
/// Whether a flow has a shock, or still has the noise of one. Until that has had time to leave, faint ripples are noise
/// rather than features, and the error that subcells made is larger than any that a finer step could save.
/// </summary>
internal sealed class Alertness
{
    // The times that the fastest wave crosses the domain before a shock is forgotten.
    private const double Crossings = 2;

    private readonly Roughness? sensor;
    private readonly double lossPerCfl;

    public Alertness(Discretization space, Capturing capturing)
    {
        Mesh mesh = space.Layout.Mesh;
        sensor = capturing.Subcells is null || capturing.FollowsFronts ? null : capturing.Roughness;
        lossPerCfl = mesh.LeastWidth / (2 * space.Layout.Element.Delta) / (Crossings * (mesh.Right - mesh.Left));
    }

    /// <summary>1 at a shock, and falling to 0 after it. Always 0 without subcells.</summary>
    public double Level
    {
        get;
        set
        {
            field = sensor is null ? 0 : value;
            sensor?.IsAlert = field > 0;
        }
    }

    public bool IsAlert => Level > 0;

    /// <summary>Whether steps whose CFL numbers add up to so much give noise the time to leave.</summary>
    public bool Outlasts(double cfl) => lossPerCfl * cfl >= 1;

    /// <summary>After a step of some CFL number.</summary>
    public void Update(bool hasShock, double cfl) => Level = hasShock ? 1 : Math.Max(Level - lossPerCfl * cfl, 0);
}
