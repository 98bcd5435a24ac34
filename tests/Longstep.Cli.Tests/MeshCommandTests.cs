using SkiaSharp;

namespace Longstep.Cli.Tests;

public sealed class MeshCommandTests : IDisposable
{
    // A square and a triangle, with one boundary by name and one by number.
    private const string House = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $PhysicalNames
        1
        1 1 "the roof"
        $EndPhysicalNames
        $Nodes
        5
        1 0 0 0
        2 1 0 0
        3 1 1 0
        4 0 1 0
        5 0 3 0
        $EndNodes
        $Elements
        7
        1 1 2 2 1 4 1
        2 1 2 2 1 1 2
        3 1 2 2 1 2 3
        4 1 2 1 2 3 5
        5 1 2 1 2 5 4
        6 3 2 9 1 1 2 3 4
        70 2 2 9 1 4 3 5
        $EndElements
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void ItDescribesAMesh()
    {
        string output = Sandbox.Run("mesh", sandbox.Write("house.msh", House), "--no-plot").Expect(0).Output;
        Assert.Contains("7 quadrilaterals of order 1", output);
        Assert.Contains("1 quadrilateral and 1 triangle became 7 quadrilaterals.", output);
        Assert.Matches(@"the roof +4 +0 to 1 +1 to 3", output);
        Assert.Matches(@"\n  2 +6 +0 to 1 +0 to 1", output);

        // The sine of the angle at the tip is 1 / sqrt(5).
        Assert.Contains("0.447, in element 70 at x = 0, y = 3", output);
    }

    [Theory]
    [InlineData("cylinder", "cylinder", "farfield")]
    [InlineData("naca0012", "airfoil", "farfield")]
    [InlineData("forward-step", "inflow", "outflow", "wall")]
    [InlineData("bow-shock", "inflow", "outflow", "body")]
    [InlineData("sphere", "sphere", "farfield")]
    public void TheExamplesAreSound(string name, params string[] boundaries)
    {
        var shape = MeshFileShape.Read(File.ReadAllBytes(Example(name)), name);
        Assert.Equal(boundaries, shape.Boundaries);
        Assert.Empty(shape.Notes);
        Assert.InRange(shape.Worst.Value, 0.5, 1 + 1e-12);
    }

    [Theory]
    [InlineData("cylinder")]
    [InlineData("sphere")]
    public void ThePictureShowsEachBoundary(string name)
    {
        Sandbox.Run("mesh", Example(name), "--out", sandbox["a/mesh.png"]).Expect(0);
        using SKBitmap picture = SKBitmap.Decode(sandbox["a/mesh.png"]);
        SKColor[] pixels = picture.Pixels;

        // The legends alone have a few hundred of each.
        Assert.InRange(pixels.Count(pixel => pixel.Blue > pixel.Red + 80), 1500, int.MaxValue);
        Assert.InRange(pixels.Count(pixel => pixel.Red > pixel.Blue + 80), 1500, int.MaxValue);
    }

    [Fact]
    public void ItKeepsOtherFilesAndRefusesABadMesh()
    {
        string mesh = sandbox.Write("house.msh", House),
            photo = sandbox.Write("photo.png", "mine");
        Assert.Contains("ends in .png", Sandbox.Run("mesh", mesh, "--out", mesh).Expect(ExitCode.BadInput).Error);
        Assert.Contains("--overwrite", Sandbox.Run("mesh", mesh, "--out", photo).Expect(ExitCode.BadInput).Error);
        Assert.Equal((House, "mine"), (File.ReadAllText(mesh), File.ReadAllText(photo)));
        string folded = sandbox.Write("folded.msh", House.Replace("3 1 1 0", "3 0.2 0.2 0"));
        Assert.Contains(
            "folded.msh:23: element 6 is folded",
            Sandbox.Run("mesh", folded).Expect(ExitCode.BadInput).Error
        );
    }

    private static string Example(string name) => Path.Combine(AppContext.BaseDirectory, "meshes", name + ".msh");
}
