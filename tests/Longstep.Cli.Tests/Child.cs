using System.Diagnostics;

namespace Longstep.Cli.Tests;

/// <summary>A program in a process of its own.</summary>
public sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;

    public Child(string folder, params string[] command)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test uses the signals and the tools of Linux.");

        // A test run in the background would otherwise hand down that SIGINT is ignored.
        var start = new ProcessStartInfo("env", ["--default-signal=INT", .. command])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        process = Process.Start(start)!;
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public static string[] Longstep { get; } = ["dotnet", typeof(Tool).Assembly.Location];

    public static Outcome Run(string folder, params string[] command)
    {
        using var child = new Child(folder, command);
        return child.Finish();
    }

    /// <summary>Skips the test where a program that it needs is missing, except in CI.</summary>
    public static void Need(params string[] probe)
    {
        bool isThere = Run(".", probe).Code == 0;
        Assert.SkipWhen(
            !isThere && Environment.GetEnvironmentVariable("CI") is null,
            $"This test needs '{string.Join(' ', probe)}' to work."
        );
        Assert.True(isThere, $"'{string.Join(' ', probe)}' fails.");
    }

    public void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(2))
        {
            Assert.False(process.HasExited, process.HasExited ? $"The process ended too early: {error.Result}" : null);
            Assert.True(clock.Elapsed < Patience, "The process got nowhere.");
        }
    }

    public Outcome Signal(string name)
    {
        Run(".", "sh", "-c", $"kill -{name} {process.Id}").Expect(0);
        return Finish();
    }

    public Outcome Kill()
    {
        process.Kill();
        return Finish();
    }

    public Outcome Finish()
    {
        Assert.True(process.WaitForExit(Patience), "The process did not end.");
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
