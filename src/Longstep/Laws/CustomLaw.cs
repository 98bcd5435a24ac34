using static Longstep.Expr;

namespace Longstep;

/// <summary>A law of your own, from its flux alone. Longstep derives the Jacobian and the wave speeds.</summary>
/// <example><code>var traffic = new CustomLaw(["rho"], (u, x, t) => [u[0] * (1 - u[0])]);</code></example>
public sealed class CustomLaw : Law
{
    internal const int MaxVariables = 16;

    private const int IntervalsAcrossJump = 8;

    // Beyond this many variables, and in more than one dimension, close bounds on the speeds cost more than they save.
    private const int MostForCloseBounds = 8;

    // The fluxes and their Jacobians are stated once, in these symbols: the variables, the coordinates and t.
    private readonly Expr[] symbols;
    private readonly Site site;
    private readonly Expr[][] fluxes,
        jacobians;

    // Along each axis, then along the normal of the site.
    private readonly Spectrum?[] spectra;

    /// <summary>A law in one dimension with up to 16 conserved variables, and a flux for each.</summary>
    /// <exception cref="InputException">The names are not distinct, or the flux has another length.</exception>
    public CustomLaw(IReadOnlyList<string> variables, LawTerm flux)
        : this(variables, [(u, x, t) => flux(u, x[0], t)]) { }

    /// <summary>A law with up to 16 conserved variables, and their fluxes along each axis.</summary>
    /// <exception cref="InputException">The names are not distinct, or a flux has another length.</exception>
    public CustomLaw(IReadOnlyList<string> variables, IReadOnlyList<PointTerm> fluxes)
        : base([.. variables], [.. variables])
    {
        Dimensions = fluxes.Count;
        InputException.Require(
            Size is >= 1 and <= MaxVariables,
            "equation.variables",
            $"the law has {Size} variables; it must have 1 to {MaxVariables}."
        );
        InputException.Require(
            variables.Distinct().Count() == Size,
            "equation.variables",
            $"two variables have the same name; rename one."
        );
        site = Site.Symbolic(Dimensions) with { Normal = Symbols(Dimensions) };
        symbols = [.. Symbols(Size), .. site.Coordinates];
        this.fluxes = [.. fluxes.Select(flux => Algebra.MergeDivisions(flux(State, site.Position, site.Time)))];
        foreach ((int axis, Expr[] flux) in this.fluxes.Index())
        {
            string key = Dimensions == 1 ? "equation.flux" : "equation.flux_" + AxisNames[axis];
            InputException.Require(
                flux.Length == Size,
                key,
                $"the flux has {flux.Length} formulas; give one for each of the {Size} variables."
            );
        }

        jacobians = Array.ConvertAll(this.fluxes, flux => Calculus.Jacobian(flux, State));
        spectra = new Spectrum?[Dimensions + 1];
    }

    /// <summary>
    /// The diffusion: one formula for all variables, one for each, or a matrix row by row. It is the same in every
    /// direction.
    /// </summary>
    public PointTerm? DiffusionAt
    {
        get;
        init => field = value ?? field;
    }

    /// <summary>A bound on the speeds of waves in any direction, in place of the one derived from the flux.</summary>
    public PointFormula? SpeedBoundAt
    {
        get;
        init => field = value ?? field;
    }

    /// <summary>
    /// The variables that are the components of each vector, which a wall reflects. Null finds them from the fluxes.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>>? Vectors { get; init; }

    /// <summary><see cref="DiffusionAt"/> in x alone.</summary>
    public LawTerm? Diffusion
    {
        get => OnAxis(DiffusionAt);
        init => DiffusionAt ??= InSpace(value);
    }

    /// <summary><see cref="SpeedBoundAt"/> in x alone.</summary>
    public Func<Expr[], Expr, Expr, Expr>? SpeedBound
    {
        get => SpeedBoundAt is { } bound ? (u, x, t) => bound(u, OnAxis(x), t) : null;
        init => SpeedBoundAt ??= value is null ? null : (u, x, t) => value(u, x[0], t);
    }

    /// <summary>
    /// Quantities that must stay positive, such as a density and then a pressure. Each should be concave where those
    /// before it are positive.
    /// </summary>
    public Func<Expr[], Expr[]>? Positive { get; init; }

    /// <summary><see cref="Vectors"/> in one dimension: the variables that change sign at a wall.</summary>
    public IReadOnlyList<string>? Reflected { get; init; }

    /// <summary>How a case file spells <see cref="Positive"/>.</summary>
    internal string[]? PositiveLabels { get; init; }

    internal override string[] PositiveNames => PositiveLabels ?? [.. Positives(State).Select(NameOfPositive)];

