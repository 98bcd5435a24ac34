namespace Longstep;

/// <summary>The reasons that a run has to doubt its result, each with what to try.</summary>
internal sealed class Doubts : IResumable
{
    // Errors that steps at their floor have left count from this sum on, which is about what the mesh makes there.
    private const double LeastUnmetError = 1e-3;

    // A given step misses the data if it is wrong by this part of all that they do.
    private const double MissedData = 1e-2;

    // Beyond this CFL number, a step on subcells is not merely less sharp.
    private const double MostShockCfl = 20;

    private readonly BackEnd operators;
    private readonly SpotCheck spots;
    private readonly NodeState start;
    private readonly BoundaryProbe[] probes;
    private readonly BoundaryDoubts[] boundaries;
    private readonly AxisDoubts axis;
    private readonly StepQuadrature? givenSteps;
    private double unmetError;

    // Of given steps: the end of the first that missed the data, the largest CFL number at a shock, and the largest
    // dt / dt_stable. Each is 0 until there is one.
    private double missedAt,
        shockCfl,
        unstableRatio;

    /// <exception cref="InputException">The problem is ill-posed from the start.</exception>
    public Doubts(BackEnd operators)
    {
        this.operators = operators;
        spots = new SpotCheck(operators.Part);
        givenSteps = Time is { Steps: null, Dt: null } ? null : StepQuadrature.Of(Time);
        start = Conserved((element, node) => operators.Problem.InitialAt(spots.Node(element, node)));
        probes = [.. operators.Boundaries.Select(boundary => new BoundaryProbe(spots, boundary))];
        boundaries = Array.ConvertAll(probes, probe => new BoundaryDoubts(operators, probe, start));
        axis = new AxisDoubts(operators, spots, operators.Nodes(operators.Initial));
        if (LawDoubts.NegativeDiffusion(operators, spots, start, 0) is { } cause)
        {
            throw new InputException(cause, "equation.diffusion");
        }
    }

    private TimeSettings Time => operators.Problem.Time;

    public static string Text(FormattableString text) => FormattableString.Invariant(text);

    public void Keep(Section section)
    {
        section.Keep("unmet_error", ref unmetError);
        section.Keep("missed_at", ref missedAt);
        section.Keep("shock_cfl", ref shockCfl);
        section.Keep("unstable_ratio", ref unstableRatio);

        // A checkpoint that does not say so must not lead to the claim that no wave ever entered.
        long[] acted = Array.ConvertAll(boundaries, boundary => section.IsRestoring || boundary.HasActed() ? 1L : 0);
        section.Keep("has_acted", acted);
        for (int i = 0; i < acted.Length; i++)
        {
            boundaries[i].HasSeenWave = acted[i] != 0;
        }
    }

    public void AfterStep(TakenStep taken)
    {
        (PlannedStep step, Guard guard) = (taken.Step, operators.Guard);
        unmetError += taken.UnmetError;
        if (Time.HasFixedSteps)
        {
            bool isAtShock = taken.MetShock && !guard.FollowsFronts && (guard.Shocks?.HasNoise ?? guard.HasSubcells);
            shockCfl = Math.Max(shockCfl, isAtShock ? step.Length * guard.CflRate : 0);
            unstableRatio = Math.Max(unstableRatio, double.IsFinite(taken.UnstableRatio) ? taken.UnstableRatio : 0);
        }

        if (
            missedAt == 0
            && givenSteps is not null
            && !operators.Events.AreResolved(taken.Start, step.Length, givenSteps, MissedData)
        )
        {
            missedAt = step.Target;
        }

        foreach (BoundaryDoubts boundary in boundaries)
        {
            boundary.Watch(taken.Result, step.Target);
        }
    }

    /// <summary>For the state that the run has reached. All processes ask together.</summary>
    public Func<string[]> Find(Moment now, ShownState shown)
    {
        int nodes = spots.Grid.Cube.Nodes;
        NodeState raw = operators.Nodes(now.State),
            end = Conserved(
                (element, node) => Array.ConvertAll(shown.Values, values => values[spots.Own(element) * nodes + node])
            );
        var result = new ResultDoubts(operators, spots, raw, shown.Shares);
        string?[] found =
        [
            result.Unresolved(),
            .. boundaries.Select(boundary => boundary.Find(end, now.Time)),
            LawDoubts.NegativeDiffusion(operators, spots, end, now.Time),
            result.UnresolvedReaction(now.Time),
            LawDoubts.AreaJump(operators, spots),
            axis.Find(raw, start, end, probes),
            When(
                unmetError > Math.Max(LeastUnmetError, Time.Tolerance ?? 0),
                $"steps that could be no shorter were accepted above time.tolerance, with errors that add up to {unmetError:G2}; refine the mesh, or compare with a run at a small time.cfl."
            ),
            When(
                shockCfl > MostShockCfl,
                $"steps up to CFL {shockCfl:G3} were taken at a shock, where the sweeps do not converge; take shorter ones, or leave them to time.tolerance."
            ),
            When(
                unstableRatio > Policy.StabilityDoubt,
                $"steps were up to {unstableRatio:G2} times as long as is surely stable; take shorter ones, or leave the step open."
            ),
            When(
                missedAt > 0,
                $"the step to t = {missedAt:G6} is too long for what the boundary data or the source do in it; take more steps, or leave them to time.tolerance."
            ),
        ];
        return new DataDoubts(operators).Before(probes, found);
    }

    private static string? When(bool holds, FormattableString text) => holds ? Text(text) : null;

    private NodeState Conserved(Func<int, int, double[]> primitive)
    {
        Expr[] state = Expr.Symbols(operators.Problem.Law.Size);
        var convert = new Tape(operators.Problem.Law.ToConserved(state), state);
        return (element, node) => convert.Evaluate(primitive(element, node));
    }
}
