using System.Text.RegularExpressions;

namespace Longstep.Cli.Tests;

/// <summary>Runs under strace, which shows their system calls and makes chosen ones fail.</summary>
public sealed class DiskFaultTests : RunTest
{
    private const string Renames = "?rename,?renameat,?renameat2";
    private const string Deletions = "?unlink,?unlinkat";
    private const string Draft = ".longstep-draft";

    [Theory]
    [InlineData("checkpoint-steps.bin", "checkpoint-steps.bin")]
    [InlineData(Draft, "checkpoint.h5")]
    [InlineData("", "checkpoint.h5")]
    public void AFailedSyncEndsTheRun(string failing, string named)
    {
        Outcome run = Trace([.. Only(failing), "-e", "inject=fsync:error=EIO:when=3"]).Expect(1);
        Assert.Matches($@"^error: out/{named}: cannot write \(Input/output error\)\. .* --resume\.\n$", run.Error);
        AssertResumes();
    }

    [Fact]
    public void AFileSystemThatCannotSyncIsUsable() => Trace("-e", "inject=fsync:error=EINVAL").Expect(0);

    [Fact]
    public void TheResultAndItsNameReachTheDiskBeforeTheCheckpointGoes()
    {
        Trace("-y", "-e", $"trace=fsync,{Renames},{Deletions}").Expect(0);
        var calls = File.ReadLines(Box["trace"]).Where(call => call.EndsWith("= 0", StringComparison.Ordinal));
        string[] expected =
        [
            $"fsync.*{Draft}",
            "rename.*solution.h5",
            "fsync.*/out>",
            "unlink.*checkpoint.h5",
            "unlink.*checkpoint-snapshots.bin",
        ];
        Assert.Matches(new Regex(string.Join(".*\n.*", expected)), string.Join('\n', calls));
    }

    [Theory]
    [InlineData(OutputFolder.LedgerName, 1)]
    [InlineData("checkpoint-steps.bin", 2)]
    [InlineData(Draft, 1)]
    [InlineData(Draft, 10)]
    [InlineData(Draft, 25)]
    public void AFullDiskIsOneLineOfError(string failing, int firstWrite)
    {
        Outcome run = Trace([.. Only(failing), "-e", $"inject=pwrite64:error=ENOSPC:when={firstWrite}+"]).Expect(1);
        Assert.Matches(@"^error: \S+: cannot write \(No space left on device\)\. .*room.*\n$", run.Error);
        AssertResumes();
    }

    private string[] Only(string name) => ["-P", Path.Combine(Box["out"], name)];

    private Outcome Trace(params string[] options)
    {
        Child.Need("strace", "-o", "/dev/null", "true");
        string[] run = ["run", Box.Write("wave.toml", Wave), "--out", "out", "--no-plot", "--checkpoint-every", "0"];
        return Child.Run(Box.Root, ["strace", "-o", "trace", .. options, .. Child.Longstep, .. run, "--quiet"]);
    }

    private void AssertResumes()
    {
        Run(Box["wave.toml"], "out", "--resume").Expect(0);
        Run(Box["wave.toml"], "whole").Expect(0);
        AssertSameBits("whole", "out");
    }
}
