namespace Longstep;

/// <summary>A law on plain numbers, one state at a time, for set-up, output and diagnosis.</summary>
internal sealed class PointwiseLaw
{
    private readonly Tape speed;

    public PointwiseLaw(Law law)
    {
        Expr[] u = Expr.Symbols(law.Size);
        ToConserved = new Tape(law.ToConserved(u), u);
        ToPrimitive = new Tape(law.ToPrimitive(u), u);
        Positives = new Tape(law.Positives(u), u);
        Site at = Site.Symbolic(law.Dimensions);
        speed = new Tape([law.MaxSpeed(u, at)], [.. at.Coordinates, .. u]);
        PositiveNames = law.PositiveNames;
    }

    public Tape ToConserved { get; }

    public Tape ToPrimitive { get; }

    public Tape Positives { get; }

    public string[] PositiveNames { get; }

    public double MaxSpeed(ReadOnlySpan<double> u, double x, double t)
    {
        Span<double> inputs = stackalloc double[u.Length + 2];
        (inputs[0], inputs[1]) = (x, t);
        u.CopyTo(inputs[2..]);
        return speed.Value(inputs);
    }
}
