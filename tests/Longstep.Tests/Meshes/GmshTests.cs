using System.Text;

namespace Longstep.Tests;

public sealed class GmshTests
{
    [Theory]
    [InlineData("ring-41-binary")]
    [InlineData("ring-41-all")]
    [InlineData("ring-41-parts")]
    [InlineData("ring-41-parts-binary")]
    [InlineData("ring-22")]
    [InlineData("ring-22-binary")]
    [InlineData("ring-22-parametric")]
    [InlineData("ring-22-parts")]
    public void EveryFormatGivesTheSameMesh(string name) => AssertIsTheRing(MeshFiles.Load(name));

    [Fact]
    public void EditedTextGivesTheSameMesh()
    {
        string text = MeshFiles.Text("ring-41");
        const string Extra = "$Comments\nmade for $5\n$EndComments\n$NodeData\n1\n\"p\"\n$EndNodeData\n";
        byte[][] variants =
        [
            Encoding.UTF8.GetBytes("\ufeff" + text.Replace("\n", "\r\n")),
            Encoding.UTF8.GetBytes(text.Replace("\n", " \n\n").TrimEnd()),
            Encoding.UTF8.GetBytes(text.Replace("$Nodes", Extra + "$Nodes") + Extra),
            Encoding.Latin1.GetBytes(text),
            Encoding.Unicode.GetBytes("\ufeff" + text),
        ];
        Assert.All(variants, bytes => AssertIsTheRing(Grid.Load(bytes, "ring.msh", 2)));
    }

    [Fact]
    public void GroupsNameTheBoundaries()
    {
        Grid ring = MeshFiles.Load("ring-41");
        Assert.Equal((2, 12), (ring.Dimensions, ring.Elements));
        Assert.Equal(["inner wall", "außen", "30"], ring.Boundaries);
        Assert.All(GridChecks.PointsOn(ring, "inner wall"), x => Assert.Equal(1, Frame.Length(x), 1e-12));
        Assert.All(GridChecks.PointsOn(ring, "außen"), x => Assert.Equal(2, Frame.Length(x), 1e-12));
        Assert.All(GridChecks.PointsOn(ring, "30"), x => Assert.Equal(0, x[1]));
        Assert.EndsWith("are no boundaries: cut.", Assert.Single(ring.Shape.Notes));
    }

    [Fact]
    public void RegionsInNoGroupAreLeftOut()
    {
        string[] nodes = ["0 0", "1 0", "1 1", "0 1", "2 0", "2 1"];
        (int, int, string)[] walls = [(1, 5, "1 2"), (1, 5, "2 3"), (1, 5, "3 4"), (1, 5, "4 1")];
        Grid grid = MeshFiles.Parse(MeshFiles.Plane(nodes, [(3, 0, "2 5 6 3"), (3, 1, "1 2 3 4"), .. walls]));
        Assert.Equal(1, GridChecks.Volume(grid), 1e-14);
        Assert.Equal(["Left out, for being in no physical group: 1 quadrilateral."], grid.Shape.Notes);
    }

    // A triangle with the node numbers 90, 5 and 70, as a 32-bit, big-endian machine saves it in format 4.1.
    [Fact]
    public void OtherMachinesFilesAreRead()
    {
        static IEnumerable<byte> Bytes(object item) =>
            item switch
            {
                int whole => Enumerable.Range(0, 4).Select(i => (byte)(whole >> (24 - 8 * i))),
                double real => Enumerable
                    .Range(0, 8)
                    .Select(i => (byte)(BitConverter.DoubleToInt64Bits(real) >> (56 - 8 * i))),
                int[] wholes => wholes.SelectMany(whole => Bytes(whole)),
                double[] reals => reals.SelectMany(real => Bytes(real)),
                _ => Encoding.ASCII.GetBytes((string)item),
            };

        object[] items =
        [
            "$MeshFormat\n4.1 1 4\n",
            1,
            "\n$EndMeshFormat\n$Entities\n",
            new[] { 0, 1, 0, 0, 1 },
            new double[6],
            new[] { 1, 8, 0 },
            "\n$EndEntities\n$Nodes\n",
            new[] { 1, 3, 5, 90, 2, 1, 0, 3, 90, 5, 70 },
            new double[] { 0, 0, 0, 2, 0, 0, 0, 3, 0 },
            "\n$EndNodes\n$Elements\n",
            new[] { 2, 4, 1, 4, 1, 1, 1, 3, 1, 90, 5, 2, 5, 70, 3, 70, 90, 2, 1, 2, 1, 4, 90, 5, 70 },
            "\n$EndElements\n",
        ];
        Grid grid = Grid.Load([.. items.SelectMany(Bytes)], "test.msh", 1);
        Assert.Equal(["8"], grid.Boundaries);
        Assert.Equal(3, GridChecks.Volume(grid), 1e-14);
    }

