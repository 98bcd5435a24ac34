using static Longstep.Expr;

namespace Longstep;

/// <summary>A solid wall: the mirror image of the state inside, in the frame that moves with the wall.</summary>
/// <param name="velocity">Its components, or null if it is at rest.</param>
/// <param name="temperature">Null if it is adiabatic.</param>
/// <param name="slips">Whether a viscous fluid slides along it without friction.</param>
internal sealed class WallRule(BoundaryValue[]? velocity, BoundaryValue? temperature, bool slips = false) : BoundaryRule
{
    public override bool IsDriven => velocity is not null || temperature is not null;

    public override bool FollowsInner => true;

    public override bool Reflects => true;

    public override Expr[] Outside(BoundaryPoint point)
    {
        Law law = point.Law;
        point.Require(
            law.HasMirror,
            $"{point.Key} is a wall, but this law has no mirror symmetry; prescribe a flux of 0, or name the variables that change sign in equation.reflected."
        );
        if (velocity is null)
        {
            return law.Mirror(point.Inner, point.Site);
        }

        point.Require(
            law.Fluid is not null,
            $"{point.Key} has a velocity, which needs a gas or shallow water; give the variable that moves a value, without a type."
        );
        Expr[] state = law.ToPrimitive(point.Inner);
        Expr along = 2 * point.Site.Along(Velocity(point)) - point.Site.Along(state[law.Motion]);
        return law.ToConserved(point.WithNormalVelocity(state, along));
    }

    public override DiffusiveClosure Closure(BoundaryPoint point)
    {
        Law law = point.Law;
        bool sticks = law.Fluid is not null && !slips;

        // The part of a state that the wall holds: what the mirror flips, and all of the momentum if the fluid sticks.
        Expr[] Held(Expr[] u) =>
            sticks
                ? Build(u.Length, c => law.IsMotion(c) ? u[c] : 0)
                : Blocks.Scale(0.5, Blocks.Subtract(u, law.Mirror(u, point.Site)));
        Expr[] passed = Calculus.JacobianAt(Held, point.Inner);
        if (law.Fluid is not { } fluid)
        {
            Expr[] value = Build(point.Size, c =>
                passed[c * (point.Size + 1)] is { IsConstant: true, Value: 1 }
                    ? 0
                    : point.Inner[c] - Blocks.Apply(passed, point.Inner)[c]
            );
            point.Require(
                temperature is null,
                $"{point.Key} has a temperature, which needs heat conduction; use navier-stokes, or a plain wall."
            );
            return new(value, passed, Blocks.Zeros(point.Size));
        }

        Expr[] wall = Velocity(point);
        Expr[] inner = law.ToPrimitive(point.Inner);
        Expr[] state = sticks
            ? Build(point.Size, c => law.IsMotion(c) ? wall[c - IFluid.Velocity] : inner[c])
            : point.WithNormalVelocity(inner, point.Site.Along(wall));
        int energy = fluid.Layout.Energy;
        if (temperature is null)
        {
            // The stress of a wall that moves does work, though no heat passes.
            for (int c = IFluid.Velocity; c < energy && fluid.Layout.HasEnergy; c++)
            {
                passed[energy * point.Size + c] = Sum(wall.Length, i =>
                    wall[i] * passed[(IFluid.Velocity + i) * point.Size + c]
                );
            }

            // On a line the energy stays as it is, which keeps the implicit operator linear.
            Expr[] value = law.ToConserved(state);
            return new(
                Build(point.Size, c => law.IsMotion(c) || law.Dimensions > 1 ? value[c] : point.Inner[c]),
                passed,
                Blocks.Zeros(point.Size)
            );
        }

        Expr kelvin = temperature(point);
        Expr[]? heated = fluid.AtTemperature(state, kelvin);
        point.Require(
            heated is not null,
            $"{point.Key} has a temperature, which needs heat conduction; use navier-stokes, or a plain wall."
        );
        if (kelvin.IsConstant)
        {
            InputException.RequirePositive(kelvin.Value, point.Key + ".temperature");
        }

        passed[energy * (point.Size + 1)] = 1;
        return new(law.ToConserved(heated!), passed, Blocks.Zeros(point.Size));
    }

    public override Expr[]? SlidingVelocity(BoundaryPoint point) =>
        velocity is not null && (slips || !point.Traits.HasDiffusion) ? Velocity(point) : null;

    private Expr[] Velocity(BoundaryPoint point)
    {
        int dimensions = point.Law.Dimensions;
        point.Require(
            velocity is null || velocity.Length == dimensions,
            $"{point.Key}.velocity has {velocity?.Length} components; it needs {dimensions}."
        );
        return Build(dimensions, axis => velocity?[axis](point) ?? 0);
    }
}
