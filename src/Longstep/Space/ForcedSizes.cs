namespace Longstep;

/// <summary>How large sources and boundary fluxes could make each variable, at their strongest and for the whole run.</summary>
internal static class ForcedSizes
{
    private const int MostPoints = 500;

    public static double[] Estimate(Discretization space, double[] times, double endTime)
    {
        var sizes = new double[space.Law.Size];
        FromSource(space, times, endTime, sizes);
        Mesh mesh = space.Layout.Mesh;
        foreach (BoundaryFace end in space.Ends.Where(end => end.Rule.IsDriven))
        {
            Expr[] fluxes = [.. end.Rule.GivenFlux(end.Point).Zip(end.Closure.Flux, (convective, diffusive) => (convective ?? 0) - diffusive)];
            Tape tape = end.TapeOf(Reach(Blocks.Scale(1 / (mesh.Right - mesh.Left), fluxes), end.Point.Inner, endTime));
            foreach (double time in times)
            {
                end.Load(space.Initial.Span, time);
                Include(sizes, end.Evaluate(tape));
            }
        }

        return sizes;
    }

    private static void FromSource(Discretization space, double[] times, double endTime, double[] sizes)
    {
        (Layout layout, int size) = (space.Layout, space.Law.Size);
        Expr[] symbols = Expr.Symbols(size + 2), u = symbols[..size];
        if (space.Law.Source?.Invoke(u, symbols[size], symbols[size + 1]) is not { } source)
        {
            return;
        }

        var tape = new Tape(Reach(source, u, endTime), symbols);
        var point = new double[size + 2];
        for (int node = 0; node < layout.Mesh.NodeCount; node += 1 + layout.Mesh.NodeCount / MostPoints)
        {
            (int element, int local) = Math.DivRem(node, layout.Nodes);
            layout.ReadNode(space.Initial.Span, element, local, point);
            point[size] = layout.X(element, local);
            foreach (double time in space.Traits.HasSteadySource ? [0] : times)
            {
                point[size + 1] = time;
                Include(sizes, tape.Evaluate(point));
            }
        }
    }

    // A rate that falls as its variable grows acts only for the time in which it relaxes.
    private static Expr[] Reach(Expr[] rates, Expr[] u, double endTime) =>
        Expr.Build(u.Length, c => Expr.Abs(rates[c]) / Expr.Larger(Expr.Abs(Calculus.Derive([rates[c]], u[c])[0]), 1 / endTime));

    private static void Include(double[] sizes, double[] found)
    {
        for (int c = 0; c < sizes.Length; c++)
        {
            sizes[c] = double.IsFinite(found[c]) ? Math.Max(sizes[c], found[c]) : sizes[c];
        }
    }
}
