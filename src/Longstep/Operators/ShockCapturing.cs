namespace Longstep;

/// <summary>The ways to treat what the mesh cannot resolve.</summary>
public enum ShockMethod
{
    /// <summary>
    /// Rough elements get finite volumes on subcells. On a line they get viscosity instead if the mesh feels the law's
    /// own diffusion. A limiter keeps positive what must be, and a step that fails is tried again at half its length.
    /// </summary>
    Auto,

    /// <summary>The paper's viscosity (Persson and Peraire 2006), with no limiter.</summary>
    PerssonPeraire,

    /// <summary>Nothing.</summary>
    None,
}

/// <summary>How shocks are captured.</summary>
public sealed record ShockCapturing
{
    /// <summary>The method.</summary>
    public ShockMethod Method { get; init; }

    /// <summary>
    /// The width of the sensor's ramp in decades of energy: the whole for <see cref="ShockMethod.Auto"/>, and half of
    /// it, κ_s, for the paper's. Null is the method's default.
    /// </summary>
    public double? Width { get; init; }

    /// <summary>The scale of the viscosity, the paper's c_s. Null is the method's default.</summary>
    public double? Strength { get; init; }
}
