using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Diffusion between the nodal subcells of rough elements, by the difference of Kirchhoff's potential between their
/// centres. It is monotone, so a front neither undershoots nor sticks. On a face, the interior penalty is the same
/// two-point flux.
/// </summary>
internal sealed unsafe class SubcellDiffusion
{
    private readonly Discretization space;
    private readonly Subcells subcells;
    private readonly BlockKernel<Arguments> kernel;

    public SubcellDiffusion(Discretization space, Subcells subcells)
    {
        (this.space, this.subcells) = (space, subcells);
        kernel = new(space, "SubcellDiffusion", KernelBuilder.Looped, Record);
    }

    /// <summary>
    /// In a kernel: an inner edge's area over the distance on [-1, 1] between the centres beside it. It is 0 on the
    /// faces.
    /// </summary>
    public static Expr Conductance(KernelBuilder k, SubcellGrid grid, SubcellBlock cells, Position edge)
    {
        double[] centers = grid.Centers;
        return cells.EdgeArea(edge)
            * k.Table(centers.Length + 1, i => i == 0 || i == centers.Length ? 0 : 1 / (centers[i] - centers[i - 1]))[
                edge
            ];
    }

    /// <summary>
    /// Adds each element's share. The faces have a jump and a flux each, as <see cref="Diffusion"/> leaves them.
    /// </summary>
    public void Add(double* u, Field faces, double t, double weight, double* rate)
    {
        if (subcells.IsActive)
        {
            kernel.Run(
                new()
                {
                    State = u,
                    Shares = subcells.Shares,
                    Faces = faces,
                    Cells = subcells.Geometry.Values,
                    Rate = rate,
                    Time = t,
                    Weight = weight,
                }
            );
        }
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (int count, int size) = (space.Layout.Nodes, space.Law.Size);
        NodeLine u = block.State(arguments.State),
            rate = block.State(arguments.Rate),
            faces = block.Faces(arguments.Faces, 2 * size);
        SubcellBlock cells = subcells.Geometry.In(k, block, arguments.Cells);
        Expr share = block.Item(arguments.Shares);
        k.IfAny(share > 0, () =>
        {
            Expr scale = block.Geometry.Scale;
            (NodeLine leftFluxes, NodeLine rightFluxes) = cells.Fluxes(faces[0][size..], faces[1][size..], edge =>
            {
                (Expr[] left, Expr[] right) = (u[edge - 1], u[edge]);
                var at = new Site(cells.EdgeX(edge), k[arguments.Time]);
                Expr[] slope = Blocks.Scale(
                    scale * Conductance(k, subcells.Grid, cells, edge),
                    Blocks.Subtract(right, left)
                );
                return Blocks.Apply(MeanDiffusion.Between(space.Law, left, right, at), slope);
            });
            k.For(0, count, cell =>
            {
                Expr factor = share * k[arguments.Weight] * scale * cells.InverseVolume(cell);
                rate[cell] = Build(size, c => rate[cell, c] + factor * (rightFluxes[cell, c] - leftFluxes[cell, c]));
            });
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Faces,
            Cells,
            Rate;
        public required Number Time,
            Weight;
    }
}
