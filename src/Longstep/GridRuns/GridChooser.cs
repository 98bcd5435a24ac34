namespace Longstep;

/// <summary>What a kind of step may gain at best.</summary>
/// <param name="Step">The longest that is worth hoping for.</param>
/// <param name="Work">What one costs, in right-hand sides.</param>
internal readonly record struct Prospect(double Step, double Work)
{
    public double WorkRate => Work / Step;
}

/// <summary>
/// Chooses between explicit steps and longer, dearer ones. Stability alone says what the long ones might gain; only
/// their error estimates say what they do. So they are tried where they might pay, and kept while they do. Trials that
/// fail cost a small part of the run, since each must wait until the run has gained much more than the last
/// lost.
/// </summary>
internal sealed class GridChooser
{
    // A kind is tried if it might be this many times as fast.
    private const double LeastGain = 1.5;

    // It may fall behind explicit steps by the work of so many of its own, which lets it find its length.
    private const double Allowance = 8;

    // Between failed trials, the run goes as far as explicit steps do for this many times the loss.
    private const double Patience = 12;

    // The work that the present kind has saved of late, and that explicit steps must still spend.
    private double credit,
        wait;
    private StepKind lastTried;

    public StepKind Current { get; private set; }

    /// <summary>What a resumed run needs.</summary>
    public double[] Memory
    {
        get => [(int)Current, (int)lastTried, credit, wait];
        set => (Current, lastTried, credit, wait) = ((StepKind)value[0], (StepKind)value[1], value[2], value[3]);
    }

    /// <summary>Chooses for the next step.</summary>
    /// <param name="plain">An explicit step.</param>
    /// <param name="lines">One that is implicit along lines, if there is any.</param>
    /// <param name="whole">One that is implicit in all directions, likewise.</param>
    /// <param name="last">The length of the last step, and the work that went into it.</param>
    /// <param name="timeLeft">What is left of the run.</param>
    public void Choose(Prospect plain, Prospect? lines, Prospect? whole, Prospect last, double timeLeft)
    {
        if (Current != StepKind.Explicit)
        {
            Prospect? present = Current == StepKind.Lines ? lines : whole;
            double most = Allowance * Math.Max(present?.Work ?? 0, last.Work);
            credit = Math.Min(credit + plain.WorkRate * last.Step - last.Work, most);
            wait -= plain.WorkRate * last.Step;
            if (present is null || credit < 0)
            {
                // A kind that has served for long may only have met a brief event, and is soon tried again.
                double loss = Math.Max(Allowance * (present?.Work ?? last.Work) - credit, 0);
                (Current, wait) = (StepKind.Explicit, Math.Max(wait + Patience * loss, loss));
            }

            return;
        }

        wait -= last.Work;
        bool MayPay(Prospect? other) =>
            other is { } some
            && LeastGain * some.WorkRate < plain.WorkRate
            && LeastGain * Allowance * some.Work < plain.WorkRate * timeLeft;
        if (wait <= 0 && (MayPay(lines) || MayPay(whole)))
        {
            // Where both might pay, they take turns until one does.
            bool takesLines =
                !MayPay(whole)
                || (
                    MayPay(lines)
                    && (
                        lastTried == StepKind.Explicit
                            ? lines!.Value.WorkRate < whole!.Value.WorkRate
                            : lastTried != StepKind.Lines
                    )
                );
            Current = lastTried = takesLines ? StepKind.Lines : StepKind.Implicit;
            credit = Allowance * (takesLines ? lines : whole)!.Value.Work;
        }
    }
}
