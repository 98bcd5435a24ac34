namespace Longstep;

/// <summary>The DG discretization of a problem, as the integrators see it.</summary>
internal sealed unsafe class DgSystem : ISemiDiscreteSystem, IWholeRate
{
    private readonly Problem problem;
    private readonly Convection convection;
    private readonly DiffusionTerm? diffusion;
    private readonly List<ImplicitParts> implicitParts = [];
    private PointSolver? pointSolver;
    private Relaxation? stiffSource;

    /// <summary>For a problem whose choices are all filled in.</summary>
    public DgSystem(Problem problem, Discretization space, Capturing capturing, Magnitudes magnitudes)
    {
        (this.problem, Space, Capturing, Magnitudes) = (problem, space, capturing, magnitudes);
        convection = new Convection(space, capturing.Subcells);
        diffusion =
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

    public Magnitudes Magnitudes { get; }

    public SourceTerm? Source { get; }

    public SolverCounts Counts { get; } = new();

    public int Length => Space.Layout.Length;

    public bool HasImplicitPart => Source is not null || diffusion is { MayAct: true };

    public void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        fixed (
            double* raw = u,
                result = rate
        )
        {
            double* state = Capturing.View(raw, t);
            convection.Evaluate(state, t, result);
        }
    }

    public void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        if (!HasImplicitPart)
        {
            return;
        }

        fixed (
            double* raw = u,
                result = rate
        )
        {
            double* state = Capturing.View(raw, t);
            diffusion?.Add(state, t, result);
            Source?.Add(state, t, 1, result);
        }
    }

    public void Rate(Field u, double t, Field rate)
    {
        double* state = Capturing.View(u.Pointer, t);
        convection.Evaluate(state, t, rate.Pointer);
        if (HasImplicitPart)
        {
            diffusion?.Add(state, t, rate.Pointer);
            Source?.Add(state, t, 1, rate.Pointer);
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
        convection.Evaluate(state, t, result.Pointer);
        diffusion?.Add(state, t, result.Pointer);
        Source!.Cuts?.Add(t, 1, result.Pointer);
        Space.Mixer.Add(result, u, dt, result);
        stiffSource.Freeze(state, t, dt);
        stiffSource.Apply(result.Pointer, isChange: false);
    }

    public IImplicitSolver CreateSolver() =>
        CreateSolver(new SolverChoice(problem.Operator!.Value, problem.Solver, problem.Time, IsRoutine: false));

    public IImplicitSolver CreateSolver(SolverChoice choice)
    {
        if (choice is { IsRoutine: true, HasLaxWendroff: false } && diffusion is null)
        {
            return pointSolver ??= new PointSolver(Space, Capturing, Source);
        }

        if (implicitParts.Find(known => ReferenceEquals(known.Choice, choice)) is not { } parts)
        {
            ImplicitParts? sibling = implicitParts.Find(known =>
                known.Choice.Operator == choice.Operator && known.Choice.Solver == choice.Solver
            );
            parts = new ImplicitParts(Space, choice, Capturing, Source, Magnitudes, Counts, sibling);
            implicitParts.Add(parts);
        }

        return new StageSolver(parts);
    }
}
