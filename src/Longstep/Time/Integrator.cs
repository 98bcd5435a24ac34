namespace Longstep;

/// <summary>A system du/dt = φ_ex(u, t) + φ_im(u, t) whose states are fields.</summary>
internal interface IFieldSystem
{
    int Length { get; }

    void EvaluateExplicit(Field state, double t, Field rate);

    void AddImplicit(Field state, double t, Field rate);

    /// <summary>Both parts, which may share work.</summary>
    void Evaluate(Field state, double t, Field rate);
}

/// <summary>The system as an integrator works on it: on fields, with its work counted.</summary>
internal sealed class Workspace(IFieldSystem system, StepGuard guard)
{
    private readonly Field?[] spares = new Field?[2];

    public IFieldSystem System => system;

    public StepGuard Guard => guard;

    public Mixer Mixer { get; } = new(guard.Team, system.Length);

    public long RhsEvaluations { get; set; }

    /// <summary>The first reason for which the current attempt cannot stand.</summary>
    public Fault? Fault { get; set; }

    public Field NewField() => new(system.Length);

    /// <summary>A field that the integrators of a run have in common, for use within a step.</summary>
    public Field Spare(int index) => spares[index] ??= NewField();

    public void Explicit(Field u, double t, Field rate)
    {
        RhsEvaluations++;
        system.EvaluateExplicit(u, t, rate);
    }

    public void AddImplicit(Field u, double t, Field rate) => system.AddImplicit(u, t, rate);

    public void Rate(Field u, double t, Field rate)
    {
        RhsEvaluations++;
        system.Evaluate(u, t, rate);
    }

    public void Limit(Field u) => Fault ??= guard.Limit(u);
}

/// <summary>
/// The estimated error of a step, relative to the solution, and the power of the step length with which it grows.
/// </summary>
internal readonly record struct ErrorEstimate(double Size, double Power);

/// <summary>A one-step method.</summary>
internal abstract class Integrator(Workspace work)
{
    /// <summary>The <see cref="UnstableCfl"/> of explicit convection with three or four stages.</summary>
    protected const double RungeKuttaCfl = 1.3;

    private Field? whole,
        halfway;

    public abstract int Order { get; }

    /// <summary>A CFL number beyond which the method is surely unstable.</summary>
    public virtual double UnstableCfl => double.PositiveInfinity;

    protected Workspace Work => work;

    protected Mixer Mixer => work.Mixer;

    public static Integrator Create(Scheme scheme, Workspace work) =>
        scheme.Settings.Method switch
        {
            Method.SdcSi when scheme.SolvesWholeJacobian => new NewtonSdc(work, scheme),
            Method.SdcSi or Method.SdcEu => new Sdc(work, scheme),
            Method.Si1_1 => new SemiImplicit(work, scheme, stages: 1, midpoint: false),
            Method.Si1_2 => new SemiImplicit(work, scheme, stages: 2, midpoint: false),
            Method.Si2_2 => new SemiImplicit(work, scheme, stages: 2, midpoint: true),
            var method when ExplicitMethod.Of(method) is { } stages => new ExplicitRungeKutta(
                work,
                stages,
                scheme.EulerStep
            ),
            Method.ImexLines => new Rosenbrock(work, scheme),
            Method.Cb2 => new ImexRungeKutta(work, scheme, ImexTableau.Cb2),
            Method.Ars443 => new ImexRungeKutta(work, scheme, ImexTableau.Ars443),
            _ => throw new InputException("time.method is not a known method.", "time.method"),
        };

    /// <summary>Steps from <paramref name="u"/>, which stays as it is, to <paramref name="next"/>.</summary>
    public abstract void Step(Field u, double t, double dt, Field next);

    /// <summary>
    /// Steps, and estimates two sources of error. This version compares one step with two of half the length.
    /// </summary>
    public virtual (ErrorEstimate Truncation, ErrorEstimate Iteration) StepWithin(
        double tolerance,
        Field u,
        double t,
        double dt,
        Field next
    )
    {
        Step(u, t, dt, whole ??= work.NewField());
        Step(u, t, dt / 2, halfway ??= work.NewField());
        Step(halfway, t + dt / 2, dt / 2, next);
        Mixer.Add(whole, whole, -1, next);
        return (
            new ErrorEstimate(work.Guard.Norm(whole, next) / (Math.Pow(2, Order) - 1), Order + 1),
            new ErrorEstimate(0, 1)
        );
    }
}
