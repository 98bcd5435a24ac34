namespace Longstep;

/// <summary>In a kernel: what never changes at a face.</summary>
/// <param name="X">Where the law is taken, if it is the same on both sides.</param>
/// <param name="LeftX">Where the left element takes a formula of x, just inside itself.</param>
/// <param name="RightX">The same for the right element.</param>
/// <param name="Penalty">The interior penalty μ.</param>
/// <param name="Rise">How much higher the bed is on the right.</param>
/// <param name="Area">The cross-section that is open to both sides.</param>
/// <param name="LeftArea">That of the left side; the very same formula if it cannot differ.</param>
/// <param name="RightArea">That of the right side.</param>
internal sealed record FaceGeometry(
    Expr X,
    Expr LeftX,
    Expr RightX,
    Expr Penalty,
    Expr Rise,
    Expr Area,
    Expr LeftArea,
    Expr RightArea
);

/// <summary>
/// The geometry of all faces. Those inside a lane are stored by block. The seams between lanes, and the boundaries,
/// are stored side by side in vectors of their own.
/// </summary>
internal sealed class FaceTable
{
    public const int Items = 6;

    // The paper's c_μ.
    private const double PenaltyConstant = 2;

    private readonly Discretization space;
    private readonly Layout layout;

    public FaceTable(Discretization space)
    {
        (this.space, layout) = (space, space.Layout);
        int seams = layout.LanesUsed + (space.Topology.IsPeriodic ? 0 : 1);
        SeamFaces = [.. Enumerable.Range(0, seams).Select(seam => Math.Min(seam * layout.Blocks, layout.Elements))];
        ByBlock = layout.Pack(Items, Values);
        BySeam = Field.Vectors(Lanes.Cover(seams) * Items);
        for (int seam = 0; seam < seams; seam++)
        {
            double[] values = Values(SeamFaces[seam]);
            for (int item = 0; item < Items; item++)
            {
                BySeam[SeamIndex(seam, Items) + item * Lanes.Count] = values[item];
            }
        }
    }

    public int[] SeamFaces { get; }

    /// <summary>The left face of each element.</summary>
    public Field ByBlock { get; }

    public Field BySeam { get; }

    /// <summary>Where a seam's first item is, in a field that has <paramref name="items"/> for each.</summary>
    public static int SeamIndex(int seam, int items) => seam / Lanes.Count * items * Lanes.Count + seam % Lanes.Count;

    /// <summary>In a kernel: a face's geometry, from its items in one of the two fields.</summary>
    public FaceGeometry Read(Address items)
    {
        Expr[] values = items.Read(0, Items);
        Expr rise = space.Terrain is { Hydrostatics.IsSurface: true } ? values[3] : 0;
        if (space.Section is { JumpFace: not null })
        {
            return new(
                values[0],
                values[0],
                values[1],
                values[2],
                rise,
                Expr.Smaller(values[4], values[5]),
                values[4],
                values[5]
            );
        }

        Expr area = space.Section is null ? 1 : values[4];
        return new(values[0], values[0], values[1], values[2], rise, area, area, area);
    }

    public double Penalty(int face)
    {
        Mesh mesh = layout.Mesh;
        double InverseWidth(Side side) => 1 / mesh.Width(space.Topology.Trace(face, side).Element);
        return PenaltyConstant
            * mesh.Degree
            * (mesh.Degree + 1)
            / 4
            * (InverseWidth(Side.Left) + InverseWidth(Side.Right));
    }

    private double[] Values(int face)
    {
        (int Element, Side End) left = space.Topology.Trace(face, Side.Left);
        (int Element, Side End) right = space.Topology.Trace(face, Side.Right);
        double rise = space.Terrain?.Rise(left, right) ?? 0;
        (double leftArea, double rightArea) = (space.Section?.At(left) ?? 1, space.Section?.At(right) ?? 1);
        return
        [
            layout.InnerX(left.Element, left.End),
            layout.InnerX(right.Element, right.End),
            Penalty(face),
            rise,
            leftArea,
            rightArea,
        ];
    }
}
