namespace Longstep;

/// <summary>Reads one side of [boundary].</summary>
internal sealed class BoundaryReader
{
    private readonly CaseDocument document;
    private readonly LawReader equation;
    private readonly FieldReader fields;
    private readonly string key;
    private readonly double position;
    private readonly Scope scope;

    public BoundaryReader(CaseDocument document, LawReader equation, FieldReader fields, string key, double position, double end)
    {
        this.document = document;
        this.equation = equation;
        this.fields = fields;
        this.key = key;
        this.position = position;
        scope = new Scope(document, equation.Place(position, equation.T));
        Boundary = Read(end);
    }

    public Boundary Boundary { get; }

    /// <summary>The state outside, if it is given and never changes.</summary>
    public double[]? SteadyState { get; private set; }

    private Law Law => equation.Law;

    private Boundary Read(double end)
    {
        Entry?[] state = VariableEntries.InTable(document, key, Law.Variables, "type", "temperature", "flux", "gradient", "file");
        Entry? kind = document.Find(key) ?? document.Find(key + ".type"), file = document.Find(key + ".file");
        Entry? temperature = Spelling.IndexOf(Law.Variables, "temperature") < 0 ? document.Find(key + ".temperature") : null;
        Expr[]? flux = VariableEntries.Formulas(document, key + ".flux", Law.ConservedVariables, scope);
        Expr[]? gradient = VariableEntries.Formulas(document, key + ".gradient", Law.ConservedVariables, scope);
        bool hasState = file is not null || Array.Exists(state, entry => entry is not null);
        if ((kind is null && temperature is null ? 0 : 1) + (flux is null ? 0 : 1) + (gradient is null ? 0 : 1) + (hasState ? 1 : 0) > 1)
        {
            throw document.Error(key, $"{key} mixes kinds of boundary; give just one of a type, the variables (or a file of them), a flux and a gradient.");
        }

        return flux is not null ? Boundary.Flux(Array.ConvertAll(flux, OfTime))
            : gradient is not null ? Boundary.Gradient(Array.ConvertAll(gradient, OfTime))
            : hasState ? Data(state, file is null ? null : document.Files.InTime(file, Law, end))
            : temperature is not null ? IsothermalWall(kind, temperature)
            : kind is not null ? Named(kind)
            : Boundary.Periodic;
    }

    private Boundary Named(Entry kind) => kind.Choice(CaseKeys.BoundaryKinds) switch
    {
        "periodic" => Boundary.Periodic,
        "fixed" => Boundary.Fixed,
        "outflow" => Boundary.Outflow,
        "exact" => Boundary.Data([.. fields.Exact.Select((exact, c) => exact is null
            ? throw kind.Error($"{key} is \"exact\", but [exact] has no formula for {Law.Variables[c]}; add one.")
            : new Func<double, double>(t => exact(position, t)))]),
        _ => Boundary.Wall,
    };

    private Boundary IsothermalWall(Entry? kind, Entry temperature)
    {
        temperature.Require(kind is null || Named(kind) == Boundary.Wall, $"only a wall has a temperature; set type = \"wall\", or remove it.");
        temperature.Require(Law is NavierStokes, $"a wall's temperature needs heat conduction; use equation.type = \"navier-stokes\", or remove it.");
        return Boundary.IsothermalWall(InputException.RequirePositive(document.Number(temperature), temperature.Key));
    }

    private Boundary Data(Entry?[] state, DataFile? file)
    {
        Expr?[] formulas = Array.ConvertAll(state, entry => entry is null ? null : scope.Formula(entry));
        SteadyState = Array.TrueForAll(formulas, formula => formula is { IsConstant: true }) ? Array.ConvertAll(formulas, formula => formula!.Value) : null;
        return Boundary.Data([.. formulas.Select((formula, c) => formula is not null ? OfTime(formula)
            : file?.Curve(c) ?? throw document.Error(key, $"{key} has no value for {Law.Variables[c]}; give all of {Spelling.List(Law.Variables)}."))]);
    }

    private Func<double, double> OfTime(Expr formula) => Scope.Function(formula, equation.T);
}
