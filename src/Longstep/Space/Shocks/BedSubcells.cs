namespace Longstep;

/// <summary>
/// Subcells for water over a bed: each node is one, since depth and bed add up to a level surface only node by node, at a shore.
/// The scheme is the second-order one of Audusse et al. (2004).
/// </summary>
internal sealed unsafe class BedSubcells : Subcells
{
    private readonly Discretization space;
    private readonly Kernel kernel;

    public BedSubcells(Discretization space, Roughness roughness)
        : base(roughness)
    {
        this.space = space;
        (Layout layout, int n, var water) = (space.Layout, space.Layout.Nodes, (ShallowWater)space.Law);
        kernel = space.BlockKernel("BlendBedSubcells", KernelBuilder.Looped, k =>
        {
            Address shares = k.Vectors(), state = k.Vectors(), heights = k.Vectors(), faces = k.Vectors(), rates = k.Vectors();
            Address values = k.Scratch(3 * n), edges = k.Scratch(6 * n), fluxes = k.Scratch(4 * (n + 1)), lift = k.Table(n, i => 1 / layout.Element.Weights[i]);
            return (block, geometry) =>
            {
                Address u = state + block * layout.Stride, rate = rates + block * layout.Stride, bed = heights + block * n;
                Expr share = shares[block];
                k.IfAny(share > 0, () =>
                {
                    k.For(0, n, i => values.Write(i * 3, [u[i * 2], ShallowWater.Velocity(u.Read(i * 2, 2)), u[i * 2] + (bed[i] - bed[0])]));
                    Reconstruct(k, values, edges);
                    fluxes.Write(0, faces.Read(block * 4, 4));
                    fluxes.Write(4 * n, faces.Read(block * 4 + 4, 4));
                    k.For(1, n, i =>
                    {
                        Expr[] left = edges.Read(i * 6 - 3, 3), right = edges.Read(i * 6, 3);
                        fluxes.Write(i * 4, space.Bed!.FaceFluxes(water.ToConserved(left[..2]), water.ToConserved(right[..2]), left[2] - left[0], right[2] - right[0]));
                    });
                    k.For(0, n, i =>
                    {
                        Expr[] edge = edges.Read(i * 6, 6), flux = fluxes.Read(i * 4 + 2, 4);
                        Expr push = 0.5 * water.Gravity * (edge[0] + edge[3]) * (edge[2] - edge[0] - (edge[5] - edge[3])), scale = geometry.Scale * lift[i];
                        rate.Write(i * 2, [Mix(share, rate[i * 2], scale * (flux[0] - flux[2])), Mix(share, rate[i * 2 + 1], scale * (flux[1] - flux[3] + push))]);
                    });
                });
            };
        });
    }

    public override void Blend(double* viewed, Field faceFluxes, double t, double* rate) =>
        space.Team.Run(kernel, space.Layout.Blocks, Shares, viewed, space.Bed!.Heights, faceFluxes, rate, space.Layout.Geometry);

    /// <summary>Depth, velocity and surface at both edges of each subcell. The end nodes lie on the faces, and stay flat.</summary>
    private void Reconstruct(KernelBuilder k, Address values, Address edges)
    {
        (double[] x, double[] border, int n) = (space.Layout.Element.Nodes, space.Layout.Element.WeightEdges, space.Layout.Nodes);
        double Reach(int i, int edge) => i == 0 || i == n - 1 ? 0 : Math.Abs(border[edge] - x[i]) / (x[i + 1] - x[i - 1]);
        Address back = k.Table(n, i => Reach(i, i)), forth = k.Table(n, i => Reach(i, i + 1));
        foreach (int end in new[] { 0, n - 1 })
        {
            edges.Write(6 * end, [.. values.Read(3 * end, 3), .. values.Read(3 * end, 3)]);
        }

        k.For(1, n - 1, i =>
        {
            Expr[] stencil = values.Read(i * 3 - 3, 9);
            for (int c = 0; c < 3; c++)
            {
                Expr own = stencil[3 + c], a = own - stencil[c], b = stencil[6 + c] - own;
                edges[i * 6 + c] = own - Reconstruction.Monotone(back[i] * (a + b), 0.7 * a, 0.7 * b);
                edges[i * 6 + 3 + c] = own + Reconstruction.Monotone(forth[i] * (a + b), 0.7 * a, 0.7 * b);
            }
        });
    }
}
