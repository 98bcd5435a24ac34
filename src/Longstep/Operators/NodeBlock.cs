namespace Longstep;

/// <summary>In a kernel: the points of a block's elements or of their faces, with a few items each.</summary>
/// <param name="first">The first item of the first point.</param>
/// <param name="cube">How the points are numbered.</param>
/// <param name="items">The items of a point.</param>
/// <param name="stride">The distance from one point to the next, if there is more between them.</param>
internal sealed class NodeBlock(Address first, Cube cube, int items, int? stride = null)
{
    private readonly int spacing = stride ?? items;

    public Expr[] this[Position point]
    {
        get => first.Read(point * spacing, items);
        set => first.Write(point * spacing, value);
    }

    /// <summary>Records the work on each line along a direction, given by its number and its first node.</summary>
    public static void ForLines(KernelBuilder k, Cube cube, int direction, Action<Position, Position> line)
    {
        Address starts = k.IntegerTable(cube.FacePoints, point => cube.LineStart(direction, point));
        k.Loop(0, cube.FacePoints, point => line(point, starts.Integer(point)));
    }

    /// <summary>A table of the node at each point of each face.</summary>
    public static Address FaceNodes(KernelBuilder k, Cube cube) =>
        k.IntegerTable(cube.Faces * cube.FacePoints, i => cube.FaceNode(i / cube.FacePoints, i % cube.FacePoints));

    public NodeLine Line(int direction, Position start) =>
        new(first + start * spacing, cube.Count, items, spacing * cube.Stride(direction));
}
