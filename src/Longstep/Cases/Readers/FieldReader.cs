namespace Longstep;

/// <summary>Reads [exact] and [initial]. Each variable gets a function of its own, which does not allocate.</summary>
internal sealed class FieldReader
{
    private readonly CaseDocument document;
    private readonly LawReader equation;
    private readonly Func<double, double>?[]? reference;
    private readonly Func<double, double>[] initial;
    private readonly double end;

    public FieldReader(CaseDocument document, LawReader equation, Mesh mesh, double end)
    {
        this.document = document;
        this.equation = equation;
        this.end = end;
        var scope = new Scope(document, equation.Place(equation.X, equation.T));
        Entry?[] entries = VariableEntries.InTable(document, "exact", Law.Variables, "file");
        ExactFormulas = Array.ConvertAll(entries, entry => entry is null ? null : scope.Formula(entry));
        Exact = ReadExact();
        if (document.Find("exact.file") is { } entry)
        {
            DataFile file = document.Files.InSpace(entry, Law, mesh);
            reference = [.. Law.Variables.Select((_, c) => file.Curve(c))];
        }

        initial = ReadInitial(mesh);
    }

    /// <summary>For each variable its exact solution in x and t, or null.</summary>
    public Func<double, double, double>?[] Exact { get; }

    /// <summary>Those of <see cref="Exact"/> that are formulas.</summary>
    public Expr?[] ExactFormulas { get; }

    /// <summary>Whether [exact] gives anything.</summary>
    public bool HasSolution => reference is not null || Array.Exists(Exact, exact => exact is not null);

    public Func<double, double[]>? Reference =>
        reference is null ? null : x => Array.ConvertAll(reference, curve => curve?.Invoke(x) ?? double.NaN);

    /// <summary>The initial state, if formulas give all of it.</summary>
    public Expr[]? InitialFormulas { get; private set; }

    /// <summary>The initial state, if a file gives all of it on the nodes of the mesh.</summary>
    public double[][]? NodalInitial { get; private set; }

    private Law Law => equation.Law;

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
                reference?[c] is { } curve && Math.Abs(t - end) <= 1e-12 * end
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
                    Tape? tape = formula is null ? null : new Tape([formula], [equation.X, equation.T]);
                    return tape is not null ? (x, t) => tape.Value(x, t)
                        : shock is null ? null
                        : new Func<double, double, double>((x, t) => shock.Value(c, x, t));
                }
            ),
        ];
    }

    private BeckerShock? ReadBecker()
    {
        if (document.Under("exact.becker") is not [var first, ..])
        {
            return null;
        }

        double Number(string name, double otherwise) => document.Number("exact.becker." + name) ?? otherwise;
        var gas =
            Law as NavierStokes
            ?? throw first.Error(
                $"Becker's shock solves the Navier-Stokes equations; set equation.type = \"navier-stokes\", or remove it."
            );
        double mach = document.Number(document.Required("exact.becker.mach", "becker = { mach = 2 }"));
        return new BeckerShock(gas, mach, Number("rho", 1), Number("p", 1), Number("position", 0), Number("speed", 0));
    }

    // A formula wins over the file's column, but a file from --set replaces the formulas as written. With no [initial]
    // at all, [exact] serves.
    private Func<double, double>[] ReadInitial(Mesh mesh)
    {
        const string FileKey = "initial.file";
        var scope = new Scope(document, equation.Place(equation.X, 0));
        DataFile? file = document.Find(FileKey) is { } name ? document.Files.InSpace(name, Law, mesh) : null;
        Entry?[] entries = VariableEntries.InTable(document, "initial", Law.Variables, "file");
        Expr?[] formulas =
        [
            .. entries.Select(entry =>
                entry is null || document.Unless(FileKey, entry.Key) is null ? null : scope.Formula(entry)
            ),
        ];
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
                    string variable = Law.Variables[c];
                    return formula is not null ? Scope.Function(formula, equation.X)
                        : file is not null
                            ? file.Curve(c)
                                ?? throw document.Error(
                                    FileKey,
                                    $"the file has no column {variable}; add one, or give initial.{variable} beside initial.file."
                                )
                        : Exact[c] is { } exact && document.Under("initial").Count == 0 ? x => exact(x, 0)
                        : throw document.Missing("initial." + variable, $"{variable} = 1");
                }
            ),
        ];
    }
}
