using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// A face with a rough element on either side takes its flux on the faces of the subcells (Sonntag and Munz 2017). A
/// polynomial gives its means there, and gets the polynomial of the flux back, so both sides conserve.
/// </summary>
internal sealed unsafe class SubcellFaces
{
    private readonly GridSpace space;
    private readonly Traces traces;
    private readonly Shares shares;
    private readonly SubcellInterior interior;
    private readonly (FaceBuffer Values, TileMap Map)[] toMeans;
    private readonly SubcellMeans means;
    private readonly ThreadBuffer shocks;
    private readonly Kernel<Arguments> blend;

    public SubcellFaces(GridSpace space, Traces traces, Shares shares, SubcellMeans means, SubcellInterior interior)
    {
        (this.space, this.traces, this.shares, this.interior) = (space, traces, shares, interior);
        toMeans = means.OnFaces(
            (traces.Inner, space.Size),
            (traces.Outer, space.Size),
            (traces.Normals, space.Dimensions),
            (traces.Sites, space.Metrics.SiteItems),
            (traces.OuterSites, space.Metrics.SiteItems)
        );
        this.means = means;
        OuterEdges = space.Outer(FaceView.OfFaces(space.Cube, space.Size)).From(interior.Edges.Values);
        OuterShocks = space.Outer(FaceView.OfElements(space.Dimensions, 1, 0)).From(interior.Shocks.Values);
        shocks = new ThreadBuffer(space.Team, space.Cube.Faces);
        blend = new(space.Team, "BlendTraces", RecordBlend);
    }

    public OuterFaces OuterEdges { get; }

    public OuterFaces OuterShocks { get; }

    /// <summary>
    /// Turns a block's traces into those of the subcells, and gives by face how far it lies within a strong shock.
    /// </summary>
    public double* ToSubcells(int block, Worker worker)
    {
        for (int face = 0; face < space.Cube.Faces; face++)
        {
            foreach ((FaceBuffer values, TileMap map) in toMeans)
            {
                map.Apply(values[worker, face], shares.EitherSide(block, face), worker);
            }
        }

        OuterEdges.Collect(block, worker);
        OuterShocks.Collect(block, worker);
        blend.Call(
            worker,
            new()
            {
                Inner = traces.Inner[worker],
                Outer = traces.Outer[worker],
                Edges = interior.Edges[block],
                OuterEdges = OuterEdges[worker],
                Share = shares[block],
                OuterShares = shares.Outer(block),
                Shock = interior.Shocks[block],
                OuterShocks = OuterShocks[worker],
                Shocks = shocks[worker],
            }
        );
        return shocks[worker];
    }

    public void ToNodes(int block, FaceBuffer fluxes, Worker worker)
    {
        for (int face = 0; face < space.Cube.Faces; face++)
        {
            means.EncodeFace(block, face, fluxes[worker, face], shares.EitherSide(block, face), worker);
        }
    }

    private void RecordBlend(KernelBuilder k, Arguments arguments)
    {
        int points = space.Cube.FacePoints;
        Expr own = k[arguments.Share][0];
        k.Loop(0, space.Cube.Faces, face =>
        {
            Expr outer = k[arguments.OuterShares][face];
            k[arguments.Shocks][face] = Larger(
                If(own > 0, k[arguments.Shock][0], 0),
                If(outer > 0, k[arguments.OuterShocks][face], 0)
            );
            foreach (
                (Expr share, Vectors values, Vectors edges) in new[]
                {
                    (own, arguments.Inner, arguments.Edges),
                    (outer, arguments.Outer, arguments.OuterEdges),
                }
            )
            {
                k.IfAny(share > 0, () =>
                    k.Loop(face * (points * space.Size), (face + 1) * (points * space.Size), i =>
                        k[values][i] = Blending.Mix(share, k[values][i], k[edges][i])
                    )
                );
            }
        });
    }

    private struct Arguments
    {
        public required Vectors Inner,
            Outer,
            Edges,
            OuterEdges,
            Share,
            OuterShares,
            Shock,
            OuterShocks,
            Shocks;
    }
}
