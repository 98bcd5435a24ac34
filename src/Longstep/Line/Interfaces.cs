using static Longstep.Expr;

namespace Longstep;

/// <summary>Where a flux that depends on x jumps, as between two materials.</summary>
internal sealed class Interfaces
{
    // Relative to the flux: a smaller jump is rounding.
    private const double LeastJump = 1e-9;

    private readonly Law law;
    private readonly PlaceSwitches switches;

    public Interfaces(Law law, Layout layout, Topology topology)
    {
        this.law = law;
        switches = PlaceSwitches.OfFlux(law);
        Site at = Site.Symbolic();
        MayExist = switches.Exist || (topology.IsPeriodic && Calculus.DependsOn(law.Flux(Symbols(law.Size), at), at.X));
        Grid grid = Grid.Box(layout.Mesh);
        LieInsideElements =
            switches.Exist && Enumerable.Range(0, layout.Elements).Any(element => switches.Cut(grid, element));
    }

    public bool MayExist { get; }

    /// <summary>
    /// Whether some are not on faces. Each node then has a material of its own, and only nodes can be relied on.
    /// </summary>
    public bool LieInsideElements { get; }

    /// <summary>1 if the flux jumps on a face, as it shows at either of the two states there.</summary>
    public Expr IsOnFace(Face face)
    {
        Expr jumps = 0;
        foreach (Expr[] u in MayExist ? new[] { face.Left, face.Right } : [])
        {
            Expr[] before = law.Flux(u, face.LeftSite),
                after = law.Flux(u, face.RightSite);
            for (int c = 0; c < before.Length; c++)
            {
                jumps |= Abs(after[c] - before[c]) > LeastJump * Abs(before[c]);
            }
        }

        return jumps;
    }

    /// <summary>1 if the flux jumps between two nodes of an element.</summary>
    public Expr IsBetween(Expr from, Expr to) => LieInsideElements ? switches.Part([from], [to]) : 0;
}
