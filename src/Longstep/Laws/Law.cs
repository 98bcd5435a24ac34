using static Longstep.Expr;

namespace Longstep;

/// <summary>A term of a law, as formulas in the conserved variables, the position and the time.</summary>
public delegate Expr[] LawTerm(Expr[] u, Expr x, Expr t);

/// <summary>The conservation law ∂u/∂t + ∂f(u)/∂x = ∂(A(u) ∂u/∂x)/∂x + s(u, at).</summary>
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

    /// <summary>
    /// The cross-section as a function of x: of a duct, or x for a cylinder and x² for a sphere. Fluxes act on it, and
    /// totals are weighted by it. Null is 1.
    /// </summary>
    public Func<double, double>? Area { get; init; }

    internal int Size => Variables.Count;

    /// <summary>The face fluxes that this law has, the paper's first.</summary>
    internal RiemannSolver[] Fluxes => [.. OwnFluxes, .. RiemannSolver.General];

    /// <summary>The best of those that keep <see cref="Positives"/> positive.</summary>
    internal virtual NumericalFlux PositiveFlux => Fluxes[0].Kind!.Value;

    /// <summary>
    /// How each conserved variable changes sign in a mirror, or null if the law has no such symmetry.
    /// </summary>
    internal virtual double[]? MirrorSigns => null;

    /// <summary>What <see cref="Positives"/> holds, for messages.</summary>
    internal virtual string[] PositiveNames => [];

    /// <summary>The balanced source, if the law has one.</summary>
    internal virtual Ground? Ground => null;

    /// <summary>Whether some of the flux is <see cref="Thrust"/>.</summary>
    internal bool HasThrust => !Array.TrueForAll(Thrust(Symbols(Size), Site.Symbolic()), term => term.IsZero);

    /// <summary>Whether the diffusion is the user's own, and so may vanish or jump with the state.</summary>
    internal virtual bool HasArbitraryDiffusion => false;

    /// <summary>Not null if the law describes a fluid.</summary>
    internal IFluid? Fluid => this as IFluid;

    private protected virtual RiemannSolver[] OwnFluxes => [];

    /// <summary>The place of a name in <see cref="Variables"/>, or -1.</summary>
    internal int PrimitiveIndex(string name) => Array.IndexOf([.. Variables], name);

    /// <summary>The place of a name in <see cref="ConservedVariables"/>, or -1.</summary>
    internal int ConservedIndex(string name) => Array.IndexOf([.. ConservedVariables], name);

    /// <summary>The degree Q of the Lobatto rule that integrates the flux.</summary>
    internal abstract int QuadratureDegree(int degree);

    /// <summary>
    /// The state's image in a wall across the site's normal, for a law that has <see cref="MirrorSigns"/>.
    /// </summary>
    internal virtual Expr[] Mirror(Expr[] u, Site at) => Build(u.Length, c => MirrorSigns![c] * u[c]);

    /// <summary>The flux along the site's normal.</summary>
    internal abstract Expr[] Flux(Expr[] u, Site at);

    /// <summary>The part of the flux that pushes on a wall, whatever the flow: the pressure.</summary>
    internal virtual Expr[] Thrust(Expr[] u, Site at) => Blocks.Zeros(Size);

    /// <summary><see cref="Source"/> with the law's own, such as a friction.</summary>
    internal Expr[] WholeSource(Expr[] u, Site at)
    {
        Expr[] given = Source?.Invoke(u, at.X, at.Time) ?? Blocks.Zeros(Size),
            own = OwnSource(u, at);
        InputException.Require(
            given.Length == Size,
            "equation.source",
            $"the source has {given.Length} formulas; give one for each of {string.Join(", ", ConservedVariables)}."
        );
        return Build(Size, c => given[c] + own[c]);
    }

    /// <summary>
    /// What a reconstruction limits: the waves if that is wanted, and the primitive variables if it is required.
    /// </summary>
    internal virtual Limiting Limiting(bool byWaves, bool needsPrimitives) => new(this);

    /// <summary>The slowest and the fastest characteristic speed.</summary>
    internal abstract (Expr Least, Expr Most) Speeds(Expr[] u, Site at);

    /// <summary>The matrix A, row by row.</summary>
    internal virtual Expr[] DiffusionMatrix(Expr[] u, Site at) => Build(Size * Size, _ => 0);

    /// <summary>The same as the user has stated it, which may be negative.</summary>
    internal virtual Expr[] StatedDiffusion(Expr[] u, Site at) => DiffusionMatrix(u, at);

    /// <summary>The largest eigenvalue of A.</summary>
    internal virtual Expr Diffusivity(Expr[] u, Site at) => DiffusionMatrix(u, at)[0];

    /// <summary>The quantities that must stay positive. Each is concave where those before it are positive.</summary>
    internal virtual Expr[] Positives(Expr[] u) => [];

    /// <summary>Quantities with the signs of <see cref="Positives"/>, where some are cheaper.</summary>
    internal virtual Expr[] PositiveSigns(Expr[] u) => Positives(u);

    internal virtual Expr[] ToPrimitive(Expr[] u) => u;

    internal virtual Expr[] ToConserved(Expr[] primitive) => primitive;

    /// <summary>A size for each conserved variable that is not 0 merely because the fluid is at rest.</summary>
    internal virtual Expr[] Magnitudes(Expr[] u, Expr x) => Build(Size, c => Abs(u[c]));

    internal virtual Expr MaxSpeed(Expr[] u, Site at)
    {
        (Expr least, Expr most) = Speeds(u, at);
        return ReferenceEquals(least, most) ? Abs(most) : Larger(-least, most);
    }

    /// <summary>
    /// The states whose speeds bound those on the way from one to another. Unless a scalar flux is convex, the two are
    /// not enough.
    /// </summary>
    internal virtual Expr[][] StatesBetween(Expr[] left, Expr[] right) => [left, right];

    internal Expr SpeedBetween(Expr[] left, Expr[] right, Site at) =>
        StatesBetween(left, right).Select(u => MaxSpeed(u, at)).Aggregate(Larger);

    /// <summary>
    /// 1 where <see cref="NotHyperbolic"/> is worth calling. It is the constant 0 for a law that is hyperbolic by its
    /// form.
    /// </summary>
    internal virtual Expr HyperbolicityDoubt(Expr[] u, Site at) => 0;

    /// <summary>Why the law is not hyperbolic at a state, or null if it is.</summary>
    internal virtual string? NotHyperbolic(ReadOnlySpan<double> u, double x, double t) => null;

    /// <summary>The flux Jacobian, row by row.</summary>
    internal Expr[] Jacobian(Expr[] u, Site at) => Calculus.JacobianAt(state => Flux(state, at), u);

    private protected virtual Expr[] OwnSource(Expr[] u, Site at) => Blocks.Zeros(Size);
}
