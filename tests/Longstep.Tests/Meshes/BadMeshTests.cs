using System.Text;

namespace Longstep.Tests;

public sealed class BadMeshTests
{
    private const int Line = 1,
        Triangle = 2,
        Quad = 3,
        CurvedTriangle = 9;

    private static readonly string[] Square = ["0 0", "1 0", "1 1", "0 1"];

    private static readonly string[] Words =
    [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "9",
        "15",
        "2147483647",
        "-2147483648",
        "9223372036854775807",
        "1e308",
        "1e-320",
        "nan",
        "0.5",
        "",
        "\n",
        "$Nodes",
        "$EndElements",
        "\"",
    ];

    [Theory]
    [InlineData("ring-40", 2, "the format is 4, and only 2.2 and 4.1 are read")]
    [InlineData("ring-22-all", null, "Format 2.2 loses the physical groups under Mesh.SaveAll")]
    [InlineData("bend-pyramids", null, "the mesh has pyramids")]
    [InlineData("tile-turned", null, "periodic Curve 3 is not a translation of its partner at x = ")]
    [InlineData("absent", null, "cannot read the mesh")]
    public void FilesThatCannotBeUsedAreRefused(string name, int? line, string cause)
    {
        InputException error = Assert.Throws<InputException>(() => MeshFiles.Load(name));
        Assert.Contains(cause, error.Cause);
        Assert.Equal((MeshFiles.PathOf(name), "mesh.file", line ?? error.Line), (error.File, error.Key, error.Line));
    }

    [Fact]
    public void AGeometryFileIsNoMesh() =>
        Assert.Contains(
            "gmsh -2",
            Assert.Throws<InputException>(() => Grid.Load(Path.Combine(MeshFiles.Folder, "ring.geo"), 2)).Cause
        );

    [Fact]
    public void AFaceNeedsOneName()
    {
        (int, int, string)[] cells = [(Quad, 1, "1 2 3 4"), (Line, 7, "1 2"), (Line, 7, "2 3"), (Line, 7, "3 4")];
        AssertRefused(
            MeshFiles.Plane(Square, cells),
            13,
            "element 1 at x = 0, y = 0.5 is on the boundary and has no name. The names so far: 7."
        );
        AssertRefused(
            MeshFiles.Plane(Square, [.. cells, (Line, 8, "2 1")]),
            17,
            "at x = 0.5, y = 0 has two names, '7' and '8'"
        );
        AssertRefused(MeshFiles.Plane(Square, cells[1..]), null, "add a Physical Surface");
    }

    [Fact]
    public void FoldsAreRefused()
    {
        AssertRefused(
            MeshFiles.Plane(["0 0", "1 0", "0.3 0.3", "0 1"], (Quad, 1, "1 2 3 4")),
            13,
            "element 1 is folded or flat at x = 0.3, y = 0.3"
        );
        AssertRefused(MeshFiles.Plane(Square, (Quad, 1, "1 2 3 3")), 13, "element 1 is folded or flat");
        AssertRefused(
            MeshFiles.Plane(["0 0", "1 0", "0 1", "0.5 0.4", "0.5 0.5", "0 0.5"], (CurvedTriangle, 1, "1 2 3 4 5 6")),
            15,
            "folded or flat at x = 1, y = 0"
        );

        // Each is a good triangle, but one is folded over the other.
        AssertRefused(
            MeshFiles.Plane(Square, (Triangle, 1, "1 2 3"), (Triangle, 1, "2 1 4")),
            14,
            "elements 1 and 2 overlap at x = 0.5, y = 0"
        );
    }

    [Fact]
    public void FacesThatDoNotFitAreRefused()
    {
        AssertRefused(
            MeshFiles.Plane(
                [.. Square, "1 0.5", "2 0", "2 0.5", "2 1"],
                (Quad, 1, "1 2 3 4"),
                (Quad, 1, "2 6 7 5"),
                (Quad, 1, "5 7 8 3"),
                (Line, 1, "1 2")
            ),
            17,
            "element 1 touches element 3 at x = 1, y = 0.5 without sharing a face: there are hanging"
        );
        AssertRefused(
            MeshFiles.Plane(
                [.. Square, "0.5 0", "0.55 0.55", "0 0.5"],
                (CurvedTriangle, 1, "1 2 4 5 6 7"),
                (Triangle, 1, "2 3 4")
            ),
            17,
            "share the corners of the face at x = 0.5, y = 0.5 but not its other nodes"
        );
    }

