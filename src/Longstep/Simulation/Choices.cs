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
        NumericalFlux flux = problem.Flux ?? (isAuto && law is Euler ? NumericalFlux.Hllc : law.Fluxes[0]);
        if (Array.IndexOf(law.Fluxes, flux) < 0)
        {
            throw new InputException($"this law has no flux \"{Names.Of(flux)}\"; choose {string.Join(" or ", law.Fluxes.Select(kind => Names.Of(kind)))}.", "equation.numerical_flux");
        }

        return flux;
    }

    // The scalar operator is the cheaper and the more robust one at shocks, but it over-damps slow waves. IMEX methods need the true diffusion matrix.
    public static ImplicitOperator Operator(Problem problem, LawTraits traits, bool hasShock)
    {
        bool followsPaper = problem.ShockCapturing.Method != ShockMethod.Auto && problem.Time.HasFixedSteps;
        bool dampsAllAlike = problem.Flux == NumericalFlux.Rusanov && !traits.HasDiffusion;
        bool isScalar = problem.Solver == LinearSolver.Pcg || (problem.Time.Method == Method.SdcSi && ((hasShock && !followsPaper) || dampsAllAlike));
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
