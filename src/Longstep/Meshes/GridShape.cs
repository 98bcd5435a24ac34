namespace Longstep;

/// <summary>
/// What lies across a face of an element. A face that has both a boundary and an element may be periodic.
/// </summary>
/// <param name="Element">The element across, or -1.</param>
/// <param name="Face">Its face.</param>
/// <param name="Turn">How that lies on this one, as <see cref="Cube.Turned"/> takes it.</param>
/// <param name="Boundary">The place of its name in <see cref="GridShape.Boundaries"/>, or -1.</param>
internal readonly record struct FaceLink(int Element, int Face, int Turn, int Boundary);

/// <summary>
/// The quadrilaterals or hexahedra of a <see cref="Grid"/>, whatever the degree. Safe to use from several threads.
/// </summary>
internal abstract class GridShape
{
    public abstract int Dimensions { get; }

    public abstract int Elements { get; }

    public abstract IReadOnlyList<string> Boundaries { get; }

    /// <summary>
    /// The elements along each direction, if they form a lattice that is numbered along the first fastest. Boundary i
    /// is then its face i.
    /// </summary>
    public virtual int[]? Counts => null;

    /// <summary>The mesh along each axis, if this is a straight box.</summary>
    public virtual IReadOnlyList<Mesh>? Axes => null;

    /// <summary>The key of a case file to blame for a bad element.</summary>
    public abstract string Key { get; }

    /// <summary>What was done to the user's mesh, in sentences for a run's summary.</summary>
    public virtual IReadOnlyList<string> Notes => [];

    /// <summary>The shape that this is a part of, or itself.</summary>
    public virtual GridShape Whole => this;

    /// <summary>An element's number in <see cref="Whole"/>.</summary>
    public virtual int NumberOf(int element) => element;

    /// <summary>The element that has a number in <see cref="Whole"/>, or -1.</summary>
    public virtual int Find(int number) => number;

    /// <summary>That of an element of a straight box, along an axis.</summary>
    public double Width(int axis, int element) =>
        Axes![axis].Width(BoxShape.IndexAlong(Whole.Counts!, axis, NumberOf(element)));

    public double[] Middle(int element) => Place(element, [.. Enumerable.Repeat<double[]>([0], Dimensions)]);

    /// <summary>Frees what is stored for all other elements. They stay valid, but are slow to ask for.</summary>
    public virtual void KeepOnly(int[] elements) { }

    public abstract FaceLink Link(int element, int face);

    /// <summary>
    /// The coordinates, point by point, of a lattice in an element. It has the given places, from -1 to 1, along each
    /// direction.
    /// </summary>
    public abstract double[] Place(int element, IReadOnlyList<double[]> local);

    /// <summary>The same with every element cut into so many along each direction.</summary>
    public virtual GridShape Refine(int parts) => new RefinedShape(this, parts);

    /// <summary>How the user knows an element.</summary>
    public virtual string Name(int element) => FormattableString.Invariant($"element {element + 1}");
}
