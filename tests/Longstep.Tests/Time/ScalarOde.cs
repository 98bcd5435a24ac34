namespace Longstep.Tests;

/// <summary>u' = explicit(u, t) - rate(u) u + source(t), written as a user would.</summary>
internal sealed class ScalarOde(
    Func<double, double, double> explicitPart,
    Func<double, double> decay,
    Func<double, double> source
) : ISemiDiscreteSystem, IImplicitSolver
{
    private double inverse,
        forcing;

    public int Length => 1;

    /// <summary>Nonlinear and driven in both parts, with the solution <see cref="Wave"/>.</summary>
    public static ScalarOde Nonlinear() =>
        new(
            (u, t) => Math.Sin(t) * u * u,
            u => 1 + u * u,
            t => 1.5 * Math.Cos(3 * t) - Math.Sin(t) * Wave(t) * Wave(t) + (1 + Wave(t) * Wave(t)) * Wave(t)
        );

    /// <summary>Prothero and Robinson's stiff equation, with the solution <see cref="Wave"/>.</summary>
    public static ScalarOde Stiff(double rate) =>
        new((_, _) => 0, _ => rate, t => rate * Wave(t) + 1.5 * Math.Cos(3 * t));

    public static double Wave(double t) => 0.3 + 0.5 * Math.Sin(3 * t);

    public void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate) =>
        rate[0] = explicitPart(u[0], t);

    public void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate) =>
        rate[0] += source(t) - decay(u[0]) * u[0];

    public IImplicitSolver CreateSolver() => new ScalarOde(explicitPart, decay, source);

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta) =>
        (inverse, forcing) = (1 / (1 + h * decay(w[0])), h * source(t));

    public void Solve(Span<double> b) => b[0] = (b[0] + forcing) * inverse;

    public void SolveHomogeneous(Span<double> b) => b[0] *= inverse;

    /// <summary>The largest error at the end of any step.</summary>
    public (double Error, RunStatistics Cost) Run(TimeSettings settings)
    {
        var stepper = new TimeStepper(this, [Wave(0)], settings);
        double error = 0;
        while (!stepper.IsFinished)
        {
            stepper.Step();
            error = Math.Max(error, Math.Abs(stepper.State[0] - Wave(stepper.Time)));
        }

        return (error, stepper.Statistics);
    }
}
