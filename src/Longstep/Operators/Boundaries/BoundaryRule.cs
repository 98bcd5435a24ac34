namespace Longstep;

/// <summary>
/// A kind of boundary, as formulas. <see cref="BoundaryFace"/> evaluates them, and differentiates them for the implicit
/// stages.
/// </summary>
internal abstract class BoundaryRule
{
    /// <summary>Whether it has data of its own, which can set a state at rest in motion.</summary>
    public virtual bool IsDriven => true;

    /// <summary>
    /// Whether <see cref="Outside"/> follows the waves that leave, so that any jump against it is a fault of the
    /// solution.
    /// </summary>
    public virtual bool FollowsInner => false;

    /// <summary>Whether the flow beyond it is the mirror image of that inside.</summary>
    public virtual bool Reflects => false;

    /// <summary>The state that the Riemann flux sees outside. It also checks that the rule suits the law.</summary>
    public abstract Expr[] Outside(BoundaryPoint point);

    /// <summary>By conserved variable: the convective flux toward larger x, or null to keep the Riemann flux.</summary>
    public virtual Expr?[] GivenFlux(BoundaryPoint point) => new Expr?[point.Size];

    public virtual DiffusiveClosure Closure(BoundaryPoint point) => DiffusiveClosure.Holding(point.Inner, _ => false);

    /// <summary>The velocity of a wall that the fluid does not stick to, and so feels only along the normal.</summary>
    public virtual Expr[]? SlidingVelocity(BoundaryPoint point) => null;

    /// <summary>What the user has asked for, so that a run can tell whether it came about.</summary>
    public virtual Demand[] Demands(BoundaryPoint point) => [];
}

/// <summary>How diffusion meets a boundary.</summary>
/// <param name="Value">The conserved state on the boundary. Its difference from the inner one is penalized.</param>
/// <param name="Passed">
/// Row by row: how much of the diffusive flux A ∂u/∂x that the solution implies goes through.
/// </param>
/// <param name="Flux">What is added to that.</param>
internal sealed record DiffusiveClosure(Expr[] Value, Expr[] Passed, Expr[] Flux)
{
    /// <summary>Holds some variables at their values, and lets nothing else through.</summary>
    public static DiffusiveClosure Holding(Expr[] value, Func<int, bool> isHeld)
    {
        int size = value.Length;
        Expr[] passed = Expr.Build(size * size, i => i / size == i % size && isHeld(i / size) ? 1 : 0);
        return new(value, passed, Blocks.Zeros(size));
    }
}

/// <summary>One condition of a boundary.</summary>
/// <param name="Kind">What it prescribes.</param>
/// <param name="Name">The variable.</param>
/// <param name="Wanted">The number that it gives.</param>
internal sealed record Demand(ConditionKind Kind, string Name, Expr Wanted);
