using static Longstep.Expr;

namespace Longstep;

/// <summary>A term of a law, as formulas in the conserved variables, the position and the time.</summary>
public delegate Expr[] LawTerm(Expr[] u, Expr x, Expr t);

/// <summary>The conservation law ∂u/∂t + ∂f(u)/∂x = ∂(A(u) ∂u/∂x)/∂x + s(u, x, t).</summary>
/// <remarks>A law only states formulas, point by point. It knows nothing of meshes or vectors.</remarks>
public abstract class Law
{
    private protected Law(string[] variables, string[] conservedVariables)
    {
        Variables = variables;
        ConservedVariables = conservedVariables;
    }

    /// <summary>The variables in which data and results are given, such as rho, v and p.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>The conserved variables, such as density, momentum and energy.</summary>
    public IReadOnlyList<string> ConservedVariables { get; }

    /// <summary>The source s: one formula for each conserved variable.</summary>
    public LawTerm? Source { get; init; }

    internal int Size => Variables.Count;

    /// <summary>The face fluxes that this law has, the paper's first.</summary>
    internal virtual NumericalFlux[] Fluxes => [NumericalFlux.Rusanov];

    /// <summary>How each conserved variable changes sign in a mirror, or null if the law has no such symmetry.</summary>
    internal virtual double[]? MirrorSigns => null;

    /// <summary>What <see cref="Positives"/> holds, for messages.</summary>
    internal virtual string[] PositiveNames => [];

    /// <summary>Not null if the law describes a fluid.</summary>
    internal IFluid? Fluid => this as IFluid;

    /// <summary>The place of a name in <see cref="Variables"/>, or -1.</summary>
    internal int PrimitiveIndex(string name) => Array.IndexOf([.. Variables], name);

    /// <summary>The place of a name in <see cref="ConservedVariables"/>, or -1.</summary>
    internal int ConservedIndex(string name) => Array.IndexOf([.. ConservedVariables], name);

    /// <summary>The degree Q of the Lobatto rule that integrates the flux.</summary>
    internal abstract int QuadratureDegree(int degree);

    internal abstract Expr[] Flux(Expr[] u, Expr x, Expr t);

    /// <summary>The slowest and the fastest characteristic speed.</summary>
    internal abstract (Expr Least, Expr Most) Speeds(Expr[] u, Expr x, Expr t);

    /// <summary>The matrix A, row by row.</summary>
    internal virtual Expr[] DiffusionMatrix(Expr[] u, Expr x, Expr t) => Build(Size * Size, _ => 0);

    /// <summary>The largest eigenvalue of A.</summary>
    internal virtual Expr Diffusivity(Expr[] u, Expr x, Expr t) => DiffusionMatrix(u, x, t)[0];

    /// <summary>The quantities that must stay positive. Each is concave where those before it are positive.</summary>
    internal virtual Expr[] Positives(Expr[] u) => [];

    /// <summary>Quantities with the signs of <see cref="Positives"/>, where some are cheaper.</summary>
    internal virtual Expr[] PositiveSigns(Expr[] u) => Positives(u);

    internal virtual Expr[] ToPrimitive(Expr[] u) => u;

    internal virtual Expr[] ToConserved(Expr[] primitive) => primitive;

    /// <summary>A size for each conserved variable that is not 0 merely because the fluid is at rest.</summary>
    internal virtual Expr[] Magnitudes(Expr[] u, Expr x) => Build(Size, c => Abs(u[c]));

    internal virtual Expr MaxSpeed(Expr[] u, Expr x, Expr t)
    {
        (Expr least, Expr most) = Speeds(u, x, t);
        return ReferenceEquals(least, most) ? Abs(most) : Larger(-least, most);
    }

    /// <summary>The flux Jacobian, row by row.</summary>
    internal Expr[] Jacobian(Expr[] u, Expr x, Expr t) => JacobianOf(Flux, u, x, t);

    internal virtual Expr[] FaceFlux(NumericalFlux kind, Expr[] left, Expr[] right, Expr x, Expr t) =>
        Rusanov(left, right, Larger(MaxSpeed(left, x, t), MaxSpeed(right, x, t)), x, t);

    internal static Expr[] JacobianOf(LawTerm term, Expr[] u, Expr x, Expr t)
    {
        Expr[] symbols = Symbols(u.Length);
        return Calculus.Substitute(Calculus.Jacobian(term(symbols, x, t), symbols), symbols, u);
    }

    private protected Expr[] Rusanov(Expr[] left, Expr[] right, Expr speed, Expr x, Expr t)
    {
        Expr[] fromLeft = Flux(left, x, t), fromRight = Flux(right, x, t);
        return Build(Size, c => 0.5 * (fromLeft[c] + fromRight[c] - speed * (right[c] - left[c])));
    }
}
