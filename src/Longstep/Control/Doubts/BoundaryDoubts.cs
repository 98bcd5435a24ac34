namespace Longstep;

/// <summary>Watches whether what a boundary is given comes about.</summary>
internal sealed class BoundaryDoubts
{
    // Relative to a variable's size: a value is missed beyond this.
    private const double MostMiss = 0.02;

    private readonly BackEnd operators;
    private readonly BoundaryProbe probe;
    private readonly BoundaryPoint point;
    private readonly Demand[] demands,
        values;

    // The conserved state on the boundary.
    private readonly Expr[] held;

    // Null where the data act without a wave that carries them in.
    private readonly Tape? inwardSpeed;

    /// <exception cref="InputException">It has too few or too many conditions for the initial state.</exception>
    public BoundaryDoubts(BackEnd operators, BoundaryProbe probe, NodeState start)
    {
        this.operators = operators;
        this.probe = probe;
        point = probe.Point;
        demands = probe.Boundary.Demands;
        values = Array.FindAll(demands, demand => demand.Kind == ConditionKind.Value);
        held = probe.Boundary.Closure.Value;
        if (Miscount(start, 0) is { } cause)
        {
            throw new InputException(cause, point.Key);
        }

        if (values.Length > 0 && !point.Traits.HasDiffusion && !probe.Boundary.GivesFlux && probe.Samples.Length > 0)
        {
            inwardSpeed = probe.TapeOf(Expr.Larger(point.InwardSpeed(point.Inner), point.InwardSpeed(held)));
        }
    }

    /// <summary>Whether a wave has ever entered at a sample of this process.</summary>
    public bool HasSeenWave { get; set; }

    private bool IsPartial => values.Length > 0 && values.Length < point.Size;

    private Tape InnerJacobian => field ??= probe.TapeOf(point.Law.Jacobian(point.Inner, point.Site));

    /// <summary>The same of any process. All ask together.</summary>
    public bool HasActed() => operators.Part.Processes.Any(HasSeenWave);

    public void Watch(Field state, double t)
    {
        for (int i = 0; inwardSpeed is not null && !HasSeenWave && i < probe.Samples.Length; i++)
        {
            if (probe.Samples[i] is { OwnElement: >= 0 } sample)
            {
                probe.MoveTo(sample, t);
                operators.Readout.ReadNode(state, sample.OwnElement, sample.Node, probe.Inner);
                HasSeenWave = probe.Value(inwardSpeed) > 0;
            }
        }
    }

    public string? Find(NodeState state, double t)
    {
        if (
            !point.Traits.HasDiffusion
            && Array.Find(demands, demand => demand is { Kind: ConditionKind.Gradient, Wanted.IsZero: false })
                is { } gradient
        )
        {
            return $"{point.Key} gives the gradient of {gradient.Name}, which has no effect without diffusion; give a value or a flux, or use \"outflow\".";
        }

        return Miscount(state, t) is { } miscount ? $"at the end of the run, {miscount}"
            : values.Length > 0 ? Missed(state, t)
            : IdleWall(state, t);
    }

    private string? IdleWall(NodeState state, double t)
    {
        if (probe.Boundary.Rule.SlidingVelocity(point) is not { } velocity)
        {
            return null;
        }

        Tape parts = probe.TapeOf(Expr.Abs(point.Site.Along(velocity)), Expr.Sqrt(Blocks.Dot(velocity, velocity)));
        int Count(Func<double[], bool> holds) =>
            probe.Find(state, t, _ => holds(probe.Evaluate(parts)) ? "" : null).Count;
        return Count(speeds => speeds[1] > 0) > 0 && Count(speeds => speeds[0] > MostMiss * speeds[1]) == 0
            ? $"{point.Key} moves along itself, which has no effect without friction; use navier-stokes and a wall that does not slip."
            : null;
    }

    private WaveCount Waves(Tape jacobian) => WaveCount.Of(probe.Evaluate(jacobian), point.Normal);

    /// <summary>Why a boundary that gives some of the variables has too few or too many conditions all along it.</summary>
    private string? Miscount(NodeState state, double t)
    {
        if (!IsPartial)
        {
            return null;
        }

        Tape heldJacobian = probe.TapeOf(point.Law.Jacobian(held, point.Site));
        (int count, string? first) = probe.Find(state, t, _ =>
            WaveCount.Mismatch(point, demands, Waves(heldJacobian), Waves(InnerJacobian))
        );
        return count == probe.Samples.Length ? first : null;
    }

    private string? Missed(NodeState state, double t)
    {
        Law law = point.Law;
        Expr Actual(Demand demand) =>
            law.PrimitiveIndex(demand.Name) is >= 0 and var c
                ? law.ToPrimitive(point.Inner)[c]
                : point.Inner[law.ConservedIndex(demand.Name)];
        string List(Func<Demand, Expr> formula) =>
            string.Join(
                ", ",
                values.Zip(probe.Evaluate(probe.TapeOf([.. values.Select(formula)])), (demand, value) =>
                    Doubts.Text($"{demand.Name} = {value:G4}")
                )
            );

        bool hasActed = HasActed(),
            isIdle = inwardSpeed is not null && !hasActed;
        Tape gaps = probe.TapeOf(Blocks.Subtract(held, point.Inner));
        Field sizes = operators.Guard.Ranges.Sizes;
        (int count, string? first) = probe.Find(state, t, sample =>
        {
            if (!probe.Evaluate(gaps).Where((gap, c) => Math.Abs(gap) > MostMiss * sizes[c]).Any())
            {
                return null;
            }

            // A flow that has choked rightly ignores the back pressure.
            int entering = Waves(InnerJacobian).Entering;
            string place = probe.Samples.Length > 1 ? $" at {probe.Spots.Describe(sample.Element, sample.Node)}" : "";
            return hasActed && IsPartial && entering == 0
                ? null
                : $"{point.Key} gives {List(demand => demand.Wanted)}{place}, but the solution there ends with {List(Actual)}. {Cause(isIdle, entering)}";
        });

        // A wake or a shock may leave through a part of a far field.
        return isIdle || 2 * count > probe.Samples.Length ? first : null;
    }

    private string Cause(bool isIdle, int entering)
    {
        if (isIdle)
        {
            return "No wave ever entered there, so the data had no effect; use \"outflow\", or check the direction of the flow.";
        }

        if (point.Traits.MayHaveFronts && !operators.Guard.FollowsFronts)
        {
            return "Where the diffusion vanishes, only the default method, solver and shock capturing let a front in; use those.";
        }

        if (entering < demands.Length && !(point.Traits.HasDiffusion && point.Size == 1))
        {
            string fix =
                entering == 0 ? "Use \"outflow\" if that is meant."
                : entering == 1
                && point.Law.Motion.GetOffsetAndLength(point.Size).Length > 1
                && point.Law.Fluid is not null
                    ? "To impose values, give just 1, such as the component of the flow across the boundary, or use a reservoir."
                : $"To impose values, give just {entering}, or use a reservoir.";
            return $"The data are only the state outside, and {WaveCount.Enter(entering)}. {fix}";
        }

        return "The mesh does not resolve the layer between the two; refine it there.";
    }
}
