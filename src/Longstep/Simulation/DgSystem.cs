namespace Longstep;

/// <summary>The DG discretization of a problem, as the integrators see it.</summary>
internal sealed unsafe class DgSystem : ISemiDiscreteSystem
{
    private readonly Problem problem;
    private readonly Convection convection;
    private readonly Diffusion? diffusion;
    private readonly SourceTerm? source;
    private readonly Field? surface, feltBed;
    private readonly double[] magnitudes;
    private ImplicitParts? implicitParts;

    /// <summary>For a problem whose choices are all filled in.</summary>
    public DgSystem(Problem problem, Discretization space, ArtificialViscosity? viscosity, double[] magnitudes)
    {
        (this.problem, Space, Viscosity, this.magnitudes) = (problem, space, viscosity, magnitudes);
        (Law law, bool isViscous) = (space.Law, space.Traits.HasDiffusion);
        convection = new Convection(space, problem.Flux!.Value);
        source = space.Traits.HasSource ? new SourceTerm(space, (problem.Time.Nodes ?? 0) + 2) : null;
        if (isViscous || viscosity is not null)
        {
            diffusion = new Diffusion(space, isViscous ? law.Size : 1, 1, isSparse: !isViscous, (u, artificial, x, t) =>
                Blocks.AddIdentity(isViscous ? law.DiffusionMatrix(u, x, t) : [0], viscosity is null ? 0 : artificial[0]));
            (surface, feltBed) = space.Bed is null ? (null, null) : (new Field(Length), space.Layout.NewField(space.Layout.Nodes));
        }
    }

    public Discretization Space { get; }

    public ArtificialViscosity? Viscosity { get; }

    public SolverCounts Counts { get; } = new();

    public int Length => Space.Layout.Length;

    public bool HasConstantOperator => ImplicitParts.HasConstantCoefficients(Space, problem.Solver);

    public bool HasImplicitPart => diffusion is not null || source is not null;

    public void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate) => convection.Evaluate(u, t, rate);

    public void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        fixed (double* state = u, result = rate)
        {
            if ((Viscosity?.Update(state, t) ?? false) || Space.Traits.HasDiffusion)
            {
                if (Space.Bed is { } bed)
                {
                    u.CopyTo(surface!.Span);
                    bed.Felt(state, feltBed!);
                    bed.Shift(surface.Pointer, feltBed!, 1);
                }

                diffusion!.Add(surface is null ? state : surface.Pointer, Viscosity?.Values, t, withData: true, 1, result);
            }

            source?.Add(state, t, 1, result);
        }
    }

    public IImplicitSolver CreateSolver() =>
        new StageSolver(implicitParts ??= new ImplicitParts(Space, problem.Operator!.Value, problem.Solver, Viscosity, source, magnitudes, Counts));
}
