namespace Longstep;

/// <summary>In a kernel: the block being worked on, which holds one element in each lane.</summary>
internal sealed class ElementBlock(KernelBuilder k, Layout layout, Position index, BlockGeometry geometry)
{
    public Position Index => index;

    public BlockGeometry Geometry => geometry;

    /// <summary>A node at a time, along its line.</summary>
    public Site Site(Position node, Expr t) => new(geometry.X(node), t);

    /// <summary>The block's part of a field that has <paramref name="count"/> items for each element.</summary>
    public Address Items(Vectors field, int count) => k[field] + index * count;

    /// <summary>The block's value in a field that has one for each element.</summary>
    public Expr Item(Vectors field) => k[field][index];

    /// <summary>The block's part of a field that has a matrix over the nodes for each element.</summary>
    public DenseMap Matrix(Vectors field) => new(Items(field, layout.Nodes * layout.Nodes), layout.Nodes);

    /// <summary>The block's part of a field that has <paramref name="items"/> items at each node.</summary>
    public NodeLine Line(Vectors field, int items) => new(Items(field, layout.Nodes * items), layout.Nodes, items);

    /// <summary>The block's part of a state or a rate.</summary>
    public NodeLine State(Vectors field) => Line(field, layout.Variables);

    /// <summary>What a <see cref="FacePass"/> left for the block's two faces, as a line of two points.</summary>
    public NodeLine Faces(Vectors field, int items) => new(Items(field, items), 2, items);
}
