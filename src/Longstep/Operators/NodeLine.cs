namespace Longstep;

/// <summary>
/// In a kernel: a line of points with a few items each. Operators see an element only through such lines, so they do
/// not depend on how far apart its nodes lie in memory.
/// </summary>
/// <param name="first">The first item of the first point.</param>
/// <param name="count">The number of points.</param>
/// <param name="items">The items of a point.</param>
/// <param name="stride">The distance from one point to the next.</param>
internal sealed class NodeLine(Address first, int count, int items, int stride)
{
    /// <summary>A line whose points follow each other without a gap.</summary>
    public NodeLine(Address first, int count, int items)
        : this(first, count, items, items) { }

    public int Count => count;

    public int Items => items;

    /// <summary>All items of a point.</summary>
    public Expr[] this[Position point]
    {
        get => first.Read(point * stride, items);
        set => first.Write(point * stride, value);
    }

    public Expr this[Position point, Position item]
    {
        get => first[point * stride + item];
        set => first[point * stride + item] = value;
    }

    /// <summary>A line in the kernel's working memory.</summary>
    public static NodeLine Scratch(KernelBuilder k, int count, int items) =>
        new(k.Scratch(count * items), count, items);

    /// <summary>The first points.</summary>
    public NodeLine Take(int points) => new(first, points, items, stride);

    /// <summary>The even and odd parts, as <see cref="MirrorMatrix"/> takes them.</summary>
    public Func<int, int, Expr> Fold(KernelBuilder k) =>
        MirrorMatrix.FoldVariables(k, count, items, (point, item) => this[point, item]);
}
