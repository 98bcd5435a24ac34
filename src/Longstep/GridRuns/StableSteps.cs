namespace Longstep;

/// <summary>The longest stable step of each <see cref="StepKind"/>, from the state that was inspected last.</summary>
internal sealed class StableSteps(GridSystem system, GridInspection inspection, GridSchemes schemes)
{
    /// <summary>A method that is not made of Euler steps goes as far as this many.</summary>
    public const double OtherEulerSteps = 2;

    // The part of the narrowest subcell that the waves of all directions together may cross in an Euler step: on even
    // subcells, and on nodal ones, of which only the first-order ones at the faces are narrow.
    private const double EvenCrossing = 0.6,
        NodalCrossing = 0.9;

    // Beyond this CFL number in a second direction, factored sweeps would leave the stiffest modes behind unseen.
    private const double MostFactoredCfl = 2000;

    private ReferenceElement Element => system.Space.Element;

    private double[] Rates => inspection.Stiffness!.Largest;

    private bool IsRough => system.Capturing is { Shares.IsActive: true };

    /// <summary>The CFL number of a kind that is explicit.</summary>
    public double Cfl(StepKind kind)
    {
        ExplicitMethod method = ExplicitMethod.Of(schemes[kind].Settings.Method)!;

        // In a system, the jump in a corner is damped by all directions at once, and can decay faster than any wave
        // moves.
        bool dampsAll = system.Space.Size > 1;
        double cfl = Math.Min(
            method.StableCfl,
            dampsAll ? method.RealLimit * Element.Delta * Element.Weights[0] : double.MaxValue
        );
        return IsRough ? RoughCfl(cfl, method.EulerSteps > 0 ? method.EulerSteps : OtherEulerSteps) : cfl;
    }

    public double Of(StepKind kind) =>
        kind switch
        {
            StepKind.Lines => Math.Min(Rosenbrock.StableCfl / Rates[GridStiffness.BesideLines], RoughBound()),
            StepKind.Implicit => ImplicitBound(),
            _ => Cfl(kind) / inspection.CflRate,
        };

    private double RoughCfl(double smoothCfl, double eulerSteps)
    {
        SubcellGrid grid = system.Capturing!.Grid;

        // At a low degree, subcells diffuse faster than any mode of the polynomial does.
        double slower = ViscousTerm.Stiffness(Element.Degree) * Math.Pow(grid.Widths[0] / Element.Weights[0], 2) / 4;
        return (system.Viscous is null ? 1 : Math.Min(slower, 1))
            * Math.Min(
                smoothCfl,
                eulerSteps * (grid.IsNodal ? NodalCrossing : EvenCrossing) * Element.Delta * grid.Widths[0]
            );
    }

    /// <summary>The lines know nothing of subcells, so an element that is on them is explicit.</summary>
    private double RoughBound()
    {
        if (!IsRough)
        {
            return double.PositiveInfinity;
        }

        Span<double> fastest = [0];
        for (int place = 0; place < system.Space.Layout.Count; place++)
        {
            fastest[0] = Math.Max(
                fastest[0],
                system.Capturing!.Shares.At(place) > 0 ? inspection.Rates.Values[place] : 0
            );
        }

        system.Space.Processes.Max(fastest);
        return RoughCfl(Rosenbrock.StableCfl, 1) / fastest[0];
    }

    private double ImplicitBound()
    {
        TimeSettings settings = schemes[StepKind.Implicit].Settings;
        double convective = Rates[GridStiffness.Convective];
        return settings.Method switch
        {
            Method.Cb2 or Method.Ars443 or Method.SdcEu => Rosenbrock.StableCfl / convective,

            // A shock is followed no faster than explicitly, though diffusion may be.
            _ when IsRough => RoughCfl(Rosenbrock.StableCfl, OtherEulerSteps) / convective,
            _ when schemes.IsFactored && system.Viscous is not null => MostFactoredCfl / Rates[GridStiffness.Second],
            _ => double.PositiveInfinity,
        };
    }
}
