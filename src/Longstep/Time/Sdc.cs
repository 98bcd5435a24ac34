namespace Longstep;

/// <summary>
/// Spectral deferred correction with the paper's semi-implicit predictor and corrector, or with IMEX Euler (θ = 0).
/// </summary>
internal sealed class Sdc : DeferredCorrection
{
    private readonly int predictorStages,
        correctorStages;
    private readonly double laxWendroff;
    private readonly Linearization linearization;
    private readonly Field[] explicitRates;

    // The printed corrector subtracts h φ_im as the sweep before had it.
    private readonly Field[] implicitParts;
    private readonly Field residual,
        stage;
    private readonly double[] weights;

    // φ_ex of the node before, as the sweep before had it.
    private Field staleRate;

    public Sdc(Workspace work, Scheme scheme)
        : base(work, scheme)
    {
        TimeSettings settings = scheme.Settings;
        (predictorStages, correctorStages) = (settings.PredictorStages!.Value, settings.CorrectorStages!.Value);
        (linearization, laxWendroff) = (settings.Linearization, settings.Method == Method.SdcSi ? 1 : 0);
        (residual, stage, staleRate) = (work.NewField(), work.NewField(), work.NewField());
        explicitRates = Field.Many(Last + 1, work.System.Length);
        implicitParts = Field.Many(linearization == Linearization.Previous ? Last + 1 : 0, work.System.Length);
        weights = new double[Nodes.SubstepWeights.Length];
    }

    public override double UnstableCfl => laxWendroff > 0 ? double.PositiveInfinity : 0.5 * (Last + 1);

    protected override void Predict()
    {
        for (int m = 1; m <= Last && Work.Fault is null; m++)
        {
            Substep step = SubstepTo(m);
            Work.Explicit(States[m - 1], TimeAt(m - 1), explicitRates[m - 1]);
            SemiImplicit.Advance(
                Work,
                Solvers[m],
                step,
                predictorStages,
                linearization,
                States[m - 1],
                explicitRates[m - 1],
                States[m],
                stage
            );
            if (linearization == Linearization.Previous)
            {
                Mixer.Mix(
                    [implicitParts[m]],
                    [States[m], States[m - 1], predictorStages > 1 ? stage : explicitRates[m - 1]],
                    [1, -1, -step.Length]
                );
            }
        }
    }

    /// <summary>
    /// The whole rate at every node. The last node's φ_ex waits until here, since the last sweep does not need it.
    /// </summary>
    private ReadOnlySpan<Field> WholeRates()
    {
        Work.Explicit(States[Last], TimeAt(Last), explicitRates[Last]);
        if (!Work.Guard.HasImplicitPart)
        {
            return explicitRates.AsSpan(FirstNode);
        }

        for (int m = FirstNode; m <= Last; m++)
        {
            Mixer.Copy(Rates[m], explicitRates[m]);
            Work.AddImplicit(States[m], TimeAt(m), Rates[m]);
        }

        return Rates.AsSpan(FirstNode);
    }

    protected override void Correct()
    {
        for (int i = 0; i < Nodes.SubstepWeights.Length; i++)
        {
            weights[i] = Dt * Nodes.SubstepWeights[i];
        }

        // From here on, each node's rate is its integral over the substep before it.
        Mixer.Mix(Rates.AsSpan(1), WholeRates(), weights);
        for (int m = 1; m <= Last && Work.Fault is null; m++)
        {
            Substep step = SubstepTo(m);
            if (linearization == Linearization.Iterate)
            {
                CorrectFromIterate(m, step);
            }
            else
            {
                CorrectFromPrevious(m, step);
            }

            Work.Limit(States[m]);
            if (m < Last)
            {
                (staleRate, explicitRates[m]) = (explicitRates[m], staleRate);
                Work.Explicit(States[m], step.End, explicitRates[m]);
            }
        }
    }

    // Solves for the change to the node, so the operator is never applied and the data drop out.
    private void CorrectFromIterate(int m, Substep step)
    {
        double h = step.Length,
            carried = m > 1 ? h : 0;
        Solvers[m].Refactor(States[m].Span, step.End, h, step.Theta);
        ReadOnlySpan<Field> results = [Change, residual];
        Mixer.Mix(
            results[..Math.Min(correctorStages, 2)],
            [States[m - 1], States[m], Rates[m], explicitRates[m - 1], m > 1 ? staleRate : explicitRates[0]],
            [1, -1, 1, carried, -carried, 1, -1, 1, 0, 0]
        );
        Solvers[m].SolveHomogeneous(Change.Span);
        for (int extra = 1; extra < correctorStages; extra++)
        {
            Mixer.Add(stage, States[m], 1, Change);
            Work.Limit(stage);
            Work.Explicit(stage, step.End, Change);
            Mixer.Mix([Change], [Change, explicitRates[m], residual], [h, -h, 1]);
            Solvers[m].SolveHomogeneous(Change.Span);
        }

        Mixer.Add(States[m], States[m], 1, Change);
    }

    private void CorrectFromPrevious(int m, Substep step)
    {
        double h = step.Length;
        Solvers[m].Factor(States[m - 1].Span, step.End, h, step.Theta);
        Mixer.Mix([residual], [States[m - 1], Rates[m], implicitParts[m]], [1, 1, -1]);
        for (int i = 0; i < correctorStages; i++)
        {
            if (i > 0)
            {
                Work.Limit(stage);
                Work.Explicit(stage, step.End, Change);
            }

            (Field fresh, Field stale) =
                i > 0 ? (Change, explicitRates[m]) : (explicitRates[m - 1], m > 1 ? staleRate : explicitRates[0]);
            Mixer.Mix([stage, Change], [fresh, stale, residual], [h, -h, 1, h, -h, 1]);
            Solvers[m].Solve(stage.Span);
        }

        Mixer.Mix([implicitParts[m], Change, States[m]], [stage, Change, States[m]], [1, -1, 0, 1, 0, -1, 1, 0, 0]);
    }

    private Substep SubstepTo(int m) => new(TimeAt(m), SubstepLength(m), laxWendroff * SubstepLength(m));
}
