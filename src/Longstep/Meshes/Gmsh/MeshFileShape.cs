using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>The least value of a measure in a mesh, with the element that has it and the place.</summary>
internal sealed record Extreme(double Value, int Element, double[] Point);

/// <summary>
/// The cells of a Gmsh file. If any is not a quadrilateral or a hexahedron, all are cut into such, so that they fit.
/// </summary>
internal sealed class MeshFileShape : GridShape
{
    public const string FileKey = "mesh.file";

    // A smaller scaled Jacobian is a flat corner, within the precision of Gmsh's nodes.
    private const double LeastScaledJacobian = 1e-8;

    private readonly Cell[] cells;
    private readonly CellLink[] links;
    private readonly List<int> cellNodes;
    private readonly List<double> coordinates;
    private readonly Dictionary<CellType, CellParts> parts;
    private readonly List<string> notes;
    private readonly string? cutting;

    // The first element of each cell, and the cell of each element.
    private readonly int[] firstElements,
        owners;

    private MeshFileShape(CellMesh mesh)
    {
        (cells, links, cellNodes, coordinates) = (mesh.Cells, mesh.Links, mesh.File.CellNodes, mesh.File.Coordinates);
        (Dimensions, Boundaries, Groups, notes) = (mesh.Dimensions, mesh.Boundaries, mesh.Groups, mesh.Notes);
        KeyValuePair<CellType, int>[] types = [.. cells.CountBy(cell => cell.Type)];
        bool isCut = types.Any(type => !type.Key.Kind.IsCube);
        parts = types.ToDictionary(type => type.Key, type => CellParts.Of(type.Key, isCut));
        Order = types.Max(type => type.Key.Order);
        Format = FormattableString.Invariant(
            $"Gmsh {mesh.File.Version}, {(mesh.File.Scanner.IsBinary ? "binary" : "text")}"
        );
        Grid.CheckSize(types.Sum(type => (double)type.Value * parts[type.Key].Count));
        firstElements = new int[cells.Length];
        owners = new int[types.Sum(type => type.Value * parts[type.Key].Count)];
        for (int cell = 0, element = 0; cell < cells.Length; element += PartsOf(cell++).Count)
        {
            firstElements[cell] = element;
            owners.AsSpan(element, PartsOf(cell).Count).Fill(cell);
        }

        if (isCut)
        {
            cutting =
                $"The mesh's {CellMesh.Counted(cells)} became {CellKind.CubeOf(Dimensions).Counted(Elements)}{(Order > 1 ? " with the same curvature" : "")}.";
        }

        (Worst, Thinnest) = Orient(mesh.File);
    }

    public override int Dimensions { get; }

    public override int Elements => owners.Length;

    public override IReadOnlyList<string> Boundaries { get; }

    /// <summary>The place in <see cref="Boundaries"/> of each physical group, by its number.</summary>
    public IReadOnlyDictionary<int, int> Groups { get; }

    public override IReadOnlyList<string> Notes => cutting is null ? notes : [cutting, .. notes];

    public override string Key => FileKey;

    public string Format { get; }

    /// <summary>The degree of the geometry.</summary>
    public int Order { get; }

    /// <summary>The least scaled Jacobian.</summary>
    public Extreme Worst { get; }

    public Extreme Thinnest { get; }

    /// <param name="bytes">A Gmsh file.</param>
    /// <param name="path">What messages call it.</param>
    public static MeshFileShape Read(byte[] bytes, string path)
    {
        var mesh = new CellMesh(MshReader.Read(bytes, path));
        var shape = new MeshFileShape(mesh);
        var matching = new FaceMatching(mesh);
        matching.JoinCells();
        ILookup<int, int> slotsOfEntity = matching.NameFaces();
        OpenFaces.RequireNames(mesh, shape);
        new Periodicity(mesh).JoinPairs(slotsOfEntity);
        return shape;
    }

