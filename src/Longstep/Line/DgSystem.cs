namespace Longstep;

/// <summary>The DG discretization of a problem, as the integrators see it.</summary>
internal sealed unsafe class DgSystem : IFieldSystem
{
    private readonly Problem problem;
    private readonly List<ImplicitParts> implicitParts = [];
    private PointSolver? pointSolver;
    private Relaxation? stiffSource;

    /// <summary>For a problem whose choices are all filled in.</summary>
    public DgSystem(Problem problem, Discretization space, Capturing capturing, Ranges ranges)
    {
        (this.problem, Space, Capturing, Ranges) = (problem, space, capturing, ranges);
        Convection = new Convection(space, capturing.Subcells);
        Diffusion =
            space.Traits.HasDiffusion || capturing.Viscosity is not null ? new DiffusionTerm(space, capturing) : null;
        // Automatic steps may take more nodes later than they do at the start.
        int nodes = Math.Max(
            problem.Time.Nodes ?? 0,
            problem.Time is { IsSdc: true, HasFixedSteps: false } ? TimeDefaults.MostNodes : 0
        );
        Source = space.Traits.HasSource ? new SourceTerm(space, capturing.Subcells, nodes + 2) : null;
    }

    public Discretization Space { get; }

    public Capturing Capturing { get; }

    public Ranges Ranges { get; }

    public Convection Convection { get; }

    public DiffusionTerm? Diffusion { get; }

    public SourceTerm? Source { get; }

    public SolverCounts Counts { get; } = new();

    public int Length => Space.Layout.Length;

    public bool HasImplicitPart => Source is not null || Diffusion is { MayAct: true };

    public void EvaluateExplicit(Field state, double t, Field rate) => EvaluateExplicit(state.Pointer, t, rate.Pointer);

    public void EvaluateExplicit(double* state, double t, double* rate) =>
        Convection.Evaluate(Capturing.View(state, t), t, rate);

    public void AddImplicit(Field state, double t, Field rate) => AddImplicit(state.Pointer, t, rate.Pointer);

    public void AddImplicit(double* state, double t, double* rate)
    {
        if (HasImplicitPart)
        {
            AddStiffTerms(Capturing.View(state, t), t, rate);
        }
    }

    public void Evaluate(Field state, double t, Field rate)
    {
        double* viewed = Capturing.View(state.Pointer, t);
        Convection.Evaluate(viewed, t, rate.Pointer);
        if (HasImplicitPart)
        {
            AddStiffTerms(viewed, t, rate.Pointer);
        }
    }

    /// <summary>
    /// A step of Euler's explicit method that takes the source implicitly where it is stiff, as friction is at a shore.
    /// The limiters would otherwise turn its instability into a wrong result.
    /// </summary>
    public void GuardedEulerStep(Field u, double t, double dt, Field result)
    {
        stiffSource ??= new Relaxation(Space, Source!, Capturing.Subcells, RelaxationScope.AllExplicitIfMild);
        double* state = Capturing.View(u.Pointer, t);
        Convection.Evaluate(state, t, result.Pointer);
        Diffusion?.Add(state, t, result.Pointer);
        Source!.Cuts?.Add(t, 1, result.Pointer);
        Space.Mixer.Add(result, u, dt, result);
        stiffSource.Freeze(state, t, dt);
        stiffSource.Apply(result.Pointer, isChange: false);
    }

    public IImplicitSolver CreateSolver() =>
        CreateSolver(new SolverChoice(problem.Operator!.Value, problem.Solver, problem.Time, IsRoutine: false));

    public IImplicitSolver CreateSolver(SolverChoice choice)
    {
        if (choice is { IsRoutine: true, HasLaxWendroff: false } && Diffusion is null)
        {
            return pointSolver ??= new PointSolver(Space, Capturing, Source);
        }

        if (implicitParts.Find(known => ReferenceEquals(known.Choice, choice)) is not { } parts)
        {
            ImplicitParts? sibling = implicitParts.Find(known =>
                known.Choice.Operator == choice.Operator && known.Choice.Solver == choice.Solver
            );
            parts = new ImplicitParts(Space, choice, Capturing, Source, Ranges, Counts, sibling);
            implicitParts.Add(parts);
        }

        return new StageSolver(parts);
    }

    private void AddStiffTerms(double* viewed, double t, double* rate)
    {
        Diffusion?.Add(viewed, t, rate);
        Source?.Add(viewed, t, 1, rate);
    }
}
