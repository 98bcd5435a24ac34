using System.Diagnostics.CodeAnalysis;

namespace Longstep;

/// <summary>The time integrators.</summary>
[SuppressMessage(
    "Naming",
    "CA1707",
    Justification = "The underscore keeps the order apart from the number of stages, as in SI1(2)."
)]
public enum Method
{
    /// <summary>Stiller's semi-implicit spectral deferred correction, SDC-SI(s1, s2).</summary>
    SdcSi,

    /// <summary>Spectral deferred correction on IMEX Euler (Minion 2003).</summary>
    SdcEu,

    /// <summary>SI1(1): one stage, order 1, L-stable.</summary>
    Si1_1,

    /// <summary>SI1(2): two stages, order 1, L-stable.</summary>
    Si1_2,

    /// <summary>SI2(2): two stages, order 2, A-stable.</summary>
    Si2_2,

    /// <summary>The explicit Runge-Kutta method of order 3 of Shu and Osher (1988).</summary>
    TvdRk3,

    /// <summary>The IMEX Runge-Kutta method of order 2 of Cavaglieri and Bewley (2015).</summary>
    Cb2,

    /// <summary>The IMEX Runge-Kutta method of order 3 of Ascher, Ruuth and Spiteri (1997).</summary>
    Ars443,

    /// <summary>The explicit Runge-Kutta method of order 4 in five stages of Carpenter and Kennedy (1994).</summary>
    Lsrk4,

    /// <summary>
    /// The explicit strong-stability-preserving method of order 3 in four stages of Kraaijevanger (1991), for shocks.
    /// </summary>
    Ssprk43,

    /// <summary>Longstep chooses, and changes its choice as the flow does.</summary>
    Auto,

    /// <summary>
    /// Implicit along the lines through thin elements, and explicit elsewhere: the linearly implicit method of order 3
    /// of Rang and Angermann (2005).
    /// </summary>
    ImexLines,
}

/// <summary>Where SDC puts its M nodes in a step.</summary>
public enum CollocationPoints
{
    /// <summary>Right Radau points: order 2M - 1.</summary>
    Radau,

    /// <summary>Gauss points: order 2M.</summary>
    Gauss,

    /// <summary>Lobatto points, both ends included: order 2M - 2.</summary>
    Lobatto,

    /// <summary>Evenly spaced points, both ends included: order M, or M + 1 where M is odd.</summary>
    Equidistant,
}

/// <summary>Which state gives the implicit operator its coefficients.</summary>
public enum Linearization
{
    /// <summary>The latest iterate at the node being solved for.</summary>
    Iterate,

    /// <summary>The previous node, as the paper prints it. It fails on shocks at long steps.</summary>
    Previous,
}

/// <summary>
/// How to step in time. Only <see cref="End"/> is needed: what is left null is chosen from the problem.
/// Give at most one of <see cref="Steps"/>, <see cref="Dt"/>, <see cref="Cfl"/> and <see cref="Tolerance"/>.
/// </summary>
public sealed record TimeSettings
{
    internal const double DefaultResidual = 1e-8;
    internal const int DefaultSteadySteps = 1000;

    /// <summary>The time at which the run ends. It starts at 0.</summary>
    public required double End { get; init; }

    /// <summary>The number of equal steps.</summary>
    public int? Steps { get; init; }

    /// <summary>The length of a step.</summary>
    public double? Dt { get; init; }

    /// <summary>The CFL number of each step, from the state at its start.</summary>
    public double? Cfl { get; init; }

    /// <summary>The time error to aim for over the whole run, relative to the size of each variable.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The integrator.</summary>
    /// <remarks>
    /// One that is not set reads <see cref="Method.SdcSi"/>, and runs as <see cref="Method.Auto"/>. In one dimension
    /// that means SDC-SI wherever the steps or any setting of SDC are given.
    /// </remarks>
    public Method Method
    {
        get;
        init => (field, HasMethod) = (value, true);
    }

    /// <summary>SDC's number of nodes, from 1 to 16.</summary>
    public int? Nodes { get; init; }

    /// <summary>SDC's number of sweeps, counting the predictor.</summary>
    public int? Sweeps { get; init; }

    /// <summary>The stages of SDC's predictor, s1.</summary>
    public int? PredictorStages { get; init; }

