namespace Longstep;

/// <summary>What a scheme is used for. The order is part of the checkpoint format.</summary>
internal enum SchemeRole
{
    /// <summary>Given and estimated steps of a flow that has no shock.</summary>
    Calm,

    /// <summary>The same for a flow that has one.</summary>
    Alert,

    /// <summary>The short steps at a shock.</summary>
    Routine,

    /// <summary>What <see cref="Method.Auto"/> takes in place of the first two where that costs less.</summary>
    Explicit,

    /// <summary>What it takes in place of <see cref="Routine"/> where nothing is stiff.</summary>
    ExplicitRoutine,
}

/// <summary>The ways in which a run may take its steps. Each is built when it is first used.</summary>
internal sealed class Schemes
{
    private readonly List<(Scheme Scheme, ImplicitOperator Operator)> byRole = [];
    private readonly DgSystem system;
    private readonly LinearSolver solver;

    /// <param name="stated">The problem as the user gave it, with SDC-SI in place of auto.</param>
    /// <param name="used">The same with every choice filled in.</param>
    /// <param name="system">Its discretization.</param>
    /// <param name="isAuto">Whether the method is left to Longstep.</param>
    public Schemes(Problem stated, Problem used, DgSystem system, bool isAuto)
    {
        (this.system, solver, ImplicitOperator kind) = (system, used.Solver, used.Operator!.Value);
        (TimeSettings calm, ImplicitOperator calmKind) = isAuto
            ? Choices.LongSteps(used, system)
            : (TimeDefaults.Resolve(stated.Time), kind);
        Add(calm, calmKind);

        // Without an estimate, nothing would notice that the whole Jacobian fails at a shock.
        bool leavesNewton =
            kind == ImplicitOperator.Newton
            && stated is { Operator: null, Time: { HasFixedSteps: true, IsSdc: true } }
            && !Choices.NeedsNewton(stated, system.Space, system.Capturing);
        Add(used.Time, leavesNewton ? ImplicitOperator.SpectralRadius : kind);

        // The Lax-Wendroff term would upset a balance, and steps this short are stable without it.
        KeepsBalance =
            system.Space.Traits.CanBalance
            && Choices.LeavesSweepsOpen(stated)
            && stated is { Operator: null, Time: { Nodes: null, HasFixedSteps: false } };
        if (KeepsBalance)
        {
            Add(
                Choices.AtShocks(stated.Time with { Method = Method.SdcEu }),
                ImplicitOperator.Jacobian,
                isRoutine: true
            );
        }
        else
        {
            Add(Choices.AtShocks(stated.Time), kind);
        }

        Add(TimeDefaults.Resolve(stated.Time with { Method = Method.Lsrk4 }), kind);
        Add(TimeDefaults.Resolve(stated.Time with { Method = Method.Ssprk43 }), kind);
    }

    /// <summary>Whether <see cref="SchemeRole.Routine"/> has nothing implicit but diffusion and sources.</summary>
    public bool KeepsBalance { get; }

    public Scheme this[SchemeRole role] => byRole[(int)role].Scheme;

    public ImplicitOperator OperatorOf(SchemeRole role) => byRole[(int)role].Operator;

    /// <summary>Roles with the same settings share a scheme, and so its memory.</summary>
    private void Add(TimeSettings time, ImplicitOperator kind, bool isRoutine = false)
    {
        var choice = new SolverChoice(kind, solver, time, isRoutine);
        Scheme scheme = byRole.Find(known => known.Scheme.Settings == time && known.Operator == kind).Scheme
            ?? new Scheme(time, () => system.CreateSolver(choice))
            {
                SolvesWholeJacobian = kind == ImplicitOperator.Newton && !time.IsExplicit,
                EulerStep =
                    system.Space.Traits is { HasReaction: true, HasFlux: true } && system.Capturing.Subcells is not null
                        ? system.GuardedEulerStep
                        : null,
            };
        byRole.Add((scheme, kind));
    }
}
