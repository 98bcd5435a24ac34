using System.Diagnostics;

namespace Longstep.Benchmarks;

/// <summary>Runs other programs.</summary>
internal static class Child
{
    /// <summary>Runs a program to its end, and gives what it printed.</summary>
    public static string Run(string program, string folder, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true }
        )!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new WrongAnswerException($"{Path.GetFileName(program)} ended with the code {process.ExitCode}");
    }
}
