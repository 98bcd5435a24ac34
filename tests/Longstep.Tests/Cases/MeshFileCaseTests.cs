namespace Longstep.Tests;

public sealed class MeshFileCaseTests : IDisposable
{
    // Half a ring between the radii 1 and 2. Its groups are 1 "inner wall", 2 "außen" and the nameless 30.
    private const string Ring = """
        [equation]
        type = "euler"
        [mesh]
        file = "ring.msh"
        degree = 3
        [initial]
        rho = 1
        v = 0
        p = 1
        [time]
        end = 1
        [boundary]
        "inner wall" = "wall"
        "außen" = "outflow"
        30 = "slip-wall"
        """;

    private static readonly Boundary[] Kinds = [Boundary.Wall, Boundary.Outflow, Boundary.SlipWall];

    private readonly CaseFolder folder = new();

    public MeshFileCaseTests() => folder.Write("ring.msh", Text("ring-41"));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void BoundariesGoByNameOrByNumber()
    {
        Case source = folder.Load(Ring, "output={forces=[1, 30], probes=[0, 1.5]}", "mesh.refine=2");
        Assert.Equal((2, 48), (source.Dimensions, source.GridProblem!.Grid.Elements));
        Assert.Equal(["inner wall", "außen", "30"], source.GridProblem.Boundaries.Keys);
        Assert.Equal(Kinds, source.GridProblem.Boundaries.Values);
        Assert.Equal(["inner wall", "30"], source.Forces);
        Assert.Equal(Kinds, Sides(folder.Load(Ring, "boundary={1=wall, 2=outflow, default=slip-wall}")));
    }

    [Fact]
    public void ANameMayHoldDots()
    {
        folder.Write("ring.msh", Text("ring-41").Replace("inner wall", "left.wall-1", StringComparison.Ordinal));
        string text = Ring.Replace("inner wall", "left.wall-1", StringComparison.Ordinal);
        Assert.Equal(Kinds, Sides(folder.Load(text)));
        Assert.Same(Boundary.Fixed, Sides(folder.Load(text, "boundary.\"left.wall-1\".type=fixed"))[0]);
    }

    [Fact]
    public void AMeshFileDecidesTheDimensionAndCountsByItsContent()
    {
        string cube = Path.Combine(MeshFiles.Folder, "cube-hexahedron.msh");
        Assert.Equal(3, Case.Load("sod", "mesh.file=" + cube, "boundary={default=wall}", "output=").Dimensions);

        string Identity(string mesh) =>
            folder.Load(Ring, "mesh.file=" + folder.Write("other.msh", mesh)).Identity["mesh.file"];
        Assert.Equal(folder.Load(Ring).Identity["mesh.file"], Identity(Text("ring-41").ReplaceLineEndings("\r\n")));
        Assert.NotEqual(folder.Load(Ring).Identity["mesh.file"], Identity(Text("ring-mixed-3")));
    }

    [Fact]
    public void AnExampleFindsTheMeshesThatShipWithIt()
    {
        Case source = Case.Load("sod", "mesh.file=meshes/cylinder.msh", "boundary={default=wall}", "output=");
        Assert.Equal(["cylinder", "farfield"], source.GridProblem!.Boundaries.Keys);
    }

    [Fact]
    public void PeriodicPairsComeFromTheFile()
    {
        folder.Write("ring.msh", Text("tile-41"));
        Assert.All(Sides(folder.Load(Ring, "boundary=")), side => Assert.Same(Boundary.Periodic, side));
        Assert.Contains(
            "boundary.top is periodic but boundary.bottom is not",
            Assert.Throws<InputException>(() => folder.Load(Ring, "boundary={top=periodic, default=wall}")).Cause
        );
    }

    [Theory]
    [InlineData("30 = ", "wing = ", 15, "inner wall, außen, 30, default")]
    [InlineData("30 = ", "1 = ", 15, "the same boundary")]
    [InlineData("30 = \"slip-wall\"", "", 12, "lacks 30")]
    [InlineData("\"slip-wall\"", "\"periodic\"", 15, "joins 30 to no other")]
    [InlineData("degree = 3", "degree = 3\nelements = 4", 6, "mesh.refine")]
    [InlineData("ring.msh", "rind.msh", 4, "no file")]
    [InlineData("[boundary]", "[output]\nprobes = [[0, 0.5]]\n[boundary]", 13, "must lie in the domain")]
    public void AMistakeIsNamedWithItsLine(string before, string after, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() =>
            folder.Load(Ring.Replace(before, after, StringComparison.Ordinal))
        );
        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    private static Boundary[] Sides(Case source) => [.. source.GridProblem!.Boundaries.Values];

    private static string Text(string mesh) =>
        File.ReadAllText(Path.Combine(MeshFiles.Folder, mesh + ".msh")).ReplaceLineEndings("\n");
}
