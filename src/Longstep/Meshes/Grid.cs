namespace Longstep;

/// <summary>A mesh of intervals, quadrilaterals or hexahedra, each with a polynomial of one degree along each direction.</summary>
/// <example><code>Grid grid = Grid.Box(Mesh.Uniform(0, 2, 32, 4), Mesh.Uniform(0, 1, 16, 4));</code></example>
public sealed class Grid
{
    internal const int MaxElements = 1 << 28;

    // A formula is taken this far inside an element, relative to the coordinates and at most to the element, so that a
    // jump on a face stays there.
    private const double Inset = 2e-14,
        MostInset = 1e-3;

    private Lazy<PointSearch> search;

    internal Grid(GridShape shape, int degree)
    {
        search = new(() => new PointSearch(this));
        Shape = shape;
        Degree = InputException.RequireRange(degree, 1, Mesh.MaxDegree, "mesh.degree");
    }

    /// <summary>1, 2 or 3.</summary>
    public int Dimensions => Shape.Dimensions;

    /// <summary>The polynomial degree, from 1 to 32.</summary>
    public int Degree { get; }

    /// <summary>The number of elements. Those of a box are numbered along x fastest.</summary>
    public int Elements => Shape.Elements;

    /// <summary>The names of the boundaries. A box has left and right, bottom and top, and back and front.</summary>
    public IReadOnlyList<string> Boundaries => Shape.Boundaries;

    internal GridShape Shape { get; }

    /// <summary>Whether it is a <see cref="Mesh"/>.</summary>
    internal bool IsLine => Shape.Axes is [_];

    /// <summary>For the members that release 1 had.</summary>
    internal Mesh Line =>
        IsLine
            ? Shape.Axes![0]
            : throw new InputException(
                $"this grid has {Dimensions} dimensions or a map, and Mesh is for a plain line; use Grid.",
                "mesh"
            );

    internal Cube Cube => new(Degree + 1, Dimensions);

    internal ReferenceElement Element => ReferenceElement.Of(Degree);

    internal long NodeCount => (long)Elements * Cube.Nodes;

    /// <summary>The grid of a line.</summary>
    public static implicit operator Grid(Mesh line) => line.AsGrid;

    /// <summary>A rectangle or a box, from a mesh along each axis. All have one degree.</summary>
    public static Grid Box(params IReadOnlyList<Mesh> axes)
    {
        InputException.Require(
            axes.Count is >= 1 and <= 3,
            "mesh.domain",
            $"a box has 1 to 3 axes, and this one has {axes.Count}."
        );
        InputException.Require(
            axes.All(axis => axis.Degree == axes[0].Degree),
            "mesh.degree",
            $"the axes differ in their degree; give all the same."
        );
        CheckSize(axes.Aggregate(1.0, (product, axis) => product * axis.Elements));
        return axes is [var line] ? line : new Grid(new BoxShape([.. axes]), axes[0].Degree);
    }

    /// <summary>
    /// The mesh in a Gmsh file of format 2.2 or 4.1, whose physical groups name the boundaries. Triangles, tetrahedra
    /// and prisms are cut into quadrilaterals and hexahedra.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or its mesh cannot be used.</exception>
    public static Grid Load(string path, int degree) =>
        new(new SheddingShape(MshReader.Bytes(path), path, () => MshReader.Bytes(path)), degree);

    /// <summary>
    /// The same grid with each point moved to where a function puts it. The function may be called from several
    /// threads.
    /// </summary>
    public Grid Map(Func<double[], double[]> map) => new(new MappedShape(Shape, map), Degree);

    /// <summary>
    /// The same grid with every element cut into <paramref name="parts"/> along each direction. Curved ones keep their
    /// shape.
    /// </summary>
    public Grid Refine(int parts)
    {
        InputException.Require(parts >= 1, "mesh.refine", $"mesh.refine is {parts}; it must be 1 or more.");
        CheckSize(Elements * Math.Pow(parts, Dimensions));
        return parts == 1 ? this : new Grid(Shape.Refine(parts), Degree);
    }

    /// <summary>The same elements with another degree.</summary>
    public Grid WithDegree(int degree) =>
        Shape.Axes is { } axes ? Box([.. axes.Select(axis => axis.WithDegree(degree))]) : new(Shape, degree);

