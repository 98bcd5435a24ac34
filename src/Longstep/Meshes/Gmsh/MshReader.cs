using System.Text;

namespace Longstep;

/// <summary>Reads the sections of formats 2.2 and 4.1, as the Gmsh manual's "MSH file format" defines them.</summary>
internal sealed class MshReader
{
    // A transformation is a matrix of 4 by 4, row by row, with the translation in its last column.
    private const int AffineSize = 4;

    private readonly MshScanner scanner;
    private readonly MshFile file;

    // Most files number their nodes from 1 in order. Only those that do not are in the dictionary.
    private readonly List<long> nodeTags = [];
    private readonly Dictionary<long, int> strayNodes = [];

    private MshReader(byte[] bytes, string path)
    {
        scanner = new MshScanner(FromUtf16(bytes), path);
        file = new MshFile(scanner);
    }

    private bool IsOld => file.Version < 3;

    public static MshFile Read(byte[] bytes, string path) =>
        bytes.Length > 0
            ? new MshReader(bytes, path).ReadSections()
            : throw new InputException(
                "the file is empty; save the mesh again from Gmsh.",
                MeshFileShape.FileKey,
                path
            );

    public static byte[] Bytes(string path)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path)
                ? "this is a folder; name the .msh file in it."
                : $"cannot read the mesh: {error.Message}";
            throw new InputException(cause, MeshFileShape.FileKey, path);
        }
    }

    // Windows PowerShell writes it when a script edits a file.
    private static byte[] FromUtf16(byte[] bytes) =>
        bytes switch
        {
            [0xff, 0xfe, ..] or [(byte)'$', 0, ..] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, bytes),
            [0xfe, 0xff, ..] or [0, (byte)'$', ..] => Encoding.Convert(Encoding.BigEndianUnicode, Encoding.UTF8, bytes),
            _ => bytes,
        };

    private MshFile ReadSections()
    {
        while (scanner.NextSection() is { } section && (file.Version > 0 || section is "MeshFormat" or "Comments"))
        {
            Action read = (section, IsOld) switch
            {
                ("MeshFormat", _) => ReadFormat,
                ("PhysicalNames", _) => ReadNames,
                ("Entities", false) => () => ReadEntities(arePartitions: false),
                ("PartitionedEntities", false) => () => ReadEntities(arePartitions: true),
                ("Nodes", false) => () => ReadBlocks("nodes", ReadNodeBlock),
                ("Elements", false) => () => ReadBlocks("elements", ReadElementBlock),
                ("Nodes", true) => () => ReadOldNodes(areParametric: false),
                ("ParametricNodes", true) => () => ReadOldNodes(areParametric: true),
                ("Elements", true) => ReadOldElements,
                ("Periodic", _) => ReadPairs,
                _ => scanner.SkipSection,
            };
            read();
            scanner.EndSection();
        }

        return file.Version > 0
            ? file
            : throw scanner.FileError(
                "this is not a Gmsh mesh, which begins with $MeshFormat. Make one with 'gmsh -2 NAME.geo' (-3 in "
                    + "three dimensions), or convert another format with 'gmsh FILE -save -o NAME.msh'."
            );
    }

    private void ReadFormat()
    {
        file.Version = scanner.Real();
        if (file.Version is not (>= 2 and <= 2.2 or 4.1))
        {
            throw scanner.Error(
                $"the format is {file.Version}, and only 2.2 and 4.1 are read; convert it with 'gmsh FILE -save -format msh41 -o NEW.msh'."
            );
        }

        (int isBinary, int size) = (scanner.Integer(), scanner.Integer());
        if (isBinary is not (0 or 1) || (isBinary == 1 && size != 8 && (IsOld || size != 4)))
        {
            throw scanner.Error($"the file type {isBinary} with the data size {size} is unknown; save it as text.");
        }

        if (isBinary == 1)
        {
            scanner.DeclareBinary(size);
        }
    }

    private void ReadNames()
    {
        for (int left = Count("names"); left > 0; left--)
        {
            file.Names[(scanner.Integer(), scanner.Integer())] = scanner.Name();
        }
    }

    private void ReadEntities(bool arePartitions)
    {
        scanner.BeginData();
        if (arePartitions)
        {
            scanner.Size();
            Integers(2 * Count("ghost entities"));
        }

        int[] counts = [Count("points"), Count("curves"), Count("surfaces"), Count("volumes")];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int left = counts[dimension]; left > 0; left--)
            {
                int entity = scanner.Integer();
                (int parentDimension, int parent) = arePartitions
                    ? (scanner.Integer(), scanner.Integer())
                    : (dimension, entity);
                Integers(arePartitions ? Count("partitions") : 0);
                Reals(dimension == 0 ? MshFile.Axes : 2 * MshFile.Axes);
                int[] groups = Array.ConvertAll(Integers(Count("physical groups")), WithoutSign);
                Integers(dimension == 0 ? 0 : Count("bounding entities"));

                // The border between two partitions has the groups of the region that it lies in.
                file.Entities[(dimension, entity)] = parentDimension == dimension ? (groups, parent) : ([], entity);
            }
        }
    }

    private void ReadBlocks(string items, Func<int> readBlock)
    {
        scanner.BeginData();
        (int blocks, int announced, int mark) = (Count("blocks"), Count(items), scanner.Mark);
        (long found, _, _) = (0, scanner.Size(), scanner.Size());
        for (int block = 0; block < blocks; block++)
        {
            found += readBlock();
        }

        if (found != announced)
        {
            throw scanner.Error($"{announced} {items} are announced, but {found} follow; save the mesh again.", mark);
        }
    }

    private int ReadNodeBlock()
    {
        (int dimension, _, bool areParametric) = (scanner.Integer(), scanner.Integer(), scanner.Integer() != 0);
        int count = Count("nodes", 1 + MshFile.Axes);
        for (int i = 0; i < count; i++)
        {
            AddNode(scanner.Size());
        }

        for (int i = 0; i < count; i++)
        {
            ReadPoint();
            Reals(areParametric ? Math.Clamp(dimension, 0, MshFile.Axes) : 0);
        }

        return count;
    }

    private int ReadElementBlock()
    {
        (_, int entity, CellType type) = (scanner.Integer(), scanner.Integer(), ReadType());
        int count = Count("elements", 1 + type.Nodes.Length);
        for (int i = 0; i < count; i++)
        {
            int mark = scanner.BeginRecord();
            AddCell(new(type, scanner.Size(), file.CellNodes.Count, entity, 0, mark));
        }

        return count;
    }

    private void ReadOldNodes(bool areParametric)
    {
        int count = Count("nodes", 1 + MshFile.Axes);
        scanner.BeginData();
        for (int i = 0; i < count; i++)
        {
            scanner.BeginRecord();
            AddNode(Tag());
            ReadPoint();
            if (areParametric)
            {
                (int dimension, _) = (scanner.Integer(), scanner.Integer());
                Reals(dimension is 1 or 2 ? dimension : 0);
            }

            scanner.EndRecord();
        }
    }

    private void ReadOldElements()
    {
        int left = Count("elements", 2);
        scanner.BeginData();
        while (left > 0)
        {
            if (!scanner.IsBinary)
            {
                ReadOldElement(scanner.BeginRecord(), Tag(), ReadType(), scanner.Fit(scanner.Integer(), "tags"));
                left--;
                continue;
            }

            (CellType type, int count) = (ReadType(), scanner.Fit(scanner.Integer(), "elements"));
            int tags = scanner.Fit(scanner.Integer(), "tags");
            for (int i = 0; i < count; i++, left--)
            {
                ReadOldElement(scanner.BeginRecord(), Tag(), type, tags);
            }
        }
    }

    private void ReadOldElement(int mark, long tag, CellType type, int tagCount)
    {
        int[] tags = Integers(tagCount);
        (int group, int entity) = (WithoutSign(tags.ElementAtOrDefault(0)), tags.ElementAtOrDefault(1));
        AddCell(new(type, tag, file.CellNodes.Count, entity, group, mark));
    }

    // Format 2 has this section as text even in a binary file.
    private void ReadPairs()
    {
        if (!IsOld)
        {
            scanner.BeginData();
        }

        for (int left = Count("periodic pairs"); left > 0; left--)
        {
            (int dimension, int mark, int entity, _) = (
                scanner.Integer(),
                scanner.Mark,
                scanner.Integer(),
                scanner.Integer()
            );
            double[] affine = Reals(
                !IsOld ? Count("numbers")
                : scanner.Accept("Affine"u8) ? AffineSize * AffineSize
                : 0
            );
            List<double[]> shifts = ReadShifts();

            // The nodes are believed first, since Mesh.ScalingFactor scales them and not the transformation.
            if (shifts.Count == 0 && affine.Length == AffineSize * AffineSize)
            {
                shifts.Add([affine[AffineSize - 1], affine[2 * AffineSize - 1], affine[3 * AffineSize - 1]]);
            }

            if (shifts.Count > 0)
            {
                bool isTranslation = shifts.TrueForAll(shift => Periodicity.AreAlike(shifts[0], shift));
                file.Pairs.Add(new(dimension, entity, isTranslation ? shifts[0] : null, mark));
            }
        }
    }

    // Gmsh also lists nodes that it did not save.
    private List<double[]> ReadShifts()
    {
        List<double[]> shifts = [];
        for (int left = Count("pairs of nodes", 2); left > 0; left--)
        {
            (int copy, int original) = (FindNode(scanner.Size()), FindNode(scanner.Size()));
            if (copy >= 0 && original >= 0)
            {
                Span<double> to = file.Point(copy),
                    from = file.Point(original);
                shifts.Add([to[0] - from[0], to[1] - from[1], to[2] - from[2]]);
            }
        }

        return shifts;
    }

    private CellType ReadType()
    {
        int number = scanner.Integer();
        return CellType.Of(number)
            ?? throw (
                CellType.IsPyramid(number)
                    ? scanner.Error(
                        $"the mesh has pyramids, which cannot be cut into hexahedra that fit their neighbours. Gmsh adds them where tetrahedra meet quadrilaterals: leave those surfaces as triangles (no Recombine), or mesh with hexahedra and prisms alone."
                    )
                    : scanner.Error(
                        $"the element type {number} is unknown; use triangles, quadrilaterals, tetrahedra, prisms and hexahedra of order 1 to 9."
                    )
            );
    }

    private void AddNode(long tag)
    {
        if (FindNode(tag) >= 0)
        {
            throw scanner.Error($"node {tag} is defined twice; save the mesh again from Gmsh.");
        }

        if (tag != nodeTags.Count + 1)
        {
            strayNodes[tag] = nodeTags.Count;
        }

        nodeTags.Add(tag);
    }

    private int FindNode(long tag) =>
        tag >= 1 && tag <= nodeTags.Count && nodeTags[(int)tag - 1] == tag ? (int)tag - 1
        : strayNodes.TryGetValue(tag, out int node) ? node
        : -1;

    private void ReadPoint()
    {
        for (int axis = 0; axis < MshFile.Axes; axis++)
        {
            file.Coordinates.Add(scanner.Coordinate());
        }
    }

    private void AddCell(Cell cell)
    {
        for (int i = 0; i < cell.Type.Nodes.Length; i++)
        {
            long tag = Tag();
            file.CellNodes.Add(
                FindNode(tag) is >= 0 and var node
                    ? node
                    : throw scanner.Error(
                        $"element {cell.Tag} uses node {tag}, which $Nodes does not have; save the mesh again from Gmsh."
                    )
            );
        }

        scanner.EndRecord();
        file.Cells[cell.Kind.Dimensions].Add(cell);
    }

    // The sign of a physical group only says which way its elements face.
    private static int WithoutSign(int group) => group < 0 ? -group : group;

    private long Tag() => IsOld && scanner.IsBinary ? scanner.Integer() : scanner.Size();

    private int Count(string items, int numbers = 1) => scanner.Fit(scanner.Size(), items, numbers);

    private int[] Integers(int count)
    {
        int[] values = count == 0 ? [] : new int[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = scanner.Integer();
        }

        return values;
    }

    private double[] Reals(int count) => count == 0 ? [] : [.. Enumerable.Range(0, count).Select(_ => scanner.Real())];
}
