namespace Longstep;

/// <summary>A solid wall: the mirror image of the state inside, in the frame that moves with the wall.</summary>
/// <param name="velocity">Null if it is at rest.</param>
/// <param name="temperature">Null if it is adiabatic.</param>
internal sealed class WallRule(BoundaryValue? velocity, BoundaryValue? temperature) : BoundaryRule
{
    public override bool IsDriven => velocity is not null || temperature is not null;

    public override bool FollowsInner => true;

    public override Expr[] Outside(BoundaryPoint point)
    {
        point.Require(
            point.Law.MirrorSigns is not null,
            $"{point.Key} is a wall, but this law has no mirror symmetry; prescribe a flux of 0, or name the variables that change sign in equation.reflected."
        );
        if (velocity is null)
        {
            return point.Law.Mirror(point.Inner, point.Site);
        }

        point.Require(
            point.Law.Fluid is not null,
            $"{point.Key} has a velocity, which needs a gas or shallow water; give the variable that moves a value, without a type."
        );
        Expr[] state = point.Law.ToPrimitive(point.Inner);
        state[IFluid.Velocity] = 2 * velocity(point) - state[IFluid.Velocity];
        return point.Law.ToConserved(state);
    }

    public override DiffusiveClosure Closure(BoundaryPoint point)
    {
        double[] signs = point.Law.MirrorSigns!;
        Expr speed = velocity?.Invoke(point) ?? 0;
        Expr[] value = Expr.Build(point.Size, c => signs[c] < 0 ? point.Inner[IFluid.Density] * speed : point.Inner[c]);
        int energy = point.Size - 1;
        if (temperature is null)
        {
            // The stress of a wall that moves does work, though no heat passes.
            DiffusiveClosure adiabatic = DiffusiveClosure.Holding(value, c => signs[c] < 0);
            if (velocity is not null && energy > IFluid.Velocity)
            {
                adiabatic.Passed[energy * point.Size + IFluid.Velocity] = speed;
            }

            return adiabatic;
        }

        Expr kelvin = temperature(point);
        Expr[]? heated = point.Law.Fluid?.AtTemperature([point.Inner[IFluid.Density], speed], kelvin);
        point.Require(
            heated is not null,
            $"{point.Key} has a temperature, which needs heat conduction; use navier-stokes, or a plain wall."
        );
        if (kelvin.IsConstant)
        {
            InputException.RequirePositive(kelvin.Value, point.Key + ".temperature");
        }

        return DiffusiveClosure.Holding(point.Law.ToConserved(heated!), c => c != IFluid.Density);
    }
}
