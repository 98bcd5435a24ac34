namespace Longstep;

/// <summary>Finds where a law leaves what the method is made for.</summary>
internal static class LawDoubts
{
    // Relative to the largest diffusivity: one that is negative by less is an undershoot, which counts as 0.
    private const double Undershoot = 0.02;

    public static string? NegativeDiffusion(DgSystem system, Field state, double t)
    {
        (Layout layout, Law law) = (system.Space.Layout, system.Space.Law);
        if (!system.Space.Traits.MayHaveFronts)
        {
            return null;
        }

        Expr[] symbols = Expr.Symbols(law.Size + 1);
        Expr[] stated = law.StatedDiffusion(symbols[..^1], new Site(symbols[^1], t)),
            used = law.DiffusionMatrix(symbols[..^1], new Site(symbols[^1], t));
        var tape = new Tape(
            [Blocks.Subtract(used, stated).Aggregate(Expr.Larger), used.Aggregate(Expr.Larger)],
            symbols
        );
        double[] point = new double[law.Size + 1],
            found = new double[2];
        (double worst, double largest, double place) = (0, 0, 0);
        for (int node = 0; node < layout.Mesh.NodeCount; node++)
        {
            (int element, int local) = Math.DivRem(node, layout.Nodes);
            layout.ReadNode(state.Span, element, local, point);
            point[^1] = layout.X(element, local);
            tape.Evaluate(point, found);
            (worst, place) = found[0] > worst ? (found[0], point[^1]) : (worst, place);
            largest = double.MaxNumber(largest, found[1]);
        }

        return worst > Undershoot * largest
            ? Doubts.Text(
                $"the diffusion is {-worst:G4} at x = {place:G6}, t = {t:G6}, where the problem is ill-posed; check its sign, or write max(..., 0)."
            )
            : null;
    }

    public static string? AreaJump(Discretization space) =>
        space.Section is { JumpFace: { } face } && space.Traits.CanBalance && space.Law.Fluid is not null
            ? Doubts.Text(
                $"the area jumps at x = {space.Layout.Mesh.Edges[face]:G6}. The step keeps the flow and the pressure, which suits sound but leaves out the change of ρv²/2; for a fast flow, spread it over a few elements."
            )
            : null;
}