    // The boundary alone decides the volume: arcs of 30 degrees, each replaced by a polynomial through even steps.
    [Theory]
    [InlineData("ring-41", 2, 12)]
    [InlineData("ring-mirrored", 1, 12)]
    [InlineData("ring-mixed-1", 1, 60)]
    [InlineData("ring-mixed-3", 3, 60)]
    [InlineData("ring-mixed-4-incomplete", 4, 60)]
    [InlineData("ring-mixed-5", 5, 60)]
    [InlineData("bend-hexahedra-2", 2, 4)]
    [InlineData("bend-hexahedra-4", 4, 4)]
    [InlineData("bend-prisms-2-incomplete", 2, 40)]
    [InlineData("bend-prisms-3-incomplete", 3, 40)]
    [InlineData("bend-prisms-4", 4, 40)]
    public void CurvatureIsKept(string name, int order, int elements)
    {
        Grid grid = MeshFiles.Load(name, order);
        Assert.Equal(elements, grid.Elements);
        double volume = (grid.Dimensions == 2 ? 6 : 2) * (4 - 1) * Sector(Math.PI / 6, order);
        foreach (Grid same in new[] { grid, ShuffledShape.Of(grid, 1), ShuffledShape.Of(grid, 2).Refine(2) })
        {
            GridChecks.AssertWatertight(same);
            Assert.Equal(volume, GridChecks.Volume(same), 1e-8);
        }
    }

    // The first volume is the integral of Gmsh's own Jacobians. The second is the solid's; straight edges give 1.5.
    [Theory]
    [InlineData("bend-tetrahedra-4", 4, 1.570779046702, 1e-9)]
    [InlineData("bend-tetrahedra-3-incomplete", 3, Math.PI / 2, 5e-3)]
    public void TetrahedraKeepTheirCurvature(string name, int order, double volume, double error)
    {
        Grid grid = MeshFiles.Load(name, order);
        GridChecks.AssertWatertight(grid);
        Assert.Equal(volume, GridChecks.Volume(grid), error);
        Assert.Equal(
            "The mesh's 24 tetrahedra became 96 hexahedra with the same curvature.",
            Assert.Single(grid.Refine(2).Shape.Notes)
        );
    }

