namespace Longstep;

/// <summary>
/// Reads [sponge]: a source that draws the state toward a target, so that waves die before a far boundary.
/// </summary>
internal sealed class SpongeReader
{
    private const string RateKey = "sponge.rate";

    private readonly Entry entry;
    private readonly Site site;
    private readonly Expr rate;
    private readonly Expr[] target;

    private SpongeReader(CaseDocument document, LawReader equation)
    {
        site = equation.Site;
        Law law = equation.Law;
        var scope = new Scope(document, equation.Place(site.Position, site.Time));
        Entry?[] given = VariableEntries.InTable(document, "sponge", law.Variables, "rate");
        entry = document.Required(RateKey, "rate = \"10*max(0, x - 8)^2\"");
        rate = scope.Formula(entry);
        Expr?[] initial = document.Has("initial")
            ? FieldReader.ReadInitialFormulas(document, equation)
            : FieldReader.ReadExactFormulas(document, equation);
        target = law.ToConserved(Expr.Build(law.Size, c => given[c] is { } own && own != entry ? scope.Formula(own)
                : initial[c] is { } start ? Calculus.Substitute([start], [site.Time], [0])[0]
                : throw entry.Error(
                    $"the sponge has no target for {law.Variables[c]}, since [initial] has no formula for it; add sponge.{law.Variables[c]}."
                )));
    }

    /// <summary>Null if the case has no sponge.</summary>
    public static SpongeReader? Read(CaseDocument document, LawReader equation) =>
        document.Has("sponge") ? new SpongeReader(document, equation) : null;

    public Expr[] Source(Expr[] u) => Blocks.Scale(rate, Blocks.Subtract(target, u));

    /// <summary>A rate below 0 would drive the state away.</summary>
    public void CheckRate(IEnumerable<double[]> points)
    {
        var tape = new Tape([rate], site.Coordinates);
        foreach (double[] point in points)
        {
            if (tape.Value([.. point, 0]) is var value and not (>= 0 and < double.PositiveInfinity))
            {
                throw entry.Error(
                    $"{RateKey} is {value:G6} at {Fault.Describe(point)}; it must be 0 or above everywhere, as max(0, ...) makes it."
                );
            }
        }
    }
}
