using static Longstep.Expr;

namespace Longstep;

/// <summary>A law of your own, from its flux alone. Longstep derives the Jacobian and the wave speeds.</summary>
/// <example><code>var traffic = new CustomLaw(["rho"], (u, x, t) => [u[0] * (1 - u[0])]);</code></example>
public sealed class CustomLaw : Law
{
    internal const int MaxVariables = 8;

    private const int IntervalsAcrossJump = 8;

    // The flux and its Jacobian are stated once, in these symbols: the variables, then x and t.
    private readonly Expr[] symbols;
    private readonly Expr[] flux;
    private readonly Expr[] jacobian;

    /// <summary>A law with up to 8 conserved variables, and a flux for each.</summary>
    /// <exception cref="InputException">The names are not distinct, or the flux has another length.</exception>
    public CustomLaw(IReadOnlyList<string> variables, LawTerm flux)
        : base([.. variables], [.. variables])
    {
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
        symbols = Symbols(Size + 2);
        this.flux = Algebra.MergeDivisions(flux(State, symbols[^2], symbols[^1]));
        InputException.Require(
            this.flux.Length == Size,
            "equation.flux",
            $"the flux has {this.flux.Length} formulas; give one for each of the {Size} variables."
        );
        jacobian = Calculus.Jacobian(this.flux, State);
    }

    /// <summary>The diffusion: one formula for all variables, one for each, or a matrix row by row.</summary>
    public LawTerm? Diffusion { get; init; }

    /// <summary>A bound on the magnitude of the wave speeds, in place of the one derived from the flux.</summary>
    public Func<Expr[], Expr, Expr, Expr>? SpeedBound { get; init; }

    /// <summary>
    /// Quantities that must stay positive, such as a density and then a pressure. Each should be concave where those
    /// before it are positive.
    /// </summary>
    public Func<Expr[], Expr[]>? Positive { get; init; }

    /// <summary>The variables that change sign at a wall, such as a momentum. Null finds them from the flux.</summary>
    public IReadOnlyList<string>? Reflected { get; init; }

    /// <summary>How a case file spells <see cref="Positive"/>.</summary>
    internal string[]? PositiveLabels { get; init; }

    internal override string[] PositiveNames => PositiveLabels ?? [.. Positives(State).Select(NameOfPositive)];

    internal override double[]? MirrorSigns =>
        field ??= Reflected is null
            ? MirrorSymmetry.Find(Variables, symbols, flux, Positives(State))
            : StatedSigns(Reflected);

    internal override bool HasArbitraryDiffusion => true;

    private Expr[] State => symbols[..Size];

    private Spectrum Waves => field ??= new Spectrum(jacobian);

    private Tape JacobianTape => field ??= new Tape(jacobian, symbols);

    internal override int QuadratureDegree(int degree) =>
        DegreeOfFlux(symbols[..^1]) switch
        {
            <= 1 => degree,
            2 => (3 * degree + 1) / 2,
            _ => 2 * degree,
        };

    internal override Expr[] Flux(Expr[] u, Site at) => Blocks.Scale(at.Normal[0], At(flux, u, at));

    // A variable that changes sign at a wall is a momentum. Its flux is thrust, but for what the flow carries along.
    internal override Expr[] Thrust(Expr[] u, Site at) => At(Build(Size, ThrustOf), u, at);

    internal override Expr[] Positives(Expr[] u) => Algebra.MergeDivisions(Positive?.Invoke(u) ?? []);

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at)
    {
        if (SpeedBound?.Invoke(u, at.X, at.Time) is { } bound)
        {
            return (-Abs(bound), Abs(bound));
        }

        (Expr least, Expr most) = Waves.Range();
        Expr[] speeds = At([least, most], u, at);
        Expr isForward = at.Normal[0] > 0;
        return (If(isForward, speeds[0], -speeds[1]), If(isForward, speeds[1], -speeds[0]));
    }

    // An undershoot must not turn a diffusivity such as h negative.
    internal override Expr[] DiffusionMatrix(Expr[] u, Site at)
    {
        Expr[] matrix = StatedDiffusion(State, new Site(symbols[^2], symbols[^1]));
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
        Expr[] given = Diffusion?.Invoke(u, at.X, at.Time) ?? [0];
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
    internal override Expr[] Magnitudes(Expr[] u, Expr x)
    {
        if (Size == 1)
        {
            return base.Magnitudes(u, x);
        }

        Expr[] a = At(jacobian, u, new Site(x, 0));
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

    internal override Expr HyperbolicityDoubt(Expr[] u, Site at) => At([Waves.MayBeComplex()], u, at)[0];

    internal override string? NotHyperbolic(ReadOnlySpan<double> u, double x, double t)
    {
        if (Size == 1 || ComplexSpeeds.Find(JacobianTape.Evaluate([.. u, x, t]), Size) is not { } speed)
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
        Calculus.Substitute(formulas, symbols, [.. u, at.X, at.Time]);

    private Expr ThrustOf(int variable)
    {
        if (Size == 1 || MirrorSigns is not { } signs || signs[variable] > 0)
        {
            return 0;
        }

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

    private double[] StatedSigns(IReadOnlyList<string> reflected)
    {
        InputException.Require(
            reflected.All(Variables.Contains),
            "equation.reflected",
            $"equation.reflected names something that is not a variable. Choose from: {Spelling.List(Variables)}."
        );
        return [.. Variables.Select(name => reflected.Contains(name) ? -1.0 : 1)];
    }

    /// <summary>The flux's degree as a polynomial in some symbols; infinite if it is none.</summary>
    private double DegreeOfFlux(Expr[] unknowns)
    {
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