    public override FaceLink Link(int element, int face)
    {
        (int cell, int part) = PartOf(element);
        CellParts own = PartsOf(cell);
        if (own.CellFace(part, face) is not (>= 0 and var cellFace))
        {
            FaceLink sibling = own.Sibling(part, face);
            return sibling with { Element = firstElements[cell] + sibling.Element };
        }

        CellLink link = links[cell * 2 * Dimensions + cellFace];
        if (link.Cell < 0)
        {
            return new(-1, 0, 0, link.Boundary);
        }

        FaceLink across = own.Neighbour(part, face, PartsOf(link.Cell), link);
        return across with { Element = firstElements[link.Cell] + across.Element, Boundary = link.Boundary };
    }

    public override double[] Place(int element, IReadOnlyList<double[]> local) => Extract(element).Place(local);

    public override string Name(int element) => Extract(element).Name;

    public FileElement Extract(int element)
    {
        int cell = owners[element],
            origin = cellNodes[cells[cell].First] * MshFile.Axes;
        return new(
            new Patch(PartsOf(cell).Lattice, Offsets(element)),
            CollectionsMarshal.AsSpan(coordinates).Slice(origin, Dimensions).ToArray(),
            cells[cell].Tag
        );
    }

    /// <summary>An element, and its face, that lie in a face of a cell.</summary>
    public (int Element, int Face) PartOn(int cell, int cellFace)
    {
        int index = Enumerable
            .Range(0, PartsOf(cell).Count * 2 * Dimensions)
            .First(i => PartsOf(cell).CellFace(i / (2 * Dimensions), i % (2 * Dimensions)) == cellFace);
        return (firstElements[cell] + index / (2 * Dimensions), index % (2 * Dimensions));
    }

    private CellParts PartsOf(int cell) => parts[cells[cell].Type];

    private (int Cell, int Part) PartOf(int element) => (owners[element], element - firstElements[owners[element]]);

    private double[] Offsets(int element)
    {
        (int cell, int part) = PartOf(element);
        return PartsOf(cell)
            .Offsets(
                part,
                CollectionsMarshal.AsSpan(cellNodes)[cells[cell].First..],
                CollectionsMarshal.AsSpan(coordinates)
            );
    }

    // Turns left-handed cells round, and refuses those that are neither one nor the other.
    private (Extreme Worst, Extreme Thinnest) Orient(MshFile file)
    {
        Dictionary<CellType, Distortion> distortions = parts.ToDictionary(
            type => type.Key,
            type => new Distortion(type.Value.Lattice)
        );
        (double Value, int Element, int Sample) worst = (double.PositiveInfinity, 0, 0),
            thinnest = worst;
        Extreme Placed((double Value, int Element, int Sample) at) =>
            new(at.Value, at.Element, Place(at.Element, distortions[cells[owners[at.Element]].Type].Local(at.Sample)));

        for (int element = 0; element < Elements; element++)
        {
            Cell cell = cells[owners[element]];
            (double ScaledJacobian, double Thickness)[] measures = distortions[cell.Type].Measure(Offsets(element));
            if (PartOf(element).Part == 0 && measures.Sum(measure => measure.ScaledJacobian) < 0)
            {
                int[] nodes = [.. file.NodesOf(cell)];
                Array.ConvertAll(cell.Type.Mirror, image => nodes[image]).CopyTo(file.NodesOf(cell));
                measures = distortions[cell.Type].Measure(Offsets(element));
            }

            for (int sample = 0; sample < measures.Length; sample++)
            {
                (double scaled, double thickness) = measures[sample];
                worst = scaled < worst.Value ? (scaled, element, sample) : worst;
                thinnest = thickness < thinnest.Value ? (thickness, element, sample) : thinnest;
            }

            if (worst.Value < LeastScaledJacobian)
            {
                string advice =
                    Order > 1
                        ? "set Mesh.HighOrderOptimize = 2, or use smaller elements there, so that none has two sides on one smooth boundary"
                        : "use smaller elements there, or another Mesh.Algorithm or Mesh.RecombinationAlgorithm";
                throw file.Scanner.Error(
                    $"element {cell.Tag} is folded or flat at {Fault.Describe(Placed(worst).Point)}, where its scaled Jacobian is {worst.Value:G3}; {advice}.",
                    cell.Mark
                );
            }
        }

        return (Placed(worst), Placed(thinnest));
    }
}
