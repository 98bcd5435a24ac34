namespace Longstep;

/// <summary>
/// The implicit part of imex-lines: the Jacobian along the stiff lines. The method has its order with any operator, so
/// the factors serve until the step changes, a step fails, or they are old.
/// </summary>
internal sealed unsafe class StiffLineSolver(GridSystem system, GridStiffness stiffness, ImplicitWork work)
    : IImplicitSolver,
        IResumable
{
    private const int MostAge = 24;

    // Factors for one step stand for an operator that is off by as much as the next step is.
    private const double MostMismatch = 0.02;

    private LineFactors? factors;
    private Freeze frozen;
    private double lastTime;
    private long age;

    /// <summary>The state that the factors are of, from which a resumed run makes the same ones.</summary>
    public Field State => field ??= new Field(system.Length);

    public bool HasFactors => frozen.Step > 0;

    public void Keep(Section section)
    {
        (double time, double step) = (frozen.Time, frozen.Step);
        section.Keep("frozen_time", ref time);
        section.Keep("frozen_step", ref step);
        section.Keep("last_time", ref lastTime);
        section.Keep("age", ref age);
        frozen = new Freeze(time, step, 0);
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
