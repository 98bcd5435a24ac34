namespace Longstep;

internal enum KeyKind
{
    /// <summary>A number, or a formula that comes to one.</summary>
    Number,
    Integer,
    Formula,

    /// <summary>One formula, a list of them, or a list of lists.</summary>
    Formulas,

    /// <summary>One number, a list of them, or a list of lists.</summary>
    Numbers,
    Names,
    Choice,
    Text,
}

/// <summary>A key of a case file. A part <c>*</c> stands for a name that the user picks.</summary>
internal sealed record CaseKey(string Name, KeyKind Kind, string Description, Func<string[]>? Choices = null);

/// <summary>
/// Every key of a case file: the one table behind the reader's checks, its hints and the JSON Schema.
/// </summary>
internal static class CaseKeys
{
    public const string AnySide = "boundary.*";

    public static readonly string[] Sections =
    [
        "equation",
        "constants",
        "mesh",
        "initial",
        "boundary",
        "sponge",
        "time",
        "shock_capturing",
        "exact",
        "output",
    ];

    public static readonly string[] BoundaryKinds =
    [
        "periodic",
        "fixed",
        "outflow",
        "wall",
        "slip-wall",
        "no-slip-wall",
        "reservoir",
        "non-reflecting",
        "exact",
    ];

    public static readonly CaseKey[] All =
    [
        new("equation.type", KeyKind.Choice, "The conservation law.", () => LawKinds.All),
        new(
            "equation.velocity",
            KeyKind.Formulas,
            "The velocity of advection-diffusion: a formula in the coordinates and t for each axis, or one along x. Default 1."
        ),
        new(
            "equation.viscosity",
            KeyKind.Number,
            "The viscosity: kinematic for scalar laws (default 0), dynamic for navier-stokes."
        ),
        new("equation.gamma", KeyKind.Number, "The ratio of specific heats. Default 1.4."),
        new("equation.gas_constant", KeyKind.Number, "R in p = rho R T. Default 287.28."),
        new("equation.prandtl", KeyKind.Number, "The Prandtl number. Default 0.75."),
        new(
            "equation.gravity",
            KeyKind.Numbers,
            "The acceleration of gravity: its size in shallow-water (default 9.81), and for a gas a vector, or one number along x (default 0)."
        ),
        new("equation.bed", KeyKind.Formula, "The height of the bed in shallow-water, in the coordinates."),
        new(
            "equation.manning",
            KeyKind.Formula,
            "Manning's coefficient of the bed's friction in shallow-water, in the coordinates."
        ),
        .. FromFile("equation.bed"),
        .. FromFile("equation.manning"),
        .. FromFile("equation.area"),
        new(
            "equation.area",
            KeyKind.Formula,
            "The cross-section: of a duct, x for a cylinder, x^2 for a sphere, or y for axial symmetry in two dimensions."
        ),
        new("equation.variables", KeyKind.Names, "The conserved variables of a custom law, up to 16."),
        new(
            "equation.flux",
            KeyKind.Formulas,
            "A custom law's flux: a formula for each variable. For a built-in law, the same as numerical_flux."
        ),
        new("equation.flux.*", KeyKind.Formula, "The flux of this variable."),
        .. FluxAlong("x"),
        .. FluxAlong("y"),
        .. FluxAlong("z"),
        new("equation.numerical_flux", KeyKind.Choice, "The flux across faces.", NamesOf<NumericalFlux>),
        new(
            "equation.diffusion",
            KeyKind.Formulas,
            "A custom law's diffusion: one formula, one for each variable, or a matrix."
        ),
        new("equation.diffusion.*", KeyKind.Formula, "The diffusivity of this variable."),
        new(
            "equation.source",
            KeyKind.Formulas,
            "A formula for each conserved variable, in the variables, the coordinates and t."
        ),
        new("equation.source.*", KeyKind.Formula, "The source of this conserved variable."),
        new("equation.positive", KeyKind.Formulas, "Formulas in a custom law's variables that must stay positive."),
        new(
            "equation.max_speed",
            KeyKind.Formula,
            "A bound on a custom law's wave speeds, in place of the derived one."
        ),
        new(
            "equation.reflected",
            KeyKind.Names,
            "The variables of a custom law that change sign at a wall, where the flux leaves that open. Beyond one dimension, a list of components for each vector."
        ),
        new("constants.*", KeyKind.Formula, "A name for a number or a formula."),
        new("mesh.domain", KeyKind.Numbers, "The left and the right end, or such a pair for each direction."),
        new("mesh.elements", KeyKind.Numbers, "The number of elements: one for all directions, or a list."),
        new(
            "mesh.edges",
            KeyKind.Numbers,
            "All element edges, ascending, in place of elements; or such a list for each direction, with [] for none."
        ),
        new("mesh.degree", KeyKind.Integer, "The polynomial degree, from 1 to 32."),
        new(
            "mesh.grading",
            KeyKind.Number,
            "The widest element over the narrowest: one for all directions, or a list. Default 1."
        ),
        new(
            "mesh.focus",
            KeyKind.Number,
            "Where a graded mesh is finest: a coordinate, \"middle\" (the default) or \"ends\"; one for all directions, or a list."
        ),
        new("mesh.file", KeyKind.Text, "A Gmsh mesh, relative to the case file, in place of a box."),
        new("mesh.map", KeyKind.Formulas, "Bends the mesh: a formula for each coordinate."),
        new("mesh.refine", KeyKind.Integer, "Cuts each element into so many along each direction. Default 1."),
        new(
            "mesh.operators",
            KeyKind.Choice,
            "The operators in space: the paper's for a line, or those of grids. Default auto.",
            NamesOf<OperatorSet>
        ),
        new("initial.file", KeyKind.Text, "A CSV file with coordinates and the variables, relative to the case file."),
        new("initial.center", KeyKind.Numbers, "The origin of the file's column r. Default 0."),
        new("initial.*", KeyKind.Formula, "This variable at time 0, in the coordinates."),
        .. FromFile("initial.*"),
        .. Side(AnySide),
        new("sponge.rate", KeyKind.Formula, "How fast a sponge layer draws the state toward its target, in 1/time."),
        new("sponge.*", KeyKind.Formula, "The target of this variable. Default: its initial formula."),
        new("time.end", KeyKind.Number, "The time at which the run ends."),
        new(
            "time.until",
            KeyKind.Choice,
            "Whether the run goes to time.end or to a steady state. Default end.",
            NamesOf<Until>
        ),
        new(
            "time.residual",
            KeyKind.Number,
            "For a steady state: the factor by which the residual must fall. Default 1e-8."
        ),
        new(
            "time.most_steps",
            KeyKind.Integer,
            "For a steady state: the steps after which the run fails. Default 1000."
        ),
        new("time.steps", KeyKind.Integer, "The number of equal steps."),
        new("time.dt", KeyKind.Number, "The length of a step."),
        new("time.cfl", KeyKind.Number, "The CFL number of each step."),
        new("time.tolerance", KeyKind.Number, "The relative time error that automatic steps aim for."),
        new("time.method", KeyKind.Choice, "The integrator. Default auto.", NamesOf<Method>),
        new("time.nodes", KeyKind.Integer, "SDC's number of nodes, from 1 to 16."),
        new("time.sweeps", KeyKind.Integer, "SDC's number of sweeps, counting the predictor."),
        new("time.predictor_stages", KeyKind.Integer, "The stages of SDC's predictor."),
        new("time.corrector_stages", KeyKind.Integer, "The stages of SDC's corrector."),
        new("time.points", KeyKind.Choice, "SDC's kind of nodes. Default radau.", NamesOf<CollocationPoints>),
        new(
            "time.linearization",
            KeyKind.Choice,
            "Which state gives the implicit operator its coefficients. Default iterate.",
            NamesOf<Linearization>
        ),
        new("time.operator", KeyKind.Choice, "The matrix of the implicit operator.", NamesOf<ImplicitOperator>),
        new(
            "time.solver",
            KeyKind.Choice,
            "The solver of the implicit systems. Default direct.",
            NamesOf<LinearSolver>
        ),
        new("shock_capturing.method", KeyKind.Choice, "How shocks are captured. Default auto.", NamesOf<ShockMethod>),
        new("shock_capturing.width", KeyKind.Number, "The half width of the sensor's ramp, the paper's kappa_s."),
        new("shock_capturing.strength", KeyKind.Number, "The scale of the viscosity, the paper's c_s."),
        new("exact.file", KeyKind.Text, "A CSV file with a reference solution at the end time."),
        new("exact.center", KeyKind.Numbers, "The origin of the file's column r. Default 0."),
        new("exact.becker.mach", KeyKind.Number, "Becker's viscous shock: its Mach number."),
        new("exact.becker.rho", KeyKind.Number, "The density upstream, on the left. Default 1."),
        new("exact.becker.p", KeyKind.Number, "The pressure upstream. Default 1."),
        new("exact.becker.position", KeyKind.Number, "The shock's centre at time 0. Default 0."),
        new("exact.becker.speed", KeyKind.Number, "The shock's velocity. Default 0."),
        new("exact.*", KeyKind.Formula, "The exact solution for this variable, in the coordinates and t."),
        new("output.times", KeyKind.Numbers, "The times of snapshots."),
        new("output.every", KeyKind.Number, "The time between snapshots."),
        new("output.probes", KeyKind.Numbers, "The points at which to record a time series."),
        new(
            "output.integrals.*",
            KeyKind.Formula,
            "A formula to integrate over the domain, which may use dx(), dy() and dz()."
        ),
        new("output.forces", KeyKind.Names, "The boundaries on which to record the force."),
        new("output.average_from", KeyKind.Number, "The time at which averages begin."),
    ];

