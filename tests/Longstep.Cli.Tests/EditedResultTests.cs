namespace Longstep.Cli.Tests;

/// <summary>Results that h5py has opened for writing.</summary>
public sealed class EditedResultTests : RunTest
{
    private const string Result = "out/solution.h5";
    private const string AddNotes = "f.attrs['note'] = 'mine'; f['variables/w'] = f['variables/u'][:] * 2";

    // A copy, object by object, into a file of HDF5's oldest layout, which is what h5repack makes.
    private const string Repack = """
        with h5py.File("packed.h5", "w") as packed:
            packed.attrs.update(f.attrs)
            for name in f:
                f.copy(name, packed)
        os.replace("packed.h5", f.filename)
        """;

    [Fact]
    public void OpeningForWritingAndClosingChangesNothing()
    {
        string file = RunWave();
        string[] before = Contents("out");
        Edit("pass");
        Assert.Equal(before, Contents("out"));
        Assert.Empty(Run(file, "out").Expect(0).Error);
    }

    [Theory]
    [InlineData(AddNotes)]
    [InlineData(Repack)]
    [InlineData("f.flush(); os._exit(0)")]
    public void AnEditThatLeavesTheValuesIsReadAndKept(string edit)
    {
        string file = RunWave();
        Outcome expected = Sample();
        Edit(edit);
        Assert.Equal(expected, Sample());

        byte[] edited = File.ReadAllBytes(Box[Result]);
        Run(file, "out", "--resume", "--set", "time.end=1").Expect(0);
        Run(file, "whole", "--set", "time.end=1").Expect(0);
        AssertSameBits("whole", "out");
        Assert.Equal(edited, File.ReadAllBytes(Box["out/earlier/1/solution.h5"]));
    }

    [Theory]
    [InlineData("f['variables/u'][2, 7] += 1e-12", "its checksum does not match")]
    [InlineData(AddNotes + "; f['variables/u'][2, 7] += 1e-12", "variables/u has changed")]
    [InlineData(AddNotes + "; f.attrs['end'] = 0.25", "@end has changed")]
    [InlineData(AddNotes + "; del f['weights']", "weights is missing")]
    public void AChangeOfTheValuesIsRefused(string edit, string sign)
    {
        RunWave();
        Edit(edit);
        Assert.Contains(sign, Sample().Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AFileWithoutAManifestIsReadWithANoteOnceItsSealIsGone()
    {
        Directory.CreateDirectory(Box["out"]);
        File.Copy(StoredResultTests.Version1, Box[Result]);
        Outcome expected = Sample().Expect(0);
        Assert.Empty(expected.Error);
        Edit("pass");
        Assert.Equal(expected.Output, Sample().Expect(0).Output);
        Assert.Contains("has lost its checksum", Sample().Error, StringComparison.Ordinal);

        File.WriteAllBytes(Box[Result], File.ReadAllBytes(Box[Result])[..^1]);
        Assert.Contains("cut short", Sample().Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AnotherProgramsFileIsRefused()
    {
        RunWave();
        Edit("f.close(); f = h5py.File('out/solution.h5', 'w'); f['x'] = [1, 2]");
        Assert.Contains("not as Longstep wrote it", Sample().Expect(2).Error, StringComparison.Ordinal);
    }

    private string RunWave()
    {
        string file = Box.Write("wave.toml", Wave);
        Run(file, "out").Expect(0);
        return file;
    }

    private Outcome Sample() => Sandbox.Run("sample", Box[Result], "--time", "all");

    private void Edit(string code)
    {
        Child.Need("/usr/bin/python3", "-c", "import h5py");
        string script = $"import h5py, os\nf = h5py.File('{Result}', 'r+')\n{code}\nf.close()";
        Child.Run(Box.Root, "/usr/bin/python3", "-c", script).Expect(0);
    }
}
