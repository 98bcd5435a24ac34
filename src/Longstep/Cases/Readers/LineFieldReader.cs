namespace Longstep;

/// <summary>
/// Reads [exact] and [initial] on a line. Each variable gets a function of its own, which does not allocate.
/// </summary>
internal sealed class LineFieldReader : FieldReader
{
    private readonly Func<double, double>?[]? reference;
    private readonly Func<double, double>[] initial;

    public LineFieldReader(CaseDocument document, LawReader equation, Mesh mesh, double end)
        : base(document, equation, end)
    {
        Entry? center = equation.Files.FindCenter("exact", Law) ?? equation.Files.FindCenter("initial", Law);
        center?.Require(false, $"{center.Key} is the origin of a radius, and the domain has one dimension; remove it.");
        Exact = ReadExact();
        if (document.Find("exact.file") is { } entry)
        {
            DataFile file = document.Files.InSpace(entry, Law.Variables, mesh);
            reference = [.. Law.Variables.Select((_, c) => file.Curve(c))];
        }

        initial = ReadInitial(mesh);
    }

    /// <summary>For each variable its exact solution in x and t, or null.</summary>
    public Func<double, double, double>?[] Exact { get; }

    /// <summary>Whether [exact] gives anything.</summary>
    public bool HasSolution => reference is not null || Array.Exists(Exact, exact => exact is not null);

    public Func<double, double[]>? Reference =>
        reference is null ? null : x => Array.ConvertAll(reference, curve => curve?.Invoke(x) ?? double.NaN);

    /// <summary>The initial state, if formulas give all of it.</summary>
    public Expr[]? InitialFormulas { get; private set; }

    /// <summary>The initial state, if a file gives all of it on the nodes of the mesh.</summary>
    public double[][]? NodalInitial { get; private set; }

    public override BoundaryValue? ExactOnBoundary(int variable, Expr[] position) =>
        Exact[variable] is { } exact ? BoundaryPoint.Reader(new Series(t => exact(position[0].Value, t))) : null;

    public double[] Initial(double x)
    {
        var values = new double[initial.Length];
        for (int c = 0; c < values.Length; c++)
        {
            values[c] = initial[c](x);
        }

        return values;
    }

    public double[] Solution(double x, double t)
    {
        var values = new double[Exact.Length];
        for (int c = 0; c < values.Length; c++)
        {
            values[c] =
                reference?[c] is { } curve && Math.Abs(t - End) <= EndTolerance * End
                    ? curve(x)
                    : Exact[c]?.Invoke(x, t) ?? double.NaN;
        }

        return values;
    }

    private Func<double, double, double>?[] ReadExact()
    {
        BeckerShock? shock = ReadBecker();
        return
        [
            .. ExactFormulas.Select(
                (formula, c) =>
                {
                    Tape? tape = formula is null ? null : new Tape([formula], [Equation.X, Equation.T]);
                    return tape is not null ? (x, t) => tape.Value(x, t)
                        : shock is null ? null
                        : new Func<double, double, double>((x, t) => shock.Value(c, x, t));
                }
            ),
        ];
    }

    // With no [initial] at all, [exact] serves.
    private Func<double, double>[] ReadInitial(Mesh mesh)
    {
        DataFile? file = Document.Find(InitialFileKey) is { } name
            ? Document.Files.InSpace(name, Law.Variables, mesh)
            : null;
        Expr?[] formulas = ReadInitialFormulas(Document, Equation);
        InitialFormulas = formulas.Contains(null) ? null : [.. formulas.OfType<Expr>()];
        double[][] columns =
        [
            .. formulas.Select((formula, c) => formula is null ? file?.Values(c) : null).OfType<double[]>(),
        ];
        NodalInitial = columns.Length == Law.Size && file!.IsOn(mesh) ? columns : null;
        return
        [
            .. formulas.Select(
                (formula, c) =>
                {
                    return formula is not null ? Scope.Function(formula, Equation.X)
                        : file is not null ? file.Curve(c) ?? throw MissingInitial(c)
                        : Exact[c] is { } exact && Document.Under("initial").Count == 0 ? x => exact(x, 0)
                        : throw MissingInitial(c);
                }
            ),
        ];
    }
}
