using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Subcells of equal width, after Sonntag and Munz (2017).
/// A rough element's polynomial only encodes its subcell means and may swing wildly, so its nodes are viewed through the limited reconstruction.
/// </summary>
internal sealed unsafe class EvenSubcells : Subcells
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Law law;
    private readonly FacePass neighbours;
    private readonly Kernel endMeans, reconstruct, blend;
    private readonly Field ends, edgeStates, tamed;
    private readonly int n, d;

    public EvenSubcells(Discretization space, Roughness roughness)
        : base(roughness)
    {
        (this.space, layout, law, n, d) = (space, space.Layout, space.Law, space.Layout.Nodes, space.Law.Size);
        Grid = SubcellGrid.Of(layout.Element);
        (ends, edgeStates, tamed) = (layout.NewField(4 * d), layout.NewField(2 * layout.Stride), new Field(layout.Length));
        neighbours = new FacePass(space, "Neighbours", 2 * d, 2, 4 * d, face => [.. face.Left, .. face.Right]);
        (endMeans, reconstruct, blend) = (BuildEndMeans(), BuildReconstruct(), BuildBlend());
    }

    public override SubcellGrid Grid { get; }

    public override void Blend(double* viewed, Field faceFluxes, double t, double* rate) =>
        space.Team.Run(blend, layout.Blocks, Shares, edgeStates, faceFluxes, rate, t, layout.Geometry);

    protected override double* Tame(double* u, double t)
    {
        space.Team.Run(endMeans, layout.Blocks, u, ends, layout.Geometry);
        neighbours.Run(ends.Pointer, t);
        foreach (BoundaryFace end in space.Ends)
        {
            // Beyond a boundary, the end subcell is repeated.
            for (int item = 0; item < 2 * d; item++)
            {
                neighbours.Result(end.Side, end.Side == Side.Left ? item : 2 * d + item) = neighbours.Inner(ends.Pointer, end.Side, end.Side == Side.Left ? item % d : d + item % d);
            }
        }

        space.Team.Run(reconstruct, layout.Blocks, u, Shares, neighbours.Results, edgeStates, tamed, layout.Geometry);
        return tamed.Pointer;
    }

    private Kernel BuildEndMeans() => space.BlockKernel("EndMeans", KernelBuilder.Unrolled, k =>
    {
        Address state = k.Vectors(), results = k.Vectors();
        return (block, _) =>
        {
            Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, n, d, (i, c) => state[block * layout.Stride + i * d + c]);
            new MirrorMatrix([.. Grid.ToMeans[..2], .. Grid.ToMeans[^2..]], 1).Apply(k, d, folded, (cell, mean) => results.Write((block * 4 + cell) * d, mean));
        };
    });

    private Kernel BuildReconstruct() => space.BlockKernel("Reconstruct", KernelBuilder.Looped, k =>
    {
        Address state = k.Vectors(), shares = k.Vectors(), faces = k.Vectors(), allEdges = k.Vectors(), results = k.Vectors();
        Address means = k.Scratch((n + 4) * d), limited = k.Scratch((n + 4) * d);
        var reconstruction = new Reconstruction(k, space, Grid);
        return (block, _) =>
        {
            Address u = state + block * layout.Stride, result = results + block * layout.Stride, edges = allEdges + block * (2 * layout.Stride);
            k.Sized(KernelBuilder.Unrolled, () => k.For(0, layout.Stride, i => result[i] = u[i]));
            Expr share = shares[block];
            k.IfAny(share > 0, () =>
            {
                means.Write(0, faces.Read(block * (4 * d), 2 * d));
                means.Write((n + 2) * d, faces.Read(block * (4 * d) + 6 * d, 2 * d));
                new MirrorMatrix(Grid.ToMeans, 1).Apply(k, d, MirrorMatrix.FoldVariables(k, n, d, (i, c) => u[i * d + c]), (i, mean) => means.Write((i + 2) * d, mean));
                k.For(0, n + 4, i =>
                {
                    Expr[] mean = space.Traits.WithoutRounding(means.Read(i * d, d));
                    means.Write(i * d, mean);
                    limited.Write(i * d, reconstruction.Variables(mean));
                });
                k.For(0, n, i => edges.Write(i * (2 * d), reconstruction.Edges(i, means.Read((i + 2) * d, d), limited.Read(i * d, 5 * d))));
                Sample(k, means + 2 * d, edges, share, u, result);
            });
        };
    });

    // Between a subcell's mean and the state at its nearer edge, so that the end nodes get the edge states.
    private void Sample(KernelBuilder k, Address means, Address edges, Expr share, Address u, Address result)
    {
        double[] nodes = layout.Element.Nodes;
        int[] cells = Array.ConvertAll(nodes, x => Math.Clamp(Array.FindLastIndex(Grid.Edges, edge => edge <= x), 0, n - 1));
        double Place(int i) => 2 * (nodes[i] - Grid.Edges[cells[i]]) / Grid.Widths[cells[i]] - 1;
        Address cell = k.IntegerTable(n, i => cells[i] * d), edge = k.IntegerTable(n, i => (2 * cells[i] + (Place(i) > 0 ? 1 : 0)) * d), reach = k.Table(n, i => Math.Abs(Place(i)));
        k.For(0, n, i =>
        {
            Expr[] mean = means.Read(cell.Integer(i), d), outer = edges.Read(edge.Integer(i), d), raw = u.Read(i * d, d);
            Expr weight = reach[i];
            Expr[] sampled = Build(d, c => (1 - weight) * mean[c] + weight * outer[c]);
            result.Write(i * d, Build(d, c => If(share > 0, sampled[c] + (1 - share) * (raw[c] - sampled[c]), raw[c])));
        });
    }

    private Kernel BuildBlend() => space.BlockKernel("BlendSubcells", KernelBuilder.Looped, k =>
    {
        Address shares = k.Vectors(), allEdges = k.Vectors(), faces = k.Vectors(), rates = k.Vectors(), fluxes = k.Scratch((n + 1) * d);
        Address fractions = k.Table(n + 1, i => (Grid.Edges[i] + 1) / 2);
        Expr t = k.Number();
        return (block, geometry) =>
        {
            Address rate = rates + block * layout.Stride, edges = allEdges + block * (2 * layout.Stride);
            Expr share = shares[block];
            k.IfAny(share > 0, () =>
            {
                fluxes.Write(0, faces.Read(block * d, d));
                fluxes.Write(n * d, faces.Read(block * d + d, d));
                k.For(1, n, i => fluxes.Write(i * d, law.FaceFlux(space.Flux, edges.Read((i * 2 - 1) * d, d), edges.Read(i * (2 * d), d), geometry.At(fractions[i]), t)));
                Expr scale = geometry.Scale;

                // Differences from the first flux, so that a uniform flow has a rate of exactly 0 and the totals take no bias.
                Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, n + 1, d, (i, c) => fluxes[i * d + c] - fluxes[c]);
                new MirrorMatrix(Grid.Divergence, -1).Apply(k, d, folded, (i, divergence) => rate.Write(i * d, Build(d, c => Mix(share, rate[i * d + c], scale * divergence[c]))));
            });
        };
    });
}
