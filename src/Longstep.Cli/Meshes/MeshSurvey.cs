namespace Longstep.Cli;

/// <summary>A named boundary.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Faces">The number of each face in its element, and a lattice of points on it.</param>
/// <param name="Box">Its low and high end along each axis.</param>
/// <param name="Partners">The boundaries with which it can be periodic.</param>
internal sealed record SurveyedBoundary(
    string Name,
    (int Face, double[] Points)[] Faces,
    double[] Box,
    string[] Partners
)
{
    public double Extent => Box.Chunk(2).Max(ends => ends[1] - ends[0]);
}

/// <summary>The boundaries of a mesh, with enough points on each face to show its curvature.</summary>
internal sealed class MeshSurvey
{
    // A coordinate below this part of the mesh's extent is the rounding of a zero.
    private const double Negligible = 1e-12;

    private readonly double[] places;

    public MeshSurvey(MeshFileShape shape)
    {
        Shape = shape;
        int steps = shape.Order == 1 ? 1 : 2 * shape.Order;
        places = [.. Enumerable.Range(0, steps + 1).Select(step => 2.0 * step / steps - 1)];
        ILookup<int, (int Element, int Face, FaceLink Link)> named = Faces()
            .Where(side => side.Link.Boundary >= 0)
            .ToLookup(side => side.Link.Boundary);
        Boundaries = [.. shape.Boundaries.Select((name, index) => Survey(name, [.. named[index]]))];
        Extent = Boundaries.Max(boundary => boundary.Extent);
    }

    public MeshFileShape Shape { get; }

    public SurveyedBoundary[] Boundaries { get; }

    /// <summary>That of the largest boundary.</summary>
    public double Extent { get; }

    /// <summary>The points along each direction of a face.</summary>
    public int Samples => places.Length;

    public IEnumerable<(int Element, int Face, FaceLink Link)> Faces() =>
        from element in Enumerable.Range(0, Shape.Elements)
        from face in Enumerable.Range(0, 2 * Shape.Dimensions)
        select (element, face, Shape.Link(element, face));

    public double[] Points(int element, int face)
    {
        double[][] local = [.. Enumerable.Repeat(places, Shape.Dimensions)];
        local[face / 2] = [face % 2 == 0 ? -1 : 1];
        return Shape.Place(element, local);
    }

    public double Rounded(double coordinate) => Math.Abs(coordinate) < Negligible * Extent ? 0 : coordinate;

    private SurveyedBoundary Survey(string name, (int Element, int Face, FaceLink Link)[] sides)
    {
        (int Face, double[] Points)[] faces = Array.ConvertAll(sides, side =>
            (side.Face, Points(side.Element, side.Face))
        );
        var box = new double[2 * Shape.Dimensions];
        BoxTree.Enclose([.. faces.SelectMany(face => face.Points)], 0, box);
        IEnumerable<string> partners = sides
            .Where(side => side.Link.Element >= 0)
            .Select(side => Shape.Boundaries[Shape.Link(side.Link.Element, side.Link.Face).Boundary]);
        return new(name, faces, box, [.. partners.Distinct()]);
    }
}
