using static Longstep.Expr;

namespace Longstep;

/// <summary>Where a flux that depends on x jumps, as between two materials.</summary>
internal sealed class Interfaces
{
    // Relative to the flux: a smaller jump is rounding.
    private const double LeastJump = 1e-9;

    private readonly Law law;
    private readonly Expr x = Symbol();

    // The parts of the flux that depend on x alone, and change only in jumps.
    private readonly Expr[] switches;

    public Interfaces(Law law, Layout layout, Topology topology)
    {
        this.law = law;
        Expr[] others = Symbols(law.Size + 1);
        Expr[] flux = law.Flux(others[1..], new Site(x, others[0]));
        bool IsOfPlace(Expr part) => Calculus.DependsOn([part], x) && !Calculus.DependsOn([part], others);
        IEnumerable<Expr> candidates = Calculus
            .Order(flux)
            .Where(part => part.Op is Op.Less or Op.LessOrEqual or Op.Floor);
        switches = [.. candidates.Where(IsOfPlace).Select(part => part.Op == Op.Floor ? part : Truth(part))];
        MayExist = switches.Length > 0 || (topology.IsPeriodic && Calculus.DependsOn(flux, x));
        if (switches.Length == 0)
        {
            return;
        }

        var tape = new Tape(switches, [x]);
        LieInsideElements = Enumerable
            .Range(0, layout.Elements)
            .Any(element =>
            {
                double[] first = tape.Evaluate(layout.InnerX(element, Side.Left));
                IEnumerable<double> places = Enumerable
                    .Range(1, layout.Nodes - 2)
                    .Select(node => layout.X(element, node));
                return places
                    .Append(layout.InnerX(element, Side.Right))
                    .Any(place => !tape.Evaluate(place).SequenceEqual(first));
            });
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
    public Expr IsBetween(Expr from, Expr to)
    {
        Expr[] inside = LieInsideElements ? switches : [];
        Expr[] before = Calculus.Substitute(inside, [x], [from]),
            after = Calculus.Substitute(inside, [x], [to]);
        return Sum(inside.Length, i => Abs(after[i] - before[i])) > 0;
    }
}