    internal override int[][]? VectorPlaces =>
        field ??=
            Vectors is not null ? [.. Vectors.Select(StatedComponents)]
            : Reflected is not null && Dimensions == 1 ? [.. Reflected.Select(name => StatedComponents([name]))]
            : MirrorSymmetry.Vectors([.. Enumerable.Range(0, Dimensions).Select(SignsAcross)]);

    internal override bool HasArbitraryDiffusion => true;

    private Expr[] State => symbols[..Size];

    private Tape JacobianTape => field ??= new Tape([.. jacobians.SelectMany(matrix => matrix)], symbols);

    internal override int QuadratureDegree(int degree) =>
        DegreeOfFlux(symbols[..^1]) switch
        {
            <= 1 => degree,
            2 => (3 * degree + 1) / 2,
            _ => 2 * degree,
        };

    internal override Expr[] Flux(Expr[] u, Site at) => Along(fluxes, u, at);

    // A vector that a wall reflects is a momentum. Its flux is pressure, but for what the flow carries along. That is the
    // same on every side, so the first component tells it.
    internal override Expr[] PressureFlux(Expr[] u, Site at)
    {
        Expr[] pressureFlux = Blocks.Zeros(Size);
        foreach (int[] vector in Size > 1 ? VectorPlaces ?? [] : [])
        {
            Expr pressure = At([PressureOf(vector[0])], u, at)[0];
            foreach ((int axis, int c) in vector.Index())
            {
                pressureFlux[c] = pressure * at.Normal[axis];
            }
        }

        return pressureFlux;
    }

