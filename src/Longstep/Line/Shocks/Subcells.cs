using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Finite volumes on the subcells of rough elements, blended with DG by each element's share (Hennemann et al. 2021).
/// </summary>
internal sealed unsafe class Subcells
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly LineSensor sensor;
    private readonly SubcellNeighbours neighbours;
    private readonly SubcellFluxes fluxes;
    private readonly BlockKernel<Arguments> reconstruct;
    private readonly Field noShares,
        edges,
        sizes;
    private readonly Field? limited;
    private readonly int edgeItems;
    private bool holdsShares,
        holdsView;

    public Subcells(Discretization space, LineSensor sensor, Ranges ranges, SubcellGrid grid)
    {
        (this.space, layout, this.sensor, sizes) = (space, space.Layout, sensor, ranges.Sizes);
        Geometry = new SubcellGeometry(space, grid);
        edgeItems = EdgeItems(space);
        noShares = layout.NewField(1);
        edges = layout.NewField(2 * layout.Nodes * edgeItems);
        limited = grid.IsNodal ? null : new Field(layout.Length);
        Means = grid.IsNodal || !space.Traits.HasReaction ? null : new Field(layout.Length);
        neighbours = new SubcellNeighbours(space, Geometry);
        reconstruct = new(space, "Reconstruct", KernelBuilder.Looped, RecordReconstruct);
        fluxes = new SubcellFluxes(space, Geometry);
    }

    public SubcellGeometry Geometry { get; }

    public SubcellOutput Output => field ??= new(space, Geometry, neighbours, sizes);

    public SubcellGrid Grid => Geometry.Grid;

    /// <summary>Whether any element of the state last viewed has a share above 0.</summary>
    public bool IsActive { get; private set; }

    /// <summary>By element of the state last viewed: how much of its rate comes from the subcells.</summary>
    public Field Shares => IsActive ? sensor.Shares : noShares;

    /// <summary>
    /// The means in the rough elements of the state last viewed, if the polynomial only encodes them and a source needs
    /// them.
    /// </summary>
    public Field? Means { get; }

    /// <summary>The items of a subcell's variables and of an edge: the state, and under gravity one more.</summary>
    public static int EdgeItems(Discretization space) => space.Law.Size + (space.Terrain is null ? 0 : 1);

    /// <summary>
    /// The state as the law should see it: an encoding polynomial is replaced by the reconstruction. Valid until the
    /// next call.
    /// </summary>
    public double* View(double* u, double t)
    {
        IsActive = holdsShares || sensor.Sense(u, t);
        if (!IsActive || (Grid.IsNodal && !space.Traits.HasFlux))
        {
            return u;
        }

        if (!holdsView)
        {
            Reconstruct(u, t);
        }

        holdsView = false;
        return limited is null ? u : limited.Pointer;
    }

    /// <summary>
    /// For a step from the rough state viewed last: its first stage takes that view as it is, and all keep its shares.
    /// </summary>
    public void Hold() => (holdsShares, holdsView) = (true, true);

    public void Release() => (holdsShares, holdsView) = (false, false);

    /// <summary>
    /// Blends the finite-volume rate of the state last viewed into its DG rate. Both have the same fluxes on the faces,
    /// so it conserves.
    /// </summary>
    public void Blend(double* viewed, Field faceFluxes, double t, double* rate)
    {
        if (IsActive && space.Traits.HasFlux)
        {
            fluxes.Blend(viewed, Shares, edges, faceFluxes, t, rate);
        }
    }

    private void Reconstruct(double* u, double t)
    {
        neighbours.Update(u, t);
        reconstruct.Run(
            new()
            {
                State = u,
                Shares = Shares,
                Neighbours = neighbours.Results,
                Terrain = space.Terrain?.Values,
                Cells = Geometry.Values,
                Edges = edges,
                Means = Means,
                Limited = limited,
                Sizes = sizes,
            }
        );
    }

    private void RecordReconstruct(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (int count, int size) = (layout.Nodes, layout.Variables);
        NodeLine u = block.State(arguments.State),
            result = block.State(arguments.Limited);
        var ownEdges = new NodeLine(block.Items(arguments.Edges, 2 * count * edgeItems), 2 * count, edgeItems);
        if (limited is not null)
        {
            k.Sized(KernelBuilder.Unrolled, () => k.For(0, count, node => result[node] = u[node]));
        }

        Expr share = block.Item(arguments.Shares);
        k.IfAny(share > 0, () =>
        {
            NodeLine terrain = block.Line(arguments.Terrain, Terrain.Items);
            Expr[] Cell(Expr[] mean, Func<Expr> height)
            {
                Expr[] state = Shallows.Bounded(space.Law, space.Traits, mean, k[arguments.Sizes]);
                return space.Terrain is null ? state : [.. state, height()];
            }

            var cells = NodeLine.Scratch(k, count + 2 * Reconstruction.Reach, edgeItems);
            NodeLine means = Means is null ? NodeLine.Scratch(k, count, size) : block.State(arguments.Means);
            Geometry
                .In(k, block, arguments.Cells)
                .ToMeans.Apply(k, u, (cell, mean) =>
                {
                    Expr[] values = k.Pin(Cell(mean, () => terrain[cell, Terrain.Height]));
                    cells[cell + Reconstruction.Reach] = values;
                    means[cell] = values[..size];
                });
            for (int place = -Reconstruction.Reach; place < Reconstruction.Reach; place++)
            {
                SubcellNeighbours.Neighbour neighbour = neighbours.Read(block, arguments.Neighbours, place);
                int end = place < 0 ? 0 : count - 1;
                cells[Reconstruction.Reach + (place < 0 ? place : count + place)] = Cell(neighbour.State, () =>
                    terrain[end, Terrain.Height] + neighbour.Height
                );
            }

            Hydrostatics? hydrostatics = space.Terrain?.Hydrostatics;
            Limiting limiting = Reconstruction.LimitingFor(space.Law, space.Solver, Grid, hydrostatics);
            var reconstruction = new Reconstruction(k, limiting, space.Traits, Grid, hydrostatics);
            reconstruction.ToVariables(cells);
            reconstruction.Continue(
                cells,
                Reconstruction.Reach,
                1,
                neighbours.Read(block, arguments.Neighbours, -1).Continues
            );
            reconstruction.Continue(
                cells,
                Reconstruction.Reach + count - 1,
                -1,
                neighbours.Read(block, arguments.Neighbours, 0).Continues
            );
            k.For(0, count, cell =>
                (ownEdges[cell * 2], ownEdges[cell * 2 + 1]) = reconstruction.Edges(cells, cell, Site.Symbolic())
            );
            if (limited is not null)
            {
                Sample(k, means, ownEdges, (node, sampled) =>
                    result[node] = Build(size, c =>
                        If(share > 0, sampled[c] + (1 - share) * (u[node, c] - sampled[c]), u[node, c])
                    )
                );
            }
        });
    }

    // Between a subcell's mean and the state at its nearer edge, so that the end nodes get the edge states.
    private void Sample(KernelBuilder k, NodeLine means, NodeLine ownEdges, Action<Position, Expr[]> result)
    {
        (double[] nodes, int count) = (layout.Element.Nodes, layout.Nodes);
        int[] cells = Array.ConvertAll(nodes, x =>
            Math.Clamp(Array.FindLastIndex(Grid.Edges, edge => edge <= x), 0, count - 1)
        );
        double Place(int node) => 2 * (nodes[node] - Grid.Centers[cells[node]]) / Grid.Widths[cells[node]];
        Address cellOf = k.IntegerTable(count, node => cells[node]);
        Address edgeOf = k.IntegerTable(count, node => 2 * cells[node] + (Place(node) > 0 ? 1 : 0));
        Address reach = k.Table(count, node => Math.Min(Math.Abs(Place(node)), 1));
        k.For(0, count, node =>
        {
            Expr[] mean = means[cellOf.Integer(node)],
                outer = ownEdges[edgeOf.Integer(node)];
            Expr weight = reach[node];
            result(node, Build(mean.Length, c => (1 - weight) * mean[c] + weight * outer[c]));
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Neighbours,
            Terrain,
            Cells,
            Edges,
            Means,
            Limited;
        public required Numbers Sizes;
    }
}
