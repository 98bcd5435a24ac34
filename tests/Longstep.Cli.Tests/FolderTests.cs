namespace Longstep.Cli.Tests;

public sealed class FolderTests : RunTest
{
    [Fact]
    public void TheSameCaseReplacesItsResultsAndLeavesOtherFiles()
    {
        Box.Write("out/notes.txt", "mine");
        Run(Box.Write("wave.toml", Wave), "out").Expect(0);
        Assert.Empty(Run(Box.Write("wave.toml", "# A comment changes nothing.\n" + Wave), "out").Expect(0).Error);
        Assert.Empty(Directory.GetDirectories(Box["out"]));
        Assert.Equal("mine", Text("out/notes.txt"));
    }

    [Fact]
    public void OtherSettingsMoveTheEarlierResultsAside()
    {
        string file = Box.Write("wave.toml", Wave);
        Run(file, "out").Expect(0);
        string[] first = Contents("out");
        Assert.Contains(
            Path.Combine("earlier", "1"),
            Run(file, "out", "--set", "mesh.degree=4").Expect(0).Error,
            StringComparison.Ordinal
        );
        string[] second = Contents("out");
        Run(file, "out", "--set", "mesh.degree=5").Expect(0);
        Assert.Equal(first, Contents("out/earlier/1"));
        Assert.Equal(second, Contents("out/earlier/2"));

        Run(file, "out", "--overwrite").Expect(0);
        Assert.False(Path.Exists(Box["out/earlier/3"]));
        Run(file, "out/earlier/1", "--resume", "--set", "time.end=1").Expect(0);
    }

    [Fact]
    public void AnotherCasesResultsAreReplacedOnlyOnRequest()
    {
        Run(Box.Write("wave.toml", Wave), "out").Expect(0);
        string[] before = Contents("out");
        Assert.Contains("a result of 'longstep run wave'", Run("sod", "out").Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(before, Contents("out"));
        Run("sod", "out", "--overwrite").Expect(0);
        Assert.Equal(["solution.csv", "solution.h5", "summary.json"], Files("out"));
    }

    [Theory]
    [InlineData("solution.csv", false)]
    [InlineData("summary.json", false)]
    [InlineData("report.html", false)]
    [InlineData("checkpoint-steps.bin", false)]
    [InlineData("solution.csv", true)]
    public void AForeignOrEditedFileIsNeverReplaced(string name, bool afterARun)
    {
        string file = Box.Write("wave.toml", Wave);
        if (afterARun)
        {
            Run(file, "out").Expect(0);
        }

        Box.Write($"out/{name}", "a year of measurements");
        string[] before = Contents("out");
        Assert.Contains(
            $"{name}: Longstep did not write this file",
            Run(file, "out").Expect(2).Error,
            StringComparison.Ordinal
        );
        Run(file, "out", "--resume").Expect(2);
        Assert.Equal(before, Contents("out"));
    }

    [Fact]
    public void TwoRunsCannotWriteOneFolder()
    {
        string file = Box.Write("slosh.toml", Sloshing);
        using var first = new Child(
            Box.Root,
            [.. Child.Longstep, "run", file, "--out", "out", "--checkpoint-every", "0"]
        );
        first.WaitUntil(() => File.Exists(Box["out/checkpoint.h5"]));
        Assert.Contains(
            "another run is writing this folder",
            Run(file, "out", "--overwrite").Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "another run is writing this folder",
            Run(file, "out", "--resume").Expect(2).Error,
            StringComparison.Ordinal
        );

        // The lock goes with its process, and a new run keeps the checkpoint of the killed one.
        first.Kill();
        Assert.Contains(
            "an unfinished run",
            Run(file, "out", "--set", "time.end=0.1").Expect(0).Error,
            StringComparison.Ordinal
        );
        Assert.Contains("checkpoint.h5", Files("out/earlier/1"));
    }

    [Fact]
    public void AFileCannotBeTheFolder()
    {
        Box.Write("out", "mine");
        Assert.Contains("cannot be the output folder", Run("sod", "out").Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal("mine", Text("out"));
    }

    [Fact]
    public void AWriteThatFailsLeavesTheOldFile()
    {
        using var folder = OutputFolder.Open(Box["out"], "test", ["a.txt"], overwrite: false);
        folder.WriteText("a.txt", "old");
        IOException error = Assert.ThrowsAny<IOException>(() => folder.Write("a.txt", stream =>
            {
                stream.Write(new byte[100_000]);
                throw new IOException("No space left on device");
            }));
        Assert.EndsWith("a.txt: cannot write (No space left on device).", error.Message, StringComparison.Ordinal);
        Assert.Equal(["a.txt"], Files("out"));
        Assert.Equal("old", Text("out/a.txt"));
    }
}
