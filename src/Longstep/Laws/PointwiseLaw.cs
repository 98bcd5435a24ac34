namespace Longstep;

/// <summary>A law on plain numbers, one state at a time, for set-up, output and diagnosis.</summary>
internal sealed class PointwiseLaw
{
    private readonly Law law;
    private readonly Tape speed;

    public PointwiseLaw(Law law)
    {
        this.law = law;
        Expr[] u = Expr.Symbols(law.Size);
        ToConserved = new Tape(law.ToConserved(u), u);
        ToPrimitive = new Tape(law.ToPrimitive(u), u);
        Positives = new Tape(law.Positives(u), u);
        Site at = Site.Symbolic(law.Dimensions);
        speed = new Tape([law.MaxSpeed(u, at)], [.. at.Coordinates, .. u]);
    }

    public Tape ToConserved { get; }

    public Tape ToPrimitive { get; }

    public Tape Positives { get; }

    public double MaxSpeed(ReadOnlySpan<double> u, double x, double t)
    {
        Span<double> inputs = stackalloc double[u.Length + 2];
        (inputs[0], inputs[1]) = (x, t);
        u.CopyTo(inputs[2..]);
        return speed.Value(inputs);
    }

    /// <summary>Initial data at a point as a conserved state, which must be physical.</summary>
    public double[] Initial(double[] primitive, double[] x, bool mayVanish)
    {
        if (primitive.Length != law.Size)
        {
            throw new InputException(
                $"the initial data have {primitive.Length} values; give one for each of {string.Join(", ", law.Variables)}.",
                "initial"
            );
        }

        for (int c = 0; c < primitive.Length; c++)
        {
            if (!double.IsFinite(primitive[c]))
            {
                Refuse(law.Variables[c], primitive[c], "be a finite number");
            }
        }

        double[] conserved = ToConserved.Evaluate(primitive),
            positives = Positives.Evaluate(conserved);
        for (int i = 0; i < positives.Length; i++)
        {
            if (!(positives[i] > 0 || (mayVanish && positives[i] == 0)))
            {
                Refuse(law.PositiveNames[i], positives[i], mayVanish ? "be 0 or above" : "be above 0");
            }
        }

        return conserved;

        void Refuse(string name, double value, string rule) =>
            InputException.Require(
                false,
                law.Variables.Contains(name) ? "initial." + name : "initial",
                $"the initial {name} is {value:G6} at {Fault.Describe(x)}; it must {rule}."
            );
    }
}
