namespace Longstep;

/// <summary>The paper's SI1(1), SI1(2) and, with the midpoint rule after two half steps, SI2(2).</summary>
internal sealed class SemiImplicit(Workspace work, Scheme scheme, int stages, bool midpoint) : Integrator(work)
{
    private readonly IImplicitSolver solver = scheme.CreateSolver();
    private readonly Field rate = work.NewField();

    public override int Order => midpoint ? 2 : 1;

    public override void Step(Field u, double t, double dt, Field next)
    {
        double h = midpoint ? dt / 2 : dt;
        Work.Explicit(u, t, rate);
        Advance(Work, solver, new Substep(t + h, h, dt), stages, scheme.Settings.Linearization, u, rate, next, rate);
        if (midpoint)
        {
            Work.Rate(next, t + h, rate);
            Mixer.Add(next, u, dt, rate);
            Work.Limit(next);
        }
    }

    /// <summary>
    /// SI1 with any number of stages. It leaves in <paramref name="rate"/> the φ_ex that its last stage used, unless
    /// that was <paramref name="startRate"/>.
    /// </summary>
    public static void Advance(
        Workspace work,
        IImplicitSolver solver,
        Substep step,
        int stages,
        Linearization linearization,
        Field start,
        Field startRate,
        Field result,
        Field rate
    )
    {
        for (int stage = 0; stage < stages; stage++)
        {
            if (stage > 0)
            {
                work.Explicit(result, step.End, rate);
            }

            if (stage == 0 || linearization == Linearization.Iterate)
            {
                solver.Factor((stage == 0 ? start : result).Span, step.End, step.Length, step.Theta);
            }

            work.Mixer.Add(result, start, step.Length, stage == 0 ? startRate : rate);
            solver.Solve(result.Span);
            work.Limit(result);
        }
    }
}

/// <summary>An implicit stage: the time it reaches, its length h, and the θ of its Lax-Wendroff term.</summary>
internal readonly record struct Substep(double End, double Length, double Theta);
