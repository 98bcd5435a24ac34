namespace Longstep;

/// <summary>The flux across a face between two elements.</summary>
public enum NumericalFlux
{
    /// <summary>The exact Riemann flux, for advection and Burgers.</summary>
    Godunov,

    /// <summary>Roe's flux with the sonic fix of Harten and Hyman, for gases.</summary>
    Roe,

    /// <summary>The HLLC flux, for gases and shallow water.</summary>
    Hllc,

    /// <summary>Rusanov's flux, for every law.</summary>
    Rusanov,

    /// <summary>The HLL flux, for every law.</summary>
    Hll,
}
