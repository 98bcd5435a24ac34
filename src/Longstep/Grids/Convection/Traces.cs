namespace Longstep;

/// <summary>What is known on both sides of the faces of the block that a thread works on.</summary>
internal sealed unsafe class Traces
{
    private readonly GridSpace space;

    public Traces(GridSpace space)
    {
        (this.space, Metrics metrics) = (space, space.Metrics);
        FaceView states = FaceView.OfNodes(space.Cube, space.Size);
        (Inner, Outer) = (new InnerFaces(space.Team, states), space.Outer(states));
        Normals = metrics.IsBox ? null : new InnerFaces(space.Team, metrics.NormalView);
        Sites = metrics.SiteItems == 0 ? null : new InnerFaces(space.Team, metrics.SiteView);
        OuterSites =
            (space.Fluxes.DifferBySide && metrics.FieldCount > 0) || space.Fluxes.MayMeetInterfaces
                ? space.Outer(metrics.SiteView, metrics.Values.Values)
                : null;
    }

    public InnerFaces Inner { get; }

    public OuterFaces Outer { get; }

    /// <summary>J ∇ξ, which points to the high side. Null on a box.</summary>
    public InnerFaces? Normals { get; }

    /// <summary>The items of <see cref="Metrics.SiteView"/>, if there are any.</summary>
    public InnerFaces? Sites { get; }

    /// <summary>Null where they cannot differ from the inner ones in a way that matters.</summary>
    public OuterFaces? OuterSites { get; }

    /// <summary>Collects them from the field that <see cref="Outer"/> has as its source.</summary>
    public void Collect(int block, bool hasBoundary, Worker worker)
    {
        Inner.Collect(space.Block(Outer.Source!, block), worker);
        Outer.Collect(block, worker);
        Normals?.Collect(space.Metrics.Values[block], worker);
        if (hasBoundary || OuterSites is not null || space.Traits.DependsOnPlace)
        {
            Sites?.Collect(space.Metrics.Values[block], worker);
        }

        OuterSites?.Collect(block, worker);
    }

    /// <summary>One face, as an argument.</summary>
    public FaceArguments Of(int block, int face, double t, Worker worker) =>
        new()
        {
            Inner = Inner[worker, face],
            Outer = Outer[worker, face],
            Normals = Normals is null ? null : Normals[worker, face],
            Sites = Sites is null ? null : Sites[worker, face],
            OuterSites =
                OuterSites is not null ? OuterSites[worker, face]
                : Sites is null ? null
                : Sites[worker, face],
            Metric = space.Metrics.Values[block],
            Outward = face % 2 == 0 ? -1.0 : 1.0,
            Time = t,
        };
}

/// <summary>The <see cref="Traces"/> of one face.</summary>
internal struct FaceArguments
{
    public required Vectors Inner,
        Outer,
        Normals,
        Sites,
        OuterSites,
        Metric;

    /// <summary>1 on the high side and -1 on the low.</summary>
    public required Number Outward;
    public required Number Time;

    /// <summary>The same with the two sides exchanged.</summary>
    public readonly FaceArguments Reversed =>
        this with
        {
            Inner = Outer,
            Outer = Inner,
            Sites = OuterSites,
            OuterSites = Sites,
        };

    /// <summary>
    /// In a kernel: both sides at a point, along the unit normal toward the high side, and the length of the normal.
    /// </summary>
    public readonly (FaceSide Inner, FaceSide Outer, Expr Length) At(
        KernelBuilder k,
        GridSpace space,
        BlockMetric metric,
        int direction,
        Position point
    )
    {
        (Metrics metrics, Vectors normals, Expr time) = (space.Metrics, Normals, k[Time]);
        (Expr length, Expr[] unit) = metric.Split(direction, () => space.Nodes(k, normals, space.Dimensions)[point]);
        FaceSide Side(Vectors states, Vectors sites)
        {
            Expr[] items = space.Nodes(k, sites, metrics.SiteItems)[point];
            return new(space.Nodes(k, states)[point], metric.Site(items, time, unit), items[^metrics.FieldCount..]);
        }

        return (Side(Inner, Sites), Side(Outer, OuterSites), length);
    }
}
