namespace Longstep;

/// <summary>Says in words what has taken a run's steps, and what keeps them short.</summary>
internal static class StepAccount
{
    /// <summary>The methods that have taken steps. For a method that the case names there is no reason.</summary>
    public static MethodUse[] Methods(Run run)
    {
        (IStepKinds steps, IReadOnlyList<long> counts) = (run.Operators.Steps, run.Policy.StepsByKind);
        Method named = run.Problem.Time.Method;
        return
        [
            .. from kind in Enum.GetValues<StepKind>()
            where counts[(int)kind] > 0
            let method = steps[kind].Settings.Method
            group kind by (method, Details: method == named ? null : steps.Describe(kind)) into use
            select new MethodUse(
                use.Key.method,
                use.Sum(kind => counts[(int)kind]),
                use.Key.method == named ? null : Reason(run, use.First()),
                steps.Describe(use.First())
            ),
        ];
    }

    /// <summary>What kept the last step from being longer, and what to try. All processes ask together.</summary>
    public static string Limit(Run run)
    {
        RunStatistics statistics = run.Stepper.Statistics;
        string step = FormattableString.Invariant(
            $"Its step is {statistics.LastStep:G3} (CFL {statistics.LastCfl:G2})"
        );
        (double speed, double[] place) = run.Operators.Steps.FastestWave(run.Stepper.StateField, run.Stepper.Time);
        string wave = FormattableString.Invariant($"of speed {speed:G3} in the element at {Fault.Describe(place)}");
        string cause = run.Stepper.LastBound switch
        {
            StepBound.Given => "as the case gives it.",
            StepBound.Floor when run.Policy.FollowsShock =>
                $"since a shock or a shore must be followed at the pace of the wave {wave}. Wider elements there would help.",
            StepBound.Floor or StepBound.Stability when run.Problem.Time.IsExplicit =>
                $"the most that is stable for the wave {wave}. time.method = \"auto\" may find longer, implicit steps.",
            StepBound.Floor or StepBound.Stability =>
                $"the most that is stable for the wave {wave}. Larger elements there, or a lower degree, would help.",
            StepBound.Stop => "to land on each output time and each jump in the data.",
            StepBound.Data =>
                "to follow the boundary data or the source. Smoother data or a larger time.tolerance would help.",
            StepBound.Failures =>
                $"since longer ones fail, as they do near a vacuum or a singular source. Look at the wave {wave}.",
            _ =>
                $"to meet time.tolerance; {statistics.RejectedSteps} steps were rejected. Try a larger tolerance, or smooth any formula that jumps with the state.",
        };
        string slow = run.Operators.Guard.Team.TooLarge is [var kernel, ..]
            ? $" Each step is slow too, since the formulas in the kernel {kernel} are too long to be optimized; shorten them."
            : "";
        return $"{step}, {cause}{slow}";
    }

    private static string Reason(Run run, StepKind kind) =>
        kind switch
        {
            StepKind.Explicit => "longer implicit steps would cost more",
            StepKind.ExplicitAtShock => "shocks, shores or unresolved vortices need no higher order",
            StepKind.Lines => "thin elements would limit an explicit step",
            StepKind.ImplicitWithShock => "the flow has a jump that hardly moves",
            StepKind.ImplicitAtShock => "a shock or a shore keeps them short, and diffusion or a source is stiff",
            _ when run.Problem.Time.HasFixedSteps => "the given step is too long for any other",
            _ when run.Operators.Guard.FollowsFronts => "diffusion is stiff and may have fronts",
            _ => "they reach beyond the explicit limit",
        };
}
