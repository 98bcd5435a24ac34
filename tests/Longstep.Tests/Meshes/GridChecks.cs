namespace Longstep.Tests;

/// <summary>What must hold for any grid, and its measures by quadrature.</summary>
internal static class GridChecks
{
    private const double RoundOff = 2e-14;

    /// <summary>
    /// Links are mutual, and linked faces coincide, or lie a constant shift apart if they are periodic.
    /// </summary>
    public static void AssertWatertight(Grid grid)
    {
        double[] places = [-1, -0.37, 0.37, 1];
        int d = grid.Dimensions;
        var cube = new Cube(places.Length, d);
        double[][] x = [.. Enumerable.Range(0, grid.Elements).Select(element => grid.Place(element, places))];
        double size = x.Max(points => points.Max(Math.Abs));
        foreach ((int element, int face, FaceLink link) in Faces(grid))
        {
            Assert.InRange(link.Boundary, link.Element < 0 ? 0 : -1, grid.Boundaries.Count - 1);
            if (link.Element < 0)
            {
                continue;
            }

            FaceLink back = grid.Shape.Link(link.Element, link.Face);
            Assert.Equal((element, face, link.Boundary < 0), (back.Element, back.Face, back.Boundary < 0));
            double Gap(int point, int axis) =>
                x[element][cube.FaceNode(face, point) * d + axis]
                - x[link.Element][cube.FaceNode(link.Face, cube.Turned(point, link.Turn)) * d + axis];

            double most = 0;
            for (int i = 0; i < cube.FacePoints * d; i++)
            {
                most = Math.Max(most, Math.Abs(Gap(i / d, i % d) - (link.Boundary < 0 ? 0 : Gap(0, i % d))));
            }

            Assert.InRange(most, 0, RoundOff * size);
        }
    }

    public static IEnumerable<(int Element, int Face, FaceLink Link)> Faces(Grid grid) =>
        from element in Enumerable.Range(0, grid.Elements)
        from face in Enumerable.Range(0, grid.Cube.Faces)
        select (element, face, grid.Shape.Link(element, face));

    /// <summary>The integral of the Jacobian, which must be positive, for geometry up to the grid's degree.</summary>
    public static double Volume(Grid grid)
    {
        int d = grid.Dimensions;
        (double[] places, double[] weights) = Quadrature.Gauss((d * grid.Degree + 1) / 2);
        double[][] values = Array.ConvertAll(places, grid.Element.Basis.At);
        double[] product = grid.Cube.Product(weights);
        double volume = 0;
        for (int element = 0; element < grid.Elements; element++)
        {
            double[] nodes = grid.Nodes(element);
            double[][] tangents =
            [
                .. Enumerable
                    .Range(0, d)
                    .Select(direction =>
                        Tensor.ApplyAll(
                            values,
                            d,
                            Tensor.Apply(grid.Element.Derivative, nodes, d * grid.Cube.Stride(direction)),
                            d
                        )
                    ),
            ];
            double[] jacobians =
            [
                .. product.Select(
                    (_, point) => Frame.Determinant([.. tangents.SelectMany(t => t[(point * d)..(point * d + d)])])
                ),
            ];
            Assert.True(jacobians.Min() > 0, $"{grid.Shape.Name(element)} is not right-handed.");
            volume += jacobians.Zip(product, (jacobian, weight) => jacobian * weight).Sum();
        }

        return volume;
    }

    /// <summary>The nodes on a boundary.</summary>
    public static double[][] PointsOn(Grid grid, string name) =>
        [
            .. from side in Faces(grid)
            where side.Link.Boundary >= 0 && grid.Boundaries[side.Link.Boundary] == name
            let nodes = grid.Nodes(side.Element).Chunk(grid.Dimensions).ToArray()
            from point in Enumerable.Range(0, grid.Cube.FacePoints)
            select nodes[grid.Cube.FaceNode(side.Face, point)],
        ];
}
