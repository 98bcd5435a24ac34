using System.Diagnostics;

namespace Longstep.Cli;

/// <summary>
/// Progress on standard error: a bar on a terminal, and a plain line now and then in a log. Any thread may report.
/// </summary>
internal sealed class ProgressDisplay(Terminal terminal, string label, bool quiet) : IProgress<double>, IDisposable
{
    private const int BarWidth = 24;
    private const int LineWidth = 79;

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextSeconds = terminal.IsInteractive ? 0.2 : 1;
    private double? firstFraction;
    private bool isBarShown;

    /// <summary>Whether a report would be shown now. It saves formatting a detail for every step.</summary>
    public bool IsDue => !quiet && clock.Elapsed.TotalSeconds >= nextSeconds;

    public void Report(double value) => Report(value, "");

    public void Report(double fraction, string detail)
    {
        lock (gate)
        {
            firstFraction ??= fraction;
            if (!IsDue)
            {
                return;
            }

            double seconds = clock.Elapsed.TotalSeconds,
                pace = (fraction - firstFraction.Value) / seconds;
            string left = pace > 0 ? $"about {Format.Duration((1 - fraction) / pace)} left" : "";
            string percent = $"{Math.Floor(100 * fraction)}".PadLeft(3);
            string status =
                $"{percent}%  {(detail.Length > 0 && left.Length > 0 ? $"{detail}, {left}" : detail + left)}";
            if (terminal.IsInteractive)
            {
                int filled = (int)(Math.Clamp(fraction, 0, 1) * BarWidth),
                    room = LineWidth - BarWidth - 1;
                terminal.Error.Write(
                    $"\r{terminal.Paint(new string('█', filled), ConsoleColor.Cyan)}{new string('░', BarWidth - filled)} {status.PadRight(room)[..room]}"
                );
                isBarShown = true;
                nextSeconds = seconds + 0.1;
            }
            else
            {
                terminal.Error.WriteLine($"{label}: {status.Trim()}");
                nextSeconds = seconds + Math.Min(seconds, 60);
            }
        }
    }

    public void Dispose() => Clear();

    /// <summary>Takes the bar off its line, until the next report.</summary>
    public void Clear()
    {
        if (isBarShown)
        {
            isBarShown = false;
            terminal.Error.Write($"\r{new string(' ', LineWidth)}\r");
        }
    }
}
