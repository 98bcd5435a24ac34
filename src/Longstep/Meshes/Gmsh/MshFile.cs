using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>An element as a Gmsh file has it. Ours are made of those of the highest dimension.</summary>
/// <param name="Type">Its kind and order.</param>
/// <param name="Tag">Its number in the file.</param>
/// <param name="First">Where its nodes begin in the list of all cells' nodes.</param>
/// <param name="Entity">The curve, surface or volume that it meshes.</param>
/// <param name="Group">Its physical group in format 2, or 0.</param>
/// <param name="Mark">The byte at which it stands.</param>
internal readonly record struct Cell(CellType Type, long Tag, int First, int Entity, int Group, int Mark)
{
    public CellKind Kind => Type.Kind;
}

/// <summary>A curve or surface whose mesh is a copy of another's.</summary>
/// <param name="Dimension">That of both.</param>
/// <param name="Entity">The copy.</param>
/// <param name="Shift">From the original to the copy, or null if that is no translation.</param>
/// <param name="Mark">The byte at which the pair stands.</param>
internal sealed record PeriodicPair(int Dimension, int Entity, double[]? Shift, int Mark);

/// <summary>What a Gmsh file says, in either format.</summary>
internal sealed class MshFile(MshScanner scanner)
{
    /// <summary>The coordinates that each node has, also in a plane mesh.</summary>
    public const int Axes = 3;

    public MshScanner Scanner => scanner;

    public double Version { get; set; }

    public List<double> Coordinates { get; } = [];

    public List<int> CellNodes { get; } = [];

    /// <summary>By dimension.</summary>
    public List<Cell>[] Cells { get; } =
    [
        [],
        [],
        [],
        [],
    ];

    public Dictionary<(int Dimension, int Group), string> Names { get; } = [];

    /// <summary>An entity's physical groups, and the entity that it was cut from by partitioning, or itself.</summary>
    public Dictionary<(int Dimension, int Entity), (int[] Groups, int Parent)> Entities { get; } = [];

    public List<PeriodicPair> Pairs { get; } = [];

    public Span<double> Point(int node) => CollectionsMarshal.AsSpan(Coordinates).Slice(node * Axes, Axes);

    public Span<int> NodesOf(Cell cell) =>
        CollectionsMarshal.AsSpan(CellNodes).Slice(cell.First, cell.Type.Nodes.Length);

    public int[] GroupsOf(Cell cell) =>
        cell.Group != 0 ? [cell.Group]
        : Entities.TryGetValue((cell.Kind.Dimensions, cell.Entity), out var entity) ? entity.Groups
        : [];

    public int ParentOf(int dimension, int entity) =>
        Entities.TryGetValue((dimension, entity), out var found) ? found.Parent : entity;

    public string NameOf(int dimension, int group) =>
        Names.GetValueOrDefault((dimension, group)) is { Length: > 0 } name
            ? name
            : FormattableString.Invariant($"{group}");
}