    [Theory]
    [InlineData("$Nodes\n4", "$Nodes\n4000000000", 5, "announces 4000000000 nodes")]
    [InlineData("$Nodes\n4", "$Nodes\n3", 9, "has '4' where it needs $EndNodes")]
    [InlineData("3 1 1 0", "3 1 1 0.1", 13, "leaves the plane z = 0 at x = 1, y = 1, z = 0.1")]
    [InlineData("3 1 1 0", "3 1 nan 0", 8, "a coordinate is NaN")]
    [InlineData("3 1 1 0", "3 1 1,5 0", 8, "has '1,5' where it needs a number")]
    [InlineData("3 1 1 0", "2 1 1 0", 8, "node 2 is defined twice")]
    [InlineData("1 2 3 4", "1 2 3 5", 13, "element 1 uses node 5")]
    [InlineData("1 2 3 4", "1 2 3", 13, "too few numbers")]
    [InlineData("1 2 3 4", "1 2 3 4 1", 13, "too many numbers")]
    public void DamageIsRefusedWithItsLine(string good, string bad, int line, string cause) =>
        AssertRefused(MeshFiles.Plane(Square, (Quad, 1, "1 2 3 4")).Replace(good, bad), line, cause);

    [Theory]
    [InlineData("ring-22")]
    [InlineData("ring-41")]
    [InlineData("ring-22-binary")]
    [InlineData("ring-41-binary")]
    public void AFileThatIsCutAnywhereIsRefused(string name)
    {
        byte[] bytes = File.ReadAllBytes(MeshFiles.PathOf(name));
        for (int length = 0; length < bytes.Length - 1; length += 7)
        {
            InputException error = Assert.Throws<InputException>(() => Grid.Load(bytes[..length], name, 2));
            bool isBetweenSections = error.Cause.Contains("no surface or volume") || length == 0;
            Assert.True(isBetweenSections || error.Cause.Contains("cut short"), error.Message);
            Assert.True(
                isBetweenSections || error.Line > 0 || error.Cause.StartsWith("at byte ", StringComparison.Ordinal)
            );
        }
    }

    [Fact]
    public void MutationsGiveASoundMeshOrAMessage()
    {
        const int Trials = 150;
        var random = new Random(2024);
        (int meshes, int messages) = (0, 0);
        foreach (string path in Directory.GetFiles(MeshFiles.Folder, "*.msh").Order(StringComparer.Ordinal))
        {
            byte[] original = File.ReadAllBytes(path);
            for (int trial = 0; trial < Trials; trial++)
            {
                byte[] bytes = Mutate(trial % 3 == 0 ? Mutate(original, random) : original, random);
                try
                {
                    Grid grid = Grid.Load(bytes, path, 1);
                    if (meshes++ % 4 == 0)
                    {
                        GridChecks.AssertWatertight(grid);
                    }
                }
                catch (InputException error)
                {
                    Assert.Equal(path, error.File);
                    messages++;
                }
            }
        }

        Assert.InRange(meshes, messages / 20, messages);
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length),
            other = random.Next(bytes.Length);

        // The word or the line around a byte.
        (int Start, int End) Around(int index, ReadOnlySpan<byte> borders) =>
            (
                bytes.AsSpan(0, index).LastIndexOfAny(borders) + 1,
                index + Math.Max(0, bytes.AsSpan(index).IndexOfAny(borders))
            );

        ((int start, int end), (int from, int to)) = (Around(at, " \n"u8), Around(other, " \n"u8));
        (int first, int last) = Around(at, "\n"u8);
        return random.Next(7) switch
        {
            0 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
            1 => [.. bytes[..at], (byte)(bytes[at] ^ (1 << random.Next(8))), .. bytes[(at + 1)..]],
            2 => [.. bytes[..start], .. Encoding.ASCII.GetBytes(Words[random.Next(Words.Length)]), .. bytes[end..]],
            3 => [.. bytes[..start], .. bytes[from..to], .. bytes[end..]],
            4 => [.. bytes[..first], .. bytes[last..]],
            5 => [.. bytes[..last], (byte)'\n', .. bytes[first..]],
            _ => [.. bytes[..at], .. bytes[other..]],
        };
    }

    private static void AssertRefused(string text, int? line, string cause)
    {
        InputException error = Assert.Throws<InputException>(() => MeshFiles.Parse(text));
        Assert.Contains(cause, error.Cause);
        Assert.Equal(("test.msh", line), (error.File, error.Line));
    }
}
