namespace Longstep;

/// <summary>Says in words what keeps a run's steps short, and what to try.</summary>
internal static class StepLimit
{
    public static string Describe(Run run) =>
        run.System.Space.Team.TooLarge is [var kernel, ..]
            ? $"{DescribeStep(run)} Each step is slow too, since the formulas in the kernel {kernel} are too long to be optimized; shorten them."
            : DescribeStep(run);

    private static string DescribeStep(Run run)
    {
        RunStatistics statistics = run.Stepper.Statistics;
        string step = Doubts.Text($"Its step is {statistics.LastStep:G3} (CFL {statistics.LastCfl:G2})");
        return run.Stepper.LastBound switch
        {
            StepBound.Given => $"{step}, as the case gives it.",
            StepBound.Floor =>
                $"{step}, since a shock or a shore must be followed at the pace of {FastestWave(run)}. Wider elements there would help.",
            StepBound.Stability when run.Auto is not null =>
                $"{step}, the most that is stable for {FastestWave(run)}. Longer, implicit steps would cost more.",
            StepBound.Stability =>
                $"{step}, the most that is stable for {FastestWave(run)}. time.method = \"sdc-si\" has no such limit.",
            StepBound.Stop => $"{step}, to land on each output time and each jump in the data.",
            StepBound.Data =>
                $"{step}, to follow the boundary data or the source. Smoother data or a larger time.tolerance would help.",
            StepBound.Failures =>
                $"{step}, since longer ones fail, as they do near a vacuum or a singular source. Look at {FastestWave(run)}.",
            _ =>
                $"{step}, to meet time.tolerance; {statistics.RejectedSteps} steps were rejected. Try a larger tolerance, or smooth any formula that jumps with the state.",
        };
    }

    private static string FastestWave(Run run)
    {
        (Discretization space, Layout layout) = (run.System.Space, run.System.Space.Layout);
        var mean = new double[layout.Variables];
        double Speed(int element)
        {
            space.ReadMean(run.Stepper.State, element, mean);
            return space.Pointwise.MaxSpeed(mean, layout.Mesh.Position(element, 0), run.Stepper.Time);
        }

        int fastest = Enumerable
            .Range(0, layout.Elements)
            .MaxBy(element => Speed(element) / layout.Mesh.Width(element));
        return Doubts.Text(
            $"the wave of speed {Speed(fastest):G3} in the element of width {layout.Mesh.Width(fastest):G3} at x = {layout.Mesh.Position(fastest, 0):G4}"
        );
    }
}
