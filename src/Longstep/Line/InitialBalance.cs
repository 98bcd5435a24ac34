namespace Longstep;

/// <summary>
/// Finds where the initial state has a slope that a source, gravity or the cross-section holds in place.
/// </summary>
internal static class InitialBalance
{
    // A state is steady if a step at CFL 1 changes it by less than this part of its size.
    private const double SteadyChange = 1e-6;

    /// <summary>Tells the boundaries, and makes a steady state the datum.</summary>
    public static void Apply(DgSystem system, DataSurvey survey, double cflRate)
    {
        Discretization space = system.Space;
        if (!space.Traits.CanBalance)
        {
            return;
        }

        Array.ForEach(space.Ends, end => end.IsBalanced = true);
        var rate = new Field(system.Length);
        system.Evaluate(space.Initial, 0, rate);
        (NodeState state, NodeState rates) = (space.Layout.NodesOf(space.Initial), space.Layout.NodesOf(rate));
        Array.ForEach(space.Ends, end =>
            end.IsBalanced = survey.IsBalanced(end.Element, end.Index, state, rates, system.Ranges.Sizes)
        );
        if (!space.Traits.HasDiffusion && IsSteady(system, rate, cflRate))
        {
            space.Datum = new Datum(space, Field.Of(space.Initial.Span));
        }
    }

    private static bool IsSteady(DgSystem system, Field rate, double cflRate)
    {
        int size = system.Space.Law.Size;
        return Enumerable
            .Range(0, rate.Length)
            .All(i => Math.Abs(rate[i]) <= SteadyChange * cflRate * system.Ranges.Sizes[i / Lanes.Count % size]);
    }
}
