namespace Longstep;

/// <summary>Reads [exact] and [initial] in two and three dimensions, each as one tape for all variables.</summary>
internal sealed class GridFieldReader : FieldReader
{
    // For each variable, what holds at all times.
    private readonly Expr?[] exact;

    public GridFieldReader(CaseDocument document, LawReader equation, double end)
        : base(document, equation, end)
    {
        BeckerShock? shock = ReadBecker();
        exact = [.. ExactFormulas.Select((formula, c) => formula ?? (shock is null ? null : AlongX(shock, c)))];
        Solution = ReadSolution();
        Initial = ReadInitial();
    }

    public Func<double[], double[]> Initial { get; }

    /// <summary>Null if [exact] gives nothing.</summary>
    public Func<double[], double, double[]>? Solution { get; }

    private Site Site => Equation.Site;

    public override BoundaryValue? ExactOnBoundary(int variable, Expr[] position) =>
        exact[variable] is { } formula
            ? point => Calculus.Substitute([formula], Site.Coordinates, [.. point.Position, point.Time])[0]
            : null;

    private Expr AlongX(BeckerShock shock, int c)
    {
        int onLine = c == Law.Size - 1 ? IFluid.Velocity + 1 : c;
        return Law.IsMotion(c) && c != IFluid.Velocity
            ? 0
            : new Lookup((x, t, _) => shock.Value(onLine, x, t)).Of(Site.X, Site.Time);
    }

    private Func<double[], double, double[]>? ReadSolution()
    {
        Expr?[] reference = Equation.Files.Variables("exact", Law);
        if (exact.Concat(reference).All(formula => formula is null))
        {
            return null;
        }

        Expr isEnd = Expr.Abs(Site.Time - End) <= EndTolerance * End;
        var tape = new Tape(
            Expr.Build(Law.Size, c =>
                reference[c] is { } last ? Expr.If(isEnd, last, exact[c] ?? double.NaN) : exact[c] ?? double.NaN
            ),
            Site.Coordinates
        );
        return (x, t) => x.Length == 2 ? tape.Evaluate(x[0], x[1], t) : tape.Evaluate(x[0], x[1], x[2], t);
    }

    // With no [initial] at all, [exact] serves.
    private Func<double[], double[]> ReadInitial()
    {
        Expr?[] columns = Equation.Files.Variables("initial", Law);
        Expr?[] formulas = Document.Under("initial").Count == 0 ? exact : ReadInitialFormulas(Document, Equation);
        Expr[] state = Expr.Build(Law.Size, c => formulas[c] ?? columns[c] ?? throw MissingInitial(c));
        var tape = new Tape(Calculus.Substitute(state, [Site.Time], [0]), Site.Position);
        return x => tape.Evaluate(x);
    }
}
