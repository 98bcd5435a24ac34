namespace Longstep;

/// <summary>
/// <see cref="Method.Auto"/> in one dimension: which scheme takes each step, and the account of that for the summary.
/// </summary>
internal sealed class AutoMethod
{
    // Explicit steps keep this far below the stable one.
    private const double Safety = 0.9;

    // The exact mass matrix of a cross-section shortens the stable step to about this part.
    private const double WithSection = 0.5;

    // A routine step of SDC costs about as much as this many explicit ones.
    private const double ImplicitRoutineCost = 2;

    private readonly Schemes schemes;
    private readonly Capturing capturing;
    private readonly Chooser chooser;
    private readonly long[] steps = new long[Enum.GetValues<SchemeRole>().Length];
    private readonly double waveFactor;
    private readonly bool mayShockExplicitly;
    private bool isChoosing;

    /// <param name="system">The discretization.</param>
    /// <param name="schemes">What there is to choose from.</param>
    /// <param name="hasShock">Whether the initial state has one.</param>
    public AutoMethod(DgSystem system, Schemes schemes, bool hasShock)
    {
        (this.schemes, capturing, Discretization space) = (schemes, system.Capturing, system.Space);
        waveFactor = space.Section is null ? 1 : 1 / WithSection;

        // Nothing estimates a routine step, so all that is stiff must be known beforehand. The viscosity of a shock is
        // not, nor is a boundary's flux that follows the state.
        mayShockExplicitly =
            capturing is { Subcells: not null, FollowsFronts: false }
            && !(
                space.Traits.HasDiffusion
                && space.Ends.Any(end => Calculus.DependsOn(end.Closure.Flux, end.Point.Inner))
            );
        IsRoutineExplicit = mayShockExplicitly;

        // A flow whose features travel with its waves is likely to stay explicit, and then no solver is ever built.
        bool travels = !space.Traits.CanBalance && capturing.Flow is { IsViscous: false, Mach: >= FlowNumbers.LowMach };
        TimeSettings calm = schemes[SchemeRole.Calm].Settings;
        var costs = new StepCosts(system, calm, schemes.OperatorOf(SchemeRole.Calm));
        chooser = new Chooser(
            costs,
            calm.End,
            startsExplicit: (travels || hasShock) && capturing is { Viscosity: null, FollowsFronts: false }
        );
    }

    /// <summary>Whether steps with an estimate are explicit.</summary>
    public bool IsExplicit => chooser.IsExplicit;

    public bool IsRoutineExplicit { get; private set; }

    /// <summary>The longest explicit step with an estimate, from the state of <see cref="Begin"/>.</summary>
    public double Stable { get; private set; }

    public int MemoryLength => Chooser.MemoryLength + steps.Length;

    /// <summary>What a resumed run needs. The order is part of the checkpoint format.</summary>
    public double[] Memory
    {
        get => [.. chooser.Memory, .. steps.Select(count => (double)count)];
        set
        {
            chooser.Memory = value;
            Array.ConvertAll(value[Chooser.MemoryLength..], count => (long)count).CopyTo(steps, 0);
        }
    }

    public MethodUse[] Uses => [.. Enum.GetValues<SchemeRole>().Where(role => steps[(int)role] > 0).Select(Describe)];

    /// <summary>
    /// Chooses the scheme for a routine step. Gives the length of an explicit one, or null if that is too short to pay.
    /// </summary>
    /// <param name="length">What the waves allow.</param>
    /// <param name="cflRate">The CFL number of a step of length 1.</param>
    /// <param name="stiffness">The fastest rate of diffusion and of the source.</param>
    public double? ChooseRoutine(double length, double cflRate, double stiffness)
    {
        ExplicitMethod method = ExplicitMethod.Ssprk43;
        double stable = 1 / (cflRate / method.StableCfl + stiffness / (Safety * method.RealLimit));
        IsRoutineExplicit = mayShockExplicitly && ImplicitRoutineCost * stable >= length;
        return IsRoutineExplicit ? Math.Min(length, stable) : null;
    }

    /// <summary>Begins a step. One that is not routine is left to the <see cref="Chooser"/>.</summary>
    public void Begin(double t, double cflRate, Findings found, bool isRoutine)
    {
        ExplicitMethod method = ExplicitMethod.Lsrk4;
        // The viscosity of a shock, and the diffusion at a front, can change by any factor within a step.
        bool isKnown = !found.IsViscous && !capturing.FollowsFronts;
        Stable = isKnown ? Safety / (waveFactor * cflRate / method.StableCfl + found.Stiffness / method.RealLimit) : 0;
        isChoosing = !isRoutine;
        if (isChoosing)
        {
            chooser.Begin(t, Stable);
        }
    }

    /// <inheritdoc cref="Chooser.Reconsider"/>
    public double? Reconsider(double proposal) => isChoosing ? chooser.Reconsider(proposal) : null;

    public void Accepted(PlannedStep step, SchemeRole role)
    {
        steps[(int)role]++;
        if (isChoosing)
        {
            chooser.Accepted(step);
        }
    }

    /// <summary>Takes over a run of an earlier release, all of whose steps were those of SDC.</summary>
    public void TakeOver(long earlierSteps) => steps[(int)SchemeRole.Calm] = earlierSteps;

    private MethodUse Describe(SchemeRole role)
    {
        TimeSettings time = schemes[role].Settings;
        string reason = role switch
        {
            SchemeRole.Calm when capturing.FollowsFronts => "diffusion is stiff and may have fronts",
            SchemeRole.Calm => "they reach beyond the explicit limit",
            SchemeRole.Alert => "the flow has a jump that hardly moves",
            SchemeRole.Routine => "a shock or a shore keeps them short, and diffusion or a source is stiff",
            SchemeRole.Explicit => "longer implicit steps would cost more",
            _ => "a shock or a shore keeps them short, and nothing is stiff",
        };
        string kind = time.Method == Method.SdcSi ? $", {Names.Of(schemes.OperatorOf(role))}" : "";
        return new(
            time.Method,
            steps[(int)role],
            reason,
            time.IsSdc ? $"{time.Nodes} {Names.Of(time.Points)} nodes{kind}" : null
        );
    }
}