    /// <summary>The keys that have no name of the user's own, with those of a box's sides.</summary>
    public static IEnumerable<CaseKey> Named =>
        All.SelectMany(key =>
                key.Name.StartsWith(AnySide, StringComparison.Ordinal)
                    ? UsualSides.Select(side => key with { Name = $"boundary.{side}{key.Name[AnySide.Length..]}" })
                    : [key]
            )
            .Where(key => !key.Name.Contains('*'));

    public static string[] UsualSides => [.. BoxShape.SideNames, Problem.DefaultBoundary];

    public static string[] NamesOf<T>()
        where T : struct, Enum => [.. typeof(T).GetEnumValues().Cast<Enum>().Select(Names.Of)];

    /// <summary>
    /// The key as the table spells it, or null if there is none. Letter case matters only in the names that users pick.
    /// </summary>
    public static string? Canonical(string key)
    {
        (string[] typed, string[] parts) = Parts(key);
        foreach (int open in (int[])[-1, parts.Length - 1, parts.Length - 2])
        {
            string pattern = string.Join('.', parts.Select((part, i) => i == open ? "*" : part));
            if (Array.Find(All, known => known.Name.Equals(pattern, StringComparison.OrdinalIgnoreCase)) is { } found)
            {
                return Fill(found, typed);
            }
        }

        return null;
    }