    /// <summary>The stages of SDC's corrector, s2.</summary>
    public int? CorrectorStages { get; init; }

    /// <summary>SDC's kind of nodes.</summary>
    public CollocationPoints Points { get; init; }

    /// <summary>Which state gives the implicit operator its coefficients.</summary>
    public Linearization Linearization { get; init; }

    /// <summary>
    /// For settings from <see cref="Steady"/>: the factor by which the residual must fall. Otherwise null.
    /// </summary>
    public double? Residual { get; private init; }

    /// <summary>Whether <see cref="Method"/> was set.</summary>
    internal Remark HasMethod { get; private init; }

    internal bool IsSdc => Method is Method.SdcSi or Method.SdcEu;

    /// <summary>Whether anything is set that only SDC and its kin use.</summary>
    internal bool HasSdcSetting =>
        (Nodes ?? Sweeps ?? PredictorStages ?? CorrectorStages) is not null
        || Points != default
        || Linearization != default;

    internal bool HasLaxWendroff => Method is Method.SdcSi or Method.Si1_1 or Method.Si1_2 or Method.Si2_2;

    internal bool IsExplicit => ExplicitMethod.Of(Method) is not null;

    internal bool HasFixedSteps => Steps is not null || Dt is not null || Cfl is not null;

    /// <summary>
    /// Settings that look for a steady state, with ever longer implicit steps. The time of such a run counts its steps.
    /// </summary>
    /// <param name="residual">The factor by which the rate of change must fall.</param>
    /// <param name="mostSteps">The run fails if it has not after so many steps.</param>
    /// <exception cref="InputException">Either is out of range.</exception>
    public static TimeSettings Steady(double residual = DefaultResidual, int mostSteps = DefaultSteadySteps)
    {
        InputException.Require(
            residual is >= 1e-15 and < 1,
            "time.residual",
            $"time.residual is {residual}; it must be from 1e-15 to below 1."
        );
        return new()
        {
            End = InputException.RequirePositive(mostSteps, "time.most_steps"),
            Residual = residual,
            Method = Method.Auto,
        };
    }

    /// <summary>Filled in for explicit steps: by the method that is named if that is explicit, and otherwise by this one.</summary>
    internal TimeSettings Explicit(Method otherwise) =>
        TimeDefaults.Resolve(IsExplicit ? this : this with { Method = otherwise });

    internal void Validate()
    {
        InputException.RequirePositive(End, "time.end");
        int given =
            Check(Steps, "time.steps")
            + Check(Dt, "time.dt")
            + Check(Cfl, "time.cfl")
            + Check(Tolerance, "time.tolerance");
        string last =
            Tolerance is not null ? "time.tolerance"
            : Cfl is not null ? "time.cfl"
            : "time.dt";
        InputException.Require(
            given <= 1,
            last,
            $"more than one of time.steps, time.dt, time.cfl and time.tolerance is set; keep one."
        );
        InputException.Require(
            Tolerance is null or (>= 1e-14 and < 1),
            "time.tolerance",
            $"time.tolerance is {Tolerance}; it must be from 1e-14 to below 1."
        );
        InputException.Require(
            End / (Dt ?? End) <= int.MaxValue,
            "time.dt",
            $"time.dt is {Dt}, which needs more than {int.MaxValue} steps; raise it."
        );
        int fewestNodes = Points is CollocationPoints.Lobatto or CollocationPoints.Equidistant ? 2 : 1;
        InputException.RequireRange(Nodes ?? fewestNodes, fewestNodes, 16, "time.nodes");
        InputException.RequireRange(Sweeps ?? 1, 1, 200, "time.sweeps");
        InputException.RequireRange(PredictorStages ?? 1, 1, 8, "time.predictor_stages");
        InputException.RequireRange(CorrectorStages ?? 1, 1, 8, "time.corrector_stages");

        static int Check(double? value, string key) =>
            value is { } number && InputException.RequirePositive(number, key) > 0 ? 1 : 0;
    }

    /// <summary>A condition that does not count when settings are compared.</summary>
    internal readonly record struct Remark(bool Holds)
    {
        public static implicit operator Remark(bool holds) => new(holds);

        public bool Equals(Remark other) => true;

        public override int GetHashCode() => 0;
    }
}
