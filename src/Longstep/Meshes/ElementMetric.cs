namespace Longstep;

/// <summary>The metric terms of one curved element at its nodes.</summary>
/// <param name="Normals">
/// By direction: J ∇ξ, node by node. It is normal to the faces of that direction, and as long as they are large.
/// </param>
/// <param name="Jacobians">J, node by node.</param>
internal sealed record ElementMetric(double[][] Normals, double[] Jacobians)
{
    /// <summary>
    /// Whether the element's directions are left-handed. Its terms are those of the element turned round.
    /// </summary>
    public bool IsMirrored { get; private init; }

    /// <exception cref="InputException">The element folds over.</exception>
    public static ElementMetric Of(Grid grid, int element)
    {
        (Cube cube, int dimensions) = (grid.Cube, grid.Dimensions);
        double[] nodes = grid.Nodes(element);

        // Coordinates from the first node lose fewer digits.
        double[] x = new double[nodes.Length];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = nodes[i] - nodes[i % dimensions];
        }

        double[] Derive(double[] vectors, int direction) =>
            Tensor.Apply(grid.Element.Derivative, vectors, dimensions * cube.Stride(direction));
        double[][] tangents = [.. Enumerable.Range(0, dimensions).Select(direction => Derive(x, direction))];
        double[][] normals =
            dimensions == 2
                ? [Perpendicular(tangents[1], 1), Perpendicular(tangents[0], -1)]
                : CurlForm(x, tangents, Derive);
        double[] first = dimensions == 2 ? normals[0] : Cross(tangents[1], tangents[2]);
        var jacobians = new double[cube.Nodes];
        for (int i = 0; i < x.Length; i++)
        {
            jacobians[i / dimensions] += tangents[0][i] * first[i];
        }

        double sign = jacobians.Sum() < 0 ? -1 : 1;
        if (Array.FindIndex(jacobians, jacobian => !(sign * jacobian > 0)) is >= 0 and var node)
        {
            string place = Fault.Describe(nodes.AsSpan(node * dimensions, dimensions).ToArray());
            throw new InputException(
                $"{grid.Shape.Name(element)} folds over or collapses at {place}; bend it less, or use more elements there.",
                grid.Shape.Key
            );
        }

        foreach (double[] values in sign < 0 ? normals.Append(jacobians) : [])
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = -values[i];
            }
        }

        return new(normals, jacobians) { IsMirrored = sign < 0 };
    }

    // As a curl, their discrete divergence vanishes, so that a uniform flow stays uniform (Kopriva 2006).
    private static double[][] CurlForm(double[] x, double[][] tangents, Func<double[], int, double[]> derive)
    {
        double[][] potentials = Array.ConvertAll(tangents, tangent => Cross(x, tangent));
        var normals = new double[3][];
        for (int direction = 0; direction < 3; direction++)
        {
            (int next, int last) = ((direction + 1) % 3, (direction + 2) % 3);
            double[] normal = normals[direction] = derive(potentials[last], next);
            double[] other = derive(potentials[next], last);
            for (int i = 0; i < normal.Length; i++)
            {
                normal[i] = 0.5 * (normal[i] - other[i]);
            }
        }

        return normals;
    }

    private static double[] Perpendicular(double[] vectors, double sign)
    {
        var result = new double[vectors.Length];
        for (int i = 0; i < result.Length; i += 2)
        {
            (result[i], result[i + 1]) = (sign * vectors[i + 1], -sign * vectors[i]);
        }

        return result;
    }

    private static double[] Cross(double[] a, double[] b)
    {
        var result = new double[a.Length];
        for (int i = 0; i < result.Length; i += 3)
        {
            result[i] = a[i + 1] * b[i + 2] - a[i + 2] * b[i + 1];
            result[i + 1] = a[i + 2] * b[i] - a[i] * b[i + 2];
            result[i + 2] = a[i] * b[i + 1] - a[i + 1] * b[i];
        }

        return result;
    }
}
