using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Longstep.Benchmarks;

/// <summary>Runs other programs.</summary>
internal static class Child
{
    private const double MostSeconds = 300;

    /// <summary>Runs a program to its end, and gives what it printed.</summary>
    public static string Run(string program, string folder, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true }
        )!;
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(MostSeconds));
        using CancellationTokenRegistration ending = limit.Token.Register(process.Kill);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        string failure = limit.IsCancellationRequested
            ? $"was stopped after {MostSeconds} s"
            : $"ended with the code {process.ExitCode}";
        return process.ExitCode == 0
            ? output
            : throw new WrongAnswerException($"{Path.GetFileName(program)} {failure}");
    }

    /// <summary>The number that follows the last place where a program printed a label.</summary>
    public static double Printed(string output, string label) =>
        Regex.Match(output, Regex.Escape(label) + @"[\s:=\[]*([-+.\deE]+)", RegexOptions.RightToLeft)
            is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw new WrongAnswerException($"the program printed no number after \"{label}\"");
}
