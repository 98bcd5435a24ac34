namespace Longstep;

/// <summary>Puts the parts of a simulation together, and saves and restores them.</summary>
internal sealed unsafe class Run
{
    private const int SolverCounts = 3;

    private readonly DgPolicy policy;

    /// <param name="stated">The problem, with its shock capturing and its flux filled in.</param>
    /// <param name="isAuto">Whether its method is to be chosen. It then names SDC-SI.</param>
    /// <param name="team">The threads.</param>
    /// <param name="saved">The state to go on from, or null to start at time 0.</param>
    public Run(Problem stated, bool isAuto, Team team, SimulationState? saved)
    {
        HasNodalInitial = stated.NodalInitial is not null && ReferenceEquals(stated.NodalMesh, stated.Mesh);
        var initial = new InitialData(stated.Initial, HasNodalInitial ? stated.NodalInitial : null);
        var space = new Discretization(
            stated.Law,
            Choices.Solver(stated),
            stated.Mesh,
            (stated.Left, stated.Right),
            initial,
            team
        );
        var events = new Events(space, stated.Time.End);
        var magnitudes = new Magnitudes(space, events.SampleTimes, stated.Time.End);
        var flow = new FlowNumbers(space, magnitudes, events.SampleTimes);
        var capturing = new Capturing(
            space,
            magnitudes,
            flow,
            stated.ShockCapturing,
            Choices.MayFollowFronts(stated),
            seeksSteady: stated.Time.Residual is not null
        )
        {
            TakesBriefSteps =
                Choices.AtShocks(stated.Time) is { HasFixedSteps: false, Nodes: null or <= Choices.ShockNodes },
        };

        // A jump may only mirror one in the ground or the material, which are sampled at the nodes.
        if (
            capturing.Roughness is not null
            && !HasNodalInitial
            && space.Terrain is null
            && !space.Interfaces.LieInsideElements
        )
        {
            InitialJumps.Place(space, capturing.Subcells?.Geometry, stated.Initial);
        }

        capturing.Limiter?.Apply(space.Initial);
        bool hasShock = capturing.HasShock(space.Initial.Pointer, 0);
        Problem used = Choices.Complete(stated, space, capturing, hasShock);
        TimeSettings open = stated.Time with { Method = Method.Auto, Tolerance = used.Time.Tolerance };
        Problem = isAuto ? used with { Time = open, Operator = null } : used;
        System = new DgSystem(used, space, capturing, magnitudes);
        InitialBalance.Apply(System, flow.CflRate);

        var guard = new DgGuard(used, System, isAuto ? new Stiffness(space) : null);
        var schemes = new Schemes(stated, used, System, isAuto);
        Doubts = new Doubts(used, System, events);
        Auto = isAuto ? new AutoMethod(System, schemes, hasShock) : null;
        policy = new DgPolicy(System, guard, schemes, Auto, events, Doubts);
        policy.Alertness.Update(hasShock, 0);
        double[]? stepperMemory = saved is null ? null : Restore(saved, space.Initial);
        Stepper = new TimeStepper(System, guard, space.Initial, used.Time, policy, stepperMemory);
        if (saved is not null)
        {
            Stepper.Steady?.Memory = saved.Control[^SteadyMarch.MemoryLength..];
        }
    }

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public Problem Problem { get; }

    public DgSystem System { get; }

    public TimeStepper Stepper { get; }

    public Doubts Doubts { get; }

    /// <summary>Null if the problem names its method.</summary>
    public AutoMethod? Auto { get; }

    /// <summary>Whether the initial state was given at the nodes themselves.</summary>
    public bool HasNodalInitial { get; }

    private Layout Layout => System.Space.Layout;

    /// <summary>
    /// The order of <see cref="SimulationState.Control"/> is part of the checkpoint format, so new parts go at its end.
    /// </summary>
    public SimulationState Save()
    {
        var conserved = new double[Layout.Mesh.NodeCount * Layout.Variables];
        for (int i = 0; i < conserved.Length; i++)
        {
            conserved[i] = Stepper.StateField[SavedIndex(i)];
        }

        double[] counts = [System.Counts.Factorizations, System.Counts.Solves, System.Counts.Iterations];
        return new SimulationState(
            conserved,
            [
                .. counts,
                .. Stepper.Memory,
                policy.Alertness.Level,
                .. System.Magnitudes.Memory,
                .. Doubts.Memory,
                .. Auto?.Memory ?? [],
                .. Stepper.Steady?.Memory ?? [],
            ]
        );
    }

    /// <summary>Gives the stepper's memory.</summary>
    private double[] Restore(SimulationState saved, Field state)
    {
        const int Alertness = SolverCounts + TimeStepper.MemoryLength;
        double[] control = saved.Control;
        int firstDoubt = Alertness + 1 + System.Magnitudes.MemoryLength;
        bool fits = saved.Conserved.Length == Layout.Mesh.NodeCount * Layout.Variables && control.Length >= firstDoubt;
        InputException.Require(
            fits,
            "state",
            $"the saved state is not one of this problem; resume with the law and the mesh that it was saved from."
        );
        for (int i = 0; i < saved.Conserved.Length; i++)
        {
            state[SavedIndex(i)] = saved.Conserved[i];
        }

        (System.Counts.Factorizations, System.Counts.Solves, System.Counts.Iterations) = (
            (long)control[0],
            (long)control[1],
            (long)control[2]
        );
        policy.Alertness.Level = control[Alertness];
        System.Magnitudes.Memory = control[(Alertness + 1)..firstDoubt];
        Doubts.Memory = control[firstDoubt..];
        int firstChoice = firstDoubt + Doubts.Memory.Length;
        if (control.Length >= firstChoice + Auto?.MemoryLength)
        {
            Auto!.Memory = control[firstChoice..(firstChoice + Auto.MemoryLength)];
        }
        else
        {
            Auto?.TakeOver((long)control[SolverCounts + TimeStepper.StepsInMemory]);
        }

        return control[SolverCounts..Alertness];
    }

    private int SavedIndex(int position)
    {
        (int variable, int node) = Math.DivRem(position, Layout.Mesh.NodeCount);
        return Layout.StateIndex(node / Layout.Nodes, node % Layout.Nodes, variable);
    }
}
