namespace Longstep;

/// <summary>The polynomial through points on the Lobatto nodes of a line, a square or a cube.</summary>
/// <param name="cube">The nodes.</param>
/// <param name="nodes">Their coordinates, point by point. There may be more axes than the patch has directions.</param>
internal sealed class Patch(Cube cube, double[] nodes)
{
    private const int MostIterations = 40;

    // Newton's method has come to rest once a step is this short, since the next would be about its square.
    private const double LeastStep = 1e-9;

    // It starts a little inside, because the tangents may be parallel in a corner.
    private const double StartInset = 0.98;

    private readonly ReferenceElement element = ReferenceElement.Of(cube.Count - 1);
    private readonly int axes = nodes.Length / cube.Nodes;

    public double[] Nodes => nodes;

    /// <summary>The diagonal of the box around the nodes.</summary>
    public double Diameter
    {
        get
        {
            Span<double> box = stackalloc double[2 * axes];
            BoxTree.Enclose(nodes, 0, box);
            double sum = 0;
            for (int low = 0; low < box.Length; low += 2)
            {
                sum += (box[low + 1] - box[low]) * (box[low + 1] - box[low]);
            }

            return Math.Sqrt(sum);
        }
    }

    /// <summary>The largest distance of a node from where it would be if the edges were straight.</summary>
    public double Bulge
    {
        get
        {
            double[][] toStraight = Array.ConvertAll(element.Nodes, Straight);
            double[] straight = Tensor.ApplyAll(toStraight, cube.Dimensions, nodes, axes);
            double most = 0;
            for (int first = 0; first < nodes.Length; first += axes)
            {
                most = Math.Max(most, Frame.Distance(nodes.AsSpan(first, axes), straight.AsSpan(first, axes)));
            }

            return most;
        }
    }

    /// <summary>The coordinates of a lattice that has the given places along each direction.</summary>
    public double[] Place(IReadOnlyList<double[]> local) =>
        Tensor.Apply([.. local.Select(places => Array.ConvertAll(places, element.Basis.At))], nodes, axes);

    /// <summary>Local coordinates close to the node that is nearest to a point.</summary>
    public double[] Start(ReadOnlySpan<double> point)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int node = 0; node < nodes.Length / axes; node++)
        {
            double distance = Frame.Distance(point, nodes.AsSpan(node * axes, axes));
            (nearest, least) = distance < least ? (node, distance) : (nearest, least);
        }

        var local = new double[cube.Dimensions];
        for (int direction = 0; direction < local.Length; direction++)
        {
            local[direction] = StartInset * element.Nodes[cube.IndexAlong(direction, nearest)];
        }

        return local;
    }

    /// <summary>
    /// Moves local coordinates towards a point by Newton's method, and returns the distance that is left. They are held
    /// between -1 and 1, which keeps the method on course in a thin, curved element.
    /// </summary>
    public double Approach(ReadOnlySpan<double> point, double[] local)
    {
        Span<double> miss = stackalloc double[axes],
            tangents = stackalloc double[cube.Dimensions * axes];
        double step = 1;
        for (int iteration = 0; iteration < MostIterations && step > LeastStep; iteration++)
        {
            Evaluate(local, point, miss, tangents);
            step = 0;
            for (int direction = 0; direction < local.Length; direction++)
            {
                double change = Change(tangents, direction, miss);
                double next = double.IsFinite(change) ? Math.Clamp(local[direction] - change, -1, 1) : local[direction];
                step = Math.Max(step, Math.Abs(next - local[direction]));
                local[direction] = next;
            }
        }

        Evaluate(local, point, miss, tangents);
        return Frame.Length(miss);
    }

    // By least squares, if the patch is a face.
    private double Change(ReadOnlySpan<double> t, int direction, ReadOnlySpan<double> miss) =>
        Frame.Part(
            cube.Dimensions == axes ? t
                : axes == 2 ? [t[0], t[1], -t[1], t[0]]
                : [.. t, t[1] * t[5] - t[2] * t[4], t[2] * t[3] - t[0] * t[5], t[0] * t[4] - t[1] * t[3]],
            direction,
            miss
        );

    private double[] Straight(double local)
    {
        var row = new double[cube.Count];
        (row[0], row[^1]) = ((1 - local) / 2, (1 + local) / 2);
        return row;
    }

    // The position less the point, and the tangents.
    private void Evaluate(double[] local, ReadOnlySpan<double> point, Span<double> miss, Span<double> tangents)
    {
        int count = cube.Count;
        Span<double> values = stackalloc double[3 * count],
            slopes = stackalloc double[3 * count];
        values.Fill(1);
        for (int direction = 0; direction < local.Length; direction++)
        {
            element.Basis.At(local[direction]).CopyTo(values[(direction * count)..]);
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j < count; j++)
                {
                    slopes[direction * count + j] += values[direction * count + i] * element.Derivative[i][j];
                }
            }
        }

        miss.Clear();
        tangents.Clear();
        Span<double> factors = stackalloc double[3];
        for (int line = 0; line < nodes.Length / (axes * count); line++)
        {
            (int j, int k) = (count + line % count, 2 * count + line / count);
            (factors[0], factors[1], factors[2]) = (
                values[j] * values[k],
                slopes[j] * values[k],
                values[j] * slopes[k]
            );
            for (int axis = 0; axis < axes; axis++)
            {
                (double value, double slope) = (0, 0);
                for (int i = 0; i < count; i++)
                {
                    double offset = nodes[(line * count + i) * axes + axis] - point[axis];
                    (value, slope) = (value + values[i] * offset, slope + slopes[i] * offset);
                }

                miss[axis] += factors[0] * value;
                for (int direction = 0; direction < local.Length; direction++)
                {
                    tangents[direction * axes + axis] += factors[direction] * (direction == 0 ? slope : value);
                }
            }
        }
    }
}
