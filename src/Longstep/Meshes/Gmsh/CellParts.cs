using System.Collections.Concurrent;
using System.Numerics;

namespace Longstep;

/// <summary>
/// The quadrilaterals or hexahedra that a cell becomes: itself, or one at each corner, which reaches to the middles of
/// the edges, the faces and the cell. Each part is a polynomial of the cell's order, so no curvature is lost.
/// </summary>
internal sealed class CellParts
{
    private const int MostCorners = 8;

    private static readonly ConcurrentDictionary<(CellType, bool), CellParts> Known = new();

    private readonly CellKind kind;
    private readonly Cube corners;

    // Each corner of a part is the middle of some corners of the cell, which are given as the bits of a number.
    private readonly int[][] parts;

    // For each part, each of its Lobatto nodes, and each node of the cell that has a weight there.
    private readonly (int Node, double Weight)[][][] weights;

    // For each face of each part, the cell's face that holds it, or -1.
    private readonly int[] holders;

    // From a face's corners, in any order that a neighbour may have them, to the link that this neighbour needs.
    private readonly ILookup<int, FaceLink> links;
    private readonly FaceLink[] siblings;
    private readonly ConcurrentDictionary<(int Part, int Face, CellParts Other, CellLink Link), FaceLink> neighbours =
    [];

    private CellParts(CellType type, bool isCut)
    {
        (kind, corners, Lattice) = (type.Kind, new(2, type.Kind.Dimensions), new(type.Order + 1, type.Kind.Dimensions));
        parts = isCut ? [.. Enumerable.Range(0, kind.Corners.Length).Select(PartAt)] : [Whole()];
        weights = Array.ConvertAll(parts, part => Weigh(type, part));
        (int Part, int Face)[] faces =
        [
            .. Enumerable.Range(0, Count * corners.Faces).Select(index => Math.DivRem(index, corners.Faces)),
        ];
        holders = Array.ConvertAll(faces, face =>
            Holder(FaceCorners(face.Part, face.Face, 0).Aggregate((a, b) => a | b))
        );
        links = faces
            .SelectMany(
                _ => Enumerable.Range(0, corners.Turns),
                (own, turn) => new FaceLink(own.Part, own.Face, turn, -1)
            )
            .ToLookup(link => Pack(FaceCorners(link.Element, link.Face, link.Turn)));
        siblings = Array.ConvertAll(faces, face =>
            links[Pack(FaceCorners(face.Part, face.Face, 0))].FirstOrDefault(link => link.Element != face.Part)
        );
    }

    public int Count => parts.Length;

    /// <summary>The Lobatto nodes that define a part.</summary>
    public Cube Lattice { get; }

    public static CellParts Of(CellType type, bool isCut) =>
        Known.GetOrAdd((type, isCut), key => new CellParts(key.Item1, key.Item2));

    /// <summary>The cell's face that a part's face lies in, or -1 if it is inside the cell.</summary>
    public int CellFace(int part, int face) => holders[part * corners.Faces + face];

    /// <summary>The part across a face that is inside the cell.</summary>
    public FaceLink Sibling(int part, int face) => siblings[part * corners.Faces + face];

    /// <summary>The part of another cell that lies across a face.</summary>
    public FaceLink Neighbour(int part, int face, CellParts other, CellLink link) =>
        neighbours.GetOrAdd(
            (part, face, other, link with { Cell = 0, Boundary = 0 }),
            static (key, own) => own.FindNeighbour(key.Part, key.Face, key.Other, key.Link),
            this
        );

    /// <summary>
    /// A part's nodes, measured from the cell's first, so that their rounding goes with the cell's size.
    /// </summary>
    public double[] Offsets(int part, ReadOnlySpan<int> nodes, ReadOnlySpan<double> coordinates)
    {
        int dimensions = kind.Dimensions;
        var offsets = new double[weights[part].Length * dimensions];
        ReadOnlySpan<double> origin = coordinates.Slice(nodes[0] * MshFile.Axes, dimensions);
        for (int point = 0; point < weights[part].Length; point++)
        {
            foreach ((int node, double weight) in weights[part][point])
            {
                for (int axis = 0; axis < dimensions; axis++)
                {
                    offsets[point * dimensions + axis] +=
                        weight * (coordinates[nodes[node] * MshFile.Axes + axis] - origin[axis]);
                }
            }
        }

        return offsets;
    }

    private static int Bits(IEnumerable<int> corners) => corners.Aggregate(0, (bits, corner) => bits | (1 << corner));

    private static bool Has(int bits, int corner) => ((bits >> corner) & 1) == 1;

    private static int Pack(IEnumerable<int> middles) =>
        middles.Aggregate((packed, bits) => (packed << MostCorners) | bits);

    private FaceLink FindNeighbour(int part, int face, CellParts other, CellLink link)
    {
        int[] own = kind.Faces[CellFace(part, face)],
            across = other.kind.Faces[link.Face];
        int Image(int bits) =>
            Bits(
                own.Index()
                    .Where(corner => Has(bits, corner.Item))
                    .Select(corner => across[link.Across(corner.Index, own.Length)])
            );

        return other.links[Pack(FaceCorners(part, face, 0).Select(Image))].First();
    }

    private int Holder(int bits) => Array.FindIndex(kind.Faces, face => (bits & ~Bits(face)) == 0);

    private IEnumerable<int> FaceCorners(int part, int face, int turn) =>
        Enumerable
            .Range(0, corners.FacePoints)
            .Select(point => parts[part][corners.FaceNode(face, corners.Turned(point, turn))]);

    private int[] Whole() =>
        [
            .. Enumerable
                .Range(0, corners.Nodes)
                .Select(corner =>
                    1 << Array.FindIndex(kind.Corners, place => place.Select((x, axis) => x << axis).Sum() == corner)
                ),
        ];

    // Its directions run along the edges from that corner, in an order that is right-handed.
    private int[] PartAt(int corner)
    {
        int[] ends = [.. kind.Edges.Where(edge => edge.Contains(corner)).Select(edge => edge[0] + edge[1] - corner)];
        if (
            Frame.Determinant([
                .. ends.SelectMany(end => kind.Corners[end].Zip(kind.Corners[corner], (to, from) => to - from)),
            ]) < 0
        )
        {
            (ends[0], ends[1]) = (ends[1], ends[0]);
        }

        int Middle(int directions)
        {
            int spanned = Bits([corner, .. ends.Where((_, direction) => Has(directions, direction))]);
            return directions == corners.Nodes - 1 ? (1 << kind.Corners.Length) - 1
                : BitOperations.PopCount((uint)directions) == 2 ? Bits(kind.Faces[Holder(spanned)])
                : spanned;
        }

        return [.. Enumerable.Range(0, corners.Nodes).Select(Middle)];
    }

    private (int Node, double Weight)[][] Weigh(CellType type, int[] part)
    {
        IEnumerable<double> Middle(int bits) =>
            Enumerable
                .Range(0, kind.Dimensions)
                .Select(axis => kind.Corners.Where((_, corner) => Has(bits, corner)).Average(place => place[axis]));

        double[][] linear = Array.ConvertAll(ReferenceElement.Of(type.Order).Nodes, x =>
            new[] { (1 - x) / 2, (1 + x) / 2 }
        );
        return
        [
            .. Tensor
                .ApplyAll(linear, kind.Dimensions, [.. part.SelectMany(Middle)], kind.Dimensions)
                .Chunk(kind.Dimensions)
                .Select(point => type.Weights(point).Index().Where(node => node.Item != 0).ToArray()),
        ];
    }
}
