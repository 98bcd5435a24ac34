namespace Longstep;

/// <summary>
/// Spectral deferred correction: a predictor, then sweeps toward the collocation solution. Subclasses say how to sweep.
/// </summary>
internal abstract class DeferredCorrection : Integrator
{
    private readonly int sweeps,
        leastSweeps;
    private double start;

    protected DeferredCorrection(Workspace work, Scheme scheme)
        : base(work)
    {
        TimeSettings settings = scheme.Settings;
        (Nodes, sweeps, Change) = (
            new Collocation(settings.Points, settings.Nodes!.Value),
            settings.Sweeps!.Value,
            work.NewField()
        );
        (Last, leastSweeps) = (Nodes.Substeps, scheme.LeastSweeps);

        // The first and the last state are the stepper's own, and the rate at the start is needed only where that is a
        // node.
        States = [Change, .. Field.Many(Last - 1, work.System.Length), Change];
        Rates = [Nodes.IncludesStart ? work.NewField() : Change, .. Field.Many(Last, work.System.Length)];
        Solvers = new IImplicitSolver[Last + 1];
        for (int m = 1; m <= Last; m++)
        {
            Solvers[m] = scheme.CreateSolver();
        }
    }

    public override int Order => Math.Min(Nodes.Order, sweeps);

    protected Collocation Nodes { get; }

    /// <summary>The index of the last node. Index 0 is the start of the step, in this and the arrays below.</summary>
    protected int Last { get; }

    protected int FirstNode => Nodes.IncludesStart ? 0 : 1;

    protected Field[] States { get; }

    /// <summary>Room for the whole rates, which the sweeps may use as they like.</summary>
    protected Field[] Rates { get; }

    protected IImplicitSolver[] Solvers { get; }

    /// <summary>After a sweep: what it added to the last node.</summary>
    protected Field Change { get; }

    protected double Dt { get; private set; }

    public override void Step(Field u, double t, double dt, Field next)
    {
        Begin(u, t, dt, next);
        for (int sweep = 1; sweep < sweeps && Work.Fault is null; sweep++)
        {
            Correct();
        }

        Finish();
    }

    /// <summary>
    /// Sweeps only until the iteration has settled. Its error is the last change; the collocation error comes from the
    /// decay of the modes in time.
    /// </summary>
    public override (ErrorEstimate Truncation, ErrorEstimate Iteration) StepWithin(
        double tolerance,
        Field u,
        double t,
        double dt,
        Field next
    )
    {
        if (Last < 2 || sweeps < 2)
        {
            return base.StepWithin(tolerance, u, t, dt, next);
        }

        Begin(u, t, dt, next);
        double iteration = double.PositiveInfinity,
            contraction = 1;
        int done = 1;
        for (; done < sweeps && Work.Fault is null && (done < leastSweeps || iteration > tolerance); done++)
        {
            Correct();
            double size = Work.Guard.Norm(Change, next);
            (contraction, iteration) = (size < iteration ? size / iteration : 1, size);
        }

        double truncation = TruncationError();
        Finish();

        // The sweeps left unused are room for a longer step.
        return (
            new ErrorEstimate(truncation, Nodes.Order + 1),
            new ErrorEstimate(iteration * Math.Pow(contraction, sweeps - done), sweeps)
        );
    }

    protected double TimeAt(int m) => start + Dt * Nodes.Times[m];

    protected double SubstepLength(int m) => Dt * (Nodes.Times[m] - Nodes.Times[m - 1]);

    protected abstract void Predict();

    protected abstract void Correct();

    private void Begin(Field u, double t, double dt, Field next)
    {
        (States[0], States[Last], start, Dt) = (u, next, t, dt);
        Predict();
    }

    private double TruncationError()
    {
        Span<double> sizes = stackalloc double[Nodes.ModeCount];
        Mixer.Mix(Rates.AsSpan(1, sizes.Length), States, Nodes.TopModes);
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Work.Guard.Norm(Rates[1 + i], States[Last]);
        }

        return Nodes.Error(sizes);
    }

    // Gauss nodes stop short of the end, so the collocation polynomial is continued. A quadrature of the rates would be
    // unstable.
    private void Finish()
    {
        if (!Nodes.IncludesEnd && Work.Fault is null)
        {
            Mixer.Mix([States[Last]], States, Nodes.EndWeights);
            Work.Limit(States[Last]);
        }
    }
}
