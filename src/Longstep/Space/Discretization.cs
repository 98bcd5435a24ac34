namespace Longstep;

/// <summary>What the parts of the DG method share: the law, the layout, the boundaries and the threads.</summary>
internal sealed class Discretization
{
    public Discretization(Law law, NumericalFlux flux, Mesh mesh, Boundary left, Boundary right, Func<Layout, int, int, double[]> initial, Team team)
    {
        Topology = new Topology(mesh.Elements, left.Rule is null);
        string key = IsPeriodic ? "boundary.left" : "boundary.right";
        InputException.Require(IsPeriodic == (right.Rule is null), key, $"only {key} is periodic; make both ends periodic, or neither.");
        (Law, Traits, Pointwise, Layout, Team) = (law, new LawTraits(law), new PointwiseLaw(law), new Layout(mesh, law.Size), team);
        (Flux, Mixer) = (flux, new Mixer(team, Layout.Length));
        Initial = InitialState.Build(this, (e, i) => initial(Layout, e, i));
        Bed = law is ShallowWater { Bed: not null } water ? new Bed(this, water) : null;
        Datum = Bed is null ? null : new Datum(this, Bed.Origin());
        Faces = new FaceTable(this);
        Ends = IsPeriodic ? [] : [new BoundaryFace(this, left.Rule!, Side.Left), new BoundaryFace(this, right.Rule!, Side.Right)];
    }

    public Law Law { get; }

    public NumericalFlux Flux { get; }

    public LawTraits Traits { get; }

    public PointwiseLaw Pointwise { get; }

    public Layout Layout { get; }

    public Team Team { get; }

    public Mixer Mixer { get; }

    /// <summary>The state at time 0, until stepping takes the field over.</summary>
    public Field Initial { get; }

    public Bed? Bed { get; }

    public Datum? Datum { get; set; }

    public Topology Topology { get; }

    public FaceTable Faces { get; }

    public bool IsPeriodic => Topology.IsPeriodic;

    /// <summary>The left and the right boundary, or none if periodic.</summary>
    public BoundaryFace[] Ends { get; }

    public bool IsForced => Traits.HasSource || Array.Exists(Ends, end => end.Rule.IsDriven);

    /// <summary>Builds a kernel that runs over the blocks. Its last argument, after those that <paramref name="declare"/> takes, is the geometry.</summary>
    public Kernel BlockKernel(string name, int operations, Func<KernelBuilder, Action<Position, BlockGeometry>> declare)
    {
        var k = new KernelBuilder { Unrolls = operations <= KernelBuilder.MostUnrolled };
        Action<Position, BlockGeometry> body = declare(k);
        Address geometry = k.Vectors();
        k.ForRange(block => body(block, Layout.GeometryOf(k, geometry, block)));
        return k.Build(name);
    }
}
