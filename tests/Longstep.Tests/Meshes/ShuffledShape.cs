namespace Longstep.Tests;

/// <summary>
/// Another shape as an unstructured one, with its elements in a random order and each turned at random.
/// </summary>
internal sealed class ShuffledShape : GridShape
{
    private readonly GridShape inner;
    private readonly Cube corners;
    private readonly int[] originals,
        shuffled;

    // For each direction of each element, the original's face at its high end.
    private readonly int[][] turns;

    public ShuffledShape(GridShape inner, int seed)
    {
        (this.inner, corners) = (inner, new Cube(2, inner.Dimensions));
        var random = new Random(seed);
        originals = [.. Enumerable.Range(0, inner.Elements)];
        random.Shuffle(originals);
        shuffled = [.. originals.Index().OrderBy(pair => pair.Item).Select(pair => pair.Index)];
        turns = Array.ConvertAll(originals, _ => Rotation(random));
    }

    public override int Dimensions => inner.Dimensions;

    public override int Elements => inner.Elements;

    public override IReadOnlyList<string> Boundaries => inner.Boundaries;

    public override string Key => inner.Key;

    public static Grid Of(Grid grid, int seed) => new(new ShuffledShape(grid.Shape, seed), grid.Degree);

    /// <summary>The number that an element had.</summary>
    public int Original(int element) => originals[element];

    /// <summary>The number that a node had in its element.</summary>
    public int OriginalNode(int element, Cube cube, int node) =>
        turns[element]
            .Select(
                (face, direction) =>
                    cube.Stride(face / 2)
                    * (
                        face % 2 == 1
                            ? cube.IndexAlong(direction, node)
                            : cube.Count - 1 - cube.IndexAlong(direction, node)
                    )
            )
            .Sum();

    public override FaceLink Link(int element, int face)
    {
        int ownFace = OriginalFace(element, face);
        FaceLink link = inner.Link(originals[element], ownFace);
        if (link.Element < 0)
        {
            return link;
        }

        int other = shuffled[link.Element],
            otherFace = Enumerable.Range(0, corners.Faces).Single(f => OriginalFace(other, f) == link.Face);
        int[] points = [.. Enumerable.Range(0, corners.FacePoints)];
        bool Meets(int point, int turn)
        {
            int own = OriginalNode(element, corners, corners.FaceNode(face, point)),
                ownPoint = points.Single(p => corners.FaceNode(ownFace, p) == own);
            return corners.FaceNode(link.Face, corners.Turned(ownPoint, link.Turn))
                == OriginalNode(other, corners, corners.FaceNode(otherFace, corners.Turned(point, turn)));
        }

        return new(
            other,
            otherFace,
            Enumerable.Range(0, corners.Turns).Single(turn => points.All(point => Meets(point, turn))),
            link.Boundary
        );
    }

    public override double[] Place(int element, IReadOnlyList<double[]> local)
    {
        int[] turn = turns[element];
        var turned = new double[Dimensions][];
        for (int direction = 0; direction < Dimensions; direction++)
        {
            turned[turn[direction] / 2] = Array.ConvertAll(local[direction], x => turn[direction] % 2 == 1 ? x : -x);
        }

        double[] original = inner.Place(originals[element], turned),
            x = new double[original.Length];
        int[] counts = [.. local.Select(places => places.Length)],
            originalCounts = Array.ConvertAll(turned, places => places.Length);
        for (int point = 0; point < x.Length / Dimensions; point++)
        {
            int from = 0;
            for (int direction = 0; direction < Dimensions; direction++)
            {
                from +=
                    BoxShape.IndexAlong(counts, direction, point)
                    * BoxShape.Stride(originalCounts, turn[direction] / 2);
            }

            Array.Copy(original, from * Dimensions, x, point * Dimensions, Dimensions);
        }

        return x;
    }

    private int OriginalFace(int element, int face) => turns[element][face / 2] ^ (1 - face % 2);

    private int[] Rotation(Random random)
    {
        int[] turn = [.. Enumerable.Range(0, Dimensions).Select(axis => 2 * axis + random.Next(2))];
        random.Shuffle(turn);
        double[] frame =
        [
            .. turn.SelectMany(face =>
                Enumerable.Range(0, Dimensions).Select(axis => axis == face / 2 ? face % 2 * 2.0 - 1 : 0)
            ),
        ];
        turn[0] ^= Frame.Determinant(frame) < 0 ? 1 : 0;
        return turn;
    }
}
