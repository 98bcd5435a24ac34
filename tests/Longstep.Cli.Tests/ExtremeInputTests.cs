namespace Longstep.Cli.Tests;

/// <summary>Input at the ends of what numbers and memory can hold.</summary>
public sealed class ExtremeInputTests : RunTest
{
    // 64 MB. With 32 MB or less, .NET 10 itself can crash on a large allocation.
    private const string SmallHeap = "DOTNET_GCHeapHardLimit=0x4000000";

    [Theory]
    [InlineData("solution.png", "exact.u=1e308*sin(9*x)")]
    [InlineData("solution.png", "exact.u=1.79e308")]
    [InlineData("solution.png", "initial.u=1e-320*sin(2*pi*x)", "exact=")]
    [InlineData("solution.png", "mesh.domain=[0, 1e307]", "initial.u=1", "exact.u=2")]
    [InlineData("last-good.png", "initial.u=1.7e308*sin(2*pi*x)")]
    public void ValuesOfAnySizeAreDrawn(string picture, params string[] settings)
    {
        string[] options = [.. settings.SelectMany(setting => new[] { "--set", setting })];
        Sandbox.Run(["run", Box.Write("wave.toml", Wave), "--out", Box["out"], .. options]);
        Assert.Contains(picture, Files("out"));
        Assert.Contains("summary.json", Files("out"));
    }

    [Theory]
    [InlineData(0, "u")]
    [InlineData(-3e30, "u")]
    [InlineData(-1.7e308, "u / 1e+308")]
    [InlineData(2e-200, "u / 1e-200")]
    public void OnlyAnExtremeAxisGetsAUnit(double value, string label) =>
        Assert.Equal(label, AxisUnit.For([value, double.NaN, double.PositiveInfinity]).Label("u"));

    [Fact]
    public void ADataFileTooLargeForTheMemoryIsNamed()
    {
        const int Rows = 3_000_000;
        File.WriteAllLines(Box["big.csv"], Enumerable.Range(0, Rows).Select(row => $"{row},1").Prepend("x,u"));
        string[] command = ["run", Box.Write("wave.toml", Wave), "--set", "exact.u=", "--set", "exact.file=big.csv"];
        Outcome run = Child.Run(Box.Root, [SmallHeap, .. Child.Longstep, .. command]).Expect(2);
        Assert.Matches(@"^error: \S*big.csv: there is not enough memory .*\n$", run.Error);
    }

    [Fact]
    public void ALackOfMemoryElsewhereSaysWhatToDo()
    {
        string[] command = ["sample", StoredResultTests.Version1, "--points", "10000000"];
        Outcome run = Child.Run(Box.Root, [SmallHeap, .. Child.Longstep, .. command]).Expect(1);
        Assert.Matches(@"^error: there is not enough memory\. Use fewer .*\n$", run.Error);
    }
}
