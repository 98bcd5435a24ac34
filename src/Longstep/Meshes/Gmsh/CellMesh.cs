using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>What lies across a face of a cell.</summary>
/// <param name="Cell">The cell across, or -1.</param>
/// <param name="Face">Its face.</param>
/// <param name="Start">Which of that face's corners lies on the first of this one.</param>
/// <param name="Boundary">The place of the face's name, or -1.</param>
internal readonly record struct CellLink(int Cell, byte Face, byte Start, int Boundary)
{
    public static readonly CellLink Open = new(-1, 0, 0, -1);

    /// <summary>
    /// The corner of the face across that lies on one of this face's. The two run in opposite senses.
    /// </summary>
    public int Across(int corner, int corners) => (Start - corner + corners) % corners;
}

/// <summary>The cells that fill a file's domain, and their links, while these are being found.</summary>
internal sealed class CellMesh
{
    // A plane mesh may vary in z by this part of its extent.
    private const double Flatness = 1e-8;

    private readonly Dictionary<(CellType, int, CellType, int, int), (int Own, int Across)[]?> matches = [];

    public CellMesh(MshFile file)
    {
        File = file;
        Dimensions = file.Cells[3].Count > 0 ? 3 : 2;
        Cells = ChooseCells();
        if (Dimensions == 2)
        {
            RequirePlane();
            var flatCorners = new FlatCorners(file);
            Cells = flatCorners.Cut(Cells);
            if (flatCorners.Count > 0)
            {
                Notes.Add(
                    $"Cut into five, for a flat corner: {CellKind.Quadrilateral.Counted(flatCorners.Count)}. The pieces are thin, and may shorten the steps."
                );
            }
        }

        Links = new CellLink[Cells.Length * Stride];
        Array.Fill(Links, CellLink.Open);
    }

    public MshFile File { get; }

    public int Dimensions { get; }

    public Cell[] Cells { get; }

    /// <summary>By slot: a cell's number times <see cref="Stride"/>, plus the face.</summary>
    public CellLink[] Links { get; }

    public int Stride => 2 * Dimensions;

    public List<string> Boundaries { get; } = [];

    /// <summary>The place in <see cref="Boundaries"/> of each physical group, by its number.</summary>
    public Dictionary<int, int> Groups { get; } = [];

    /// <summary>How the mesh differs from the file, in sentences.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Gmsh's word for the things that bound this mesh.</summary>
    public string BoundaryWord => Dimensions == 2 ? "Curve" : "Surface";

    /// <summary>The slots of all faces.</summary>
    public IEnumerable<int> Slots =>
        Enumerable.Range(0, Links.Length).Where(slot => slot % Stride < CellAt(slot).Kind.Faces.Length);

    /// <summary>How many cells there are of each kind, in words.</summary>
    public static string Counted(Cell[] cells) =>
        string.Join(" and ", cells.CountBy(cell => cell.Kind).Select(kind => kind.Key.Counted(kind.Value)));

    public Cell CellAt(int slot) => Cells[slot / Stride];

    /// <summary>A face's corners, as numbers within its cell.</summary>
    public int[] CornersAt(int slot) => CellAt(slot).Kind.Faces[slot % Stride];

    public int NodeAt(int slot, int node) => File.CellNodes[CellAt(slot).First + node];

    /// <summary>The mean of a face's corners.</summary>
    public double[] Middle(int slot)
    {
        var middle = new double[Dimensions];
        foreach (int corner in CornersAt(slot))
        {
            for (int axis = 0; axis < Dimensions; axis++)
            {
                middle[axis] += File.Point(NodeAt(slot, corner))[axis] / CornersAt(slot).Length;
            }
        }

        return middle;
    }

    public string Place(int slot) => Fault.Describe(Middle(slot));

    public InputException Error(int slot, FormattableString cause) => File.Scanner.Error(cause, CellAt(slot).Mark);

    public void Join(int slot, int other, int start)
    {
        Links[slot] = new(other / Stride, (byte)(other % Stride), (byte)start, Links[slot].Boundary);
        Links[other] = new(slot / Stride, (byte)(slot % Stride), (byte)start, Links[other].Boundary);
    }

