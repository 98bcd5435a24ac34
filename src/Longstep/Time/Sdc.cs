namespace Longstep;

/// <summary>Spectral deferred correction with the paper's semi-implicit predictor and corrector, or with IMEX Euler (θ = 0).</summary>
internal sealed class Sdc : Integrator
{
    private readonly Collocation nodes;
    private readonly int sweeps, predictorStages, correctorStages, last;
    private readonly double laxWendroff;
    private readonly Linearization linearization;
    private readonly IImplicitSolver[] solvers;

    // By time, from the start of the step: the solution, φ_ex, and the whole rate, which a sweep turns into its integral over the substep.
    private readonly Field[] u, explicitRates, rates;

    // The printed corrector subtracts h φ_im as the sweep before had it.
    private readonly Field[] implicitParts;
    private readonly Field residual, change, stage;
    private readonly double[] weights;

    // φ_ex of the node before, as the sweep before had it.
    private Field staleRate;
    private double start, dt;

    public Sdc(Workspace work, TimeSettings settings)
        : base(work)
    {
        nodes = new Collocation(settings.Points, settings.Nodes!.Value);
        (sweeps, predictorStages, correctorStages) = (settings.Sweeps!.Value, settings.PredictorStages!.Value, settings.CorrectorStages!.Value);
        (last, linearization, laxWendroff) = (nodes.Substeps, settings.Linearization, settings.Method == Method.SdcSi ? 1 : 0);
        int length = work.System.Length;
        (residual, change, stage, staleRate) = (work.NewField(), work.NewField(), work.NewField(), work.NewField());
        u = [stage, .. Field.Many(last - 1, length), stage];
        explicitRates = Field.Many(last + 1, length);
        rates = [nodes.IncludesStart ? work.NewField() : stage, .. Field.Many(last, length)];
        implicitParts = Field.Many(linearization == Linearization.Previous ? last + 1 : 0, length);
        weights = new double[nodes.SubstepWeights.Length + last + 1];
        solvers = new IImplicitSolver[last + 1];
        for (int m = 1; m <= last; m++)
        {
            solvers[m] = work.System.CreateSolver();
        }
    }

    public override int Order => Math.Min(nodes.Order, sweeps);

    public override double UnstableCfl => laxWendroff > 0 ? double.PositiveInfinity : 0.5 * (last + 1);

    private int FirstNode => nodes.IncludesStart ? 0 : 1;

    public override void Step(Field u, double t, double dt, Field next)
    {
        Predict(u, t, dt, next);
        for (int sweep = 1; sweep < sweeps && Work.Fault is null; sweep++)
        {
            Correct();
        }

        Finish();
    }

    /// <summary>Sweeps only until the iteration has settled. Its error is the last change; the collocation error comes from the decay of the modes in time.</summary>
    public override (ErrorEstimate Truncation, ErrorEstimate Iteration) StepWithin(double tolerance, Field u, double t, double dt, Field next)
    {
        if (last < 2 || sweeps < 2)
        {
            return base.StepWithin(tolerance, u, t, dt, next);
        }

        Predict(u, t, dt, next);
        double iteration = double.PositiveInfinity, contraction = 1;
        int done = 1;
        for (; done < sweeps && Work.Fault is null && (done < 3 || iteration > tolerance); done++)
        {
            Correct();
            double size = Work.Guard.Norm(change, next);
            (contraction, iteration) = (size < iteration ? size / iteration : 1, size);
        }

        double truncation = TruncationError();
        Finish();

        // The sweeps left unused are room for a longer step.
        return (new ErrorEstimate(truncation, nodes.Order + 1), new ErrorEstimate(iteration * Math.Pow(contraction, sweeps - done), sweeps));
    }

    private double TruncationError()
    {
        // The rates are free once the sweeps are over.
        Span<double> sizes = stackalloc double[nodes.ModeCount];
        Mixer.Mix(rates.AsSpan(1, sizes.Length), u, nodes.TopModes);
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Work.Guard.Norm(rates[1 + i], u[last]);
        }

