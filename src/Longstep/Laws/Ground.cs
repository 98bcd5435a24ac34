namespace Longstep;

/// <summary>
/// The balanced source of a fluid that has weight. One variable, the carrier, bears it: at rest,
/// ∂carrier/∂x + load ∂height/∂x = 0, and otherwise that sum times the stiffness drives the flow.
/// States here are in <see cref="Law.Variables"/>.
/// </summary>
internal abstract class Ground
{
    /// <summary>The key of a case file that gives it.</summary>
    public abstract string Key { get; }

    public abstract int Carrier { get; }

    /// <summary>
    /// Whether the load is 1 and the carrier is conserved. The height may then jump, and carrier plus height is a level
    /// surface.
    /// </summary>
    public abstract bool IsSurface { get; }

    public abstract double Height(double x);

    public abstract Expr Load(Expr[] state);

    /// <summary>How the thrust grows with the carrier.</summary>
    public abstract Expr Stiffness(Expr[] state);

    /// <summary>By conserved variable: the source that comes from a flow of mass through the field.</summary>
    public abstract Expr[] Work(Expr massFlux);
}

/// <summary>The bed under shallow water.</summary>
internal sealed class Bed(Func<double, double> height, double gravity) : Ground
{
    public override string Key => "equation.bed";

    public override int Carrier => 0;

    public override bool IsSurface => true;

    public override double Height(double x) => height(x);

    public override Expr Load(Expr[] state) => 1;

    public override Expr Stiffness(Expr[] state) => gravity * state[0];

    public override Expr[] Work(Expr massFlux) => [0, 0];
}

/// <summary>A uniform field of gravity on a gas, whose potential is the height.</summary>
internal sealed class GasWeight(double acceleration) : Ground
{
    public override string Key => "equation.gravity";

    public override int Carrier => 2;

    public override bool IsSurface => false;

    public override double Height(double x) => -acceleration * x;

    public override Expr Load(Expr[] state) => state[0];

    public override Expr Stiffness(Expr[] state) => 1;

    public override Expr[] Work(Expr massFlux) => [0, 0, acceleration * massFlux];
}
