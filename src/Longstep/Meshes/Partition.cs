namespace Longstep;

/// <summary>
/// Shares out the elements by recursive bisection. Each cut is tried across every axis and across the longest path
/// through the mesh, and the one through the fewest faces is taken. No cut goes through a chain.
/// </summary>
internal sealed class Partition
{
    // Places are compared in so many bits, so that rounding does not scatter the elements of one layer.
    private const int PlaceBits = 20;

    // From so many elements a process on, a lattice is cut between the bricks that fill a vector.
    private const int BrickedFrom = 256;

    // Cuts that miss their share by less than this part of a process's elements count as equally well balanced.
    private const double Imbalance = 0.02;

    // A lattice for more processes than this is first halved by its counts alone, so that none looks at all elements.
    private const int MostSurveyed = 128;

    private readonly GridShape shape;
    private readonly int dimensions,
        faces;

    // By element: those across its faces or -1, the one of its chain that stands for it, and its centre.
    private readonly int[] across,
        leaders;
    private readonly double[] centers;

    // By element: for one trial, its side of the cut or its step on a walk. It is 0 outside the part being cut.
    private readonly int[] marks;

    private Partition(GridShape shape, bool[] isPeriodic, ChainLink[][] chains, int count)
    {
        (this.shape, dimensions, faces) = (shape, shape.Dimensions, 2 * shape.Dimensions);
        (across, centers) = (new int[shape.Elements * faces], new double[shape.Elements * dimensions]);
        (leaders, marks) = ([.. Enumerable.Range(0, shape.Elements)], new int[shape.Elements]);
        int[] brick =
            shape.Elements / count < BrickedFrom ? [1, 1, 1]
            : dimensions == 2 ? [4, 2]
            : [2, 2, 2];
        for (int element = 0; element < shape.Elements; element++)
        {
            for (int face = 0; face < faces; face++)
            {
                FaceLink link = shape.Link(element, face);
                across[element * faces + face] = link.Boundary < 0 || isPeriodic[link.Boundary] ? link.Element : -1;
            }

            double[]? middle = shape.Counts is null ? shape.Middle(element) : null;
            for (int axis = 0; axis < dimensions; axis++)
            {
                centers[element * dimensions + axis] = middle?[axis]
                    ?? BoxShape.IndexAlong(shape.Counts!, axis, element) / brick[axis];
            }
        }

        foreach (ChainLink[] chain in chains)
        {
            Array.ForEach(chain, link => leaders[link.Element] = chain[chain.Length / 2].Element);
        }
    }

    /// <summary>
    /// The elements of one of so many processes, ascending. Each follows only the cuts that lead to its own.
    /// </summary>
    public static int[] Of(GridShape shape, bool[] isPeriodic, ChainLink[][] chains, int rank, int count) =>
        shape.Counts is { } counts && chains.Length == 0 && count > MostSurveyed && shape.Elements > count
            ? InHalf(counts, rank, count)
            : Surveyed(shape, isPeriodic, chains, rank, count);

    private static int[] InHalf(int[] counts, int rank, int count)
    {
        int axis = Array.LastIndexOf(counts, counts.Max());
        int cut = counts[axis] / 2,
            lower = (int)Math.Round((double)count * cut / counts[axis]);
        int[] half = [.. counts];
        (half[axis], int offset) = rank < lower ? (cut, 0) : (counts[axis] - cut, cut);
        var shape = new BoxShape(Array.ConvertAll(half, elements => Mesh.Uniform(0, 1, elements, 1)));
        int[] own = Of(
            shape,
            new bool[2 * half.Length],
            [],
            rank < lower ? rank : rank - lower,
            rank < lower ? lower : count - lower
        );
        return Array.ConvertAll(own, element =>
            offset * BoxShape.Stride(counts, axis)
            + half.Select((_, along) => BoxShape.IndexAlong(half, along, element) * BoxShape.Stride(counts, along))
                .Sum()
        );
    }

    private static int[] Surveyed(GridShape shape, bool[] isPeriodic, ChainLink[][] chains, int rank, int count)
    {
        int[] elements = [.. Enumerable.Range(0, shape.Elements)];
        Partition? partition = count > 1 ? new(shape, isPeriodic, chains, count) : null;
        while (count > 1 && elements.Length > 0)
        {
            int lower = count / 2;
            (int[] order, int cut) = partition!.Bisect(elements, lower, count);
            (elements, rank, count) =
                rank < lower ? (order[..cut], rank, lower) : (order[cut..], rank - lower, count - lower);
        }

        Array.Sort(elements);
        return elements;
    }

