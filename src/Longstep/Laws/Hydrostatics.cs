namespace Longstep;

/// <summary>
/// The weight of a fluid, as a well-balanced source: ∂(momentum)/∂t = -stiffness (∂p/∂x + ρ ∂height/∂x), which is 0 at rest.
/// In a gas the height is the potential. In shallow water it is the bed's, p is the depth, and ρ = 1.
/// States here are in <see cref="Law.Variables"/>.
/// </summary>
internal abstract class Hydrostatics : NonconservativeTerm
{
    /// <summary>The key of a case file that gives it.</summary>
    public abstract string Key { get; }

    /// <summary>The place of p among the variables.</summary>
    public abstract int PressureIndex { get; }

    /// <summary>
    /// Whether ρ = 1 and p is conserved. The height may then jump, and p + height is a level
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

    /// <summary>A conserved state as it is on a bed that is higher by a rise, if that is above 0.</summary>
    public Expr[] Raised(Law law, Expr[] u, Expr rise)
    {
        if (rise.IsZero)
        {
            return u;
        }

        Expr[] state = law.ToPrimitive(u);
        state[PressureIndex] = Expr.Larger(state[PressureIndex] - Expr.Larger(rise, 0), 0);
        return law.ToConserved(state);
    }

    public abstract Expr Density(Expr[] state);

    /// <summary>∂(pressure flux)/∂p: 1 in a gas, and g h in water.</summary>
    public abstract Expr Stiffness(Expr[] state);

    /// <summary>By conserved variable: the source that comes from a flow of mass through the field.</summary>
    public abstract Expr[] Work(Expr massFlux);

    protected static Expr Rise(Expr[] fromFields, Expr[] toFields) => toFields[^1] - fromFields[^1];
}

/// <summary>The bed under shallow water.</summary>
internal sealed class Bed(Func<double[], double> height, double gravity, FluidLayout layout) : Hydrostatics
{
    public override string Key => "equation.bed";

    public override int PressureIndex => 0;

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
            Blocks.Add(
                flux,
                Blocks.Subtract(law.PressureFlux(side.State, side.Site), law.PressureFlux(raised, side.Site))
            );
        return (SeenBy(left, before), SeenBy(right, after));
    }

    public override Expr Density(Expr[] state) => 1;

    public override Expr Stiffness(Expr[] state) => gravity * state[0];

    public override Expr[] Work(Expr massFlux) => layout.Compose(0, [0]);
}

/// <summary>A uniform field of gravity on a gas, whose potential is the height.</summary>
internal sealed class GasWeight(double[] acceleration, FluidLayout layout) : Hydrostatics
{
    public override string Key => "equation.gravity";

    public override int PressureIndex => layout.Energy;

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

    public override Expr Density(Expr[] state) => state[0];

    public override Expr Stiffness(Expr[] state) => 1;

    public override Expr[] Work(Expr massFlux) => layout.Compose(0, [0], acceleration[0] * massFlux);
}
