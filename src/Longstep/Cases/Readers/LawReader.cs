namespace Longstep;

/// <summary>Reads [equation].</summary>
internal sealed class LawReader
{
    private readonly CaseDocument document;
    private readonly Func<double, double>? area;

    public LawReader(CaseDocument document)
    {
        this.document = document;
        CheckKeys();
        Bed = OfPlace("bed");
        Manning = OfPlace("manning");
        area = OfPlace("area") is { } formula ? Scope.Function(formula, X) : null;
        InputException.RequireNonNegative(Manning is { IsConstant: true } ? Manning.Value : 0, "equation.manning");
        Func<LawTerm?, Law> withSource = document.LawKind == "custom" ? Custom() : BuiltIn;

        // A source may use both kinds of variables, so it needs the law to convert them.
        Law plain = withSource(null);
        Expr[] u = Expr.Symbols(plain.Size);
        Everything = new Scope(
            document,
            [.. plain.ConservedVariables.Zip(u), .. plain.Variables.Zip(plain.ToPrimitive(u)), .. Place(X, T)]
        );
        Expr[]? source = VariableEntries.Formulas(document, "equation.source", plain.ConservedVariables, Everything);
        Law = source is null || Array.TrueForAll(source, term => term.IsZero) ? plain : withSource(Term(source, u));
    }

    public Expr X { get; } = Expr.Symbol();

    public Expr T { get; } = Expr.Symbol();

    public Law Law { get; }

    /// <summary>The scope with every name that a formula can have anywhere.</summary>
    public Scope Everything { get; }

    private Expr? Bed { get; }

    private Expr? Manning { get; }

    /// <summary>The names of formulas that do not see the state.</summary>
    public (string, Expr)[] Place(Expr x, Expr t) =>
        document.LawKind == "shallow-water" && document.Find("constants.bed") is null
            ? [("x", x), ("t", t), ("bed", Calculus.Substitute([Bed ?? 0], [X], [x])[0])]
            : [("x", x), ("t", t)];

    public NumericalFlux? ReadFlux()
    {
        const string Alias = "equation.flux",
            Key = "equation.numerical_flux";
        Entry? alias = Law is CustomLaw ? null : document.Unless(Key, Alias);
        alias?.Require(
            document.Unless(Alias, Key) is null,
            $"{Alias} and {Key} are the same for a built-in law; keep one."
        );
        Entry? entry = alias ?? document.Find(Key);
        NumericalFlux? flux = entry is null ? null : document.Choice<NumericalFlux>(entry.Key);
        return flux is not { } kind || Array.Exists(Law.Fluxes, known => known.Kind == kind)
            ? flux
            : throw entry!.Error(
                $"{document.LawKind} has no {Names.Of(kind)} flux. Choose from: {Spelling.List(Array.ConvertAll(Law.Fluxes, known => Names.Of(known.Kind!)))}."
            );
    }

    /// <summary>A formula in x alone, if the law takes it.</summary>
    private Expr? OfPlace(string name) =>
        LawKinds.Keys(document.LawKind).Contains(name) && document.Find("equation." + name) is { } entry
            ? new Scope(document, ("x", X)).Formula(entry)
            : null;

    private void CheckKeys()
    {
        string[] keys = LawKinds.Keys(document.LawKind);
        foreach (Entry entry in document.Under("equation"))
        {
            bool belongs =
                Array.IndexOf(keys, entry.Key.Split('.')[1]) >= 0
                && (document.LawKind == "custom" || !entry.IsUnder("equation.flux"));
            if (!belongs && document.Unless("equation.type", entry.Key) is not null)
            {
                throw entry.Error(
                    $"{entry.Key} does not apply to {document.LawKind}, which takes: {Spelling.List(keys)}. Names of your own go under [constants]."
                );
            }
        }
    }

