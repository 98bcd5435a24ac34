namespace Longstep;

/// <summary>The lanes of one face of a block that lie on one boundary.</summary>
/// <param name="Number">Its place among all patches.</param>
/// <param name="Block">The block.</param>
/// <param name="Face">The face.</param>
/// <param name="Boundary">The place of the boundary among the grid's.</param>
internal readonly record struct BoundaryPatch(int Number, int Block, int Face, int Boundary);

/// <summary>Where the boundaries are, and what is stored for them.</summary>
internal sealed unsafe class BoundaryPatches
{
    /// <summary>A patch begins with 1 in its lanes. Each point then has <see cref="PointItems"/>.</summary>
    public const int Mask = 0,
        FirstPoint = 1;

    private readonly BoundaryPatch[] patches;
    private readonly int[] firstPatch;
    private readonly GridSpace space;

    public BoundaryPatches(GridSpace space)
    {
        (this.space, GridLayout layout) = (space, space.Layout);
        List<BoundaryPatch> found = [];
        firstPatch = new int[layout.Blocks + 1];
        for (int block = 0; block < layout.Blocks; block++)
        {
            for (int i = 0; i < space.Cube.Faces * Lanes.Count; i++)
            {
                (int face, int lane) = Math.DivRem(i, Lanes.Count);
                int boundary = layout.Across(block * Lanes.Count + lane, face).Boundary;
                if (
                    boundary >= 0
                    && found.FindIndex(firstPatch[block], patch => patch.Face == face && patch.Boundary == boundary) < 0
                )
                {
                    found.Add(new BoundaryPatch(found.Count, block, face, boundary));
                }
            }

            firstPatch[block + 1] = found.Count;
        }

        patches = [.. found];
        Values = Field.Vectors((long)patches.Length * Stride);
        foreach (BoundaryPatch patch in patches)
        {
            foreach (int place in Places(patch))
            {
                this[patch, place, Mask] = 1;
            }
        }
    }

    public Field Values { get; }

    /// <summary>
    /// The initial state at the node, the same on the subcell's face, and 1 if a slope of it is held in balance.
    /// </summary>
    public int PointItems => 2 * space.Size + 1;

    public IReadOnlyList<BoundaryPatch> All => patches;

    private int Stride => FirstPoint + space.Cube.FacePoints * PointItems;

    public double* this[BoundaryPatch patch] => Values.Pointer + (long)patch.Number * Stride * Lanes.Count;

    public ref double this[BoundaryPatch patch, int place, int item] =>
        ref this[patch][item * Lanes.Count + place % Lanes.Count];

    public ReadOnlySpan<BoundaryPatch> Of(int block) => patches.AsSpan(firstPatch[block]..firstPatch[block + 1]);

    public IEnumerable<int> Places(BoundaryPatch patch) =>
        Enumerable
            .Range(patch.Block * Lanes.Count, Lanes.Count)
            .Where(place => space.Layout.Across(place, patch.Face).Boundary == patch.Boundary);

    /// <summary>By patch and element.</summary>
    public void SetBalanced(Func<BoundaryPatch, int, bool> isBalanced)
    {
        foreach ((BoundaryPatch patch, int place) in patches.SelectMany(Places, (patch, place) => (patch, place)))
        {
            double verdict = isBalanced(patch, space.Layout.ElementAt(place)) ? 1 : 0;
            for (int point = 1; point <= space.Cube.FacePoints; point++)
            {
                this[patch, place, FirstPoint + point * PointItems - 1] = verdict;
            }
        }
    }

    /// <summary>Takes the initial state of each point from a function of the coordinates.</summary>
    public void SetStart(Func<double[], double[]> conserved, SubcellGrid? subcells)
    {
        (Cube cube, int dimensions) = (space.Cube, space.Dimensions);
        foreach (BoundaryPatch patch in patches)
        {
            foreach (int place in Places(patch))
            {
                double[] nodes = space.Grid.InnerNodes(space.Layout.ElementAt(place));
                double[] onFace =
                [
                    .. Enumerable
                        .Range(0, cube.FacePoints)
                        .SelectMany(point =>
                            nodes.Skip(cube.FaceNode(patch.Face, point) * dimensions).Take(dimensions)
                        ),
                ];
                double[] centers = subcells is null
                    ? onFace
                    : Tensor.ApplyAll(subcells.ToMeans, dimensions - 1, onFace, dimensions);
                for (int point = 0; point < cube.FacePoints; point++)
                {
                    Range coordinates = (point * dimensions)..((point + 1) * dimensions);
                    double[] states = [.. conserved(onFace[coordinates]), .. conserved(centers[coordinates])];
                    for (int item = 0; item < states.Length; item++)
                    {
                        this[patch, place, FirstPoint + point * PointItems + item] = states[item];
                    }
                }
            }
        }
    }
}
