using static Longstep.Expr;

namespace Longstep;

/// <summary>The finite-volume rate of convection on the subcells, from the states at their edges.</summary>
internal sealed unsafe class SubcellFluxes
{
    private readonly Discretization space;
    private readonly SubcellGeometry geometry;
    private readonly BlockKernel<Arguments> kernel;
    private readonly int size;

    public SubcellFluxes(Discretization space, SubcellGeometry geometry)
    {
        (this.space, this.geometry, size) = (space, geometry, space.Law.Size);
        kernel = new(space, "BlendSubcells", KernelBuilder.Looped, Record);
    }

    public void Blend(double* u, Field shares, Field edges, Field faceFluxes, double t, double* rate) =>
        kernel.Run(
            new()
            {
                State = u,
                Shares = shares,
                Edges = edges,
                Faces = faceFluxes,
                Cells = geometry.Values,
                Rate = rate,
                Time = t,
            }
        );

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (int count, int edgeItems, Expr t) = (space.Layout.Nodes, Subcells.EdgeItems(space), k[arguments.Time]);
        var edges = new NodeLine(block.Items(arguments.Edges, 2 * count * edgeItems), 2 * count, edgeItems);
        NodeLine rate = block.State(arguments.Rate),
            faces = block.Faces(arguments.Faces, space.Fluxes.Items);
        SubcellBlock cells = geometry.In(k, block, arguments.Cells);
        Expr share = block.Item(arguments.Shares);
        k.IfAny(share > 0, () =>
        {
            (NodeLine leftFluxes, NodeLine rightFluxes) = cells.Fluxes(faces[0][^size..], faces[1][..size], edge =>
                Across(cells, edge, edges, block.State(arguments.State), t)
            );
            var rates = NodeLine.Scratch(k, count, size);
            Expr scale = block.Geometry.Scale;
            k.For(0, count, cell =>
            {
                Expr[] gain = Blocks.Subtract(leftFluxes[cell], rightFluxes[cell]);
                Expr[] push = Push(cells, cell, edges[cell * 2], edges[cell * 2 + 1], t);
                Expr[] work = Work(k, cell, leftFluxes[cell, IFluid.Density], rightFluxes[cell, IFluid.Density]);
                rates[cell] = Blocks.Scale(
                    cells.InverseVolume(cell),
                    Build(size, c => scale * (gain[c] + push[c]) + work[c])
                );
            });
            cells.FromMeans.Apply(k, rates, (node, low) =>
                rate[node] = Build(size, c => Blending.Mix(share, rate[node, c], low[c]))
            );
        });
    }

    private Expr[] Across(SubcellBlock cells, Position edge, NodeLine edges, NodeLine nodes, Expr t)
    {
        Expr[] left = edges[edge * 2 - 1],
            right = edges[edge * 2];
        Expr x = cells.EdgeX(edge),
            area = cells.EdgeArea(edge);
        (Expr leftX, Expr rightX) = space.Interfaces.LieInsideElements ? (cells.X(edge - 1), cells.X(edge)) : (x, x);
        Expr rise = space.Terrain is null ? 0 : right[size] - left[size];

        // The state of another material is no guide to a slope.
        Expr isInterface = space.Interfaces.IsBetween(leftX, rightX);
        Expr[] State(Expr[] atEdge, Position node) => Build(size, c => If(isInterface, nodes[node, c], atEdge[c]));
        var place = new FaceGeometry(x, leftX, rightX, 0, rise, area, area, area);
        return space.Fluxes.Across(new Face(State(left, edge - 1), State(right, edge), place, t), isInterface);
    }

    /// <summary>What the pressure and the weight do to a cell, where the fluxes leave them out.</summary>
    private Expr[] Push(SubcellBlock cells, Position cell, Expr[] left, Expr[] right, Expr t)
    {
        Law law = space.Law;
        Expr[] push = Blocks.Zeros(size);
        if (law.Hydrostatics is not null)
        {
            push[IFluid.Velocity] = Reconstruction.Push(law, left, right);
        }
        else if (space.Fluxes.SplitsPressure)
        {
            push = Blocks.Subtract(
                law.PressureFlux(left, new Site(cells.EdgeX(cell), t)),
                law.PressureFlux(right, new Site(cells.EdgeX(cell + 1), t))
            );
        }

        return Blocks.Scale(0.5 * (cells.EdgeArea(cell) + cells.EdgeArea(cell + 1)), push);
    }

    // Each flow of mass works on its way between the edge and the node, so that the energy with its potential part is
    // conserved.
    private Expr[] Work(KernelBuilder k, Position cell, Expr leftFlow, Expr rightFlow)
    {
        SubcellGrid grid = geometry.Grid;
        Address behind = k.Table(grid.Points.Length, i => grid.Points[i] - grid.Edges[i]);
        Address ahead = k.Table(grid.Points.Length, i => grid.Edges[i + 1] - grid.Points[i]);
        return space.Law.Hydrostatics?.Work(behind[cell] * leftFlow + ahead[cell] * rightFlow) ?? Blocks.Zeros(size);
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Edges,
            Faces,
            Cells,
            Rate;
        public required Number Time;
    }
}
