namespace Longstep;

/// <summary>Where a field has the items that belong to the points of each face.</summary>
/// <param name="Cube">How those points are numbered.</param>
/// <param name="Items">The items of a point.</param>
/// <param name="Stride">The vectors that the field has in each block.</param>
/// <param name="Offset">The first item, by face, point and layer.</param>
/// <param name="Layers">How many layers of points behind each other a face has.</param>
internal sealed record FaceView(Cube Cube, int Items, int Stride, Func<int, int, int, int> Offset, int Layers = 1)
{
    /// <summary>The points of a face, through all layers.</summary>
    public int Entries { get; } = Cube.FacePoints * Layers;

    /// <summary>The vectors of a face once they are collected, as [point][layer][item].</summary>
    public int FaceLength => Entries * Items;

    /// <summary>Of a field that holds nothing but these items at each node.</summary>
    public static FaceView OfNodes(Cube cube, int items) =>
        new(cube, items, cube.Nodes * items, (face, point, _) => cube.FaceNode(face, point) * items);

    /// <summary>Of a field that is laid out as [face][point][item].</summary>
    public static FaceView OfFaces(Cube cube, int items) =>
        new(cube, items, cube.Faces * cube.FacePoints * items, (face, point, _) =>
            (face * cube.FacePoints + point) * items
        );

    /// <summary>Of a field that has one item for a whole element.</summary>
    public static FaceView OfElements(int dimensions, int stride, int item) =>
        new(new Cube(1, dimensions), 1, stride, (_, _, _) => item);
}

/// <summary>Each thread's copy of some items on all faces of the block that it works on.</summary>
internal unsafe class FaceBuffer(Team team, Cube cube, int faceLength)
{
    private readonly ThreadBuffer buffer = new(team, cube.Faces * faceLength);

    public double* this[Worker worker, int face = 0] => buffer[worker] + face * faceLength * Lanes.Count;
}

/// <summary>The values on the inner side of a block's faces.</summary>
internal sealed unsafe class InnerFaces : FaceBuffer
{
    private readonly Kernel<Arguments> kernel;

    public InnerFaces(Team team, FaceView view)
        : base(team, view.Cube, view.FaceLength)
    {
        (int points, int items) = (view.Cube.FacePoints, view.Items);
        kernel = new(team, "InnerFaces", (k, arguments) =>
        {
            Address offsets = k.IntegerTable(view.Cube.Faces * points, i => view.Offset(i / points, i % points, 0));
            k.Loop(0, view.Cube.Faces * points, i =>
                k[arguments.Faces].Write(i * items, k[arguments.Block].Read(offsets.Integer(i), items))
            );
        });
    }

    public void Collect(double* block, Worker worker) =>
        kernel.Call(worker, new() { Block = block, Faces = this[worker] });

    private struct Arguments
    {
        public required Vectors Block,
            Faces;
    }
}
