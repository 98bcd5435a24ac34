using System.Diagnostics;

namespace Longstep.Cli;

/// <summary>Tells, once, of a run that will take long at its present pace, and what limits its step.</summary>
internal sealed class CrawlNotice(Terminal terminal, ProgressDisplay progress)
{
    // The pace is taken over windows of the first length, and a run crawls if it needs more than the second.
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(3),
        LongWait = TimeSpan.FromSeconds(30);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double? windowStart;
    private double? secondsLeft;
    private bool hasTold;

    public bool IsDue => secondsLeft is not null && !hasTold;

    public void AfterStep(RecordedRun run)
    {
        windowStart ??= run.Time;
        if (secondsLeft is not null || clock.Elapsed < Window)
        {
            return;
        }

        double pace = (run.Time - windowStart.Value) / clock.Elapsed.TotalSeconds;
        double left = (run.TimeSettings.End - run.Time) / pace;
        secondsLeft = pace > 0 && left > LongWait.TotalSeconds ? left : null;
        windowStart = run.Time;
        clock.Restart();
    }

    public void Tell(string stepLimit)
    {
        progress.Clear();
        terminal.Note($"at this pace the run takes {Format.Duration(secondsLeft!.Value)} more. {stepLimit}");
        hasTold = true;
    }
}
