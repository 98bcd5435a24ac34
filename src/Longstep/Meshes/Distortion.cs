namespace Longstep;

/// <summary>Measures how far polynomial elements of one degree are from squares or cubes.</summary>
internal sealed class Distortion
{
    private readonly int dimensions;
    private readonly double[] places;

    // For each direction, the matrices from the nodes to the tangent along it at the samples.
    private readonly double[][][][] toTangents;

    public Distortion(Cube nodes)
    {
        ReferenceElement element = ReferenceElement.Of(nodes.Count - 1);
        dimensions = nodes.Dimensions;

        // As many samples as determine the Jacobian, which is a polynomial too.
        places = Quadrature.Lobatto(dimensions * element.Degree).Points;
        double[][] values = Array.ConvertAll(places, element.Basis.At),
            slopes =
            [.. Tensor.Apply(values, [.. element.Derivative.SelectMany(row => row)], nodes.Count).Chunk(nodes.Count)];
        int[] directions = [.. Enumerable.Range(0, dimensions)];
        toTangents = Array.ConvertAll(directions, along =>
            Array.ConvertAll(directions, direction => direction == along ? slopes : values)
        );
    }

    /// <summary>
    /// At each sample, the Jacobian over the product of the tangents' lengths, and the element's thickness. The first
    /// is 1 where the tangents are at right angles, 0 where they are flat, and -1 in a mirror image.
    /// </summary>
    public (double ScaledJacobian, double Thickness)[] Measure(double[] nodes)
    {
        var tangents = new double[dimensions][];
        for (int direction = 0; direction < dimensions; direction++)
        {
            tangents[direction] = Tensor.Apply(toTangents[direction], nodes, dimensions);
        }

        var measures = new (double, double)[tangents[0].Length / dimensions];
        Span<double> frame = stackalloc double[dimensions * dimensions];
        for (int sample = 0; sample < measures.Length; sample++)
        {
            (double product, double shortest) = (1, double.PositiveInfinity);
            for (int direction = 0; direction < dimensions; direction++)
            {
                Span<double> tangent = tangents[direction].AsSpan(sample * dimensions, dimensions);
                tangent.CopyTo(frame[(direction * dimensions)..]);
                double length = Frame.Length(tangent);
                (product, shortest) = (product * length, Math.Min(shortest, length));
            }

            double scaled = product > 0 ? Frame.Determinant(frame) / product : 0;
            measures[sample] = (scaled, 2 * shortest * Math.Abs(scaled));
        }

        return measures;
    }

    /// <summary>Where a sample lies, as <see cref="GridShape.Place"/> takes it.</summary>
    public double[][] Local(int sample)
    {
        var samples = new Cube(places.Length, dimensions);
        return
        [
            .. Enumerable
                .Range(0, dimensions)
                .Select(direction => new[] { places[samples.IndexAlong(direction, sample)] }),
        ];
    }
}
