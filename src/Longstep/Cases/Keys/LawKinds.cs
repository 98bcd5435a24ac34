namespace Longstep;

/// <summary>The values of <c>equation.type</c>, and the keys of [equation] that belong to each.</summary>
internal static class LawKinds
{
    public static string[] All =>
        ["advection-diffusion", "burgers", "euler", "navier-stokes", "shallow-water", "custom"];

    /// <summary>The numbers of [equation], which formulas may use by name.</summary>
    public static string[] AllParameters => ["velocity", "viscosity", "gamma", "gas_constant", "prandtl", "gravity"];

    public static string[] Keys(string kind) => ["type", "flux", "numerical_flux", "source", "area", .. OwnKeys(kind)];

    public static bool IsFluid(string kind) => kind is "euler" or "navier-stokes" or "shallow-water";

    public static double? Default(string kind, string parameter) =>
        Array.IndexOf(OwnKeys(kind), parameter) < 0
            ? null
            : parameter switch
            {
                "velocity" => 1,
                "viscosity" when kind != "navier-stokes" => 0,
                "gamma" => 1.4,
                "gas_constant" => 287.28,
                "prandtl" => 0.75,
                "gravity" => kind == "shallow-water" ? 9.81 : 0,
                _ => null,
            };

    private static string[] OwnKeys(string kind) =>
        kind switch
        {
            "advection-diffusion" => ["velocity", "viscosity"],
            "burgers" => ["viscosity"],
            "euler" => ["gamma", "gravity"],
            "navier-stokes" => ["gamma", "gas_constant", "viscosity", "prandtl", "gravity"],
            "shallow-water" => ["gravity", "bed", "manning"],
            _ => ["variables", "flux_x", "flux_y", "flux_z", "diffusion", "positive", "max_speed", "reflected"],
        };
}
