using System.Numerics;

namespace Longstep;

/// <summary>
/// The factor R(z) by which one step multiplies a mode that convection turns by Im z and diffusion damps by Re z.
/// It comes from a step of the very integrator that runs a simulation. One instance serves one thread.
/// </summary>
public sealed class StabilityFunction
{
    private readonly TestEquation equation = new();
    private readonly Integrator integrator;
    private readonly Field start,
        end;

    /// <summary>
    /// The function of the method that <paramref name="settings"/> describe. Their end and step do not matter.
    /// </summary>
    /// <exception cref="InputException">The settings are not valid.</exception>
    public StabilityFunction(TimeSettings settings)
    {
        Settings = TimeDefaults.Resolve(settings);
        var work = new Workspace(equation, new StepGuard(equation, new Team(1)));
        integrator = Integrator.Create(new Scheme(Settings, equation.CreateSolver), work);
        (start, end) = (work.NewField(), work.NewField());
        start.Span[..TestEquation.Count].Fill(1);
    }

    /// <summary>The settings, with everything that was left open filled in.</summary>
    public TimeSettings Settings { get; }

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
            integrator.Step(start, 0, 1, end);
            for (int i = 0; i < count; i++)
            {
                values[first + i] = new Complex(end[i], end[TestEquation.Count + i]);
            }
        }

        return values;
    }

    /// <summary>
    /// Surveys the left half plane. R is not analytic, so its values on the imaginary axis do not settle the rest.
    /// </summary>
    public StabilityProperties Analyze() => new StabilitySurvey(this).Properties();
}
