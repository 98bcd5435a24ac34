using static Longstep.Expr;

namespace Longstep;

/// <summary>A term of a law, as formulas in the conserved variables, the position and the time.</summary>
public delegate Expr[] LawTerm(Expr[] u, Expr x, Expr t);

/// <summary>
/// A term of a law in any dimension, as formulas in the conserved variables, the coordinates and the time.
/// </summary>
public delegate Expr[] PointTerm(Expr[] u, Expr[] x, Expr t);

/// <summary>A single formula in the conserved variables, the coordinates and the time.</summary>
public delegate Expr PointFormula(Expr[] u, Expr[] x, Expr t);

/// <summary>The conservation law ∂u/∂t + ∇·f(u) = ∇·(A(u) ∇u) + s(u, x, t).</summary>
/// <remarks>
/// A law only states formulas, point by point. It knows nothing of meshes or vectors. A member whose name ends in "At"
/// takes all coordinates, in any dimension. Its namesake is a shorthand for a formula in x alone.
/// </remarks>
public abstract class Law
{
    internal static readonly string[] AxisNames = ["x", "y", "z"];

    // Null until it is stated or inferred.
    private int? dimensions;

    private protected Law(string[] variables, string[] conservedVariables)
    {
        Variables = variables;
        ConservedVariables = conservedVariables;
    }

    /// <summary>The variables in which data and results are given, such as rho, v and p.</summary>
    public IReadOnlyList<string> Variables { get; private set; }

    /// <summary>The conserved variables, such as density, momentum and energy.</summary>
    public IReadOnlyList<string> ConservedVariables { get; private set; }

    /// <summary>
    /// 1, 2 or 3. Beyond 1, a fluid's velocity and momentum have a component for each axis, such as vx and vy. If it is
    /// not set, a run takes it from the mesh.
    /// </summary>
    public int Dimensions
    {
        get => dimensions ?? 1;
        init => SetDimensions(value);
    }

    /// <summary>The source s: one formula for each conserved variable. It adds to <see cref="Source"/>.</summary>
    public PointTerm? SourceAt
    {
        get;
        init => field = field is null || value is null ? field ?? value : Added(field, value);
    }

    /// <summary><see cref="SourceAt"/> in x alone.</summary>
    public LawTerm? Source
    {
        get => OnAxis(SourceAt);
        init => SourceAt = InSpace(value);
    }

    /// <summary>
    /// The cross-section: of a duct, or x for a cylinder and x² for a sphere. In two dimensions, y is axial symmetry
    /// about the x axis. Fluxes act on it, and totals are weighted by it. Null is 1.
    /// </summary>
    public Func<double[], double>? AreaAt
    {
        get;
        init => field = value ?? field;
    }

    /// <summary><see cref="AreaAt"/> in x alone.</summary>
    public Func<double, double>? Area
    {
        get => OnAxis(AreaAt);
        init => AreaAt ??= InSpace(value);
    }

    /// <summary>The names of quantities that a fluid carries along, per unit of its mass or depth.</summary>
    internal IReadOnlyList<string> Tracers
    {
        get;
        init
        {
            InputException.Require(Fluid is not null, "equation.tracers", $"tracers need a gas or shallow water.");
            field = value;
            Variables = [.. Variables, .. value];
            ConservedVariables =
            [
                .. ConservedVariables,
                .. value.Select(name => $"{Variables[IFluid.Density]}_{name}"),
            ];
        }
    } = [];

    /// <summary>
    /// The places of a fluid's velocity among <see cref="Variables"/>, and of its momentum among the conserved ones.
    /// </summary>
    internal Range Motion => IFluid.Velocity..(IFluid.Velocity + Dimensions);

    /// <summary>Whether <see cref="Mirror"/> is known.</summary>
    internal bool HasMirror => VectorPlaces is not null;

    /// <summary>The places of the components of each vector that a wall reflects. Null without such a symmetry.</summary>
    internal virtual int[][]? VectorPlaces =>
        Fluid is null
            ? null
            :
            [
                [.. Enumerable.Range(IFluid.Velocity, Dimensions)],
            ];

    internal int Size => Variables.Count;

    /// <summary>The face fluxes that this law has, the paper's first.</summary>
    internal RiemannSolver[] Fluxes => [.. OwnFluxes, .. RiemannSolver.General];

    /// <summary>The best of those that keep <see cref="Positives"/> positive.</summary>
    internal virtual NumericalFlux PositiveFlux => Fluxes[0].Kind!.Value;

