namespace Longstep;

/// <summary>An element of a mesh file that stands by itself.</summary>
/// <param name="Offsets">Its shape, measured from the origin.</param>
/// <param name="Origin">The first node of its cell.</param>
/// <param name="Tag">The number of that cell in the file.</param>
internal readonly record struct FileElement(Patch Offsets, double[] Origin, long Tag)
{
    public string Name => FormattableString.Invariant($"element {Tag}");

    public double[] Place(IReadOnlyList<double[]> local)
    {
        double[] x = Offsets.Place(local);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] += Origin[i % Origin.Length];
        }

        return x;
    }
}

/// <summary>
/// A mesh file of which a process can keep just its own elements. The file is read again if any other is asked for.
/// </summary>
internal sealed class SheddingShape : GridShape
{
    private readonly Func<byte[]> read;
    private readonly string path;
    private readonly int hash;
    private readonly Lock gate = new();
    private Dictionary<int, (FileElement Shape, FaceLink[] Links)> kept = [];
    private volatile MeshFileShape? file;

    /// <param name="bytes">A Gmsh file.</param>
    /// <param name="path">What messages call it.</param>
    /// <param name="read">Gives those bytes again.</param>
    public SheddingShape(byte[] bytes, string path, Func<byte[]> read)
    {
        (this.read, this.path, hash, file) = (read, path, Hash(bytes), MeshFileShape.Read(bytes, path));
        (Dimensions, Elements, Boundaries) = (file.Dimensions, file.Elements, file.Boundaries);
        (Notes, Groups) = (file.Notes, file.Groups);
    }

    public override int Dimensions { get; }

    public override int Elements { get; }

    public override IReadOnlyList<string> Boundaries { get; }

    public override IReadOnlyList<string> Notes { get; }

    public override string Key => MeshFileShape.FileKey;

    /// <summary>As <see cref="MeshFileShape.Groups"/>.</summary>
    public IReadOnlyDictionary<int, int> Groups { get; }

    /// <summary>Whether the whole mesh is in memory.</summary>
    public bool IsWhole => file is not null;

    public override FaceLink Link(int element, int face) =>
        kept.TryGetValue(element, out var own) ? own.Links[face] : Load().Link(element, face);

    public override double[] Place(int element, IReadOnlyList<double[]> local) => Extract(element).Place(local);

    public override string Name(int element) => Extract(element).Name;

    public override void KeepOnly(int[] elements)
    {
        kept = elements.ToDictionary(
            element => element,
            element =>
                (Extract(element), Enumerable.Range(0, 2 * Dimensions).Select(face => Link(element, face)).ToArray())
        );
        file = null;
    }

    private static int Hash(byte[] bytes)
    {
        var hash = new HashCode();
        hash.AddBytes(bytes);
        return hash.ToHashCode();
    }

    private FileElement Extract(int element) =>
        kept.TryGetValue(element, out var own) ? own.Shape : Load().Extract(element);

    private MeshFileShape Load()
    {
        if (file is { } whole)
        {
            return whole;
        }

        lock (gate)
        {
            return file ??=
                read() is var bytes && Hash(bytes) == hash
                    ? MeshFileShape.Read(bytes, path)
                    : throw new InputException("the file has changed since it was loaded; load it again.", Key, path);
        }
    }
}