    private (int[] Order, int Cut) Bisect(int[] elements, int lower, int count)
    {
        int target = (int)(((long)elements.Length * lower + count / 2) / count);
        double tolerance = 1 + Imbalance * elements.Length / count;
        return Enumerable
            .Range(0, shape.Counts is null ? dimensions + 1 : dimensions)
            .Select(way => Sorted(elements, way < dimensions ? Places(elements, way) : Steps(elements)))
            .Select(order => (Order: order, Cut: BetweenChains(order, target)))
            .MinBy(trial => ((int)(Math.Abs(trial.Cut - target) / tolerance), Border(trial.Order, trial.Cut)));
    }

    private int[] Sorted(int[] elements, long[] keys)
    {
        int[] order = [.. elements];
        Array.Sort(keys, order);

        // Equal keys leave the order open, which must not part a chain.
        for (int first = 0, end = 1; end <= order.Length; end++)
        {
            if (end == order.Length || keys[end] != keys[first])
            {
                for (int i = first; i < end; i++)
                {
                    keys[i] = (long)leaders[order[i]] * shape.Elements + order[i];
                }

                Array.Sort(keys, order, first, end - first);
                first = end;
            }
        }

        return order;
    }

    /// <summary>Keys that sort along one axis, and within a layer along the others.</summary>
    private long[] Places(int[] elements, int firstAxis)
    {
        var keys = new long[elements.Length];
        for (int turn = 0; turn < dimensions; turn++)
        {
            int axis = (firstAxis + turn) % dimensions;
            double Center(int element) => centers[leaders[element] * dimensions + axis];
            (double low, double high) = (elements.Min(Center), elements.Max(Center));
            double scale = high > low ? ((1 << PlaceBits) - 1) / (high - low) : 0;
            for (int i = 0; i < keys.Length; i++)
            {
                keys[i] = keys[i] << PlaceBits | (long)Math.Round((Center(elements[i]) - low) * scale);
            }
        }

        return keys;
    }

    /// <summary>Keys that sort by the distance through faces from a far end of the part, which may be bent.</summary>
    private long[] Steps(int[] elements)
    {
        Walk(elements, Walk(elements, elements[0]));
        long[] keys = Array.ConvertAll(elements, element => (long)marks[leaders[element]]);
        Mark(elements, 0);
        return keys;
    }

    /// <summary>
    /// Numbers the elements breadth first, one piece of the mesh after the other, and gives the last.
    /// </summary>
    private int Walk(int[] elements, int start)
    {
        const int Unseen = -1;
        Mark(elements, Unseen);
        List<int> queue = new(elements.Length);
        void Visit(int element)
        {
            if (element >= 0 && marks[element] == Unseen)
            {
                queue.Add(element);
                marks[element] = queue.Count;
            }
        }

        int next = 0;
        foreach (int seed in elements.Prepend(start))
        {
            for (Visit(seed); next < queue.Count; next++)
            {
                for (int face = 0; face < faces; face++)
                {
                    Visit(across[queue[next] * faces + face]);
                }
            }
        }

        return queue[^1];
    }

    private int BetweenChains(int[] order, int target)
    {
        bool PartsChain(int cut) => cut > 0 && cut < order.Length && leaders[order[cut - 1]] == leaders[order[cut]];
        int distance = 0;
        while (PartsChain(target + distance) && PartsChain(target - distance))
        {
            distance++;
        }

        return PartsChain(target + distance) ? target - distance : target + distance;
    }

    private int Border(int[] order, int cut)
    {
        Mark(order.AsSpan(cut), 1);
        int border = 0;
        foreach (int element in order.AsSpan(0, cut))
        {
            foreach (int neighbour in across.AsSpan(element * faces, faces))
            {
                border += neighbour >= 0 ? marks[neighbour] : 0;
            }
        }

        Mark(order.AsSpan(cut), 0);
        return border;
    }

    private void Mark(ReadOnlySpan<int> elements, int mark)
    {
        foreach (int element in elements)
        {
            marks[element] = mark;
        }
    }
}
