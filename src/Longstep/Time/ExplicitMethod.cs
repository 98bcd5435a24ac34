namespace Longstep;

/// <summary>
/// A stage takes the state u to u + Blend (other - u) + Weight dt φ(u), with φ taken at a part of the step.
/// </summary>
internal readonly record struct ExplicitStage(double Time, double Blend, double Weight);

/// <summary>
/// An explicit Runge-Kutta method whose stages each need one earlier state, so that each is one pass over memory.
/// </summary>
internal sealed record ExplicitMethod(int Order, ExplicitStage[] Stages)
{
    /// <summary>Shu and Osher (1988).</summary>
    public static ExplicitMethod TvdRk3 { get; } =
        new(3, [new(0, 0, 1), new(1, 0.75, 0.25), new(0.5, 1 - 2.0 / 3, 2.0 / 3)])
        {
            EulerSteps = 1,
            StableCfl = 0.82,
            RealLimit = 2.51,
        };

    /// <summary>Kraaijevanger (1991), with the estimate of Conde, Fekete and Shadid (2018).</summary>
    public static ExplicitMethod Ssprk43 { get; } =
        new(3, [new(0, 0, 0.5), new(0.5, 0, 0.5), new(1, 2.0 / 3, 1.0 / 6), new(0.5, 0, 0.5)])
        {
            EulerSteps = 2,
            StableCfl = 1.19,
            RealLimit = 5.14,
            ErrorWeights = [0.5, 0, 0, -1, 0.5],
        };

    /// <summary>
    /// Carpenter and Kennedy (1994). The error weights are the only ones that cancel all terms up to the third order.
    /// They are scaled to give z⁴/300 where the method errs by z⁵/300.
    /// </summary>
    public static ExplicitMethod Lsrk4 { get; } =
        new(
            4,
            OfWilliamson(
                [
                    0,
                    -567301805773.0 / 1357537059087,
                    -2404267990393.0 / 2016746695238,
                    -3550918686646.0 / 2091501179385,
                    -1275806237668.0 / 842570457699,
                ],
                [
                    1432997174477.0 / 9575080441755,
                    5161836677717.0 / 13612068292357,
                    1720146321549.0 / 2090206949498,
                    3134564353537.0 / 4481467310338,
                    2277821191437.0 / 14882151754819,
                ]
            )
        )
        {
            StableCfl = 1.35,
            RealLimit = 4.65,
            ErrorWeights =
            [
                0.11317926058725125,
                -0.2608048713202084,
                0.33901563563514264,
                -0.2840349223797554,
                0.05854671298170011,
                0.034098184495869835,
            ],
        };

    /// <summary>
    /// If it preserves strong stability: how many of its Euler steps make up its length. Its stages then blend with the
    /// start of the step. Otherwise it is 0, and they blend with the stage before.
    /// </summary>
    public int EulerSteps { get; init; }

    /// <summary>The CFL number up to which it is stable for upwind DG of any degree.</summary>
    public required double StableCfl { get; init; }

    /// <summary>The step times the rate of decay up to which it is stable.</summary>
    public required double RealLimit { get; init; }

    /// <summary>
    /// The weights of the start and of each stage's result in an estimate of the error, if it has one.
    /// </summary>
    public double[]? ErrorWeights { get; init; }

    public static ExplicitMethod? Of(Method method) =>
        method switch
        {
            Method.TvdRk3 => TvdRk3,
            Method.Ssprk43 => Ssprk43,
            Method.Lsrk4 => Lsrk4,
            _ => null,
        };

    // The register of Williamson's form is the last change of the state over its weight, so it need not be stored.
    private static ExplicitStage[] OfWilliamson(double[] kept, double[] weights)
    {
        var stages = new ExplicitStage[weights.Length];
        (double time, double register) = (0, 0);
        for (int i = 0; i < stages.Length; i++)
        {
            double own = i == 0 ? 1 : 1 + weights[i] * kept[i] / weights[i - 1];
            stages[i] = new(time, 1 - own, weights[i]);
            register = kept[i] * register + 1;
            time += weights[i] * register;
        }

        return stages;
    }
}
