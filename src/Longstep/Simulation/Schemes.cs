namespace Longstep;

/// <summary>The ways in which a run may take its steps. Each is built when it is first used.</summary>
internal sealed class Schemes
{
    /// <param name="stated">The problem as the user gave it.</param>
    /// <param name="used">The same with every choice filled in.</param>
    /// <param name="system">Its discretization.</param>
    public Schemes(Problem stated, Problem used, DgSystem system)
    {
        ImplicitOperator kind = used.Operator!.Value;
        Scheme Create(TimeSettings time, ImplicitOperator implicitOperator, bool isRoutine = false)
        {
            var choice = new SolverChoice(implicitOperator, used.Solver, time, isRoutine);
            return new Scheme(time, () => system.CreateSolver(choice))
            {
                SolvesWholeJacobian = implicitOperator == ImplicitOperator.Newton,
                EulerStep =
                    system.Space.Traits is { HasReaction: true, HasFlux: true } && system.Capturing.Subcells is not null
                        ? system.GuardedEulerStep
                        : null,
            };
        }

        // All else follows from the number of nodes.
        Scheme Like(TimeSettings time) => time.Nodes == used.Time.Nodes ? First : Create(time, kind);

        First = Create(used.Time, kind);
        Calm = Like(TimeDefaults.Resolve(stated.Time));

        // Without an estimate, nothing would notice that the whole Jacobian fails at a shock.
        bool leavesNewton =
            kind == ImplicitOperator.Newton
            && stated is { Operator: null, Time.HasFixedSteps: true }
            && !Choices.NeedsNewton(stated, system.Space, system.Capturing);
        Alert = leavesNewton ? Create(used.Time, ImplicitOperator.SpectralRadius) : First;

        // The Lax-Wendroff term would upset a balance, and steps this short are stable without it.
        HasExplicitRoutine =
            system.Space.Traits.CanBalance
            && Choices.LeavesSweepsOpen(stated)
            && stated is { Operator: null, Time: { Nodes: null, HasFixedSteps: false } };
        Routine = HasExplicitRoutine
            ? Create(
                Choices.AtShocks(stated.Time with { Method = Method.SdcEu }),
                ImplicitOperator.Jacobian,
                isRoutine: true
            )
            : Like(Choices.AtShocks(stated.Time));
    }

    /// <summary>What suits the initial state.</summary>
    public Scheme First { get; }

    /// <summary>For given and estimated steps of a flow that has a shock.</summary>
    public Scheme Alert { get; }

    /// <summary>For a flow that has no shock.</summary>
    public Scheme Calm { get; }

    /// <summary>For the short steps at a shock.</summary>
    public Scheme Routine { get; }

    /// <summary>Whether <see cref="Routine"/> has nothing implicit but diffusion and sources.</summary>
    public bool HasExplicitRoutine { get; }
}
