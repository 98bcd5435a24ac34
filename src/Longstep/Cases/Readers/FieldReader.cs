namespace Longstep;

/// <summary>What [exact] and [initial] say in any dimension.</summary>
internal abstract class FieldReader
{
    protected const string InitialFileKey = "initial.file";

    // Relative to the end time: a reference solution holds this near to it.
    protected const double EndTolerance = 1e-12;

    private static readonly string[] FileKeys = ["file", "center"];

    protected FieldReader(CaseDocument document, LawReader equation, double end)
    {
        (Document, Equation, End) = (document, equation, end);
        ExactFormulas = ReadExactFormulas(document, equation);
    }

    /// <summary>For each variable its exact solution in the coordinates and t, if a formula gives it.</summary>
    public Expr?[] ExactFormulas { get; }

    public double End { get; }

    protected CaseDocument Document { get; }

    protected LawReader Equation { get; }

    protected Law Law => Equation.Law;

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

    /// <summary>A variable's exact solution where no formula gives it, or null if there is none.</summary>
    public abstract BoundaryValue? ExactOnBoundary(int variable, Expr[] position);

    protected BeckerShock? ReadBecker()
    {
        if (Document.Under("exact.becker") is not [var first, ..])
        {
            return null;
        }

        double Number(string name, double otherwise) => Document.Number("exact.becker." + name) ?? otherwise;
        var gas =
            Law as NavierStokes
            ?? throw first.Error(
                $"Becker's shock solves the Navier-Stokes equations; set equation.type = \"navier-stokes\", or remove it."
            );
        double mach = Document.Number(Document.Required("exact.becker.mach", "becker = { mach = 2 }"));
        return new BeckerShock(gas, mach, Number("rho", 1), Number("p", 1), Number("position", 0), Number("speed", 0));
    }

    protected InputException MissingInitial(int c)
    {
        string variable = Law.Variables[c];
        return Document.Find(InitialFileKey) is null
            ? Document.Missing("initial." + variable, $"{variable} = {(Law.IsMotion(c) && Law.Dimensions > 1 ? 0 : 1)}")
            : Document.Error(
                InitialFileKey,
                $"the file has no column {variable}; add one, or give initial.{variable} beside initial.file."
            );
    }
}
