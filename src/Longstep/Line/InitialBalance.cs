namespace Longstep;

/// <summary>
/// Finds where the initial state has a slope that a source, the ground or the cross-section holds in place.
/// </summary>
internal static class InitialBalance
{
    // A state is steady if a step at CFL 1 changes it by less than this part of its size.
    private const double SteadyChange = 1e-6;

    /// <summary>Tells the boundaries, and makes a steady state the datum.</summary>
    public static void Apply(DgSystem system, double cflRate)
    {
        Discretization space = system.Space;
        if (!space.Traits.CanBalance)
        {
            return;
        }

        Array.ForEach(space.Ends, end => end.IsBalanced = true);
        var rate = new Field(system.Length);
        system.Evaluate(space.Initial, 0, rate);
        Array.ForEach(space.Ends, end => end.IsBalanced = IsBalanced(system, end, rate));
        if (!space.Traits.HasDiffusion && IsSteady(system, rate, cflRate))
        {
            space.Datum = new Datum(space, Field.Of(space.Initial.Span));
        }
    }

    private static bool IsBalanced(DgSystem system, BoundaryFace end, Field rate)
    {
        (Discretization space, int size) = (system.Space, system.Space.Law.Size);
        double[] mean = new double[size],
            meanRate = new double[size];
        space.Layout.ReadMean(space.Initial.Span, end.Element, mean);
        space.Layout.ReadMean(rate.Span, end.Element, meanRate);
        double[] Flux(Expr[] u) => Array.ConvertAll(space.Law.Flux(u, new Site(end.InnerX, 0)), flux => flux.Value);
        var line = new LineEnd(Flux(end.Point.Start), Flux(Expr.Build(size, c => mean[c])), meanRate, end.Point.Width.Value);
        return OpenBoundary.IsHeld([line], system.Ranges.Sizes);
    }

    private static bool IsSteady(DgSystem system, Field rate, double cflRate)
    {
        int size = system.Space.Law.Size;
        return Enumerable
            .Range(0, rate.Length)
            .All(i => Math.Abs(rate[i]) <= SteadyChange * cflRate * system.Ranges.Sizes[i / Lanes.Count % size]);
    }
}