    /// <summary>How each conserved variable changes sign in a wall across x.</summary>
    internal double[]? MirrorSigns =>
        VectorPlaces is { } vectors
            ? [.. Enumerable.Range(0, Size).Select(c => vectors.Any(vector => vector[0] == c) ? -1.0 : 1)]
            : null;

    /// <summary>What <see cref="Positives"/> holds, for messages.</summary>
    internal virtual string[] PositiveNames => [];

    /// <summary>The balanced source, if the law has one.</summary>
    internal virtual Hydrostatics? Hydrostatics => null;

    /// <summary>What the law has beside the divergence of its flux.</summary>
    internal virtual NonconservativeTerm? Nonconservative => Hydrostatics;

    /// <summary>The fields that <see cref="Nonconservative"/> reads. The height of its hydrostatics is the last.</summary>
    internal virtual FixedField[] Fields =>
        Hydrostatics is { } hydrostatics ? [new(hydrostatics.Key, hydrostatics.Height)] : [];

    /// <summary>Whether some of the flux is <see cref="PressureFlux"/>.</summary>
    internal bool HasPressure =>
        !Array.TrueForAll(PressureFlux(Symbols(Size), Site.Symbolic(Dimensions)), term => term.IsZero);

    /// <summary>Whether the diffusion is the user's own, and so may vanish or jump with the state.</summary>
    internal virtual bool HasArbitraryDiffusion => false;

    /// <summary>Not null if the law describes a fluid.</summary>
    internal IFluid? Fluid => this as IFluid;

    private protected virtual RiemannSolver[] OwnFluxes => [];

    /// <summary>This law on a mesh of so many dimensions: itself if it has them, and otherwise a copy.</summary>
    /// <exception cref="InputException">It is stated for another number.</exception>
    internal Law InDimensions(int count)
    {
        if (count == Dimensions)
        {
            return this;
        }

        var copy = (Law)MemberwiseClone();
        copy.SetDimensions(count);
        return copy;
    }

    internal bool IsMotion(int variable) => Fluid is not null && variable >= IFluid.Velocity && variable <= Dimensions;

    /// <summary>The place of a name in <see cref="Variables"/>, or -1.</summary>
    internal int PrimitiveIndex(string name) => Array.IndexOf([.. Variables], name);

    /// <summary>The place of a name in <see cref="ConservedVariables"/>, or -1.</summary>
    internal int ConservedIndex(string name) => Array.IndexOf([.. ConservedVariables], name);

    /// <summary>The degree Q of the Lobatto rule that integrates the flux.</summary>
    internal abstract int QuadratureDegree(int degree);

    /// <summary>The state's image in a wall across the site's normal.</summary>
    internal Expr[] Mirror(Expr[] u, Site at)
    {
        Expr[] image = [.. u];
        foreach (int[] vector in VectorPlaces!)
        {
            foreach ((int c, Expr part) in vector.Zip(at.Reflect(Array.ConvertAll(vector, c => u[c]))))
            {
                image[c] = part;
            }
        }

        return image;
    }

    /// <summary>The flux along the site's normal.</summary>
    internal abstract Expr[] Flux(Expr[] u, Site at);

    /// <summary>What <see cref="PairFlux"/> needs of a state.</summary>
    internal virtual Expr[] PairVariables(Expr[] u, Site at) => at.AlongAxes(along => Flux(u, along));

    /// <summary>
    /// The symmetric flux between two nodes of an element, along a normal of any length. It sets which products are
    /// differentiated by parts, and so what an unresolved flow conserves (Gassner, Winters and Kopriva 2016).
    /// </summary>
    internal virtual Expr[] PairFlux(Expr[] a, Expr[] b, Expr[] normal) =>
        Build(Size, c => Sum(Dimensions, axis => 0.5 * normal[axis] * (a[axis * Size + c] + b[axis * Size + c])));

    /// <summary>A flux between two nodes as each of them sees it, with its part of the nonconservative term.</summary>
    internal (Expr[] First, Expr[] Second) SeenByBoth(Expr[] flux, PairNode first, PairNode second, Expr[] normal) =>
        Nonconservative is { } term
            ? (
                Blocks.Add(flux, term.PairTerm(first, second, normal, flux)),
                Blocks.Add(flux, term.PairTerm(second, first, normal, flux))
            )
            : (flux, flux);

    /// <summary>The quantities whose gradients the flux depends on.</summary>
    internal virtual Expr[] Diffused(Expr[] u) => u;

