namespace Longstep;

/// <summary>
/// What a flow does to a boundary. In two dimensions it is for a unit of depth, or for a radian about an axis of
/// symmetry.
/// </summary>
/// <param name="Force">
/// The momentum that goes out through it in a unit of time, by axis. On a wall that is the force of the pressure and
/// the friction. It is empty for a law that is no fluid.
/// </param>
/// <param name="HeatFlow">
/// The energy that conduction and friction hand to it in a unit of time; for a law that is no fluid, what diffuses out
/// of the first variable.
/// </param>
public sealed record BoundaryLoad(IReadOnlyList<double> Force, double HeatFlow)
{
    /// <summary>What some points add to each part of the force, and then to the heat flow.</summary>
    internal static Tally PartOf(Law law, SurfacePoint[] points)
    {
        int[] momenta = [.. Enumerable.Range(0, law.Size).Where(law.IsMotion)];
        ExactSum[] sums = Tally.NewSums(momenta.Length + 1);
        foreach (SurfacePoint point in points)
        {
            for (int axis = 0; axis < momenta.Length; axis++)
            {
                sums[axis].Add(point.Weight * (point.Convective[momenta[axis]] + point.Diffusive[momenta[axis]]));
            }

            sums[^1].Add(point.Weight * Heat(law, point));
        }

        return new Tally(sums);
    }

    /// <summary>The names of the columns, and a row for each point.</summary>
    internal static (string[] Columns, double[][] Rows) Table(Law law, SurfacePoint[] points)
    {
        string[] axes = Law.AxisNames[..law.Dimensions];
        string[] shape = [.. axes, .. axes.Select(axis => "n" + axis), "weight"];
        if (law.Fluid is null)
        {
            return (
                [.. shape, .. law.ConservedVariables.Select(name => "flux_" + name)],
                [
                    .. points.Select(
                        double[] (point) =>
                            [
                                .. point.Position,
                                .. point.Normal,
                                point.Weight,
                                .. point.Convective.Zip(point.Diffusive, (a, b) => a + b),
                            ]
                    ),
                ]
            );
        }

        double Pressure(SurfacePoint point) =>
            point.Convective[law.Motion].Zip(point.Normal, (flux, normal) => flux * normal).Sum();
        return (
            [.. shape, "pressure", .. axes.Select(axis => "friction_" + axis), "heat_flux"],
            [
                .. points.Select(
                    double[] (point) =>
                        [
                            .. point.Position,
                            .. point.Normal,
                            point.Weight,
                            Pressure(point),
                            .. point.Diffusive[law.Motion],
                            Heat(law, point),
                        ]
                ),
            ]
        );
    }

    private static double Heat(Law law, SurfacePoint point) =>
        law.Fluid is null ? point.Diffusive[0]
        : !law.Fluid.Layout.HasEnergy ? 0
        : point.Diffusive[law.Fluid.Layout.Energy];
}
