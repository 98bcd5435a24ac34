namespace Longstep;

/// <summary>What a law's formulas depend on, which decides the work that can be left out.</summary>
internal sealed class LawTraits
{
    public LawTraits(Law law)
    {
        Expr[] u = Expr.Symbols(law.Size);
        Site at = Site.Symbolic(law.Dimensions);
        (Expr[] x, Expr t) = (at.Position, at.Time);
        Expr[] flux = at.AlongAxes(along => law.Flux(u, along));
        Expr[] diffusion = law.DiffusionMatrix(u, at),
            positives = law.Positives(u);
        HasDiffusion = !Array.TrueForAll(diffusion, entry => entry.IsZero);
        HasConstantDiffusion = !Calculus.DependsOn(diffusion, [.. u, .. x, t]);
        HasConstantJacobian = !Calculus.DependsOn(law.Jacobian(u, at), [.. u, .. x, t]);
        HasConstantSpeed = !Calculus.DependsOn([law.MaxSpeed(u, at)], [.. u, .. x, t]);
        Positives = positives.Length;
        MayVanish = positives.Length > 0 && !Calculus.DependsOn(Calculus.Jacobian(positives, u), u);
        DividesByState =
            MayVanish
            && law is { Fluid: null, Size: > 1 }
            && Calculus.Order(flux).Exists(part => part.Op == Op.Divide && Calculus.DependsOn([part.Operands[1]], u));
        PositiveVariables = Array.FindAll(Array.ConvertAll(positives, positive => Array.IndexOf(u, positive)), index =>
            index >= 0
        );
        VanishingVariables = MayVanish ? PositiveVariables : [];
        RunsDry = MayVanish && law.Fluid is not null;
        MayHaveFronts = law.HasArbitraryDiffusion && Calculus.DependsOn(diffusion, u);

        Expr[] source = law.WholeSource(u, at);
        HasSource = !Array.TrueForAll(source, term => term.IsZero);
        HasReaction = Calculus.DependsOn(source, u);
        HasSwitchingSource = !RunsDry && Calculus.JumpsWith(source, u);
        SourceFunctions = Calculus.Order(source).Count(part => part.Op >= Op.Exp);
        HasSteadySource = !Calculus.DependsOn(source, t);

        FluxVariesInSpace = Calculus.DependsOn(flux, x);
        FluxJumpsInSpace = Calculus.JumpsWith(flux, x);
        DependsOnPlace = Calculus.DependsOn([.. flux, .. diffusion, .. source, law.MaxSpeed(u, at)], x);
        DependsOnTime = Calculus.DependsOn([.. flux, .. diffusion, .. source], t);
        HasFlux = !Array.TrueForAll(flux, term => term.IsZero);
        bool variesInSpace = FluxVariesInSpace || law.Hydrostatics is not null || law.AreaAt is not null;
        CanBalance = Calculus.DependsOn(flux, u) && (HasSource || variesInSpace);
    }

    public bool HasFlux { get; }

    public bool FluxVariesInSpace { get; }

    public bool FluxJumpsInSpace { get; }

    public bool DependsOnPlace { get; }

    public bool DependsOnTime { get; }

    /// <summary>Whether the diffusion may vanish or jump with the state.</summary>
    public bool MayHaveFronts { get; }

    /// <summary>Whether the law describes a fluid whose depth may be 0.</summary>
    public bool RunsDry { get; }

    /// <summary>The variables that must not be negative but may be 0.</summary>
    public int[] VanishingVariables { get; }

    /// <summary>Whether something can hold a slope of the state in place against convection.</summary>
    public bool CanBalance { get; }

    public bool HasDiffusion { get; }

    public bool HasConstantDiffusion { get; }

    public bool HasConstantJacobian { get; }

    public bool HasConstantSpeed { get; }

    public bool HasSource { get; }

    /// <summary>Whether the Jacobian of the whole right-hand side is the same everywhere and always.</summary>
    public bool IsLinear => HasConstantJacobian && HasConstantDiffusion && !HasReaction;

    /// <summary>Whether the source depends on the state.</summary>
    public bool HasReaction { get; }

    /// <summary>Whether it jumps with the state, other than at a shore.</summary>
    public bool HasSwitchingSource { get; }

    /// <summary>How many functions such as sin or exp the source calls.</summary>
    public int SourceFunctions { get; }

    public bool HasCostlySource => SourceFunctions > 0;

    public bool HasSteadySource { get; }

    /// <summary>How many quantities must stay positive.</summary>
    public int Positives { get; }

    /// <summary>
    /// Whether those quantities may be 0. They may if all are linear, such as a depth or a saturation.
    /// </summary>
    public bool MayVanish { get; }

    /// <summary>
    /// Whether a system's flux has a quotient such as q/h, which nothing bounds where they vanish. A gas has its
    /// pressure for that.
    /// </summary>
    public bool DividesByState { get; }

    /// <summary>The variables that are among them.</summary>
    public int[] PositiveVariables { get; }

    /// <summary>A state with the variables that may vanish raised to 0, where rounding took them below.</summary>
    public Expr[] WithoutRounding(Expr[] u) =>
        Expr.Build(u.Length, c => VanishingVariables.Contains(c) ? Expr.Larger(u[c], 0) : u[c]);
}
