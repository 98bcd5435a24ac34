namespace Longstep;

/// <summary>The explicit third-order method of Shu and Osher (1988).</summary>
internal sealed class TvdRk3(Workspace work) : Integrator(work)
{
    private readonly Field rate = work.NewField();

    public override int Order => 3;

    public override double UnstableCfl => RungeKuttaCfl;

    public override void Step(Field u, double t, double dt, Field next)
    {
        Work.Rate(u, t, rate);
        Mixer.Add(next, u, dt, rate);
        Work.Limit(next);
        Stage(0.25, t + dt);
        Stage(2.0 / 3, t + dt / 2);

        // The two weights add up to exactly 1, or the totals would drift by a rounding error a step.
        void Stage(double weight, double time)
        {
            Work.Rate(next, time, rate);
            Mixer.Mix([next], [u, next, rate], [1 - weight, weight, weight * dt]);
            Work.Limit(next);
        }
    }
}