    internal override Expr[] Positives(Expr[] u) => Algebra.MergeDivisions(Positive?.Invoke(u) ?? []);

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at)
    {
        if (SpeedBoundAt?.Invoke(u, at.Position, at.Time) is { } bound)
        {
            return (-Abs(bound), Abs(bound));
        }

        Spectrum waves = Waves(at.Axis);
        (Expr least, Expr most) = Dimensions == 1 && Size <= MostForCloseBounds ? waves.Range() : waves.QuickRange();
        Expr[] speeds = At([least, most], u, at);
        Expr isForward = at.Axis < 0 ? 1 : at.Normal[at.Axis] > 0;
        return (If(isForward, speeds[0], -speeds[1]), If(isForward, speeds[1], -speeds[0]));
    }

    // An undershoot must not turn a diffusivity such as h negative.
    internal override Expr[] DiffusionMatrix(Expr[] u, Site at)
    {
        Expr[] matrix = StatedDiffusion(State, site);
        bool isDiagonal = matrix.Where((_, entry) => entry % (Size + 1) != 0).All(entry => entry.IsZero);
        return At(
            Array.ConvertAll(matrix, entry =>
                isDiagonal && Calculus.DependsOn([entry], State) ? Larger(entry, 0) : entry
            ),
            u,
            at
        );
    }

    internal override Expr[] StatedDiffusion(Expr[] u, Site at)
    {
        Expr[] given = DiffusionAt?.Invoke(u, at.Position, at.Time) ?? [0];
        int count = given.Length;
        InputException.Require(
            count == 1 || count == Size || count == Size * Size,
            "equation.diffusion",
            $"the diffusion has {count} formulas; give 1, one for each of the {Size} variables, or a matrix row by row."
        );
        Expr[] matrix =
            count == Size * Size ? given : Build(Size * Size, i => i / Size == i % Size ? given[i / Size % count] : 0);
        if (Array.TrueForAll(matrix, entry => entry.IsConstant) && new Spectrum(matrix).Mean.Value < 0)
        {
            throw new InputException(
                "the diffusion is negative, so the problem is ill-posed; change its sign.",
                "equation.diffusion"
            );
        }

        return matrix;
    }

    internal override Expr Diffusivity(Expr[] u, Site at) =>
        Larger(new Spectrum(DiffusionMatrix(u, at)).Range().Most, 0);

    // What the other variables could turn into this one: for a momentum at rest, about the pressure over the speed of
    // sound.
    internal override Expr[] Magnitudes(Expr[] u, Site at)
    {
        if (Size == 1)
        {
            return base.Magnitudes(u, at);
        }

        return jacobians.Select(jacobian => Coupled(u, At(jacobian, u, at))).Aggregate((a, b) => [.. a.Zip(b, Larger)]);
    }

    private Expr[] Coupled(Expr[] u, Expr[] a)
    {
        Expr speed = Sqrt(Abs(Sum(Size * Size, i => a[i] * a[i % Size * Size + i / Size]))),
            slowness = If(speed > 0, 1 / speed, 0);
        return Build(Size, i => Larger(Abs(u[i]), Abs(Sum(Size, j => j == i ? 0 : a[i * Size + j] * u[j])) * slowness));
    }

    internal override Expr[][] StatesBetween(Expr[] left, Expr[] right)
    {
        int intervals = Size == 1 && DegreeOfFlux(State) > 2 ? IntervalsAcrossJump : 1;
        Expr[] Between(int i) => [left[0] + (double)i / intervals * (right[0] - left[0])];
        return [left, right, .. Enumerable.Range(1, intervals - 1).Select(Between)];
    }

    internal override Expr HyperbolicityDoubt(Expr[] u, Site at) =>
        At(
            [
                Dimensions == 1 && Size <= MostForCloseBounds
                    ? Waves(0).MayBeComplex()
                    : Waves(at.Axis).IsMostlyComplex(),
            ],
            u,
            at
        )[0];

    internal override string? NotHyperbolic(ReadOnlySpan<double> u, ReadOnlySpan<double> x, double t)
    {
        IEnumerable<double[]> matrices = Size == 1 ? [] : JacobianTape.Evaluate([.. u, .. x, t]).Chunk(Size * Size);
        if (
            matrices.Select(matrix => ComplexSpeeds.Find(matrix, Size)).FirstOrDefault(found => found is not null)
            is not { } speed
        )
        {
            return null;
        }

        string state = string.Join(
            ", ",
            Variables.Zip(u.ToArray(), (name, value) => FormattableString.Invariant($"{name} = {value:G6}"))
        );
        return FormattableString.Invariant(
                $"the system is not hyperbolic at {state}: the Jacobian of its flux has the complex eigenvalues {speed.Real:G4} ± {Math.Abs(speed.Imaginary):G4}i."
            ) + " Check the signs in the flux, and list what must stay positive in equation.positive.";
    }

    private Expr[] At(Expr[] formulas, Expr[] u, Site at) =>
        Calculus.Substitute(formulas, [.. symbols, .. site.Normal], [.. u, .. at.Coordinates, .. at.Normal]);

    private Expr[] Along(Expr[][] byAxis, Expr[] u, Site at) =>
        At(Build(byAxis[0].Length, i => Sum(Dimensions, axis => site.Normal[axis] * byAxis[axis][i])), u, at);

    /// <summary>Along an axis, or along the normal of the site if that is -1.</summary>
    private Spectrum Waves(int axis) =>
        spectra[axis < 0 ? Dimensions : axis] ??= new Spectrum(
            axis < 0 ? Along(jacobians, State, site) : jacobians[axis]
        );

    private double[]? SignsAcross(int axis) => MirrorSymmetry.Find(Variables, symbols, fluxes, axis, Positives(State));

    private int[] StatedComponents(IReadOnlyList<string> names)
    {
        int[] places = [.. names.Select(ConservedIndex)];
        InputException.Require(
            places.Length == Dimensions && !places.Contains(-1),
            "equation.reflected",
            $"each vector in equation.reflected needs one variable for each axis. Choose from: {Spelling.List(Variables)}."
        );
        return places;
    }

    private Expr PressureOf(int variable)
    {
        Expr[] flux = fluxes[0];
        if (!Calculus.DependsOn([flux[variable]], State[variable]))
        {
            return flux[variable];
        }

        // A momentum is the flux of a density.
        int density = Array.IndexOf(flux, State[variable]);
        InputException.Require(
            density >= 0,
            "equation.area",
            $"with an area, the pressure in the flux of {Variables[variable]} must be known, and no variable has the flux {Variables[variable]} to tell it by; write the geometry as a source."
        );
        return flux[variable] - Square(State[variable]) / State[density];
    }

    private string NameOfPositive(Expr formula, int index) =>
        Array.IndexOf(State, formula) is >= 0 and var c ? Variables[c] : $"equation.positive[{index + 1}]";

    /// <summary>The flux's degree as a polynomial in some symbols; infinite if it is none.</summary>
    private double DegreeOfFlux(Expr[] unknowns)
    {
        Expr[] flux = [.. fluxes.SelectMany(along => along)];
        var degree = new Dictionary<Expr, double>();
        foreach (Expr part in Calculus.Order(flux))
        {
            double[] of = Array.ConvertAll(part.Operands, operand => degree[operand]);
            degree[part] = part.Op switch
            {
                Op.Symbol => unknowns.Contains(part) ? 1 : 0,
                Op.Add or Op.Subtract or Op.Negate => of.Max(),
                Op.Multiply => of.Sum(),
                Op.Divide when of[1] == 0 => of[0],
                Op.Select when of[0] == 0 => of.Max(),
                _ => of.Sum() == 0 ? 0 : double.PositiveInfinity,
            };
        }

        return flux.Max(formula => degree[formula]);
    }
}
