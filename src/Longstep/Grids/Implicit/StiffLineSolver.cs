namespace Longstep;

/// <summary>
/// The implicit part of imex-lines: the Jacobian along the stiff lines. The method has its order with any operator, so
/// the factors serve until the step changes, a step fails, or they are old.
/// </summary>
internal sealed unsafe class StiffLineSolver(GridSystem system, GridStiffness stiffness, ImplicitWork work)
    : IImplicitSolver
{
    public const int MemoryLength = 4;

    private const int MostAge = 24;

    // Factors for one step stand for an operator that is off by as much as the next step is.
    private const double MostMismatch = 0.02;

    private LineFactors? factors;
    private Freeze frozen;
    private double lastTime;
    private int age;

    /// <summary>The state that the factors are of, from which a resumed run makes the same ones.</summary>
    public Field State => field ??= new Field(system.Length);

    public bool HasFactors => frozen.Step > 0;

    /// <summary>What a resumed run needs besides.</summary>
    public double[] Memory
    {
        get => [frozen.Time, frozen.Step, lastTime, age];
        set => (frozen, lastTime, age) = (new Freeze(value[0], value[1], 0), value[2], (int)value[3]);
    }

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        factors ??= new LineFactors(
            new LineOperator(
                system.Boundaries,
                [LineBundle.Of(system.Boundaries, stiffness.Chains, stiffness.Chains.Stiff)],
                LineTerms.Jacobian
            )
        );
        bool serves = age < MostAge && t > lastTime && Math.Abs(h - frozen.Step) <= MostMismatch * h;
        if (!serves)
        {
            w.CopyTo(State.Span);
            (frozen, age) = (new Freeze(t, h, 0), 0);
            work.Factored(stiffness.PartOnLines);
        }

        if (!serves || factors.Frozen.Step == 0)
        {
            factors.Factor(State.Pointer, frozen);
        }

        (lastTime, age) = (t, age + 1);
    }

    public void Solve(Span<double> b) => SolveHomogeneous(b);

    public void SolveHomogeneous(Span<double> b)
    {
        work.Solved(stiffness.PartOnLines);
        fixed (double* values = b)
        {
            factors!.Solve(values);
        }
    }
}
