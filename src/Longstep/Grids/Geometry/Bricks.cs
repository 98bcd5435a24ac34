namespace Longstep;

/// <summary>
/// Groups the elements of an unstructured mesh into bricks: the four or eight that meet in a vertex. Wherever the mesh is
/// a lattice, bricks tile it, and each face of a block then looks at no more than two blocks.
/// </summary>
internal sealed class Bricks
{
    private readonly GridShape shape;
    private readonly int[] elements;
    private readonly Cube corners;

    // By index in the elements: the corner that is the middle of its brick, or -1.
    private readonly int[] middles;

    /// <param name="shape">The mesh.</param>
    /// <param name="elements">Those to group, ascending.</param>
    public Bricks(GridShape shape, int[] elements)
    {
        (this.shape, this.elements, corners) = (shape, elements, new Cube(2, shape.Dimensions));
        middles = [.. Enumerable.Repeat(-1, elements.Length)];
        IEnumerable<int> all = Enumerable.Range(0, elements.Length);

        // From a corner of the domain, so that no layer is left over there.
        int OpenFaces(int index) => Enumerable.Range(0, corners.Faces).Count(face => Across(index, face).Element < 0);
        foreach (int seed in all.OrderByDescending(OpenFaces).Where(seed => middles[seed] < 0))
        {
            Spread(seed);
        }

        var isTaken = new bool[elements.Length];
        foreach (int first in all.Where(first => !isTaken[first]))
        {
            if (Around(first) is { } brick && !brick.Any(index => isTaken[index]))
            {
                Array.ForEach(brick, index => isTaken[index] = true);
                Whole.Add(Array.ConvertAll(brick, index => elements[index]));
            }
        }

        Rest = [.. elements.Where((_, index) => !isTaken[index])];
    }

    public List<int[]> Whole { get; } = [];

    /// <summary>The elements that are in no whole brick.</summary>
    public int[] Rest { get; }

    // With the index in the elements in place of the number.
    private FaceLink Across(int index, int face)
    {
        FaceLink link = shape.Link(elements[index], face);
        return link with { Element = link.Boundary < 0 ? Array.BinarySearch(elements, link.Element) : -1 };
    }

    /// <summary>Gives each neighbour the mirror image of the middle.</summary>
    private void Spread(int seed)
    {
        middles[seed] = Enumerable
            .Range(0, corners.Dimensions)
            .Sum(direction => Across(seed, 2 * direction + 1).Element < 0 ? 0 : corners.Stride(direction));
        var waiting = new Queue<int>([seed]);
        while (waiting.TryDequeue(out int index))
        {
            for (int face = 0; face < corners.Faces; face++)
            {
                if (Across(index, face) is { Element: >= 0 } link && middles[link.Element] < 0)
                {
                    middles[link.Element] = Mirrored(middles[index], face, link);
                    waiting.Enqueue(link.Element);
                }
            }
        }
    }

    private int Mirrored(int corner, int face, FaceLink link)
    {
        int layer = corners.IndexAlong(face / 2, corner) == face % 2 ? 0 : 1,
            point = 0;
        while (corners.FaceNode(face, point, layer) != corner)
        {
            point++;
        }

        return corners.FaceNode(link.Face, corners.Turned(point, link.Turn), layer);
    }

    /// <summary>The elements around the middle of one, if they are a whole brick and all agree on it.</summary>
    private int[]? Around(int first)
    {
        List<int> brick = [first];
        for (int i = 0; i < brick.Count && brick.Count <= corners.Nodes; i++)
        {
            for (int direction = 0; direction < corners.Dimensions; direction++)
            {
                int face = 2 * direction + corners.IndexAlong(direction, middles[brick[i]]);
                FaceLink link = Across(brick[i], face);
                if (link.Element < 0 || middles[link.Element] != Mirrored(middles[brick[i]], face, link))
                {
                    return null;
                }

                if (!brick.Contains(link.Element))
                {
                    brick.Add(link.Element);
                }
            }
        }

        return brick.Count == corners.Nodes ? [.. brick.OrderBy(index => middles[index])] : null;
    }
}
