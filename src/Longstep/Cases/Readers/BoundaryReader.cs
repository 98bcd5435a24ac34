namespace Longstep;

/// <summary>Reads one side of [boundary].</summary>
internal sealed class BoundaryReader
{
    private static readonly string[] OwnKeys =
    [
        "type",
        "temperature",
        "velocity",
        "relaxation",
        "flux",
        "gradient",
        "file",
    ];

    private readonly CaseDocument document;
    private readonly LawReader equation;
    private readonly FieldReader fields;
    private readonly string key;
    private readonly Expr[] position;
    private readonly Expr[] state;
    private readonly Scope scope;

    // The primitive variables, then the conserved ones that have other names, and what the table gives for each.
    private readonly string[] names;
    private readonly Entry?[] entries;
    private readonly DataFile? file;

    /// <summary>Reads the table <paramref name="key"/>. On a line the position is a constant.</summary>
    public BoundaryReader(CaseDocument document, LawReader equation, FieldReader fields, string key, Expr[] position)
    {
        this.document = document;
        this.equation = equation;
        this.fields = fields;
        this.key = key;
        this.position = position;
        state = Expr.Symbols(Law.Size);
        names = [.. Law.Variables.Union(Law.ConservedVariables)];

        // A constant keeps its meaning here, even if a variable has its name.
        IEnumerable<(string Name, Expr)> variables = equation
            .Variables(state)
            .Where(variable => document.Find("constants." + variable.Name) is null);
        scope = new Scope(document, [.. variables, .. equation.Place(position, equation.T)]);
        entries = VariableEntries.InTable(document, key, names, OwnKeys);
        if (document.Find(key + ".file") is { } name)
        {
            string[] columns = Components.Columns(document, names);
            file = document.Files.InTime(name, columns, fields.End);
            Components.RefuseOtherNames(name, columns, names.Length, column => file.Values(column) is not null);
        }

        Boundary = Read();
    }

    public Boundary Boundary { get; }

    /// <summary>The state outside, if it is given and never changes.</summary>
    public double[]? SteadyState { get; private set; }

    private Law Law => equation.Law;

    private Boundary Read()
    {
        Entry? kind = document.Find(key) ?? document.Find(key + ".type");
        string? type = kind?.Choice(CaseKeys.BoundaryKinds);
        bool isDrivenWall = Own("temperature") is not null || Own("velocity") is not null;
        Expr[]? flux = VariableEntries.Formulas(document, key + ".flux", Law.ConservedVariables, scope);
        Expr[]? gradient = VariableEntries.Formulas(document, key + ".gradient", Law.ConservedVariables, scope);
        Condition[] conditions = Conditions();
        Own("relaxation")
            ?.Require(
                type == "non-reflecting",
                $"only a non-reflecting end has a relaxation; set its type, or remove it."
            );
        bool takesValues = type is "reservoir" or "non-reflecting";
        bool hasType = isDrivenWall || (type is not null && !takesValues);
        bool[] kinds = [hasType, flux is not null, gradient is not null, conditions.Length > 0 || takesValues];
        if (kinds.Count(isGiven => isGiven) > 1)
        {
            throw document.Error(
                key,
                $"{key} mixes kinds of boundary; give just one of a type, the variables (or a file of them), a flux and a gradient. A variable takes a kind of its own as in {names[0]} = {{ gradient = 0 }}."
            );
        }

        if ((flux ?? gradient) is { } formulas)
        {
            ConditionKind given = flux is null ? ConditionKind.Gradient : ConditionKind.Flux;
            return new(ConditionsRule.ForEach(given, Array.ConvertAll(formulas, Value)));
        }

        return type switch
        {
            _ when isDrivenWall => DrivenWall(type),
            "reservoir" => Reservoir(kind!, conditions),
            "non-reflecting" => NonReflecting(kind!, conditions),
            "periodic" => Boundary.Periodic,
            "fixed" => Boundary.Fixed,
            "outflow" => Boundary.Outflow,
            "exact" => Exact(kind!),
            not null => Slips(type) ? Boundary.SlipWall : Boundary.Wall,
            _ => conditions.Length > 0 ? Given(conditions) : Boundary.Periodic,
        };
    }

    private bool Slips(string? type) => type == "slip-wall" && Law.Dimensions > 1;

    /// <summary>A key of the table, unless a variable has its name.</summary>
    private Entry? Own(string name) => Spelling.IndexOf(names, name) < 0 ? document.Find($"{key}.{name}") : null;

