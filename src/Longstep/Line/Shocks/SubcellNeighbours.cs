namespace Longstep;

/// <summary>The two subcells beyond each face of an element, which its reconstruction needs.</summary>
/// <remarks>
/// On a nodal grid both are the neighbour's second node, since its first lies on the face. Where a slope can be
/// balanced, each has two more items: its height above the element's end node, and 1 if it is to continue the slope
/// inside instead.
/// </remarks>
internal sealed unsafe class SubcellNeighbours
{
    private const int Depth = 2;

    private readonly Discretization space;
    private readonly SubcellGeometry geometry;
    private readonly BlockKernel<Arguments> collect;
    private readonly FacePass exchange;
    private readonly Field ends;
    private readonly int size,
        items;

    public SubcellNeighbours(Discretization space, SubcellGeometry geometry)
    {
        (this.space, this.geometry, size) = (space, geometry, space.Law.Size);
        items = geometry.Grid.IsNodal || space.Traits.CanBalance ? size + 2 : size;
        ends = space.Layout.NewField(2 * Depth * items);
        collect = new(space, "EndCells", KernelBuilder.Unrolled, RecordCollect);
        exchange = new FacePass(space, "Neighbours", Depth * items, 2, 2 * Depth * items, Exchange);
    }

    public Field Results => exchange.Results;

    public void Update(double* u, double t)
    {
        collect.Run(
            new()
            {
                State = u,
                Terrain = space.Terrain?.Values,
                Cells = geometry.Values,
                Ends = ends,
            }
        );
        exchange.Run(ends.Pointer, t);
        foreach (BoundaryFace end in space.Ends)
        {
            // Beyond a boundary, as beyond a change of material, the end subcell is repeated.
            (int outer, int inner) = end.Side == Side.Left ? (0, 0) : (Depth * items, (Depth - 1) * items);

            // A sloping edge would let the waves that enter an open end grow, but a node is its own edge.
            double continues = geometry.Grid.IsNodal || !end.UsesMean ? 1 : 0;
            for (int item = 0; item < Depth * items; item++)
            {
                exchange.Result(end.Side, outer + item) =
                    item % items == size + 1 ? continues : exchange.Inner(ends.Pointer, end.Side, inner + item % items);
            }
        }
    }

    /// <summary>In a kernel: a subcell before the element (-2 and -1) or after it (0 and 1).</summary>
    public Neighbour Read(ElementBlock block, Vectors results, int place)
    {
        var line = new NodeLine(block.Items(results, 2 * Depth * items), 4 * Depth, items);
        Expr[] values = line[place < 0 ? Depth + place : 3 * Depth + place];
        return items == size ? new(values, 0, 0) : new(values[..size], values[size], values[size + 1] > 0);
    }

    /// <summary>What the right element sees beyond the face, then what the left one does.</summary>
    private Expr[] Exchange(Face face)
    {
        Expr[] leftEnd = face.Left[^items..],
            rightEnd = face.Right[..items];
        Expr isInterface = space.Interfaces.IsOnFace(face with { Left = leftEnd[..size], Right = rightEnd[..size] });
        Expr[] Seen(Expr[] other, Expr[] ownEnd, Expr rise) => Expr.Build(other.Length, place =>
            {
                int item = place % items;
                return Expr.If(isInterface, ownEnd[item], item == size ? other[place] + rise : other[place]);
            });
        return [.. Seen(face.Left, rightEnd, -face.Geometry.Rise), .. Seen(face.Right, leftEnd, face.Geometry.Rise)];
    }

    private void RecordCollect(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine u = block.State(arguments.State),
            terrain = block.Line(arguments.Terrain, Terrain.Items);
        var results = new NodeLine(block.Items(arguments.Ends, 2 * Depth * items), 2 * Depth, items);
        if (!geometry.Grid.IsNodal)
        {
            geometry
                .In(k, block, arguments.Cells)
                .EndMeans(u, (cell, mean) => results[cell] = [.. mean, .. Blocks.Zeros(items - size)]);
            return;
        }

        for (int cell = 0; cell < results.Count; cell++)
        {
            (int end, int node) = cell < Depth ? (0, 1) : (u.Count - 1, u.Count - 2);
            Expr height = space.Terrain is null ? 0 : terrain[node, Terrain.Height] - terrain[end, Terrain.Height];
            results[cell] = [.. u[node], height, 0];
        }
    }

    internal sealed record Neighbour(Expr[] State, Expr Height, Expr Continues);

    private struct Arguments
    {
        public required Vectors State,
            Terrain,
            Cells,
            Ends;
    }
}
