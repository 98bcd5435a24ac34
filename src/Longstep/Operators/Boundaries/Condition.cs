namespace Longstep;

internal enum ConditionKind
{
    Value,
    Flux,
    Gradient,
}

/// <summary>
/// What a boundary prescribes for one variable. Its formula is in the conserved variables inside, the position and the
/// time.
/// </summary>
public sealed class Condition
{
    internal Condition(ConditionKind kind, string variable, BoundaryValue formula) =>
        (Kind, Variable, Formula) = (kind, variable, formula);

    internal ConditionKind Kind { get; }

    internal string Variable { get; }

    internal BoundaryValue Formula { get; }

    /// <summary>The value of one of <see cref="Law.Variables"/> or <see cref="Law.ConservedVariables"/>.</summary>
    public static Condition Value(string variable, Func<Expr[], Expr, Expr, Expr> formula) =>
        Of(ConditionKind.Value, variable, formula);

    /// <summary>The whole flux of a conserved variable, convective and diffusive, toward larger x.</summary>
    public static Condition Flux(string variable, Func<Expr[], Expr, Expr, Expr> formula) =>
        Of(ConditionKind.Flux, variable, formula);

    /// <summary>The derivative in x of a conserved variable.</summary>
    public static Condition Gradient(string variable, Func<Expr[], Expr, Expr, Expr> formula) =>
        Of(ConditionKind.Gradient, variable, formula);

    /// <summary><see cref="Value"/> in all coordinates.</summary>
    public static Condition ValueAt(string variable, PointFormula formula) =>
        new(ConditionKind.Value, variable, Boundary.ValueAt(formula));

    /// <summary><see cref="Flux"/> in all coordinates.</summary>
    public static Condition FluxAt(string variable, PointFormula formula) =>
        new(ConditionKind.Flux, variable, Boundary.ValueAt(formula));

    /// <summary><see cref="Gradient"/> in all coordinates.</summary>
    public static Condition GradientAt(string variable, PointFormula formula) =>
        new(ConditionKind.Gradient, variable, Boundary.ValueAt(formula));

    private static Condition Of(ConditionKind kind, string variable, Func<Expr[], Expr, Expr, Expr> formula) =>
        new(kind, variable, point => formula(point.Inner, point.X, point.Time));
}
