namespace Longstep;

/// <summary>A face flux, and what the rest of the method must know of it.</summary>
/// <param name="Kind">Its name, or null for a user's own.</param>
/// <param name="Flux">Its formulas.</param>
/// <param name="TellsWavesApart">
/// Whether it damps each wave by its own speed, rather than slow ones as if they were fast.
/// </param>
internal sealed record RiemannSolver(NumericalFlux? Kind, FaceFlux Flux, bool TellsWavesApart)
{
    /// <summary>Those that every law has.</summary>
    public static RiemannSolver[] General { get; } = [Rusanov.Solver, Hll.Solver];

    /// <summary>A user's own, whose formulas are checked as they are used.</summary>
    public static RiemannSolver Custom(FaceFlux formulas) =>
        new(
            null,
            face =>
            {
                Expr[] flux = formulas(face);
                string names = string.Join(", ", face.Law.ConservedVariables);
                InputException.Require(
                    flux.Length == face.Left.Count,
                    "equation.numerical_flux",
                    $"the face flux has {flux.Length} formulas; give one for each of {names}."
                );
                return flux;
            },
            TellsWavesApart: false
        );

    /// <summary>The fluxes of quantities per unit of mass that go with a flux of mass (Larrouturou 1991).</summary>
    public static Expr[] Carried(Expr massFlux, Expr[] left, Expr[] right) =>
        Blocks.Scale(massFlux, Blocks.Choose(massFlux >= 0, left, right));
}
