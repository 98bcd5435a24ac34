namespace Longstep;

/// <summary>Fills in what a problem leaves open.</summary>
internal static class Choices
{
    public static ShockCapturing Capturing(ShockCapturing given)
    {
        if (given.Method == ShockMethod.None)
        {
            return new ShockCapturing { Method = ShockMethod.None };
        }

        (double width, double strength) = given.Method == ShockMethod.Auto
            ? (Roughness.DefaultWidth, ArtificialViscosity.DefaultStrength)
            : (PerssonPeraire.DefaultWidth, PerssonPeraire.DefaultStrength);
        return given with
        {
            Width = InputException.RequirePositive(given.Width ?? width, "shock_capturing.width"),
            Strength = InputException.RequireNonNegative(given.Strength ?? strength, "shock_capturing.strength"),
        };
    }

    public static NumericalFlux Flux(Problem problem)
    {
        (Law law, bool isAuto) = (problem.Law, problem.ShockCapturing.Method == ShockMethod.Auto);

        // Roe's flux can take a gas below zero, whatever the step.
        NumericalFlux flux = problem.Flux ?? (isAuto && law is Gas ? NumericalFlux.Hllc : law.Fluxes[0]);
        if (Array.IndexOf(law.Fluxes, flux) < 0)
        {
            throw new InputException($"this law has no flux \"{Names.Of(flux)}\"; choose {string.Join(" or ", law.Fluxes.Select(kind => Names.Of(kind)))}.", "equation.numerical_flux");
        }

        return flux;
    }

    /// <summary>
    /// The scalar operator costs a fraction of the Jacobian and is the more robust at shocks and shores. But it over-damps slow waves,
    /// and variables that do not diffuse, so the sweeps converge slowly on those. Given steps get the more accurate one.
    /// </summary>
    public static ImplicitOperator Operator(Problem problem, Magnitudes magnitudes, bool hasShock)
    {
        bool isAuto = problem.ShockCapturing.Method == ShockMethod.Auto, isInviscid = !(magnitudes.Peclet <= Longstep.Capturing.InviscidPeclet);
        bool suits = (hasShock && (isAuto || !problem.Time.HasFixedSteps))
            || (isAuto && problem.Law is ShallowWater)
            || (isInviscid && (problem.Flux == NumericalFlux.Rusanov || (!problem.Time.HasFixedSteps && !(magnitudes.Mach < 0.25))));
        bool isScalar = problem.Solver == LinearSolver.Pcg || (problem.Time.Method == Method.SdcSi && suits);
        return problem.Operator ?? (isScalar && problem.Law.Size > 1 ? ImplicitOperator.SpectralRadius : ImplicitOperator.Jacobian);
    }

    /// <summary>A thread pays only where it has enough unknowns to outweigh waiting for the others.</summary>
    public static int Threads(Problem problem, int requested)
    {
        InputException.Require(requested >= 0, "threads", $"the number of threads is {requested}; it must be 1 or more, or 0 to choose.");
        long worthwhile = (long)problem.Mesh.NodeCount * problem.Law.Size / 12_000;
        return (int)Math.Clamp(worthwhile, 1, requested > 0 ? Math.Min(requested, 256) : Environment.ProcessorCount);
    }
}
