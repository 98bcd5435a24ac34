namespace Longstep;

/// <summary>
/// What the parts of the DG method have in common: the law, the mesh, the boundaries and the threads.
/// </summary>
internal sealed class Discretization
{
    /// <param name="law">The law.</param>
    /// <param name="solver">Its flux across faces.</param>
    /// <param name="mesh">The mesh.</param>
    /// <param name="ends">The boundaries.</param>
    /// <param name="initial">The state at time 0.</param>
    /// <param name="team">The threads.</param>
    public Discretization(
        Law law,
        RiemannSolver solver,
        Mesh mesh,
        (Boundary Left, Boundary Right) ends,
        InitialData initial,
        Team team
    )
    {
        Topology = new Topology(mesh.Elements, IsPeriodic: ends.Left.Rule is null);
        string key = IsPeriodic ? "boundary.left" : "boundary.right";
        InputException.Require(
            IsPeriodic == (ends.Right.Rule is null),
            key,
            $"only {key} is periodic; make both ends periodic, or neither."
        );

        (Law, Traits, Pointwise) = (law, new LawTraits(law), new PointwiseLaw(law));
        Solver = solver;
        (Layout, Team) = (new Layout(mesh, law.Size), team);
        Mixer = new Mixer(team, Layout.Length);
        Initial = InitialState.Build(this, initial);

        Section = law.Area is { } area ? new CrossSection(Layout, Topology, area) : null;
        Terrain = law.Hydrostatics is { } hydrostatics ? new Terrain(this, hydrostatics, initial.Function) : null;
        Datum = Terrain is { Hydrostatics.IsSurface: true } ? new Datum(this, Terrain.LevelState()) : null;
        Interfaces = new Interfaces(law, Layout, Topology);
        Faces = new FaceTable(this);
        Fluxes = new FaceFluxes(this);
        Ends = IsPeriodic
            ? []
            :
            [
                new BoundaryFace(this, ends.Left.Rule!, Side.Left),
                new BoundaryFace(this, ends.Right.Rule!, Side.Right),
            ];
        IsForced = BackEnd.IsForced(law, Traits, Ends.Select(end => end.Rule));
    }

    public Law Law { get; }

    public RiemannSolver Solver { get; }

    public LawTraits Traits { get; }

    public PointwiseLaw Pointwise { get; }

    public Layout Layout { get; }

    public Topology Topology { get; }

    public Team Team { get; }

    public Mixer Mixer { get; }

    /// <summary>The state at time 0, until stepping takes the field over.</summary>
    public Field Initial { get; }

    public CrossSection? Section { get; }

    public Terrain? Terrain { get; }

    public Datum? Datum { get; set; }

    public Interfaces Interfaces { get; }

    public FaceTable Faces { get; }

    public FaceFluxes Fluxes { get; }

    /// <summary>The left and the right boundary, or none if periodic.</summary>
    public BoundaryFace[] Ends { get; }

    public bool IsPeriodic => Topology.IsPeriodic;

    /// <inheritdoc cref="BackEnd.IsForced"/>
    public bool IsForced { get; }

    /// <summary>
    /// The degree Q of the Lobatto rule that integrates the flux. A cross-section makes even a linear one quadratic.
    /// </summary>
    public int QuadratureDegree
    {
        get
        {
            int degree = Layout.Mesh.Degree,
                ofLaw = Interfaces.LieInsideElements ? degree : Law.QuadratureDegree(degree);
            return Section is null ? ofLaw : Math.Max(ofLaw, (3 * degree + 1) / 2);
        }
    }

    /// <summary>The volume of an element, and the mean of a state over it.</summary>
    public double ReadMean(ReadOnlySpan<double> state, int element, Span<double> mean)
    {
        if (Section is null)
        {
            Layout.ReadMean(state, element, mean);
            return Layout.Mesh.Width(element);
        }

        mean.Clear();
        double weights = 0;
        for (int node = 0; node < Layout.Nodes; node++)
        {
            weights += Section.Weight(element, node);
        }

        for (int item = 0; item < Layout.Stride; item++)
        {
            (int node, int c) = Math.DivRem(item, Layout.Variables);
            mean[c] += Section.Weight(element, node) / weights * state[Layout.StateIndex(element, node, c)];
        }

        return weights * Layout.Mesh.Width(element) / 2;
    }
}
