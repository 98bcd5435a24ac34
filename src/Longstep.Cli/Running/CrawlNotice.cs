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
    private bool hasTold;

    public void AfterStep(Simulation simulation)
    {
        windowStart ??= simulation.Time;
        if (hasTold || clock.Elapsed < Window)
        {
            return;
        }

        double pace = (simulation.Time - windowStart.Value) / clock.Elapsed.TotalSeconds;
        double secondsLeft = (simulation.Problem.Time.End - simulation.Time) / pace;
        if (pace > 0 && secondsLeft > LongWait.TotalSeconds)
        {
            progress.Clear();
            terminal.Note(
                $"at this pace the run takes {Format.Duration(secondsLeft)} more. {simulation.DescribeStepLimit()}"
            );
            hasTold = true;
        }

        windowStart = simulation.Time;
        clock.Restart();
    }
}
