namespace Longstep;

/// <summary>
/// The conserved state outside, from the one inside, the coordinates, the time and the outward unit normal.
/// </summary>
public delegate Expr[] BoundaryFormulas(Expr[] u, Expr[] x, Expr t, Expr[] normal);

/// <summary>What happens at an end of the domain, or on a side of it.</summary>
/// <remarks>
/// A member whose name ends in "At" takes formulas in the state inside, all coordinates and the time. Fluxes and
/// gradients count toward the larger coordinate on a box, and outward on a mesh from a file.
/// </remarks>
public sealed class Boundary
{
    internal Boundary(BoundaryRule? rule) => Rule = rule;

    /// <summary>The two ends are joined. Both must be periodic.</summary>
    public static Boundary Periodic { get; } = new(null);

    /// <summary>The state outside stays what it was at this end at the start.</summary>
    public static Boundary Fixed { get; } = new(new FixedRule());

    /// <summary>
    /// Waves leave without reflection, nothing diffuses through, and a flow that starts balanced stays so.
    /// </summary>
    public static Boundary Outflow { get; } = new(new OutflowRule());

    /// <summary>A solid, adiabatic wall, to which a viscous fluid sticks.</summary>
    public static Boundary Wall { get; } = new(new WallRule(null, null));

    /// <summary>
    /// A wall without friction, which is also a plane of symmetry. In one dimension it is a <see cref="Wall"/>.
    /// </summary>
    public static Boundary SlipWall { get; } = new(new WallRule(null, null, slips: true));

    /// <summary>Null if the end is periodic.</summary>
    internal BoundaryRule? Rule { get; }

    /// <summary>A solid wall held at a temperature, for <see cref="NavierStokes"/>.</summary>
    public static Boundary IsothermalWall(double temperature) => new(new WallRule(null, _ => temperature));

    /// <summary>
    /// A wall that moves or is heated. The domain keeps its size, so a wall that moves is a piston with a short stroke.
    /// </summary>
    /// <param name="velocity">Its velocity as a function of time, for a gas or shallow water. Null is at rest.</param>
    /// <param name="temperature">
    /// Its temperature as a function of time, for <see cref="NavierStokes"/>. Null is adiabatic.
    /// </param>
    public static Boundary DrivenWall(
        Func<double, double>? velocity = null,
        Func<double, double>? temperature = null
    ) =>
        new(new WallRule(velocity is null ? null : [Value(velocity)], temperature is null ? null : Value(temperature)));

    /// <summary>The state outside: a function of time for each of <see cref="Law.Variables"/>.</summary>
    public static Boundary Data(params Func<double, double>[] values) =>
        new(new FarFieldRule(Array.ConvertAll(values, Value)));

    /// <summary>
    /// The whole flux, convective and diffusive, toward larger x: a function of time for each conserved variable.
    /// </summary>
    public static Boundary Flux(params Func<double, double>[] values) =>
        new(ConditionsRule.ForEach(ConditionKind.Flux, Array.ConvertAll(values, Value)));

    /// <summary>The derivative in x: a function of time for each conserved variable.</summary>
    public static Boundary Gradient(params Func<double, double>[] values) =>
        new(ConditionsRule.ForEach(ConditionKind.Gradient, Array.ConvertAll(values, Value)));

    /// <summary>Conditions on some variables, one for each wave that enters. The rest come from inside.</summary>
    /// <example><code>Boundary inlet = Boundary.Given(Condition.Value("q", (u, x, t) => 0.18));</code></example>
    public static Boundary Given(params Condition[] conditions) => new(new ConditionsRule(_ => conditions));

    /// <summary>
    /// A fluid at rest that feeds the domain: a function of time for each of <see cref="Law.Variables"/> but the
    /// velocity.
    /// </summary>
    public static Boundary Reservoir(params Func<double, double>[] values) =>
        new(new ReservoirRule(Array.ConvertAll(values, Value)));

    /// <summary>
    /// An open end of a gas or of shallow water, which lets waves out while it draws the pressure, or the depth, toward
    /// a value.
    /// </summary>
    /// <param name="pressure">That value, as a function of time.</param>
    /// <param name="relaxation">
    /// How strongly: the rate over that at which sound crosses the domain. A larger one reflects more.
    /// </param>
    public static Boundary NonReflecting(
        Func<double, double> pressure,
        double relaxation = NonReflectingRule.DefaultRelaxation
    ) => new(new NonReflectingRule(Value(pressure), relaxation));

    /// <summary>
    /// A rule of your own: the conserved state outside, from the one inside, x and t. Diffusion holds each variable
    /// that the rule changes at the mean of the two, and lets none of the others through.
    /// </summary>
    /// <example><code>Boundary wall = Boundary.Custom((u, x, t) => [u[0], -u[1], u[2]]);</code></example>
    public static Boundary Custom(LawTerm outside) => CustomAt((u, x, t, _) => outside(u, x[0], t));

    /// <summary>The state outside: a formula for each of <see cref="Law.Variables"/>.</summary>
    public static Boundary DataAt(params PointFormula[] values) =>
        new(new FarFieldRule(Array.ConvertAll(values, ValueAt)));

    /// <summary><see cref="DrivenWall"/> with a component of the velocity for each axis.</summary>
    /// <example><code>Boundary lid = Boundary.DrivenWallAt([(u, x, t) => 1, (u, x, t) => 0]);</code></example>
    public static Boundary DrivenWallAt(IReadOnlyList<PointFormula>? velocity, PointFormula? temperature = null) =>
        new(new WallRule(velocity?.Select(ValueAt).ToArray(), temperature is null ? null : ValueAt(temperature)));

    /// <summary><see cref="Custom"/> in any dimension.</summary>
    public static Boundary CustomAt(BoundaryFormulas outside) => new(new CustomRule(outside));

    internal static BoundaryValue ValueAt(PointFormula formula) =>
        point => formula(point.Inner, point.Position, point.Time);

    private static BoundaryValue Value(Func<double, double> function) => BoundaryPoint.Reader(new Series(function));
}
