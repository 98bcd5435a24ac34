namespace Longstep;

/// <summary>The reasons that a run has to doubt its result, each with what to try.</summary>
internal sealed class Doubts(BackEnd operators) : IResumable
{
    private readonly LineDoubts? line = operators is LineBackEnd onLine
        ? new LineDoubts(onLine.Problem, onLine.System, onLine.Events)
        : null;

    // The most that any step has been of the stable one.
    private double unstableRatio;

    public static string Text(FormattableString text) => FormattableString.Invariant(text);

    public void AfterStep(TakenStep step)
    {
        unstableRatio = Math.Max(unstableRatio, step.UnstableRatio);
        line?.AfterStep(step.Result, step.Start, step.Step, step.UnmetError, step.MetShock);
    }

    /// <summary>For the state that the run has reached. What costs time is left until it is asked for.</summary>
    public Func<string[]> Find(Moment now)
    {
        string[] onGrid = operators is GridBackEnd grid ? GridDoubts.Find(grid, now, unstableRatio) : [];
        return line?.Find(now.State, now.Time) ?? (() => onGrid);
    }

    public void Keep(Section section)
    {
        section.Keep("unstable_ratio", ref unstableRatio);
        line?.Keep(section);
    }
}
