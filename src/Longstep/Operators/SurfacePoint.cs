namespace Longstep;

/// <summary>What goes out through one point of a boundary, for a unit of its area.</summary>
/// <param name="Element">The element that it belongs to.</param>
/// <param name="Position">The coordinates.</param>
/// <param name="Normal">The unit normal, which points out of the domain.</param>
/// <param name="Weight">The area that the point stands for, with the cross-section.</param>
/// <param name="Convective">By conserved variable: the Riemann flux.</param>
/// <param name="Diffusive">By conserved variable: the diffusive flux.</param>
internal sealed record SurfacePoint(
    int Element,
    double[] Position,
    double[] Normal,
    double Weight,
    double[] Convective,
    double[] Diffusive
);
