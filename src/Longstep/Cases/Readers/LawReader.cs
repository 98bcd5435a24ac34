namespace Longstep;

/// <summary>Reads [equation].</summary>
internal sealed class LawReader
{
    private readonly CaseDocument document;
    private readonly Func<double[], double>? area;

    public LawReader(CaseDocument document)
    {
        this.document = document;
        CheckKeys();
        Site = Site.Symbolic(document.Dimensions);
        Files = new FileFields(document, Site.Position);
        Bed = OfPlace("bed");
        Manning = OfPlace("manning");
        area = Function(OfPlace("area"));
        InputException.RequireNonNegative(Manning is { IsConstant: true } ? Manning.Value : 0, "equation.manning");
        Func<PointTerm?, Law> withSource = document.LawKind == "custom" ? Custom() : BuiltIn;

        // A source may use both kinds of variables, so it needs the law to convert them.
        Law = withSource(null);
        Expr[] u = Expr.Symbols(Law.Size);
        Everything = new Scope(document, AllNames(u, Site.Position, T));
        Expr[]? source = VariableEntries.Formulas(document, "equation.source", Law.ConservedVariables, Everything);
        Sponge = SpongeReader.Read(document, this);
        source = Sponge is null ? source : Blocks.Add(source ?? Blocks.Zeros(Law.Size), Sponge.Source(u));
        if (source is not null && !Array.TrueForAll(source, term => term.IsZero))
        {
            Law = withSource(Term(source, u));
        }
    }

    /// <summary>The symbols of the coordinates and the time.</summary>
    public Site Site { get; }

    public Expr X => Site.X;

    public Expr T => Site.Time;

    public Law Law { get; }

    public FileFields Files { get; }

    public SpongeReader? Sponge { get; }

    /// <summary>The scope with every name that a formula can have anywhere.</summary>
    public Scope Everything { get; }

    private Expr? Bed { get; }

    private Expr? Manning { get; }

    private int Dimensions => document.Dimensions;

    /// <summary>The names of formulas that do not see the state.</summary>
    public (string, Expr)[] Place(Expr[] x, Expr t) =>
        document.LawKind == "shallow-water" && document.Find("constants.bed") is null
            ? [.. Scope.Axes(x), ("t", t), ("bed", Calculus.Substitute([Bed ?? 0], Site.Position, x)[0])]
            : [.. Scope.Axes(x), ("t", t)];

    /// <summary>The names of a conserved state's variables, of both kinds.</summary>
    public (string Name, Expr Value)[] Variables(Expr[] u)
    {
        Expr[] primitive = Law.ToPrimitive(u);
        (string Name, Expr Value)[] variables = [.. Law.ConservedVariables.Zip(u), .. Law.Variables.Zip(primitive)];
        string[] names = Array.ConvertAll(variables, variable => variable.Name);
        foreach (string stem in Components.StemsOf(document, names))
        {
            if (document.Find("constants." + stem) is null)
            {
                variables = [.. variables, (stem, variables[Components.Of(document, stem, names)[0]].Value)];
            }
        }

        return variables;
    }

    public (string, Expr)[] AllNames(Expr[] u, Expr[] x, Expr t) => [.. Variables(u), .. Place(x, t)];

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

    /// <summary>A formula in the coordinates alone, or a file's values, if the law takes it.</summary>
    private Expr? OfPlace(string name) =>
        LawKinds.Keys(document.LawKind).Contains(name)
            ? Files.Quantity("equation." + name, name, new Scope(document, Scope.Axes(Site.Position)))
            : null;

    /// <summary>A formula in the coordinates as a function that does not allocate.</summary>
    private Func<double[], double>? Function(Expr? formula) =>
        formula is not null && new Tape([formula], Site.Position) is var tape ? point => tape.Value(point) : null;

    private PointTerm Term(Expr[] formulas, Expr[] state)
    {
        Expr[] symbols = [.. state, .. Site.Coordinates];
        return (u, x, t) => Calculus.Substitute(formulas, symbols, [.. u, .. x, t]);
    }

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

    private Law BuiltIn(PointTerm? source) =>
        document.LawKind switch
        {
            "advection-diffusion" => Advection(source),
            "burgers" => new Burgers(Number("viscosity"))
            {
                Dimensions = Dimensions,
                SourceAt = source,
                AreaAt = area,
            },
            "euler" => new Euler(Number("gamma"))
            {
                Dimensions = Dimensions,
                SourceAt = source,
                AreaAt = area,
                GravityVector = GasGravity(),
            },
            "navier-stokes" => new NavierStokes(
                Number("viscosity"),
                Number("prandtl"),
                Number("gamma"),
                Number("gas_constant")
            )
            {
                Dimensions = Dimensions,
                SourceAt = source,
                AreaAt = area,
                GravityVector = GasGravity(),
            },
            _ => Water(source),
        };

    private double Number(string name) =>
        document.Number(document.Parameter(name) ?? throw document.Missing("equation." + name, $"{name} = 0.001"));

    // A file's gravity for shallow water means something else, once --set has made it a gas.
    private double[] GasGravity() =>
        document.Unless("equation.type", "equation.gravity") is { } entry
            ? Array.ConvertAll(Components.Vector(document, entry, new Scope(document)), part => part.Value)
            : new double[Dimensions];