    private Law BuiltIn(LawTerm? source)
    {
        double Parameter(string name) =>
            document.Number(document.Parameter(name) ?? throw document.Missing("equation." + name, $"{name} = 0.001"));

        // A file's gravity for shallow water means something else, once --set has made it a gas.
        double GasGravity() => document.Unless("equation.type", "equation.gravity") is null ? 0 : Parameter("gravity");
        return document.LawKind switch
        {
            "advection-diffusion" => new AdvectionDiffusion(Parameter("velocity"), Parameter("viscosity"))
            {
                Source = source,
                Area = area,
            },
            "burgers" => new Burgers(Parameter("viscosity")) { Source = source, Area = area },
            "euler" => new Euler(Parameter("gamma"))
            {
                Source = source,
                Area = area,
                Gravity = GasGravity(),
            },
            "navier-stokes" => new NavierStokes(
                Parameter("viscosity"),
                Parameter("prandtl"),
                Parameter("gamma"),
                Parameter("gas_constant")
            )
            {
                Source = source,
                Area = area,
                Gravity = GasGravity(),
            },
            _ => new ShallowWater(Parameter("gravity"))
            {
                Source = source,
                Area = area,
                Bed = Bed is null || Bed.IsZero ? null : Scope.Function(Bed, X),
                Manning = Manning is null || Manning.IsZero ? null : x => Calculus.Substitute([Manning], [X], [x])[0],
            },
        };
    }

    private Func<LawTerm?, Law> Custom()
    {
        string[] names = Variables();
        Expr[] u = Expr.Symbols(names.Length);
        var scope = new Scope(document, [.. names.Zip(u), .. Place(X, T)]);
        Expr[] flux = VariableEntries.Formulas(document, "equation.flux", names, scope)
            ?? throw document.Missing("equation.flux", $"flux = [\"{names[0]}^2/2\"]");
        Expr[]? diffusion = Diffusion(names, scope);
        LawTerm? speed = document.Find("equation.max_speed") is { } bound ? Term([scope.Formula(bound)], u) : null;
        Entry[] positive = document.Find("equation.positive")?.Items ?? [];
        LawTerm positives = Term(Array.ConvertAll(positive, new Scope(document, [.. names.Zip(u)]).Formula), u);
        return source => new CustomLaw(names, Term(flux, u))
        {
            Source = source,
            Area = area,
            Diffusion = diffusion is null ? null : Term(diffusion, u),
            SpeedBound = speed is null ? null : (state, x, t) => speed(state, x, t)[0],
            Positive = state => positives(state, X, T),
            Reflected = document.Find("equation.reflected")?.Items.Select(item => item.Choice(names)).ToArray(),
            PositiveLabels = Array.ConvertAll(positive, entry =>
                Spelling.Shorten(entry.Value as string ?? entry.Canonical)
            ),
        };
    }

    private string[] Variables()
    {
        Entry entry = document.Required("equation.variables", "variables = [\"u\"]");
        entry.Require(
            entry.Items.Length is >= 1 and <= CustomLaw.MaxVariables,
            $"the law has {entry.Items.Length} variables; it must have 1 to {CustomLaw.MaxVariables}."
        );
        string[] names = Array.ConvertAll(entry.Items, item => item.Text);
        foreach (string name in names)
        {
            entry.Require(
                FormulaParser.IsName(name),
                $"\"{Spelling.Shorten(name)}\" cannot name a variable; use letters, digits and _, starting with a letter."
            );
            bool isTaken = name is "x" or "t" || name.ToLowerInvariant() is "file" or "type" or "flux" or "gradient";
            entry.Require(!isTaken, $"{name} has a meaning of its own in a case file; rename the variable.");
            entry.Require(names.Count(other => other == name) == 1, $"two variables are called {name}; rename one.");
        }

        return names;
    }

    private Expr[]? Diffusion(string[] names, Scope scope)
    {
        const string Key = "equation.diffusion";
        if (document.Find(Key) is not { } entry)
        {
            return VariableEntries.Formulas(document, Key, names, scope);
        }

        bool isMatrix = Array.Exists(entry.Items, row => row.Value is Entry[]);
        int count = entry.Items.Length,
            size = names.Length;
        bool fits = isMatrix
            ? count == size && Array.TrueForAll(entry.Items, row => row.Items.Length == size)
            : count == 1 || count == size;
        entry.Require(fits, $"{Key} must be one formula, a list of {size}, or a matrix: {size} lists of {size}.");
        return [.. entry.Items.SelectMany(row => row.Items).Select(scope.Formula)];
    }

    private LawTerm Term(Expr[] formulas, Expr[] symbols) =>
        (u, x, t) => Calculus.Substitute(formulas, [.. symbols, X, T], [.. u, x, t]);
}
