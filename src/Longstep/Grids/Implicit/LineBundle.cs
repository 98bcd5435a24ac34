namespace Longstep;

/// <summary>What the lines of a bundle have in common.</summary>
/// <param name="Elements">Their length.</param>
/// <param name="IsClosed">Whether they are rings.</param>
/// <param name="First">The boundary at their start, or -1.</param>
/// <param name="Last">The one at their end.</param>
internal readonly record struct LineKind(int Elements, bool IsClosed, int First, int Last)
{
    public int BoundaryAt(int side) => side == 0 ? First : Last;
}

/// <summary>
/// Lines of nodes through chains of elements, one in each lane. A line has a ghost before its first node and after its
/// last: the node across on a ring, and otherwise the end node again. Spare lanes repeat the last line.
/// </summary>
internal sealed unsafe class LineBundle
{
    private readonly int[] indices;
    private readonly int size;

    private LineBundle(GridBoundaries boundaries, Chains chains, LineKind kind, (Chain Chain, int Point)[] lines)
    {
        GridSpace space = boundaries.Space;
        (Kind, size, Nodes) = (kind, space.Size, kind.Elements * space.Cube.Count);
        indices = new int[(Nodes + 2) * Lanes.Count];
        Places = new int[kind.Elements * Lanes.Count];
        Geometry = Field.Vectors((Nodes + 2L) * LineNode.Items(space.Dimensions));
        Ends = Field.Vectors(2 * EndItems);
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            (Chain chain, int point) = lines[Math.Min(lane, lines.Length - 1)];
            Trace(boundaries, chains, chain, point, lane);
        }
    }

    public LineKind Kind { get; }

    /// <summary>Without the ghosts.</summary>
    public int Nodes { get; }

    /// <summary>By element of the line and lane: its place in the grid's layout.</summary>
    public int[] Places { get; }

    /// <summary>A <see cref="LineNode"/> for each node and ghost.</summary>
    public Field Geometry { get; }

    /// <summary>
    /// For each end: the initial state, 1 if its slope is held in balance, and the mass of a node on an axis or else 0.
    /// </summary>
    public Field Ends { get; }

    public int EndItems => size + 2;

    public static LineBundle[] Of(GridBoundaries boundaries, Chains chains, IEnumerable<Chain> pass) =>
        [
            .. pass.GroupBy(chain => new LineKind(
                    chain.Links.Length,
                    chain.IsClosed,
                    chains.EndOf(chain, 0),
                    chains.EndOf(chain, 1)
                ))
                .SelectMany(group =>
                    group
                        .SelectMany(chain =>
                            Enumerable.Range(0, boundaries.Space.Cube.FacePoints).Select(point => (chain, point))
                        )
                        .Chunk(Lanes.Count)
                        .Select(lines => new LineBundle(boundaries, chains, group.Key, lines))
                ),
        ];

    /// <summary>Where a field on the grid has the first variable of a node.</summary>
    public int Index(int node, int lane) => indices[node * Lanes.Count + lane];

    public double* AxisMass(int side) => Ends.Pointer + ((side + 1) * EndItems - 1) * Lanes.Count;

    /// <summary>Copies the lines, with their ghosts, out of a field on the grid.</summary>
    public void Gather(double* field, double* lines)
    {
        (int lanes, int variables) = (Lanes.Count, size);
        fixed (int* first = indices)
        {
            for (int* index = first, end = first + indices.Length; index < end; index += lanes)
            {
                for (int c = 0; c < variables; c++, lines += lanes)
                {
                    double* variable = field + c * lanes;
                    for (int lane = 0; lane < Lanes.Count; lane++)
                    {
                        lines[lane] = variable[index[lane]];
                    }
                }
            }
        }
    }

    /// <summary>Copies their own nodes back.</summary>
    public void Scatter(double* lines, double* field)
    {
        (int lanes, int variables) = (Lanes.Count, size);
        lines += variables * lanes;
        fixed (int* first = indices)
        {
            for (int* index = first + lanes, end = index + Nodes * lanes; index < end; index += lanes)
            {
                for (int c = 0; c < variables; c++, lines += lanes)
                {
                    double* variable = field + c * lanes;
                    for (int lane = 0; lane < Lanes.Count; lane++)
                    {
                        variable[index[lane]] = lines[lane];
                    }
                }
            }
        }
    }

    private void Trace(GridBoundaries boundaries, Chains chains, Chain chain, int point, int lane)
    {
        (GridSpace space, int count) = (boundaries.Space, boundaries.Space.Cube.Count);
        int items = LineNode.Items(space.Dimensions);
        foreach ((int number, ChainLink link) in chain.Links.Index())
        {
            int place = Places[number * Lanes.Count + lane] = space.Layout.PlaceOf(link.Element);
            (bool isFirst, bool isLast) = (number == 0, number == Kind.Elements - 1);
            var fading = (isFirst && chains.FadesAt(chain, 0), isLast && chains.FadesAt(chain, 1));
            double[] geometry = LineNode.Along(boundaries, place, link.Entry, point, fading, out double[] axisMasses);
            for (int i = 0; i < geometry.Length; i++)
            {
                Geometry[((1 + number * count) * items + i) * Lanes.Count + lane] = geometry[i];
            }

            for (int layer = 0; layer < count; layer++)
            {
                int node = space.Cube.FaceNode(link.Entry, point, layer);
                indices[(1 + number * count + layer) * Lanes.Count + lane] = GridLayout.Index(
                    place,
                    space.Stride,
                    node * size
                );
            }

            for (int side = 0; side < 2; side++)
            {
                if ((side == 0 ? isFirst : isLast) && Kind.BoundaryAt(side) >= 0)
                {
                    CopyEnd(boundaries.Patches, place, link.Entry ^ side, point, side);
                    AxisMass(side)[lane] = axisMasses[side];
                }
            }

            point = isLast ? point : chains.PointAfter(link, point);
        }

        CopyNode(Kind.IsClosed ? Nodes : 1, 0);
        CopyNode(Kind.IsClosed ? 1 : Nodes, Nodes + 1);

        void CopyNode(int from, int to)
        {
            indices[to * Lanes.Count + lane] = indices[from * Lanes.Count + lane];
            for (int item = 0; item < items; item++)
            {
                Geometry[(to * items + item) * Lanes.Count + lane] = Geometry[
                    (from * items + item) * Lanes.Count + lane
                ];
            }
        }

        void CopyEnd(BoundaryPatches patches, int place, int face, int onFace, int side)
        {
            BoundaryPatch patch = Array.Find(patches.Of(place / Lanes.Count).ToArray(), patch =>
                patch.Face == face && patch.Boundary == Kind.BoundaryAt(side)
            );
            int first = BoundaryPatches.FirstPoint + onFace * patches.PointItems;
            for (int item = 0; item <= size; item++)
            {
                Ends[(side * EndItems + item) * Lanes.Count + lane] = patches[
                    patch,
                    place,
                    first + (item < size ? item : patches.PointItems - 1)
                ];
            }
        }
    }
}
