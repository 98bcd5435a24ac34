namespace Longstep;

/// <summary>What the operators have measured in a state.</summary>
internal readonly record struct Findings
{
    /// <summary>The CFL number of a step of length 1.</summary>
    public required double CflRate { get; init; }

    /// <summary>Whether the sensor found any troubled cell.</summary>
    public required bool IsRough { get; init; }

    /// <summary>Whether that matters on the scale of the whole solution.</summary>
    public required bool HasShock { get; init; }

    /// <summary>Whether ripples anywhere count as the noise of a shock.</summary>
    public bool HasNoise { get; init; }

    /// <summary>Whether artificial viscosity acts.</summary>
    public bool IsViscous { get; init; }

    /// <summary>Whether a fluid has vortices that the mesh does not resolve.</summary>
    public bool IsUnresolved { get; init; }

    /// <summary>The largest relative size of the highest modes, which is about the mesh's error. 0 if it is not known.</summary>
    public double Roughness { get; init; }
}

/// <summary>How the stepper judges the states of the DG method, from what a set of operators measures in them.</summary>
internal abstract class Guard(Problem problem, LawTraits traits, Ranges ranges, Team team) : StepGuard(team)
{
    // Sound in air varies by far less than its size. So errors count against min(size, variation / 0.01), as far as the
    // tolerance stays well above round-off.
    private const double Faint = 1e-2;

    private readonly double leastScale = Math.Min(RoundOff.OfRun / problem.Time.Tolerance ?? 1, 1);

    // By variable that has been 0 so far: the most that any attempt has made of it.
    private readonly double[] foreseen = new double[problem.Law.Size];

    public Ranges Ranges => ranges;

    /// <summary>Of the state inspected last.</summary>
    public Findings Findings { get; protected set; }

    /// <summary>Whether the sensor found anything at the end of any attempt at the current step.</summary>
    public bool HasMetRoughness { get; private set; }

    /// <summary>Whether troubled cells go to subcells, rather than get a viscosity.</summary>
    public abstract bool HasSubcells { get; }

    /// <summary>Whether those take a diffusion that may vanish or jump with the state, and so has fronts.</summary>
    public virtual bool FollowsFronts => false;

    /// <summary>Null unless the sensor heeds the noise of a shock all over the domain.</summary>
    public virtual ShockMemory? Shocks => null;

    /// <summary>The <see cref="Norm"/> below which an error cannot be told from rounding.</summary>
    public double Noise => 4 * RoundOff.OfFormula / Scale;

    public override bool Retries => problem.ShockCapturing.Method == ShockMethod.Auto;

    public override bool HidesInstability => Findings.IsRough && HasSubcells;

    /// <summary>Those of the state measured last, as <see cref="Ranges"/> takes them.</summary>
    protected abstract ReadOnlySpan<double> Extremes { get; }

    protected abstract ChangeNorm ChangeNorm { get; }

    private double Scale => Math.Clamp(ranges.Variation / Faint, leastScale, 1);

    // A reaction may blow up from the slightest undershoot.
    private string PositiveHint =>
        traits is { HasReaction: true, Positives: 0 }
            ? " If the source needs a variable above 0, write max(u, 0) in it, or list it in a custom law's equation.positive."
            : "";

    public override string Advice(bool hasRetried) =>
        (hasRetried, Retries) switch
        {
            (true, true) =>
                "Shorter steps did not help. Check the data, the source and the boundaries there, or refine the mesh."
                    + PositiveHint,
            (true, false) =>
                "Shorter steps did not help. Try shock_capturing.method = \"auto\", or check the data, the source and the boundaries there.",
            _ => "Take shorter steps (or leave the step to time.tolerance), or set shock_capturing.method = \"auto\".",
        };

    public override Fault? Inspect(Field u, double t)
    {
        ranges.Preview([]);
        Fault? fault = Measure(u, t);

        // What a source has just made out of nothing is smooth on its own scale.
        if (fault is null && Retries && ranges.Preview(Extremes))
        {
            fault = Measure(u, t);
        }
        else
        {
            // Whoever senses this state again must find the same.
            ranges.Preview([]);
        }

        CflRate = Findings.CflRate;
        HasMetRoughness |= Findings.IsRough;
        return fault;
    }

    public override void Adopt()
    {
        ranges.Include(Extremes);
        HasMetRoughness = false;
    }

    /// <summary>The largest over the variables of ‖change‖ / size.</summary>
    public override double Norm(Field change, Field u)
    {
        Span<double> errors = stackalloc double[foreseen.Length],
            reached = stackalloc double[foreseen.Length];
        ChangeNorm.Measure(change, u, errors, reached);
        double largest = 0;
        for (int c = 0; c < errors.Length; c++)
        {
            // Against its own size, a variable that grows from 0 has the same error in any step, however short.
            foreseen[c] = ranges.Sizes[c] == 0 && double.IsFinite(reached[c]) ? Math.Max(foreseen[c], reached[c]) : 0;
            double size = Math.Max(Math.Max(ranges.Sizes[c], reached[c]), foreseen[c]);
            largest = Math.Max(largest, errors[c] == 0 ? 0 : errors[c] / size);
        }

        return largest / Scale;
    }

    /// <summary>Senses and checks a state, and sets <see cref="Findings"/> and <see cref="Extremes"/>.</summary>
    protected abstract Fault? Measure(Field u, double t);
}