    /// <summary>A table's name as the keys spell it, or null if no key lies in it.</summary>
    public static string? CanonicalTable(string table)
    {
        (string[] typed, string[] parts) = Parts(table);
        foreach (int open in (int[])[-1, parts.Length - 1])
        {
            string prefix = string.Join('.', parts.Select((part, i) => i == open ? "*" : part)) + ".";
            if (
                Array.Find(All, known => known.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)) is { } found
            )
            {
                return open < 0 ? Fill(found, typed) : Canonical(table) ?? Fill(found, typed);
            }
        }

        return null;
    }

    public static InputException Unknown(Entry entry)
    {
        string key = Spelling.Shorten(entry.Key),
            section = entry.Key.Split('.')[0];
        string[] named = [.. Named.Select(known => known.Name)];
        if (CanonicalTable(entry.Key) is { } table)
        {
            string first = Array.Find([.. named, .. All.Select(known => known.Name)], name =>
                name.StartsWith(table + ".", StringComparison.Ordinal)
            )
                ?? table + ".flux";
            return entry.Error(
                $"{key} is a table and takes no value; give its keys, such as {first.Replace("*", "NAME", StringComparison.Ordinal)}."
            );
        }

        string[] siblings =
        [
            .. named
                .Where(name => name.StartsWith(section + ".", StringComparison.OrdinalIgnoreCase))
                .Select(name => name.Split('.')[1])
                .Distinct(),
        ];
        string? elsewhere = Array.Find(named, name =>
            name.EndsWith("." + entry.Name, StringComparison.OrdinalIgnoreCase)
        );
        string? sibling = siblings.Length > 0 ? Spelling.Nearest(entry.Key.Split('.')[1], siblings) : null;
        string? nearest = sibling is not null
            ? $"{section}.{sibling}"
            : elsewhere ?? Spelling.Nearest(entry.Key, named);
        string valid =
            siblings.Length > 0
                ? $"[{section}] takes: {Spelling.List(siblings)}"
                : $"The sections are: {Spelling.List(Sections)}";
        return entry.Error($"unknown key {key}. {(nearest is null ? "" : $"Did you mean {nearest}? ")}{valid}.");
    }

    /// <summary>
    /// The parts of a key, as typed and as the table is searched for them, with * for the name of a boundary.
    /// </summary>
    private static (string[] Typed, string[] Pattern) Parts(string key)
    {
        (string[] typed, string[] pattern) = (key.Split('.'), key.Replace('-', '_').Split('.'));
        if (typed.Length > 1 && typed[0].Equals("boundary", StringComparison.OrdinalIgnoreCase))
        {
            pattern[1] = "*";
            typed[1] = Spelling.IndexOf(UsualSides, typed[1]) is >= 0 and var side ? UsualSides[side] : typed[1];
        }

        return (typed, pattern);
    }

    private static string Fill(CaseKey known, string[] typed) =>
        string.Join('.', known.Name.Split('.')[..typed.Length].Select((part, i) => part == "*" ? typed[i] : part));

    private static CaseKey[] FromFile(string quantity) =>
        [
            new(quantity + ".file", KeyKind.Text, "A CSV file or an ESRI ASCII grid with its values over the domain."),
            new(quantity + ".column", KeyKind.Text, "The column of that CSV file, if it has another name."),
        ];

    private static CaseKey[] FluxAlong(string axis) =>
        [
            new(
                "equation.flux_" + axis,
                KeyKind.Formulas,
                $"A custom law's flux along {axis}: a formula for each variable."
            ),
            new($"equation.flux_{axis}.*", KeyKind.Formula, "The flux of this variable."),
        ];

    private static CaseKey[] Side(string side) =>
        [
            new(side, KeyKind.Choice, "The kind of boundary, or a table with data. Default periodic.", () =>
                BoundaryKinds
            ),
            new(side + ".type", KeyKind.Choice, "The kind of boundary.", () => BoundaryKinds),
            new(side + ".temperature", KeyKind.Formula, "The temperature of a wall, for navier-stokes."),
            new(side + ".velocity", KeyKind.Formulas, "The velocity of a wall, for a gas or shallow water."),
            new(
                side + ".relaxation",
                KeyKind.Number,
                "How strongly a non-reflecting end draws the pressure toward its value. Default 0.25."
            ),
            new(
                side + ".flux",
                KeyKind.Formulas,
                "The whole flux toward the larger coordinate, or out of a mesh from a file: a formula for each conserved variable."
            ),
            new(side + ".flux.*", KeyKind.Formula, "The flux of this conserved variable."),
            new(
                side + ".gradient",
                KeyKind.Formulas,
                "The derivative in that same direction: a formula for each conserved variable."
            ),
            new(side + ".gradient.*", KeyKind.Formula, "The derivative of this conserved variable."),
            new(side + ".file", KeyKind.Text, "A CSV file with t and some or all of the variables."),
            new(
                side + ".*",
                KeyKind.Formula,
                "This variable at the boundary, in the coordinates, t and the variables inside."
            ),
            new(side + ".*.flux", KeyKind.Formula, "The whole flux of this conserved variable alone."),
            new(side + ".*.gradient", KeyKind.Formula, "The derivative of this conserved variable alone."),
        ];
}