    [Theory]
    [InlineData("tile-41", 2)]
    [InlineData("tile-22-binary", 2)]
    [InlineData("tile-parts", 2)]
    [InlineData("cube-tetrahedra", 6)]
    [InlineData("cube-hexahedron", 6)]
    public void PeriodicFacesHaveANameAndANeighbour(string name, double volume)
    {
        Grid loaded = MeshFiles.Load(name, 3);
        foreach (Grid grid in new[] { loaded, loaded.Refine(2) })
        {
            GridChecks.AssertWatertight(grid);
            Assert.Equal(volume, GridChecks.Volume(grid), 1e-12);
            (string, string)[] pairs =
            [
                .. GridChecks
                    .Faces(grid)
                    .Where(side => side.Link.Boundary >= 0)
                    .Select(side =>
                        (
                            grid.Boundaries[side.Link.Boundary],
                            grid.Boundaries[grid.Shape.Link(side.Link.Element, side.Link.Face).Boundary]
                        )
                    )
                    .Distinct()
                    .Order(),
            ];
            Assert.Equal(
                grid.Dimensions == 2
                    ? [("bottom", "top"), ("left", "right"), ("right", "left"), ("top", "bottom")]
                    : [("x", "x"), ("y", "y"), ("z", "z")],
                pairs
            );
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AShuffledBoxIsTheSameBox(int dimensions)
    {
        Mesh[] axes = [Mesh.Graded(0, 1, 3, 2, 4), Mesh.Uniform(0, 2, 4, 2), Mesh.Uniform(1, 4, 2, 2)];
        Grid box = Grid.Box(axes[..dimensions]),
            grid = ShuffledShape.Of(box, 7);
        var shape = (ShuffledShape)grid.Shape;
        GridChecks.AssertWatertight(grid.Refine(3));
        Assert.Equal(dimensions == 2 ? 2 : 6, GridChecks.Volume(grid), 1e-13);
        Assert.Equal(grid.Cube.Turns, GridChecks.Faces(grid).Select(side => side.Link.Turn).Distinct().Count());
        for (int element = 0; element < grid.Elements; element++)
        {
            double[][] original = [.. box.Nodes(shape.Original(element)).Chunk(dimensions)];
            Assert.Equal(
                Enumerable
                    .Range(0, grid.Cube.Nodes)
                    .SelectMany(node => original[shape.OriginalNode(element, grid.Cube, node)]),
                grid.Nodes(element)
            );
        }
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 3)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    public void NumberingAndOrientationInTheFileDoNotMatter(int dimensions, int order)
    {
        // The map is a shear, which keeps the volume and is a polynomial of the geometry's order.
        Grid original = Grid.Box([.. Enumerable.Repeat(Mesh.Uniform(0, 1, 4, order), dimensions)])
            .Map(x => [x[0] + Math.Pow(x[^1], order), .. x[1..]]);
        for (int seed = 0; seed < 3; seed++)
        {
            Grid grid = MeshFiles.Parse(Write(ShuffledShape.Of(original, seed), new Random(seed)), order);
            GridChecks.AssertWatertight(grid);
            Assert.Equal(1, GridChecks.Volume(grid), 1e-13);
            Assert.Equal(grid.Cube.Turns, GridChecks.Faces(grid).Select(side => side.Link.Turn).Distinct().Count());
            for (int side = 2; side < grid.Cube.Faces; side++)
            {
                double[][] points = GridChecks.PointsOn(grid, $"{side + 1}");
                Assert.Equal(grid.Elements / 4 * grid.Cube.FacePoints, points.Length);
                Assert.All(points, x => Assert.Equal(side % 2, x[side / 2], 1e-14));
            }
        }
    }

    [Theory]
    [InlineData("ring-mixed-3")]
    [InlineData("bend-tetrahedra-4")]
    public void EveryNodeIsFound(string name)
    {
        Grid grid = MeshFiles.Load(name, 4);
        double[][] points =
        [
            .. Enumerable
                .Range(0, grid.Elements)
                .SelectMany(element => grid.Place(element, [-1, 0.3, 1]).Chunk(grid.Dimensions)),
        ];
        Parallel.ForEach(points, point =>
        {
            (int element, double[] local) = grid.Locate(point)!.Value;
            Assert.InRange(Frame.Distance(point, grid.Shape.Place(element, [.. local.Chunk(1)])), 0, 1e-13);
        });
    }

    // The area between the centre and a polynomial arc of the unit circle: half the integral of x dy - y dx.
    private static double Sector(double angle, int order)
    {
        double[] steps = [.. Enumerable.Range(0, order + 1).Select(i => angle * i / order)];
        var basis = new Lagrange(steps);
        double[][] slopes = basis.Derivative();
        double[] x = Array.ConvertAll(steps, Math.Cos),
            y = Array.ConvertAll(steps, Math.Sin);
        double At(double[] values, double t) => Tensor.Apply([basis.At(t)], values, 1)[0];
        double Swept(double t) =>
            At(x, t) * At(Tensor.Apply(slopes, y, 1), t) - At(y, t) * At(Tensor.Apply(slopes, x, 1), t);

        (double[] places, double[] weights) = Quadrature.Gauss(order + 1);
        return places.Zip(weights, (place, weight) => weight * Swept(angle * (place + 1) / 2)).Sum() * angle / 4;
    }

    private static void AssertIsTheRing(Grid grid)
    {
        static string[] Elements(Grid ring) =>
            [
                .. GridChecks
                    .Faces(ring)
                    .Select(side =>
                        $"{string.Join(' ', ring.Nodes(side.Element).Select(x => Math.Round(x + 3, 12)))} {side.Face} {side.Link.Face} {side.Link.Boundary}"
                    )
                    .Order(),
            ];

        Grid expected = MeshFiles.Load("ring-41");
        Assert.Equal(expected.Boundaries, grid.Boundaries);
        Assert.Equal(expected.Shape.Notes, grid.Shape.Notes);
        Assert.Equal(Elements(expected), Elements(grid));
    }

    // Format 2.2, with random gaps in the node numbers, and half of the elements mirrored.
    private static string Write(Grid grid, Random random)
    {
        int d = grid.Dimensions,
            order = grid.Degree,
            type = d == 2 ? new[] { 3, 10, 36 }[order - 1] : new[] { 5, 12 }[order - 1];
        Dictionary<string, long> tags = [];
        long Tag(double[] x)
        {
            string text = string.Join(
                ' ',
                x.Append(0)
                    .Take(3)
                    .Select(value =>
                        (Math.Round(value * 1728) / 1728 + 0.0).ToString(
                            "R",
                            System.Globalization.CultureInfo.InvariantCulture
                        )
                    )
            );
            return tags.TryGetValue(text, out long tag) ? tag : tags[text] = random.NextInt64(1, 1L << 40);
        }

        List<string> elements = [];
        foreach ((int element, int face, FaceLink link) in GridChecks.Faces(grid))
        {
            if (face == 0)
            {
                int sign = 2 * random.Next(2) - 1;
                IEnumerable<long> nodes = CellType
                    .Of(type)!
                    .Nodes.Select(node =>
                        Tag(
                            grid.Shape.Place(
                                element,
                                [
                                    .. node.Select(
                                        (step, axis) => new[] { (axis == 0 ? sign : 1) * (2.0 * step / order - 1) }
                                    ),
                                ]
                            )
                        )
                    );
                elements.Add($"{type} 2 9 1 {string.Join(' ', nodes)}");
            }

            if (link.Boundary >= 0)
            {
                double[][] corners = [.. grid.Place(element, [-1, 1]).Chunk(d)];
                int[] round = d == 2 ? [0, 1] : [0, 1, 3, 2];
                elements.Add(
                    $"{(d == 2 ? 1 : 3)} 2 {link.Boundary + 1} 1 {string.Join(' ', round.Select(point => Tag(corners[new Cube(2, d).FaceNode(face, point)])))}"
                );
            }
        }

        return $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{tags.Count}\n"
            + string.Concat(tags.Select(node => $"{node.Value} {node.Key}\n"))
            + $"$EndNodes\n$Elements\n{elements.Count}\n"
            + string.Concat(elements.Select((element, i) => $"{7 * i + 3} {element}\n"))
            + "$EndElements\n";
    }
}
