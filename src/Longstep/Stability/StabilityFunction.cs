using System.Numerics;

namespace Longstep;

/// <summary>
/// The factor R(z) by which one step multiplies a mode that convection turns by Im z and diffusion damps by Re z.
/// It comes from a step of the very integrator that runs a simulation. One instance serves one thread.
/// </summary>
public sealed class StabilityFunction
{
    // How a mode's convection may be shared among the directions. Those with three parts are for three dimensions.
    private static readonly double[][] AllParts =
    [
        [1],
        [0.9, 0.1],
        [0.7, 0.3],
        [0.5, 0.5],
        [0.8, -0.2],
        [0.6, 0.2, 0.2],
        [1.0 / 3, 1.0 / 3, 1.0 / 3],
        [0.4, 0.4, -0.2],
    ];

    private readonly TestEquation equation = new();
    private readonly double[]?[] sharings;
    private readonly Integrator integrator;
    private readonly Field start,
        end;

    /// <summary>
    /// The function of the method that <paramref name="settings"/> describe. Their end and step do not matter.
    /// </summary>
    /// <exception cref="InputException">The settings are not valid.</exception>
    public StabilityFunction(TimeSettings settings)
        : this(settings, 1) { }

    /// <summary>
    /// In two or three dimensions, the function of the form that is factored by direction. Im z then adds up the
    /// directions' magnitudes, and R is the largest over some ways in which they may share it.
    /// </summary>
    /// <exception cref="InputException">The settings are not valid, or the method has no such form.</exception>
    public StabilityFunction(TimeSettings settings, int dimensions)
    {
        Dimensions = InputException.RequireRange(dimensions, 1, 3, "dimensions");
        Settings = TimeDefaults.Resolve(settings, dimensions: dimensions);
        InputException.Require(
            dimensions == 1 || Settings.Method == Method.SdcSi,
            "dimensions",
            $"{Names.Of(Settings.Method)} is not factored by direction, so its stability is that of one dimension; leave the dimensions out."
        );
        sharings = dimensions == 1 ? [null] : [.. AllParts.Where(parts => parts.Length <= dimensions)];
        equation.Parts = sharings[0];
        var system = new UserSystem(equation);
        var work = new Workspace(system, system);
        integrator = Integrator.Create(new Scheme(Settings, equation.CreateSolver), work);
        (start, end) = (work.NewField(), work.NewField());
        start.Span[..TestEquation.Count].Fill(1);
    }

    /// <summary>The settings, with everything that was left open filled in.</summary>
    public TimeSettings Settings { get; }

    /// <summary>1, or the number of directions that the solves are factored by.</summary>
    public int Dimensions { get; }

    internal int Order => integrator.Order;

    /// <summary>R at one point.</summary>
    public Complex At(Complex z) => At([z])[0];

    /// <summary>R at many points, which is far faster than one at a time.</summary>
    public Complex[] At(ReadOnlySpan<Complex> z)
    {
        var values = new Complex[z.Length];
        for (int first = 0; first < z.Length; first += TestEquation.Count)
        {
            int count = Math.Min(TestEquation.Count, z.Length - first);
            equation.Load(z.Slice(first, count));
            foreach (double[]? parts in sharings)
            {
                equation.Parts = parts;
                integrator.Step(start, 0, 1, end);
                for (int i = 0; i < count; i++)
                {
                    var r = new Complex(end[i], end[TestEquation.Count + i]);
                    bool isLarger =
                        parts == sharings[0] || Complex.IsNaN(r) || r.Magnitude > values[first + i].Magnitude;
                    values[first + i] = isLarger ? r : values[first + i];
                }
            }
        }

        return values;
    }

    /// <summary>
    /// Surveys the left half plane. R is not analytic, so its values on the imaginary axis do not settle the rest.
    /// </summary>
    public StabilityProperties Analyze() => new StabilitySurvey(this).Properties();
}
