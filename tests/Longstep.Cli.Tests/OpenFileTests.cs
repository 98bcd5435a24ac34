namespace Longstep.Cli.Tests;

/// <summary>Runs whose checkpoint a reader has open, under the rules of Windows.</summary>
public sealed class OpenFileTests : RunTest
{
    [Theory]
    [InlineData(true, int.MaxValue)]
    [InlineData(false, 3)]
    public void AReaderThatSharesOrSoonLetsGoIsNotNoticed(bool sharesDeletion, int pauses)
    {
        Assert.Empty(RunBeside(new WindowsReader(sharesDeletion, pauses)).Expect(0).Error);
        AssertIsWhole();
    }

    [Fact]
    public void AReaderThatHoldsOnCostsOnlyCheckpoints()
    {
        Outcome run = RunBeside(new WindowsReader(sharesDeletion: false, pauses: 50)).Expect(0);
        Assert.Contains("has it open). The run goes on", run.Error, StringComparison.Ordinal);
        AssertIsWhole();
    }

    [Fact]
    public void AReaderThatNeverLetsGoIsNamedAsTheCause()
    {
        Outcome run = RunBeside(new WindowsReader(sharesDeletion: false, int.MaxValue)).Expect(1);
        Assert.Matches(@"error: \S+checkpoint.h5: .* has it open.* Close it there.* --resume", run.Error);
        Run(Box["wave.toml"], "out", "--resume").Expect(0);
        AssertIsWhole();
    }

    private Outcome RunBeside(WindowsReader reader)
    {
        using StringWriter output = new(),
            error = new();
        var terminal = new Terminal(output, error, () => TestContext.Current.CancellationToken);
        var options = new RunOptions(Box["out"], false, false, Draws: false, Quiet: true, 1, CheckpointSeconds: 0);
        using var runner = new Runner(Case.Load(Box.Write("wave.toml", Wave)), options, terminal, ProcessGroup.Alone)
        {
            Files = reader,
        };
        return new Outcome(runner.Run(), output.ToString(), error.ToString());
    }

    private void AssertIsWhole()
    {
        Run(Box["wave.toml"], "whole").Expect(0);
        AssertSameBits("whole", "out");
        Assert.Equal(Files("whole"), Files("out"));
    }

    /// <summary>Opens the checkpoint as soon as there is one, and lets go after a number of pauses.</summary>
    private sealed class WindowsReader(bool sharesDeletion, int pauses) : BusyFiles
    {
        private const int SharingViolation = unchecked((int)0x80070020);

        protected override bool ReadersBlock => true;

        protected override void Rename(string source, string target) =>
            base.Rename(source, Holds(target) ? throw new UnauthorizedAccessException() : target);

        protected override void Swap(string source, string target) => base.Swap(source, Deletable(target));

        protected override void Remove(string path) => base.Remove(Deletable(path));

        protected override void Pause() => pauses--;

        private bool Holds(string path) =>
            pauses > 0 && Path.GetFileName(path) == RunFolder.Checkpoint && File.Exists(path);

        private string Deletable(string path) =>
            Holds(path) && !sharesDeletion ? throw new IOException("In use.", SharingViolation) : path;
    }
}
