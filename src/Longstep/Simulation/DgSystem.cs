namespace Longstep;

/// <summary>The DG discretization of a problem, as the integrators see it.</summary>
internal sealed unsafe class DgSystem : ISemiDiscreteSystem
{
    private readonly Problem problem;
    private readonly Convection convection;
    private readonly Diffusion? diffusion;
    private readonly SourceTerm? source;
    private readonly Field? surface;

    /// <summary>For a problem whose choices are all filled in.</summary>
    public DgSystem(Problem problem, Discretization space, Capturing capturing, Magnitudes magnitudes)
    {
        (this.problem, Space, Capturing, Magnitudes) = (problem, space, capturing, magnitudes);
        (Law law, bool isViscous, ArtificialViscosity? viscosity) = (space.Law, space.Traits.HasDiffusion, capturing.Viscosity);
        convection = new Convection(space, capturing);
        source = space.Traits.HasSource ? new SourceTerm(space, (problem.Time.Nodes ?? 0) + 2) : null;
        if (isViscous || viscosity is not null)
        {
            diffusion = new Diffusion(space, isViscous ? law.Size : 1, 1, isSparse: !isViscous, (u, artificial, x, t) =>
                Blocks.AddIdentity(isViscous ? law.DiffusionMatrix(u, x, t) : [0], viscosity is null ? 0 : artificial[0]));
            surface = space.Bed is null ? null : new Field(Length);
        }
    }

    public Discretization Space { get; }

    public Capturing Capturing { get; }

    public Magnitudes Magnitudes { get; }

    public SolverCounts Counts { get; } = new();

    /// <summary>Null until an integrator asks for a solver.</summary>
    public ImplicitParts? Implicit { get; private set; }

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
                if (Space.Bed is { } bed)
                {
                    u.CopyTo(surface!.Span);
                    bed.Shift(surface.Pointer, 1);
                }

                diffusion!.Add(surface is null ? state : surface.Pointer, Capturing.Viscosity?.Values, t, withData: true, 1, result);
            }

            source?.Add(state, t, 1, result);
        }
    }

    public IImplicitSolver CreateSolver()
    {
        // Given steps must give the paper's method to many digits; with a tolerance, only the error counts.
        var choice = new SolverChoice(problem.Operator!.Value, problem.Solver, problem.Time.Method is not (Method.SdcEu or Method.Cb2 or Method.Ars443), problem.Time.Nodes ?? 0, problem.Time.HasFixedSteps ? 1e-5 : 0.12);
        return new StageSolver(Implicit ??= new ImplicitParts(Space, choice, Capturing, source, Magnitudes, Counts));
    }
}