    /// <summary>
    /// The nodes of two cells that lie on each other, if two faces meet from the given start. Null if they cannot meet
    /// so: their types differ on the faces, or the cells would lie on one side.
    /// </summary>
    public (int Own, int Across)[]? Match(int slot, int other, int start)
    {
        (CellType own, CellType across) = (CellAt(slot).Type, CellAt(other).Type);
        var key = (own, slot % Stride, across, other % Stride, start);
        if (!matches.TryGetValue(key, out (int, int)[]? pairs))
        {
            pairs = matches[key] = FindMatch(own, CornersAt(slot), across, CornersAt(other), start);
        }

        return pairs;
    }

    private static (int, int)[]? FindMatch(CellType own, int[] face, CellType across, int[] otherFace, int start)
    {
        // Each node of a face, with the weights of the cell's corners there.
        static (int Node, double[] Weights)[] OnFace(CellType type, int[] corners) =>
            [
                .. type
                    .Nodes.Select(node => type.Kind.CornerWeights([.. node.Select(x => (double)x / type.Order)]))
                    .Index()
                    .Where(node => corners.Sum(corner => node.Item[corner]) > 1 - 0.5 / type.Order),
            ];

        (int Node, double[] Weights)[] nodes = OnFace(own, face);
        if (
            face.Length != otherFace.Length
            || (face.Length == 2 && start == 0)
            || own.Order != across.Order
            || nodes.Length != OnFace(across, otherFace).Length
        )
        {
            return null;
        }

        CellLink link = CellLink.Open with { Start = (byte)start };
        int[][] images = [.. face.Select((_, i) => across.Kind.Corners[otherFace[link.Across(i, face.Length)]])];
        int Along(int axis, double[] weights) =>
            (int)Math.Round(own.Order * face.Select((corner, i) => weights[corner] * images[i][axis]).Sum());

        return Array.ConvertAll(nodes, node =>
            (node.Node, across.NodeAt([.. images[0].Select((_, axis) => Along(axis, node.Weights))]))
        );
    }

    private Cell[] ChooseCells()
    {
        List<Cell> all = File.Cells[Dimensions];
        if (all.Count == 0)
        {
            throw File.Scanner.FileError(
                "the file has no surface or volume elements. Once there is a physical group, Gmsh saves only what is in "
                    + "one: add a Physical Surface (in 3D, a Physical Volume), and mesh with 'gmsh -2' (or -3)."
            );
        }

        // The domain is what Gmsh would have saved without Mesh.SaveAll.
        Cell[] outside = [.. all.Where(cell => File.GroupsOf(cell).Length == 0)];
        if (outside.Length > 0 && outside.Length < all.Count)
        {
            all.RemoveAll(cell => File.GroupsOf(cell).Length == 0);
            Notes.Add($"Left out, for being in no physical group: {Counted(outside)}.");
        }

        return [.. all.Where((cell, i) => i == 0 || !IsRepeat(all[i - 1], cell))];
    }

    // Format 2 writes an element once for each of its groups.
    private bool IsRepeat(Cell last, Cell cell) =>
        cell.Group != last.Group && cell.Type == last.Type && !File.NodesOf(cell).ContainsAnyExcept(File.NodesOf(last));

    private void RequirePlane()
    {
        Span<double> box = stackalloc double[2 * MshFile.Axes];
        BoxTree.Enclose(CollectionsMarshal.AsSpan(File.Coordinates), 0, box);
        double level = File.Point(File.NodesOf(Cells[0])[0])[2],
            tolerance = Flatness * (box[1] - box[0] + box[3] - box[2]);
        foreach (Cell cell in Cells)
        {
            foreach (int node in File.NodesOf(cell))
            {
                if (Math.Abs(File.Point(node)[2] - level) > tolerance)
                {
                    throw File.Scanner.Error(
                        $"the mesh has no volume elements, and element {cell.Tag} leaves the plane z = {level:G6} at {Fault.Describe(File.Point(node).ToArray())}. Draw a 2D mesh in x and y; for a 3D one, add a Physical Volume and mesh with 'gmsh -3'.",
                        cell.Mark
                    );
                }
            }
        }
    }
}
