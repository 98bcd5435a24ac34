namespace Longstep;

/// <summary>The DG discretization of a problem, as the integrators see it.</summary>
internal sealed unsafe class DgSystem : ISemiDiscreteSystem
{
    private readonly Problem problem;
    private readonly Convection convection;
    private readonly Diffusion? diffusion;
    private readonly SourceTerm? source;
    private readonly Dictionary<SolverChoice, ImplicitParts> implicitParts = [];
    private Field? surface;
    private readonly LinearClosure? closure;

    /// <summary>For a problem whose choices are all filled in.</summary>
    public DgSystem(Problem problem, Discretization space, Capturing capturing, Magnitudes magnitudes)
    {
        (this.problem, Space, Capturing, Magnitudes) = (problem, space, capturing, magnitudes);
        (Law law, bool isViscous, ArtificialViscosity? viscosity) = (space.Law, space.Traits.HasDiffusion, capturing.Viscosity);
        convection = new Convection(space, capturing);
        source = space.Traits.HasSource ? new SourceTerm(space, (problem.Time.Nodes ?? 0) + 2) : null;
        if (isViscous || viscosity is not null)
        {
            closure = new LinearClosure(law.Size);
            Expr[] Matrix(Expr[] u, Expr[] artificial, Expr x, Expr t) =>
                Blocks.AddIdentity(isViscous ? law.DiffusionMatrix(u, x, t) : [0], viscosity is null ? 0 : artificial[0]);
            diffusion = new Diffusion(space, new DiffusionModel(Matrix, isViscous ? law.Size * law.Size : 1, 1, IsSparse: !isViscous, Close));
        }
    }

    public Discretization Space { get; }

    public Capturing Capturing { get; }

    public Magnitudes Magnitudes { get; }

    public SolverCounts Counts { get; } = new();

    public int Length => Space.Layout.Length;

    public bool HasImplicitPart => source is not null || Space.Traits.HasDiffusion || (Capturing.Viscosity is not null && Capturing.Roughness is not { IsAsleep: true });

    public void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate) => convection.Evaluate(u, t, rate);

    public void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        if (!HasImplicitPart)
        {
            return;
        }

        fixed (double* raw = u, result = rate)
        {
            double* state = Capturing.View(raw, t);
            if ((Capturing.Viscosity?.Update(state, t) ?? false) || Space.Traits.HasDiffusion)
            {
                if (Space.Datum is { } datum)
                {
                    u.CopyTo((surface ??= new Field(Length)).Span);
                    datum.Subtract(surface.Pointer);
                }

                diffusion!.Add(surface is null ? state : surface.Pointer, Capturing.Viscosity?.Values, t, 1, result);
            }

            source?.Add(state, t, 1, result);
        }
    }

    public IImplicitSolver CreateSolver() =>
        CreateSolver(new SolverChoice(problem.Operator!.Value, problem.Solver, problem.Time, IsRoutine: false));

    public IImplicitSolver CreateSolver(SolverChoice choice)
    {
        if (!implicitParts.TryGetValue(choice, out ImplicitParts? parts))
        {
            implicitParts[choice] = parts = new ImplicitParts(Space, choice, Capturing, source, Magnitudes, Counts);
        }

        return new StageSolver(parts);
    }

    private LinearClosure Close(BoundaryFace end, ReadOnlySpan<double> inner, ReadOnlySpan<double> matrix, double t)
    {
        Span<double> state = stackalloc double[inner.Length];
        Space.Datum?.ReadEnd(end, state);
        for (int c = 0; c < state.Length; c++)
        {
            state[c] += inner[c];
        }

        end.Linearize(state, matrix, t, closure!);
        Space.Datum?.Restate(end, closure!);
        return closure!;
    }
}
