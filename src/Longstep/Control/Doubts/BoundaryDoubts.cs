namespace Longstep;

/// <summary>Watches whether what a boundary is given comes about.</summary>
internal sealed class BoundaryDoubts
{
    // Relative to a variable's size: a value is missed beyond this.
    private const double MostMiss = 0.02;

    private readonly DgSystem system;
    private readonly BoundaryFace end;
    private readonly BoundaryPoint point;
    private readonly Tape? inwardSpeed;

    /// <exception cref="InputException">It has too few or too many conditions for the initial state.</exception>
    public BoundaryDoubts(DgSystem system, BoundaryFace end)
    {
        (this.system, this.end, point) = (system, end, end.Point);
        end.Load(system.Space.Initial.Span, 0);
        if (WaveCount.IsPartial(end) && WaveCount.Mismatch(end) is { } cause)
        {
            throw new InputException(cause, point.Key);
        }

        if (!point.Traits.HasDiffusion && end.Demands.Length > 0 && !end.GivesFlux)
        {
            inwardSpeed = end.TapeOf([end.InwardSpeed]);
        }
    }

    /// <summary>Whether a wave has ever entered.</summary>
    public bool HasActed { get; set; }

    public void Watch(Field state, double t)
    {
        if (!HasActed && inwardSpeed is not null)
        {
            end.Load(state.Span, t);
            HasActed = end.Value(inwardSpeed) > 0;
        }
    }

    public unsafe string? Find(Field state, double t)
    {
        if (end.Demands.Length == 0)
        {
            return null;
        }

        end.Load(new ReadOnlySpan<double>(system.Capturing.View(state.Pointer, t), state.Length), t);
        if (
            !point.Traits.HasDiffusion
            && Array.Find(end.Demands, demand => demand is { Kind: ConditionKind.Gradient, Wanted.IsZero: false })
                is { } gradient
        )
        {
            return $"{point.Key} gives the gradient of {gradient.Name}, which has no effect without diffusion; give a value or a flux, or use \"outflow\".";
        }

        if (WaveCount.IsPartial(end) && WaveCount.Mismatch(end) is { } mismatch)
        {
            return $"at the end of the run, {mismatch}";
        }

        // A flow that has choked rightly ignores the back pressure.
        bool hasChoked = HasActed && WaveCount.IsPartial(end) && WaveCount.At(end, point.Inner).Entering == 0;
        return !hasChoked && Missed() is { } miss ? $"{miss} {Cause()}" : null;
    }

    private string? Missed()
    {
        Law law = point.Law;
        Demand[] values = Array.FindAll(end.Demands, demand => demand.Kind == ConditionKind.Value);
        double[] gaps = end.Evaluate(end.TapeOf(Blocks.Subtract(end.Closure.Value, point.Inner)));
        if (values.Length == 0 || !gaps.Where((gap, c) => Math.Abs(gap) > MostMiss * system.Ranges.Sizes[c]).Any())
        {
            return null;
        }

        Expr Actual(string name) =>
            law.PrimitiveIndex(name) is >= 0 and var c
                ? law.ToPrimitive(point.Inner)[c]
                : point.Inner[law.ConservedIndex(name)];
        string List(Func<Demand, Expr> formula) =>
            string.Join(
                ", ",
                values.Zip(end.Evaluate(end.TapeOf([.. values.Select(formula)])), (demand, value) =>
                    Doubts.Text($"{demand.Name} = {value:G4}")
                )
            );
        return $"{point.Key} gives {List(demand => demand.Wanted)}, but the solution there ends with {List(demand => Actual(demand.Name))}.";
    }

    private string Cause()
    {
        if (inwardSpeed is not null && !HasActed)
        {
            return "No wave ever entered there, so the data had no effect; use \"outflow\", or check the direction of the flow.";
        }

        if (point.Traits.MayHaveFronts && !system.Capturing.FollowsFronts)
        {
            return "Where the diffusion vanishes, only the default method, solver and shock capturing let a front in; use those.";
        }

        int entering = WaveCount.At(end, point.Inner).Entering;
        if (entering < end.Demands.Length && !(point.Traits.HasDiffusion && point.Size == 1))
        {
            string verb = entering == 1 ? "enters" : "enter";
            string fix =
                entering == 0
                    ? "Use \"outflow\" if that is meant."
                    : $"To impose values, give just {entering}, or use a reservoir.";
            return $"The data are only the state outside, and {WaveCount.Count(entering, "wave")} {verb}. {fix}";
        }

        return "The mesh does not resolve the layer between the two; refine it there.";
    }
}
