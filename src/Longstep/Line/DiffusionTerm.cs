namespace Longstep;

/// <summary>The diffusion of the right-hand side: the law's own, and artificial viscosity.</summary>
internal sealed unsafe class DiffusionTerm
{
    private readonly Discretization space;
    private readonly Capturing capturing;
    private readonly Diffusion diffusion;
    private readonly LinearClosure closure;
    private Field? measured;

    public DiffusionTerm(Discretization space, Capturing capturing)
    {
        (this.space, this.capturing) = (space, capturing);
        (Law law, bool isViscous) = (space.Law, space.Traits.HasDiffusion);
        closure = new LinearClosure(law.Size);
        diffusion = new Diffusion(
            space,
            new DiffusionModel
            {
                Matrix = (u, artificial, at) =>
                    Blocks.AddIdentity(
                        isViscous ? law.DiffusionMatrix(u, at) : [0],
                        capturing.Viscosity is null ? 0 : artificial[0]
                    ),
                Entries = isViscous ? law.Size * law.Size : 1,
                Coefficients = 1,
                Closure = Close,
                IsSparse = !isViscous,
                Fronts = capturing.FollowsFronts ? capturing.Subcells : null,
            }
        );
    }

    public bool MayAct => space.Traits.HasDiffusion || capturing.Sensor is not { IsOff: true };

    /// <summary>Adds the term for a state that was viewed last.</summary>
    public void Add(double* u, double t, double* rate)
    {
        bool isViscous = capturing.Viscosity?.Update(u, t) ?? false;
        if (isViscous || space.Traits.HasDiffusion)
        {
            diffusion.Add(FromDatum(u), capturing.Viscosity?.Values, t, 1, rate);
        }
    }

    /// <inheritdoc cref="Diffusion.FluxAt"/>
    public double[] FluxAt(BoundaryFace end) =>
        space.Traits.HasDiffusion || capturing.Viscosity!.Acts ? diffusion.FluxAt(end) : new double[space.Law.Size];

    private double* FromDatum(double* u)
    {
        if (space.Datum is not { } datum)
        {
            return u;
        }

        measured ??= new Field(space.Layout.Length);
        new ReadOnlySpan<double>(u, measured.Length).CopyTo(measured.Span);
        datum.Subtract(measured.Pointer);
        return measured.Pointer;
    }

    private LinearClosure Close(BoundaryFace end, ReadOnlySpan<double> inner, ReadOnlySpan<double> matrix, double t)
    {
        Span<double> state = stackalloc double[inner.Length];
        space.Datum?.ReadEnd(end, state);
        for (int c = 0; c < state.Length; c++)
        {
            state[c] += inner[c];
        }

        end.Linearize(state, matrix, t, closure);
        space.Datum?.Restate(end, closure);
        return closure;
    }
}