    /// <summary>The mesh in the bytes of a Gmsh file, which messages call by the given path.</summary>
    internal static Grid Load(byte[] bytes, string path, int degree) => new(MeshFileShape.Read(bytes, path), degree);

    /// <summary>
    /// The coordinates of a lattice in an element that has the same places, from -1 to 1, along each direction.
    /// </summary>
    internal double[] Place(int element, double[] local) =>
        Shape.Place(element, [.. Enumerable.Repeat(local, Dimensions)]);

    /// <summary>The coordinates of an element's nodes.</summary>
    internal double[] Nodes(int element) => Place(element, Element.Nodes);

    /// <summary>
    /// The element that holds a point, and the place in it from -1 to 1, or null if the point is outside. In a straight
    /// box, a face belongs to the element above it. A point just outside a curved boundary is moved onto it.
    /// </summary>
    internal (int Element, double[] Local)? Locate(ReadOnlySpan<double> point) =>
        Search(point) is { } found ? (found.Element, found.Local) : null;

    /// <summary>The same, with how well the point fits.</summary>
    internal Location? Search(ReadOnlySpan<double> point)
    {
        if (Shape.Axes is not { } axes)
        {
            return Elements == 0 ? null : search.Value.Locate(point);
        }

        int element = 0;
        var local = new double[Dimensions];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            if (!(point[axis] >= axes[axis].Left && point[axis] <= axes[axis].Right))
            {
                return null;
            }

            (int index, local[axis]) = axes[axis].Locate(point[axis]);
            element += index * BoxShape.Stride(Shape.Whole.Counts!, axis);
        }

        return Shape.Find(element) is >= 0 and var own ? new Location(own, local, 0) : null;
    }

    internal InputException Outside(double[] point) =>
        new($"the point {Fault.Describe(point)} is outside the domain{Extent("; choose a point ")}.", "x");

    /// <summary>That of a straight box in words, after a lead. Otherwise nothing.</summary>
    internal string Extent(string lead) =>
        Shape.Axes is { } axes
            ? lead
                + string.Join(
                    " and ",
                    axes.Select(axis => FormattableString.Invariant($"from {axis.Left} to {axis.Right}"))
                )
            : "";

    internal double[] RequirePoint(double[] point)
    {
        InputException.Require(
            point.Length == Dimensions,
            "x",
            $"the point has {point.Length} coordinates; give {Dimensions}."
        );
        return point;
    }

    /// <summary>As <see cref="GridShape.KeepOnly"/>.</summary>
    internal void KeepOnly(int[] elements)
    {
        Shape.KeepOnly(elements);
        search = new(() => new PointSearch(this));
    }

    /// <summary>Where formulas are taken for those nodes: a few roundings inside the element.</summary>
    internal double[] InnerNodes(int element)
    {
        double[] x = Nodes(element);
        var center = new double[Dimensions];
        double size = 0;
        for (int i = 0; i < x.Length; i++)
        {
            center[i % Dimensions] += x[i] / Cube.Nodes;
            size = Math.Max(size, Math.Abs(x[i]));
        }

        double reach = 0;
        for (int i = 0; i < x.Length; i++)
        {
            reach = Math.Max(reach, Math.Abs(x[i] - center[i % Dimensions]));
        }

        double part = Math.Min(Inset * size / reach, MostInset);
        for (int i = 0; i < x.Length; i++)
        {
            int axis = i % Dimensions;
            x[i] += (Shape.Axes is null ? part : InsetAlong(axis, element)) * (center[axis] - x[i]);
        }

        return x;
    }

    /// <summary>
    /// The part of its half width by which <see cref="InnerNodes"/> shrinks an element of a straight box.
    /// </summary>
    internal double InsetAlong(int axis, int element)
    {
        Mesh mesh = Shape.Axes![axis];
        double width = Shape.Width(axis, element);
        return Math.Min(Inset * Math.Max(Math.Abs(mesh.Left), Math.Abs(mesh.Right)) / width, MostInset);
    }

    internal static void CheckSize(double elements) =>
        InputException.Require(
            elements <= MaxElements,
            "mesh.elements",
            $"the mesh has {elements:G4} elements, past the limit of {MaxElements}; use fewer."
        );
}
