namespace Longstep;

/// <summary>What all operators on a grid have in common: the law, the layout, the metrics and the threads.</summary>
internal sealed unsafe class GridSpace
{
    private readonly Field ones = Field.Of([.. Enumerable.Repeat(1.0, Lanes.Count)]);
    private readonly Field zeros = Field.Vectors(1);
    private readonly OverlappedSweep? overlapped;

    /// <param name="law">The law.</param>
    /// <param name="solver">Its flux across faces.</param>
    /// <param name="layout">The elements.</param>
    /// <param name="needsPositions">Whether a formula other than the law's depends on the place.</param>
    /// <param name="team">The threads.</param>
    public GridSpace(Law law, RiemannSolver solver, GridLayout layout, bool needsPositions, Team team)
    {
        (Law, Solver, Layout, Team, Cube, Size) = (law, solver, layout, team, layout.Cube, law.Size);
        Stride = Cube.Nodes * Size;
        Traits = new LawTraits(law);
        Pointwise = new PointwiseLaw(law);
        Metrics = new Metrics(layout, law.Fields, law.AreaAt, needsPositions || Traits.DependsOnPlace, team.Threads);
        Neighbours = new Neighbours(layout);
        Borders = layout.Processes.Count > 1 ? new Borders(layout) : null;
        overlapped = Borders is null ? null : new OverlappedSweep(this, Borders);
        Fluxes = new GridFluxes(this);
    }

    public Law Law { get; }

    /// <summary>Whether the run looks for a steady state, which switches in the operators would keep it from.</summary>
    public bool SeeksSteady { get; init; }

    public LawTraits Traits { get; }

    public PointwiseLaw Pointwise { get; }

    public RiemannSolver Solver { get; }

    public GridFluxes Fluxes { get; }

    public GridLayout Layout { get; }

    public Metrics Metrics { get; }

    public Neighbours Neighbours { get; }

    /// <summary>Null for a process that is alone.</summary>
    public Borders? Borders { get; }

    public Team Team { get; }

    public ProcessGroup Processes => Layout.Processes;

    public Cube Cube { get; }

    /// <summary>The number of variables.</summary>
    public int Size { get; }

    public Grid Grid => Layout.Grid;

    public ReferenceElement Element => Grid.Element;

    public int Dimensions => Cube.Dimensions;

    /// <summary>The vectors of a state in one block.</summary>
    public int Stride { get; }

    /// <summary>The mask of all lanes.</summary>
    public double* AllLanes => ones.Pointer;

    public double* NoLanes => zeros.Pointer;

    public static bool AnyLane(double* mask, double above = 0)
    {
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            if (mask[lane] > above)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether weight is the law's only nonconservative term, and acts on no line of a direction.</summary>
    public bool IsLevelAlong(int direction) =>
        Metrics.IsBox && Law.Nonconservative is Hydrostatics hydrostatics && hydrostatics.IsLevelAlong(direction);

    public double* Block(Field state, int block) => state.Pointer + (long)block * Stride * Lanes.Count;

    /// <summary>Starts to fetch a block of a state. It may be one beyond the last.</summary>
    public void ExpectBlock(Field state, int block) => Layout.Expect(Block(state, block), Stride);

    public void CopyBlock(double* from, double* to) =>
        new Span<double>(from, Stride * Lanes.Count).CopyTo(new Span<double>(to, Stride * Lanes.Count));

    /// <summary>Gives the places after the last element its values again.</summary>
    public void RepeatInPadding(double* state)
    {
        int used = Layout.Count % Lanes.Count;
        double* last = state + (long)(Layout.Blocks - 1) * Stride * Lanes.Count;
        for (int item = 0; item < Stride && used > 0; item++, last += Lanes.Count)
        {
            new Span<double>(last + used, Lanes.Count - used).Fill(last[used - 1]);
        }
    }

    /// <summary>Each thread's room for so many items at every node of a block.</summary>
    public ThreadBuffer NewBuffer(int items) => new(Team, Cube.Nodes * items);

    public FaceBuffer NewFaceBuffer(int items) => new(Team, Cube, Cube.FacePoints * items);

    public OuterFaces Outer(FaceView view) => new(this, view);

    /// <summary>A view of a field that never changes, and that no sweep needs to be told of.</summary>
    public OuterFaces Outer(FaceView view, Field constant)
    {
        OuterFaces outer = Outer(view).From(constant);
        overlapped?.Run((_, _) => { }, [outer]);
        return outer;
    }

    /// <summary>In a kernel: the nodes of a block, with a state at each unless the number of items is given.</summary>
    public NodeBlock Nodes(KernelBuilder k, Vectors block, int? items = null) => new(k[block], Cube, items ?? Size);

    /// <summary>A kernel for each direction.</summary>
    public Kernel<T>[] ByDirection<T>(string name, Action<KernelBuilder, T, int> record)
        where T : unmanaged =>
        [
            .. Enumerable
                .Range(0, Dimensions)
                .Select(direction => new Kernel<T>(Team, name, (k, arguments) => record(k, arguments, direction))),
        ];

    /// <summary>
    /// Works on every block. The work may look across faces, through the views that are named, and through those whose
    /// fields have not changed since they were. If any is named, all processes must sweep together.
    /// </summary>
    public void Sweep(Action<int, Worker> work, params ReadOnlySpan<OuterFaces?> across)
    {
        foreach (OuterFaces? view in across)
        {
            if (view is not null && overlapped is not null)
            {
                overlapped.Run(work, across);
                return;
            }
        }

        Team.ForEach(0, Layout.Blocks, work);
    }
}