    /// <summary>
    /// The part of the flux that has derivatives, with the sign of A ∂u/∂n, along a normal of any length. It may be any
    /// formula in the gradient of <see cref="Diffused"/>, as a viscous stress is.
    /// </summary>
    internal virtual Expr[] DiffusiveFlux(Expr[] u, Slopes slopes, Site at) =>
        Blocks.Apply(DiffusionMatrix(u, at), slopes.Along(at.Normal));

    /// <summary>What diffusion adds where the cross-section widens along the site's normal: the hoop stress.</summary>
    internal virtual Expr[] HoopStress(Expr[] u, Slopes slopes, Site at) => Blocks.Zeros(Size);

    /// <summary>The part of the flux that pushes on a wall, whatever the flow: the pressure.</summary>
    internal virtual Expr[] PressureFlux(Expr[] u, Site at) => Blocks.Zeros(Size);

    /// <summary><see cref="SourceAt"/> with the law's own, such as a friction.</summary>
    internal Expr[] WholeSource(Expr[] u, Site at)
    {
        Expr[] given = SourceAt?.Invoke(u, at.Position, at.Time) ?? Blocks.Zeros(Size);
        InputException.Require(
            given.Length == Size,
            "equation.source",
            $"the source has {given.Length} formulas; give one for each of {string.Join(", ", ConservedVariables)}."
        );
        return Blocks.Add(given, OwnSource(u, at));
    }

    /// <summary>
    /// What a reconstruction limits: the waves if that is wanted, and the primitive variables if it is required.
    /// </summary>
    internal virtual Limiting Limiting(bool byWaves, bool needsPrimitives) => new(this);

    /// <summary>The slowest and the fastest characteristic speed.</summary>
    internal abstract (Expr Least, Expr Most) Speeds(Expr[] u, Site at);

    /// <summary>The matrix A, row by row: how <see cref="DiffusiveFlux"/> follows ∂u/∂n along a unit normal.</summary>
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
    internal virtual Expr[] Magnitudes(Expr[] u, Site at) => Build(Size, c => Abs(u[c]));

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
    internal virtual string? NotHyperbolic(ReadOnlySpan<double> u, ReadOnlySpan<double> x, double t) => null;

    /// <summary>The flux Jacobian, row by row.</summary>
    internal Expr[] Jacobian(Expr[] u, Site at) => Calculus.JacobianAt(state => Flux(state, at), u);

    private protected virtual Expr[] OwnSource(Expr[] u, Site at) => Blocks.Zeros(Size);

    private protected static PointTerm? InSpace(LawTerm? term) => term is null ? null : (u, x, t) => term(u, x[0], t);

    private protected static Func<T[], T>? InSpace<T>(Func<T, T>? function) =>
        function is null ? null : x => function(x[0]);

    private protected LawTerm? OnAxis(PointTerm? term) => term is null ? null : (u, x, t) => term(u, OnAxis(x), t);

    private protected Func<double, double>? OnAxis(Func<double[], double>? function) =>
        function is null ? null : x => function([x, .. new double[Dimensions - 1]]);

    /// <summary>The coordinates of a point on the x axis.</summary>
    private protected Expr[] OnAxis(Expr x) => [x, .. Blocks.Zeros(Dimensions - 1)];

    // A term of the wrong length is handed on as it is, for WholeSource to refuse.
    private static PointTerm Added(PointTerm one, PointTerm other) =>
        (u, x, t) =>
        {
            Expr[][] terms = [one(u, x, t), other(u, x, t)];
            return Array.Find(terms, term => term.Length != u.Length) ?? Blocks.Add(terms[0], terms[1]);
        };

    private void SetDimensions(int count)
    {
        int most = this is ShallowWater ? 2 : AxisNames.Length;
        InputException.Require(
            count >= 1 && count <= most,
            "mesh.domain",
            $"the domain has {count} dimensions; this law has 1 to {most}."
        );
        string fix = this is CustomLaw ? "give it one flux for each axis" : "leave out the law's Dimensions";
        InputException.Require(
            (dimensions ?? count) == count,
            "mesh.domain",
            $"the mesh has {count} dimensions and the law has {dimensions}; {fix}."
        );
        if (Fluid is not null && count > Dimensions)
        {
            Variables = WithComponents(Variables, count);
            ConservedVariables = WithComponents(ConservedVariables, count);
        }

        dimensions = count;
    }

    private static string[] WithComponents(IReadOnlyList<string> names, int dimensions)
    {
        string vector = names[IFluid.Velocity];
        string stem = vector.Length > 1 ? vector + "_" : vector;
        return
        [
            names[IFluid.Density],
            .. AxisNames.Take(dimensions).Select(axis => stem + axis),
            .. names.Skip(IFluid.Velocity + 1),
        ];
    }
}
