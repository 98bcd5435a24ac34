namespace Longstep;

/// <summary>A search tree over boxes along the axes, which finds those that hold a point.</summary>
internal sealed class BoxTree
{
    private const int LeafSize = 4;

    private readonly int dimensions;
    private readonly double[] boxes;

    // Branch b holds a stretch of the items. Branches 2b + 1 and 2b + 2 hold its halves.
    private readonly int[] items;
    private readonly double[] branches;

    /// <param name="dimensions">The axes.</param>
    /// <param name="boxes">For each item, the low and the high end along each axis.</param>
    public BoxTree(int dimensions, double[] boxes)
    {
        (this.dimensions, this.boxes) = (dimensions, boxes);
        items = [.. Enumerable.Range(0, boxes.Length / Width)];
        int leaves = 1;
        while (leaves * LeafSize < items.Length)
        {
            leaves *= 2;
        }

        branches = new double[2 * leaves * Width];
        Build(0, 0, items.Length, new double[items.Length]);
    }

    private int Width => 2 * dimensions;

    /// <summary>Writes the box around some points, widened by a margin on every side.</summary>
    public static void Enclose(ReadOnlySpan<double> points, double margin, Span<double> box)
    {
        int dimensions = box.Length / 2;
        for (int i = 0; i < points.Length; i++)
        {
            int low = 2 * (i % dimensions);
            box[low] = i < dimensions ? points[i] - margin : Math.Min(box[low], points[i] - margin);
            box[low + 1] = i < dimensions ? points[i] + margin : Math.Max(box[low + 1], points[i] + margin);
        }
    }

    /// <summary>The items whose boxes hold the point.</summary>
    public List<int> Find(ReadOnlySpan<double> point)
    {
        List<int> found = [];
        Search(0, 0, items.Length, point, found);
        return found;
    }

    private void Build(int branch, int start, int count, double[] keys)
    {
        Span<double> bounds = branches.AsSpan(branch * Width, Width);
        int widest = 0;
        double widestSpread = 0;
        for (int low = 0; low < Width; low += 2)
        {
            double least = double.PositiveInfinity,
                most = double.NegativeInfinity;
            (bounds[low], bounds[low + 1]) = (least, most);
            foreach (int item in items.AsSpan(start, count))
            {
                (double from, double to) = (boxes[item * Width + low], boxes[item * Width + low + 1]);
                (bounds[low], bounds[low + 1]) = (Math.Min(bounds[low], from), Math.Max(bounds[low + 1], to));
                (least, most) = (Math.Min(least, from + to), Math.Max(most, from + to));
            }

            (widest, widestSpread) = most - least > widestSpread ? (low, most - least) : (widest, widestSpread);
        }

        if (count <= LeafSize)
        {
            return;
        }

        for (int i = start; i < start + count; i++)
        {
            keys[i] = boxes[items[i] * Width + widest] + boxes[items[i] * Width + widest + 1];
        }

        Array.Sort(keys, items, start, count);
        Build(2 * branch + 1, start, count / 2, keys);
        Build(2 * branch + 2, start + count / 2, count - count / 2, keys);
    }

    private void Search(int branch, int start, int count, ReadOnlySpan<double> point, List<int> found)
    {
        if (!Holds(branches, branch, point))
        {
            return;
        }

        if (count > LeafSize)
        {
            Search(2 * branch + 1, start, count / 2, point, found);
            Search(2 * branch + 2, start + count / 2, count - count / 2, point, found);
            return;
        }

        foreach (int item in items.AsSpan(start, count))
        {
            if (Holds(boxes, item, point))
            {
                found.Add(item);
            }
        }
    }

    private bool Holds(double[] list, int index, ReadOnlySpan<double> point)
    {
        for (int axis = 0; axis < dimensions; axis++)
        {
            int low = index * Width + 2 * axis;
            if (!(point[axis] >= list[low] && point[axis] <= list[low + 1]))
            {
                return false;
            }
        }

        return true;
    }
}