    private Condition[] Conditions()
    {
        List<Condition> conditions = [];
        foreach (Entry entry in document.Under(key))
        {
            if (entry.Key[(key.Length + 1)..].Split('.') is [var variable and not ("flux" or "gradient"), var kind])
            {
                int index = Components.Of(document, variable, Law.ConservedVariables) is [var alongX, ..]
                    ? alongX
                    : Spelling.IndexOf(Law.ConservedVariables, variable);
                entry.Require(
                    index >= 0,
                    $"{Spelling.Shorten(variable)} is not a conserved variable, so it has no {kind}. {Spelling.Hint(variable, Law.ConservedVariables)}"
                );
                ConditionKind given = kind == "flux" ? ConditionKind.Flux : ConditionKind.Gradient;
                conditions.Add(new(given, Law.ConservedVariables[index], Value(scope.Formula(entry))));
                foreach (int across in Components.LeftOpen(document, key, variable, Law.ConservedVariables))
                {
                    conditions.Add(new(given, Law.ConservedVariables[across], Value(0)));
                }
            }
        }

        for (int i = 0; i < names.Length; i++)
        {
            // A file with the whole state may have the conserved variables beside it.
            bool wantsColumn =
                !conditions.Exists(other => other.Variable == names[i])
                && (i < Law.Size || conditions.Count < Law.Size);
            if (entries[i] is { } entry)
            {
                conditions.Add(new(ConditionKind.Value, names[i], Value(scope.Formula(entry))));
            }
            else if (wantsColumn && Column(i) is { } curve)
            {
                var series = new Series(curve, file!.Coordinate);
                conditions.Add(new(ConditionKind.Value, names[i], BoundaryPoint.Reader(series)));
            }
        }

        return [.. conditions];
    }

    private Func<double, double>? Column(int variable) =>
        file is null ? null
        : file.Curve(variable) is { } own ? own
        : Components.StemColumn(document, key, names, variable, column => file.Values(column) is not null) switch
        {
            null => null,
            Components.Zero => _ => 0,
            { } stem => file.Curve(stem),
        };

    private Boundary Given(Condition[] conditions)
    {
        bool isWholeState =
            conditions.All(condition => condition.Kind == ConditionKind.Value)
            && conditions.Select(condition => condition.Variable).SequenceEqual(Law.Variables);
        if (!isWholeState)
        {
            return Boundary.Given(conditions);
        }

        Expr?[] formulas = Array.ConvertAll(entries[..Law.Size], entry => entry is null ? null : scope.Formula(entry));
        if (Array.TrueForAll(formulas, formula => formula is { IsConstant: true }))
        {
            SteadyState = Array.ConvertAll(formulas, formula => formula!.Value);
        }

        return new(new FarFieldRule(Array.ConvertAll(conditions, condition => condition.Formula)));
    }

    private Boundary Reservoir(Entry kind, Condition[] conditions)
    {
        kind.Require(
            Law.Fluid is not null,
            $"a reservoir needs a gas or shallow water; for this law give its pressure alone, without a type."
        );
        string[] needed = [.. Law.Variables.Where((_, c) => !Law.IsMotion(c))];
        bool fits =
            conditions.All(condition => condition.Kind == ConditionKind.Value)
            && conditions.Select(condition => condition.Variable).SequenceEqual(needed);
        kind.Require(fits, $"a reservoir is at rest; give its {string.Join(" and ", needed)}, and nothing else.");
        return new(new ReservoirRule(Array.ConvertAll(conditions, condition => condition.Formula)));
    }

    private Boundary NonReflecting(Entry kind, Condition[] conditions)
    {
        kind.Require(
            Law.Fluid is not null,
            $"a non-reflecting end needs a gas or shallow water; for this law use \"outflow\"."
        );
        string pressure = Law.PositiveNames[^1];
        bool fits = conditions is [{ Kind: ConditionKind.Value } only] && only.Variable == pressure;
        kind.Require(fits, $"a non-reflecting end relaxes toward {pressure}; give that, and no other variable.");
        double relaxation = document.Number(key + ".relaxation") ?? NonReflectingRule.DefaultRelaxation;
        return new(new NonReflectingRule(conditions[0].Formula, relaxation));
    }

    private Boundary Exact(Entry kind)
    {
        BoundaryValue ValueOf(int c) =>
            fields.ExactFormulas[c] is { } formula
                ? Value(Calculus.Substitute([formula], equation.Site.Position, position)[0])
                : throw kind.Error($"{key} is \"exact\", but [exact] has no formula for {Law.Variables[c]}; add one.");
        return new(new FarFieldRule([.. Enumerable.Range(0, Law.Size).Select(ValueOf)], isExact: true));
    }

    private Boundary DrivenWall(string? type)
    {
        (Entry? velocity, Entry? temperature) = (Own("velocity"), Own("temperature"));
        Entry first = temperature ?? velocity!;
        first.Require(
            type is null || type.EndsWith("wall", StringComparison.Ordinal),
            $"only a wall has a {first.Name}; set type = \"wall\", or remove it."
        );
        temperature?.Require(
            Law.Fluid?.AtTemperature(state, 1) is not null,
            $"a wall's temperature needs heat conduction; use equation.type = \"navier-stokes\", or remove it."
        );
        Expr[]? motion = velocity is null ? null : Components.Vector(document, velocity, scope);
        Expr? kelvin = temperature is null ? null : scope.Formula(temperature);
        if (kelvin is { IsConstant: true })
        {
            InputException.RequirePositive(kelvin.Value, temperature!.Key);
        }

        BoundaryValue[]? components = motion is null ? null : Array.ConvertAll(motion, Value);
        return new(new WallRule(components, kelvin is null ? null : Value(kelvin), Slips(type)));
    }

    private BoundaryValue Value(Expr formula)
    {
        Expr[] symbols = [.. state, .. equation.Site.Coordinates];
        return point => Calculus.Substitute([formula], symbols, [.. point.Inner, .. point.Position, point.Time])[0];
    }
}
