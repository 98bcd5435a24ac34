namespace Longstep;

/// <summary>
/// In a kernel: the <see cref="Metrics"/> of one block. What is constant on a box is a constant here, and drops out.
/// </summary>
internal sealed class BlockMetric(KernelBuilder k, Metrics metrics, Address values)
{
    private readonly Cube cube = metrics.Cube;
    private readonly Expr[] scales = metrics.IsBox ? values.Read(Metrics.FirstScale, metrics.Cube.Dimensions) : [];

    /// <summary>What a unit of <see cref="Mass"/> and of quadrature weight amounts to. It is 0 in padding.</summary>
    public Expr Volume => values[Metrics.Volume];

    /// <summary>
    /// The length and the direction of a face's normal, from the normal that is stored or else from the face's
    /// direction.
    /// </summary>
    public (Expr Length, Expr[] Unit) Split(int direction, Func<Expr[]> stored)
    {
        if (metrics.IsBox)
        {
            return (scales[direction], Longstep.Site.Unit(direction, cube.Dimensions));
        }

        Expr[] normal = stored();
        Expr length = k.Pin(Blocks.Length(normal));
        return (length, k.Pin(Blocks.Scale(1 / length, normal)));
    }

    /// <summary>
    /// The factor in a face's <see cref="Normal"/> that the element across does not have: on a box, 2 / width.
    /// </summary>
    public Expr OwnScale(int direction) => metrics.IsBox ? scales[direction] : 1;

    /// <summary>J ∇ξ.</summary>
    public Expr[] Normal(int direction, Position node) =>
        metrics.IsBox
            ? Blocks.Scale(scales[direction], Longstep.Site.Unit(direction, cube.Dimensions))
            : values.Read(
                node * cube.Dimensions + (metrics.FirstNormal + direction * cube.Nodes * cube.Dimensions),
                cube.Dimensions
            );

    public Expr Jacobian(Position node) => metrics.IsBox ? 1 : values[node + metrics.FirstJacobian];

    public Expr InverseJacobian(Position node) =>
        metrics.IsBox ? 1
        : metrics.HasArea ? 1 / Jacobian(node)
        : InverseMass(node);

    public Expr Mass(Position node) => Jacobian(node) * Area(node);

    public Expr InverseMass(Position node) => metrics.HasUnitMass ? 1 : values[node + metrics.FirstInverseMass];

    public Expr Area(Position node) => metrics.HasArea ? AreaItems(node)[0] : 1;

    /// <summary>1 plus the face toward which the node lies on the axis of symmetry, or 0.</summary>
    public Expr AxisFace(Position node) => metrics.HasArea ? AreaItems(node)[1] : 0;

    /// <summary>J ∇area.</summary>
    public Expr[] Widening(Position node) =>
        metrics.HasArea ? AreaItems(node).Read(2, cube.Dimensions) : Blocks.Zeros(cube.Dimensions);

    public Expr[] Fields(Position node) => SiteItems(node)[^metrics.FieldCount..];

    /// <summary>The height of the bed or the potential, which is the last field.</summary>
    public Expr Height(Position node) => metrics.HasHeights ? Fields(node)[^1] : 0;

    public Site Site(Position node, Expr time) => Site(SiteItems(node), time, Longstep.Site.Unit(0, cube.Dimensions));

    /// <summary>From the items of <see cref="Metrics.SiteView"/>.</summary>
    public Site Site(Expr[] items, Expr time, Expr[] normal) =>
        new(metrics.HasPositions ? items[..cube.Dimensions] : Blocks.Zeros(cube.Dimensions), time, normal);

    private Expr[] SiteItems(Position node) =>
        values.Read(node * metrics.SiteItems + metrics.FirstSite, metrics.SiteItems);

    private Address AreaItems(Position node) => values + (node * metrics.AreaItems + metrics.FirstArea);
}
