namespace Longstep;

/// <summary>One stage: Result = State + Blend (Other - State) + Step φ(State, Time), limited.</summary>
/// <param name="State">It is not <paramref name="Result"/>.</param>
/// <param name="Time">The time of the state.</param>
/// <param name="Other">It may be <paramref name="Result"/>.</param>
/// <param name="Blend">The weight of that.</param>
/// <param name="Step">The weight of the rate.</param>
/// <param name="Result">Where the result goes.</param>
internal readonly record struct StageTask(
    Field State,
    double Time,
    Field Other,
    double Blend,
    double Step,
    Field Result
);

/// <summary>A system that takes a whole explicit stage in one pass over its state.</summary>
internal interface IStagedSystem
{
    /// <summary>Takes the stage. If its result cannot stand, <see cref="StepGuard.Inspect"/> says so later.</summary>
    /// <param name="task">The stage.</param>
    /// <param name="eulerStep">
    /// The length of an Euler step that is as stable as the method is. A source may be damped to suit it.
    /// </param>
    void Stage(StageTask task, double eulerStep);
}

/// <summary>Steps by an <see cref="ExplicitMethod"/>.</summary>
internal sealed class ExplicitRungeKutta(Workspace work, ExplicitMethod method, EulerStep? eulerStep) : Integrator(work)
{
    // Over the largest stable CFL number of any degree.
    private const double SurelyUnstable = RungeKuttaCfl / 0.82;

    private readonly IStagedSystem? staged = work.System as IStagedSystem;
    private Field? rate;

    public override int Order => method.Order;

    public override double UnstableCfl => SurelyUnstable * method.StableCfl;

    private bool IsSsp => method.EulerSteps > 0;

    public override void Step(Field u, double t, double dt, Field next) => Take(u, t, dt, next, error: null);

    public override (ErrorEstimate Truncation, ErrorEstimate Iteration) StepWithin(
        double tolerance,
        Field u,
        double t,
        double dt,
        Field next
    )
    {
        if (method.ErrorWeights is null)
        {
            return base.StepWithin(tolerance, u, t, dt, next);
        }

        Field error = Work.Spare(1);
        Take(u, t, dt, next, error);
        return (new ErrorEstimate(Work.Guard.Norm(error, next), Order), new ErrorEstimate(0, 1));
    }

    private void Take(Field u, double t, double dt, Field next, Field? error)
    {
        bool alternates = staged is not null || !IsSsp;
        (Field before, Field from) = (u, u);
        for (int i = 0; i < method.Stages.Length; i++)
        {
            ExplicitStage stage = method.Stages[i];
            Field result = alternates && (method.Stages.Length - i) % 2 == 0 ? Work.Spare(0) : next;
            Apply(
                new StageTask(from, t + stage.Time * dt, IsSsp ? u : before, stage.Blend, stage.Weight * dt, result),
                dt
            );
            (before, from) = (from, result);

            // The weights add up to 0, so differences from the start give the same sum with less rounding.
            if (error is not null && method.ErrorWeights![i + 1] is var weight && (i == 0 || weight != 0))
            {
                Mixer.Mix([error], [result, u, i == 0 ? u : error], [weight, -weight, i == 0 ? 0 : 1]);
            }
        }
    }

    private void Apply(StageTask task, double dt)
    {
        if (staged is not null)
        {
            Work.RhsEvaluations++;
            staged.Stage(task, dt / (IsSsp ? method.EulerSteps : Math.Floor(method.RealLimit / 2)));
            return;
        }

        // The two weights add up to exactly 1, or the totals would drift by a rounding error a step.
        double own = 1 - task.Blend;
        rate ??= Work.NewField();
        if (eulerStep is not null && IsSsp)
        {
            Work.RhsEvaluations++;
            eulerStep(task.State, task.Time, task.Step / own, rate);
            Mixer.Mix([task.Result], [task.Other, rate], [1 - own, own]);
        }
        else
        {
            Work.Rate(task.State, task.Time, rate);
            Mixer.Mix([task.Result], [task.Other, task.State, rate], [1 - own, own, task.Step]);
        }

        Work.Limit(task.Result);
    }
}
