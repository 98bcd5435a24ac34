namespace Longstep;

/// <summary>The explicit third-order method of Shu and Osher (1988).</summary>
internal sealed class TvdRk3(Workspace work, EulerStep? eulerStep) : Integrator(work)
{
    private readonly Field rate = work.NewField();

    public override int Order => 3;

    public override double UnstableCfl => RungeKuttaCfl;

    public override void Step(Field u, double t, double dt, Field next)
    {
        Stage(u, 1, t);
        Stage(next, 0.25, t + dt);
        Stage(next, 2.0 / 3, t + dt / 2);

        // The two weights add up to exactly 1, or the totals would drift by a rounding error a step.
        void Stage(Field from, double weight, double time)
        {
            if (eulerStep is not null)
            {
                Work.RhsEvaluations++;
                eulerStep(from, time, dt, rate);
                Mixer.Mix([next], [u, rate], [1 - weight, weight]);
            }
            else
            {
                Work.Rate(from, time, rate);
                Mixer.Mix([next], [u, from, rate], [1 - weight, weight, weight * dt]);
            }

            Work.Limit(next);
        }
    }
}
