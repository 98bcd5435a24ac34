using static Longstep.Expr;

namespace Longstep;

/// <summary>A law of your own, from its flux alone. Longstep derives the Jacobian and the wave speeds.</summary>
/// <example><code>var traffic = new CustomLaw(["rho"], (u, x, t) => [u[0] * (1 - u[0])]);</code></example>
public sealed class CustomLaw : Law
{
    internal const int MaxVariables = 8;

    private readonly LawTerm flux;

    /// <summary>A law with up to 8 conserved variables, and a flux for each.</summary>
    public CustomLaw(IReadOnlyList<string> variables, LawTerm flux)
        : base([.. variables], [.. variables])
    {
        InputException.Require(Size is >= 1 and <= MaxVariables, "equation.variables", $"the law has {Size} variables; it must have 1 to {MaxVariables}.");
        InputException.Require(variables.Distinct().Count() == Size, "equation.variables", $"two variables have the same name; rename one.");
        this.flux = flux;
    }

    /// <summary>The diffusion: one formula for all variables, one for each, or a matrix row by row.</summary>
    public LawTerm? Diffusion { get; init; }

    /// <summary>A bound on the magnitude of the wave speeds, in place of the one derived from the flux.</summary>
    public Func<Expr[], Expr, Expr, Expr>? SpeedBound { get; init; }

    /// <summary>Quantities that must stay positive, such as a density and then a pressure.</summary>
    public Func<Expr[], Expr[]>? Positive { get; init; }

    internal string[]? PositiveLabels { get; init; }

    internal override string[] PositiveNames => PositiveLabels ?? [.. Positives(Symbols(Size)).Select((_, i) => $"equation.positive[{i + 1}]")];

    internal override int QuadratureDegree(int degree) => 2 * degree;

    internal override Expr[] Flux(Expr[] u, Expr x, Expr t) => flux(u, x, t);

    internal override Expr[] Positives(Expr[] u) => Positive?.Invoke(u) ?? [];

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Expr x, Expr t)
    {
        // The Laguerre-Samuelson bounds on real eigenvalues.
        Expr[] a = Jacobian(u, x, t);
        Expr mean = Sum(Size, i => a[i * Size + i]) / Size;
        Expr spread = Sqrt(Abs((Size - 1) * (Sum(Size * Size, i => a[i] * a[i % Size * Size + i / Size]) / Size - mean * mean)));
        return (mean - spread, mean + spread);
    }
}
