namespace Longstep;

/// <summary>Reads [exact] and [initial], each as one tape for all variables.</summary>
internal sealed class FieldReader
{
    private const string InitialFileKey = "initial.file";

    // Relative to the end time: a reference solution holds this near to it.
    private const double EndTolerance = 1e-12;

    private static readonly string[] FileKeys = ["file", "center"];

    private readonly CaseDocument document;
    private readonly Law law;
    private readonly Site site;

    public FieldReader(CaseDocument document, LawReader equation, double end)
    {
        this.document = document;
        law = equation.Law;
        site = equation.Site;
        End = end;
        Expr?[] written = ReadExactFormulas(document, equation);
        BeckerShock? shock = ReadBecker();
        ExactFormulas = [.. written.Select((formula, c) => formula ?? (shock is null ? null : AlongX(shock, c)))];
        Solution = ReadSolution(equation.Files.Variables("exact", law));

        // With no [initial] at all, [exact] serves.
        Expr?[] columns = equation.Files.Variables("initial", law);
        Expr?[] formulas = document.Has("initial") ? ReadInitialFormulas(document, equation) : ExactFormulas;
        Expr[] state = Expr.Build(law.Size, c => formulas[c] ?? columns[c] ?? throw MissingInitial(c));
        InitialFormulas = Calculus.Substitute(state, [site.Time], [0]);
        var tape = new Tape(InitialFormulas, site.Position);
        Initial = x => tape.Evaluate(x);
        NodalInitial = Array.TrueForAll(formulas, formula => formula is null) ? document.Files.InitialNodes : null;
    }

    /// <summary>For each variable its exact solution in the coordinates and t, if that is known at all times.</summary>
    public Expr?[] ExactFormulas { get; }

    public double End { get; }

    public Expr[] InitialFormulas { get; }

    public Func<double[], double[]> Initial { get; }

    /// <summary>The initial state, if a file gives all of it on the nodes of a line.</summary>
    public double[][]? NodalInitial { get; }

    /// <summary>Null if [exact] gives nothing.</summary>
    public Func<double[], double, double[]>? Solution { get; }

    public static Expr?[] ReadExactFormulas(CaseDocument document, LawReader equation)
    {
        var scope = new Scope(document, equation.Place(equation.Site.Position, equation.T));
        Entry?[] entries = VariableEntries.InTable(document, "exact", equation.Law.Variables, FileKeys);
        return Array.ConvertAll(entries, entry => entry is null ? null : scope.Formula(entry));
    }

    /// <summary>A formula wins over a file's column, but a file from --set replaces the formulas as written.</summary>
    public static Expr?[] ReadInitialFormulas(CaseDocument document, LawReader equation)
    {
        var scope = new Scope(document, equation.Place(equation.Site.Position, 0));
        Entry?[] entries = VariableEntries.InTable(document, "initial", equation.Law.Variables, FileKeys);
        return Array.ConvertAll(entries, entry => entry is null || document.Unless(InitialFileKey, entry.Key) is null
                ? null
            : entry.Value is double ? scope.Formula(entry)
            : equation.Files.Quantity(
                VariableEntries.KeyOfVariable("initial", entry),
                VariableEntries.NameIn("initial", entry),
                scope
            ));
    }

    // A reference from a file holds at the end time only.
    private Func<double[], double, double[]>? ReadSolution(Expr?[] reference)
    {
        if (Array.TrueForAll([.. ExactFormulas, .. reference], formula => formula is null))
        {
            return null;
        }

        Expr isEnd = Expr.Abs(site.Time - End) <= EndTolerance * End;
        Expr[] always = Array.ConvertAll(ExactFormulas, formula => formula ?? double.NaN);
        var tape = new Tape(
            Expr.Build(law.Size, c => Expr.If(isEnd, reference[c] ?? always[c], always[c])),
            site.Coordinates
        );
        return (x, t) => tape.Evaluate([.. x, t]);
    }

    private Expr AlongX(BeckerShock shock, int c)
    {
        int onLine = c == law.Size - 1 ? IFluid.Velocity + 1 : c;
        return law.IsMotion(c) && c != IFluid.Velocity
            ? 0
            : new Lookup((x, t, _) => shock.Value(onLine, x, t)).Of(site.X, site.Time);
    }

    private BeckerShock? ReadBecker()
    {
        if (document.Under("exact.becker") is not [var first, ..])
        {
            return null;
        }

        double Number(string name, double otherwise) => document.Number("exact.becker." + name) ?? otherwise;
        var gas =
            law as NavierStokes
            ?? throw first.Error(
                $"Becker's shock solves the Navier-Stokes equations; set equation.type = \"navier-stokes\", or remove it."
            );
        double mach = document.Number(document.Required("exact.becker.mach", "becker = { mach = 2 }"));
        return new BeckerShock(gas, mach, Number("rho", 1), Number("p", 1), Number("position", 0), Number("speed", 0));
    }

    private InputException MissingInitial(int c)
    {
        string variable = law.Variables[c];
        return document.Find(InitialFileKey) is null
            ? document.Missing("initial." + variable, $"{variable} = {(law.IsMotion(c) && law.Dimensions > 1 ? 0 : 1)}")
            : document.Error(
                InitialFileKey,
                $"the file has no column {variable}; add one, or give initial.{variable} beside initial.file."
            );
    }
}
