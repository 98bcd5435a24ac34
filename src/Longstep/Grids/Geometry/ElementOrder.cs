using System.Numerics;

namespace Longstep;

/// <summary>
/// Orders elements so that those of a block touch each other, and so do blocks that follow each other. A block then has
/// few neighbours, which are still in the cache, and a shock passes through few blocks.
/// </summary>
internal static class ElementOrder
{
    // With a larger part of the elements left over, the bricks lie scattered and so do the others.
    private const double MostOutsideBricks = 0.25;

    public static int[] Of(GridShape shape, int[] elements) =>
        shape.Counts is { } counts ? OnLattice(counts, elements) : OnAnyMesh(shape, elements);

    /// <summary>Sorts items along the axis in which their centres spread most.</summary>
    public static void SortAlongWidest(Span<int> items, double[][] centers)
    {
        var keys = new double[items.Length];
        (int widest, double extent) = (0, -1);
        for (int axis = 0; axis < centers[items[0]].Length; axis++)
        {
            Fill(items, axis);
            double spread = keys.Max() - keys.Min();
            (widest, extent) = spread >= extent ? (axis, spread) : (widest, extent);
        }

        Fill(items, widest);
        keys.AsSpan().Sort(items);

        void Fill(Span<int> those, int axis)
        {
            for (int i = 0; i < keys.Length; i++)
            {
                keys[i] = centers[those[i]][axis];
            }
        }
    }

    // Morton's curve. Bricks that the lattice cuts off go last, so that they do not shift the whole ones against the
    // lanes.
    private static int[] OnLattice(int[] counts, int[] elements)
    {
        long Key(int element)
        {
            (long key, int place) = (0, 0);
            for (int bit = 0; bit <= BitOperations.Log2(Grid.MaxElements); bit++)
            {
                for (int direction = 0; direction < counts.Length; direction++)
                {
                    if (1 << bit < counts[direction])
                    {
                        key |= (long)(BoxShape.IndexAlong(counts, direction, element) >> bit & 1) << place++;
                    }
                }
            }

            return key;
        }

        (long[] keys, int[] sorted) = (Array.ConvertAll(elements, Key), [.. elements]);
        Array.Sort(keys, sorted);
        bool IsInWholeBrick(int i)
        {
            int first = i - (int)(keys[i] % Lanes.Count);
            int last = first + Lanes.Count - 1;
            return first >= 0
                && last < keys.Length
                && keys[first] % Lanes.Count == 0
                && keys[last] - keys[first] == Lanes.Count - 1;
        }

        return [.. sorted.Where((_, i) => IsInWholeBrick(i)), .. sorted.Where((_, i) => !IsInWholeBrick(i))];
    }

    private static int[] OnAnyMesh(GridShape shape, int[] elements)
    {
        int[] OneByOne(int[] those) =>
            Array.ConvertAll(Bisected(Array.ConvertAll(those, shape.Middle), Lanes.Count), i => those[i]);
        var bricks = new Bricks(shape, elements);
        if (bricks.Rest.Length > MostOutsideBricks * elements.Length)
        {
            return OneByOne(elements);
        }

        int bricksInBlock = Math.Max(Lanes.Count >> shape.Dimensions, 1);
        double[] Center(int[] brick) =>
            brick.Select(shape.Middle).Aggregate((sum, x) => [.. sum.Zip(x, (a, b) => a + b)]);
        return
        [
            .. Bisected([.. bricks.Whole.Select(Center)], bricksInBlock).SelectMany(i => bricks.Whole[i]),
            .. OneByOne(bricks.Rest),
        ];
    }

    /// <summary>The order of points in which each half is compact, down to groups of a size.</summary>
    private static int[] Bisected(double[][] centers, int group)
    {
        int[] order = [.. Enumerable.Range(0, centers.Length)];
        Split(order);
        return order;

        void Split(Span<int> items)
        {
            if (items.Length > group)
            {
                SortAlongWidest(items, centers);
                int half = (items.Length + group - 1) / group / 2 * group;
                Split(items[..half]);
                Split(items[half..]);
            }
        }
    }
}