    private AdvectionDiffusion Advection(PointTerm? source)
    {
        Entry entry = document.Find("equation.velocity") ?? document.Parameter("velocity")!;
        Expr[] velocity = Components.Vector(document, entry, new Scope(document, Place(Site.Position, T)));
        bool isPlain = velocity[0].IsConstant && Array.TrueForAll(velocity[1..], part => part.IsZero);
        return new AdvectionDiffusion(isPlain ? velocity[0].Value : 0, Number("viscosity"))
        {
            Dimensions = Dimensions,
            SourceAt = source,
            AreaAt = area,
            VelocityAt = isPlain ? null : (x, t) => Calculus.Substitute(velocity, Site.Coordinates, [.. x, t]),
        };
    }

    private ShallowWater Water(PointTerm? source)
    {
        Expr? bed = Bed is { IsZero: false } ? Bed : null;
        bool hasFriction = Manning is { IsZero: false };
        Expr Friction(Expr[] x) => Calculus.Substitute([Manning!], Site.Position, x)[0];
        return new ShallowWater(Number("gravity"))
        {
            Dimensions = Dimensions,
            SourceAt = source,
            AreaAt = area,
            BedAt = Function(bed),
            ManningAt = hasFriction ? Friction : null,
        };
    }

    private Func<PointTerm?, Law> Custom()
    {
        string[] names = ReadNames();
        Expr[] u = Expr.Symbols(names.Length);
        var scope = new Scope(document, [.. names.Zip(u), .. Place(Site.Position, T)]);
        PointTerm[] fluxes = Array.ConvertAll(Fluxes(names, scope), flux => Term(flux, u));
        PointTerm? diffusion = Diffusion(names, scope) is { } matrix ? Term(matrix, u) : null;
        PointTerm? speed = document.Find("equation.max_speed") is { } bound ? Term([scope.Formula(bound)], u) : null;
        Entry[] positive = document.Find("equation.positive")?.Items ?? [];
        Expr[] positives = Array.ConvertAll(positive, new Scope(document, [.. names.Zip(u)]).Formula);
        Entry? reflected = document.Find("equation.reflected");
        return source => new CustomLaw(names, fluxes)
        {
            SourceAt = source,
            AreaAt = area,
            DiffusionAt = diffusion,
            SpeedBoundAt = speed is null ? null : (state, x, t) => speed(state, x, t)[0],
            Positive = state => Calculus.Substitute(positives, u, state),
            Reflected = Dimensions > 1 ? null : reflected?.Items.Select(item => item.Choice(names)).ToArray(),
            Vectors = Dimensions > 1 && reflected is not null ? Vectors(reflected, names) : null,
            PositiveLabels = Array.ConvertAll(positive, entry =>
                Spelling.Shorten(entry.Value as string ?? entry.Canonical)
            ),
        };
    }

    private Expr[][] Fluxes(string[] names, Scope scope)
    {
        Expr[]? plain = VariableEntries.Formulas(document, "equation.flux", names, scope);
        var fluxes = new Expr[Dimensions][];
        for (int axis = 0; axis < Law.AxisNames.Length; axis++)
        {
            string name = "flux_" + Law.AxisNames[axis],
                key = "equation." + name;
            if (document.Has(key) && (axis >= Dimensions || (axis == 0 && plain is not null)))
            {
                throw axis == 0
                    ? document.Error(key, $"equation.flux and {key} are the same; keep one.")
                    : document.Error(
                        key,
                        $"{key} is set, but the domain has {document.DimensionsInWords}; remove it, or give mesh.domain a pair for each direction."
                    );
            }

            if (axis < Dimensions)
            {
                name = Dimensions == 1 ? "flux" : name;
                fluxes[axis] = VariableEntries.Formulas(document, key, names, scope)
                    ?? (axis == 0 || plain is null ? plain : Blocks.Zeros(names.Length))
                    ?? throw document.Missing(
                        "equation." + name,
                        axis == 0 ? $"{name} = [\"{names[0]}^2/2\"]" : $"{name} = 0"
                    );
            }
        }

        return fluxes;
    }

    // A flat list is one vector, but beside a plain flux it is the list of one dimension, which means something else.
    private string[][] Vectors(Entry entry, string[] names)
    {
        bool isOneVector = !MeshReader.HasLists(entry) && entry.Items.Length > 0 && !document.Has("equation.flux");
        string[][] vectors = Array.ConvertAll(isOneVector ? [entry] : entry.Items, vector =>
            vector.Items.Length == Dimensions
                ? Array.ConvertAll(vector.Items, item => item.Choice(names))
                : throw entry.WrongType($"a list of vectors, each a list of its {Dimensions} components")
        );
        entry.Require(
            vectors.SelectMany(vector => vector).Distinct().Count() == vectors.Length * Dimensions,
            $"{entry.Key} has a variable twice; name each component once."
        );
        return vectors;
    }

    private string[] ReadNames()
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
            bool isTaken =
                document.IsCoordinate(name) || name.ToLowerInvariant() is "file" or "type" or "flux" or "gradient";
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
}
