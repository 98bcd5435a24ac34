namespace Longstep;

/// <summary>
/// Finds a reaction that ignites within a captured jump faster than a wave crosses a subcell. The states inside the
/// jump are not physical, so the front then moves at a speed of the mesh's making (LeVeque and Yee 1990).
/// </summary>
internal static class ReactionDoubts
{
    private const int StatesAcrossJump = 8;

    // The growth in the time that a wave takes to cross a subcell, from which on the front is in doubt.
    private const double MostGrowth = 0.5;

    public static unsafe string? UnresolvedFront(DgSystem system, Field state, double t)
    {
        (Discretization space, Layout layout) = (system.Space, system.Space.Layout);
        if (
            space.Traits is not { HasReaction: true, HasFlux: true, RunsDry: false }
            || system.Source!.Singular is not null
            || system.Capturing is not { FollowsFronts: false, Subcells: { } subcells }
        )
        {
            return null;
        }

        subcells.View(state.Pointer, t);
        Tape growth = GrowthLength(system, t);
        double[] before = new double[layout.Variables],
            after = new double[layout.Variables];
        for (int element = 0; element < layout.Elements; element++)
        {
            if (subcells.Shares[layout.Index(element, 1, 0)] < 1)
            {
                continue;
            }

            space.ReadMean(state.Span, Math.Max(element - 1, 0), before);
            space.ReadMean(state.Span, Math.Min(element + 1, layout.Elements - 1), after);
            double x = layout.Mesh.Position(element, 0);
            double fastest = Enumerable
                .Range(0, StatesAcrossJump + 1)
                .Max(i =>
                    growth.Value([.. before.Zip(after, (a, b) => double.Lerp(a, b, (double)i / StatesAcrossJump)), x])
                );
            if (fastest * layout.Mesh.Width(element) / layout.Nodes > MostGrowth)
            {
                return Doubts.Text(
                    $"the reaction in the jump at x = {x:G6} has a length of {1 / fastest:G2}, which the mesh does not resolve, so the front may move at a wrong speed; refine until it settles."
                );
            }
        }

        return null;
    }

    /// <summary>
    /// One over the way that a wave goes while the source grows by a factor of e. Behind a switch, a decay ignites too.
    /// </summary>
    private static Tape GrowthLength(DgSystem system, double t)
    {
        Law law = system.Space.Law;
        Expr[] symbols = Expr.Symbols(law.Size + 1),
            u = symbols[..^1];
        var at = new Site(symbols[^1], t);
        Expr[] jacobian = system.Source!.Jacobian(u, at);
        Expr rate = system.Space.Traits.HasSwitchingSource
            ? Expr.Sqrt(Blocks.SquareTrace(jacobian))
            : Expr.Build(law.Size, c => jacobian[c * (law.Size + 1)]).Aggregate(Expr.Larger);
        return new Tape([Expr.FiniteOrZero(rate / law.MaxSpeed(u, at))], symbols);
    }
}
