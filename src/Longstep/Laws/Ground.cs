namespace Longstep;

/// <summary>
/// The balanced source of a fluid that has weight. One variable, the carrier, bears it: at rest,
/// ∂carrier/∂x + load ∂height/∂x = 0, and otherwise that sum times the stiffness drives the flow.
/// States here are in <see cref="Law.Variables"/>.
/// </summary>
internal abstract class Ground : NonconservativeTerm
{
    /// <summary>The key of a case file that gives it.</summary>
    public abstract string Key { get; }

    public abstract int Carrier { get; }

    /// <summary>
    /// Whether the load is 1 and the carrier is conserved. The height may then jump, and carrier plus height is a level
    /// surface.
    /// </summary>
    public abstract bool IsSurface { get; }

    public sealed override bool ActsAtFaces => IsSurface;

    public abstract double Height(double[] x);

    /// <summary>Whether the height is known not to change along an axis.</summary>
    public virtual bool IsLevelAlong(int axis) => false;

    public double Height(double x) => Height([x]);

    /// <summary>
    /// The weight of a conserved state as an ordinary source. A surface has none, since its height may jump.
    /// </summary>
    public virtual Expr[] PlainSource(Expr[] u) => Blocks.Zeros(u.Length);

    /// <summary>A conserved state as it is on ground that is higher by a rise, if that is above 0.</summary>
    public Expr[] Raised(Law law, Expr[] u, Expr rise)
    {
        if (rise.IsZero)
        {
            return u;
        }

        Expr[] state = law.ToPrimitive(u);
        state[Carrier] = Expr.Larger(state[Carrier] - Expr.Larger(rise, 0), 0);
        return law.ToConserved(state);
    }

    public abstract Expr Load(Expr[] state);

    /// <summary>How the thrust grows with the carrier.</summary>
    public abstract Expr Stiffness(Expr[] state);

    /// <summary>By conserved variable: the source that comes from a flow of mass through the field.</summary>
    public abstract Expr[] Work(Expr massFlux);

    protected static Expr Rise(Expr[] fromFields, Expr[] toFields) => toFields[^1] - fromFields[^1];
}

/// <summary>The bed under shallow water.</summary>
internal sealed class Bed(Func<double[], double> height, double gravity, FluidLayout layout) : Ground
{
    public override string Key => "equation.bed";

    public override int Carrier => 0;

    public override bool IsSurface => true;

    public override double Height(double[] x) => height(x);

    // Wintermeyer et al. (2017).
    public override Expr[] PairTerm(PairNode own, PairNode other, Expr[] normal, Expr[] flux) =>
        layout.Compose(0, Blocks.Scale(0.5 * gravity * own.Variables[0] * Rise(own.Fields, other.Fields), normal));

    // The hydrostatic reconstruction of Audusse et al. (2004).
    public override (Expr[] Left, Expr[] Right) AtFace(
        Law law,
        FaceSide left,
        FaceSide right,
        Func<Expr[], Expr[], Expr[]> riemannFlux
    )
    {
        Expr rise = Rise(left.Fields, right.Fields);
        Expr[] before = Raised(law, left.State, rise),
            after = Raised(law, right.State, -rise),
            flux = riemannFlux(before, after);
        Expr[] SeenBy(FaceSide side, Expr[] raised) =>
            Blocks.Add(flux, Blocks.Subtract(law.Thrust(side.State, side.Site), law.Thrust(raised, side.Site)));
        return (SeenBy(left, before), SeenBy(right, after));
    }

    public override Expr Load(Expr[] state) => 1;

    public override Expr Stiffness(Expr[] state) => gravity * state[0];

    public override Expr[] Work(Expr massFlux) => layout.Compose(0, [0]);
}

/// <summary>A uniform field of gravity on a gas, whose potential is the height.</summary>
internal sealed class GasWeight(double[] acceleration, FluidLayout layout) : Ground
{
    public override string Key => "equation.gravity";

    public override int Carrier => layout.Energy;

    public override bool IsSurface => false;

    public override double Height(double[] x) => -acceleration.Zip(x, (part, place) => part * place).Sum();

    public override bool IsLevelAlong(int axis) => acceleration[axis] == 0;

    // Waruszewski et al. (2022).
    public override Expr[] PairTerm(PairNode own, PairNode other, Expr[] normal, Expr[] flux)
    {
        Expr halfRise = 0.5 * Rise(own.Fields, other.Fields);
        Expr weight = halfRise * GasPair.Density(own.Variables, other.Variables);
        return layout.Compose(0, Blocks.Scale(weight, normal), halfRise * flux[IFluid.Density]);
    }

    public override Expr[] PlainSource(Expr[] u)
    {
        Expr[] field = Expr.Build(acceleration.Length, axis => acceleration[axis]);
        return layout.Compose(0, Blocks.Scale(u[IFluid.Density], field), Blocks.Dot(u[layout.Motion], field));
    }

    public override Expr Load(Expr[] state) => state[0];

    public override Expr Stiffness(Expr[] state) => 1;

    public override Expr[] Work(Expr massFlux) => layout.Compose(0, [0], acceleration[0] * massFlux);
}
