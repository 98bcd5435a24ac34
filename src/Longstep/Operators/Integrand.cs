namespace Longstep;

/// <summary>A formula to integrate over the domain.</summary>
/// <example><code>Integrand enstrophy = at => Expr.Pow(at.Derivative(at["vy"], 0) - at.Derivative(at["vx"], 1), 2) / 2;</code></example>
public delegate Expr Integrand(FieldPoint at);

/// <summary>What an <see cref="Integrand"/> knows of the solution at a point, as formulas.</summary>
public sealed class FieldPoint
{
    private readonly Law law;

    internal FieldPoint(Law law)
    {
        this.law = law;
        State = Expr.Symbols(law.Size);
        Site = Site.Symbolic(law.Dimensions);
    }

    /// <summary>The coordinates.</summary>
    public IReadOnlyList<Expr> Position => Site.Position;

    /// <summary>The time.</summary>
    public Expr Time => Site.Time;

    internal Expr[] State { get; }

    internal Site Site { get; }

    /// <summary>The derivatives that have been asked for, each with the symbol for its value.</summary>
    internal List<(Expr Formula, int Axis, Expr Symbol)> Derivatives { get; } = [];

    /// <summary>One of <see cref="Law.Variables"/> or <see cref="Law.ConservedVariables"/>.</summary>
    /// <exception cref="InputException">The law has no such variable.</exception>
    public Expr this[string variable] =>
        law.ConservedIndex(variable) is >= 0 and var conserved ? State[conserved]
        : law.PrimitiveIndex(variable) is >= 0 and var primitive ? law.ToPrimitive(State)[primitive]
        : throw new InputException(
            $"there is no variable \"{variable}\"; choose one of {string.Join(", ", law.Variables.Union(law.ConservedVariables))}.",
            "output.integrals"
        );

    /// <summary>The derivative of a formula along an axis, from its polynomial in each element.</summary>
    /// <exception cref="InputException">There is no such axis, or the formula has a derivative in it.</exception>
    public Expr Derivative(Expr formula, int axis)
    {
        InputException.Require(
            axis >= 0 && axis < law.Dimensions,
            "output.integrals",
            $"there is no axis {axis}; they count from 0 to {law.Dimensions - 1}."
        );
        bool isNested = Calculus.DependsOn([formula], [.. Derivatives.Select(derivative => derivative.Symbol)]);
        InputException.Require(
            !isNested,
            "output.integrals",
            $"a derivative of a derivative is not available; integrate by parts."
        );
        Derivatives.Add((formula, axis, Expr.Symbol()));
        return Derivatives[^1].Symbol;
    }
}

/// <summary>The formulas of <see cref="Problem.Integrals"/>, with their symbols.</summary>
internal sealed class Integrands
{
    public Integrands(Problem problem)
    {
        Point = new FieldPoint(problem.Law);
        Formulas = [.. problem.Integrals.Values.Select(integrand => integrand(Point))];
    }

    public FieldPoint Point { get; }

    public Expr[] Formulas { get; }

    public bool UsePositions =>
        Calculus.DependsOn(
            [.. Formulas, .. Point.Derivatives.Select(derivative => derivative.Formula)],
            Point.Site.Position
        );
}