        return nodes.Error(sizes);
    }

    private Substep SubstepTo(int m)
    {
        double h = dt * (nodes.Times[m] - nodes.Times[m - 1]);
        return new Substep(TimeAt(m), h, laxWendroff * h);
    }

    private double TimeAt(int m) => start + dt * nodes.Times[m];

    private void Predict(Field initial, double t, double length, Field next)
    {
        (u[0], u[last], start, dt) = (initial, next, t, length);
        for (int m = 1; m <= last && Work.Fault is null; m++)
        {
            Substep step = SubstepTo(m);
            Work.Explicit(u[m - 1], TimeAt(m - 1), explicitRates[m - 1]);
            SemiImplicit.Advance(Work, solvers[m], step, predictorStages, linearization, u[m - 1], explicitRates[m - 1], u[m], stage);
            if (linearization == Linearization.Previous)
            {
                Mixer.Mix([implicitParts[m]], [u[m], u[m - 1], predictorStages > 1 ? stage : explicitRates[m - 1]], [1, -1, -step.Length]);
            }
        }
    }

    /// <summary>The whole rate at every node. The last node's φ_ex waits until here, since the last sweep does not need it.</summary>
    private ReadOnlySpan<Field> Rates()
    {
        Work.Explicit(u[last], TimeAt(last), explicitRates[last]);
        if (!Work.Guard.HasImplicitPart)
        {
            return explicitRates.AsSpan(FirstNode);
        }

        for (int m = FirstNode; m <= last; m++)
        {
            Mixer.Copy(rates[m], explicitRates[m]);
            Work.System.AddImplicit(u[m].Span, TimeAt(m), rates[m].Span);
        }

        return rates.AsSpan(FirstNode);
    }

    private void Correct()
    {
        for (int i = 0; i < nodes.SubstepWeights.Length; i++)
        {
            weights[i] = dt * nodes.SubstepWeights[i];
        }

        Mixer.Mix(rates.AsSpan(1), Rates(), weights);
        for (int m = 1; m <= last && Work.Fault is null; m++)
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

            Work.Limit(u[m]);
            if (m < last)
            {
                (staleRate, explicitRates[m]) = (explicitRates[m], staleRate);
                Work.Explicit(u[m], step.End, explicitRates[m]);
            }
        }
    }

    // Solves for the change to u[m], so the operator is never applied and the data drop out.
    private void CorrectFromIterate(int m, Substep step)
    {
        double h = step.Length, carried = m > 1 ? h : 0;
        solvers[m].Refactor(u[m].Span, step.End, h, step.Theta);
        ReadOnlySpan<Field> results = [change, residual];
        Mixer.Mix(
            results[..Math.Min(correctorStages, 2)],
            [u[m - 1], u[m], rates[m], explicitRates[m - 1], m > 1 ? staleRate : explicitRates[0]],
            [1, -1, 1, carried, -carried, 1, -1, 1, 0, 0]);
        solvers[m].SolveHomogeneous(change.Span);
        for (int extra = 1; extra < correctorStages; extra++)
        {
            Mixer.Add(stage, u[m], 1, change);
            Work.Limit(stage);
            Work.Explicit(stage, step.End, change);
            Mixer.Mix([change], [change, explicitRates[m], residual], [h, -h, 1]);
            solvers[m].SolveHomogeneous(change.Span);
        }

        Mixer.Add(u[m], u[m], 1, change);
    }

    private void CorrectFromPrevious(int m, Substep step)
    {
        double h = step.Length;
        solvers[m].Factor(u[m - 1].Span, step.End, h, step.Theta);
        Mixer.Mix([residual], [u[m - 1], rates[m], implicitParts[m]], [1, 1, -1]);
        for (int i = 0; i < correctorStages; i++)
        {
            if (i > 0)
            {
                Work.Limit(stage);
                Work.Explicit(stage, step.End, change);
            }

            (Field fresh, Field stale) = i > 0 ? (change, explicitRates[m]) : (explicitRates[m - 1], m > 1 ? staleRate : explicitRates[0]);
            Mixer.Mix([stage, change], [fresh, stale, residual], [h, -h, 1, h, -h, 1]);
            solvers[m].Solve(stage.Span);
        }

        Mixer.Mix([implicitParts[m], change, u[m]], [stage, change, u[m]], [1, -1, 0, 1, 0, -1, 1, 0, 0]);
    }

    // Gauss nodes stop short of the end, so the collocation polynomial is continued. A quadrature of the rates would be unstable.
    private void Finish()
    {
        if (nodes.IncludesEnd || Work.Fault is not null)
        {
            return;
        }

        Mixer.Mix([u[last]], u, nodes.EndWeights);
        Work.Limit(u[last]);
    }
}
