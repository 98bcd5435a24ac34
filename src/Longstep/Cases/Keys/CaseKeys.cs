namespace Longstep;

internal enum KeyKind
{
    /// <summary>A number, or a formula that comes to one.</summary>
    Number,
    Integer,
    Formula,

    /// <summary>One formula, a list of them, or a list of lists.</summary>
    Formulas,
    Numbers,
    Names,
    Choice,
    File,
}

/// <summary>A key of a case file. A last part <c>*</c> stands for a name that the user picks.</summary>
internal sealed record CaseKey(string Name, KeyKind Kind, string Description, Func<string[]>? Choices = null);

/// <summary>
/// Every key of a case file: the one table behind the reader's checks, its hints and the JSON Schema.
/// </summary>
internal static class CaseKeys
{
    public static readonly string[] Sections =
    [
        "equation",
        "constants",
        "mesh",
        "initial",
        "boundary",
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
        new("equation.velocity", KeyKind.Number, "The velocity of advection-diffusion. Default 1."),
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
            "The acceleration of gravity: its size in shallow-water (default 9.81), and toward larger x for a gas (default 0)."
        ),
        new("equation.bed", KeyKind.Formula, "The height of the bed in shallow-water, in x."),
        new("equation.manning", KeyKind.Formula, "Manning's coefficient of the bed's friction in shallow-water, in x."),
        new(
            "equation.area",
            KeyKind.Formula,
            "The cross-section, in x: of a duct, x for a cylinder, or x^2 for a sphere."
        ),
        new("equation.variables", KeyKind.Names, "The conserved variables of a custom law, up to 8."),
        new(
            "equation.flux",
            KeyKind.Formulas,
            "A custom law's flux: a formula for each variable. For a built-in law, the same as numerical_flux."
        ),
        new("equation.flux.*", KeyKind.Formula, "The flux of this variable."),
        new("equation.numerical_flux", KeyKind.Choice, "The flux across faces.", NamesOf<NumericalFlux>),
        new(
            "equation.diffusion",
            KeyKind.Formulas,
            "A custom law's diffusion: one formula, one for each variable, or a matrix."
        ),
        new("equation.diffusion.*", KeyKind.Formula, "The diffusivity of this variable."),
        new("equation.source", KeyKind.Formulas, "A formula for each conserved variable, in the variables, x and t."),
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
            "The variables of a custom law that change sign at a wall, where the flux leaves that open."
        ),
        new("constants.*", KeyKind.Formula, "A name for a number or a formula."),
        new("mesh.domain", KeyKind.Numbers, "The left and the right end."),
        new("mesh.elements", KeyKind.Integer, "The number of elements."),
        new("mesh.edges", KeyKind.Numbers, "All element edges, ascending, in place of elements."),
        new("mesh.degree", KeyKind.Integer, "The polynomial degree, from 1 to 32."),
        new("mesh.grading", KeyKind.Number, "The widest element over the narrowest. Default 1."),
        new("mesh.focus", KeyKind.Number, "Where a graded mesh is finest. Default: the middle."),
        new("initial.file", KeyKind.File, "A CSV file with x and the variables, relative to the case file."),
        new("initial.*", KeyKind.Formula, "This variable at time 0, in x."),
        .. Side("boundary.left"),
        .. Side("boundary.right"),
        new("time.end", KeyKind.Number, "The time at which the run ends."),
        new("time.steps", KeyKind.Integer, "The number of equal steps."),
        new("time.dt", KeyKind.Number, "The length of a step."),
        new("time.cfl", KeyKind.Number, "The CFL number of each step."),
        new("time.tolerance", KeyKind.Number, "The relative time error that automatic steps aim for."),
        new("time.method", KeyKind.Choice, "The integrator. Default sdc-si.", NamesOf<Method>),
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
        new("exact.file", KeyKind.File, "A CSV file with a reference solution at the end time."),
        new("exact.becker.mach", KeyKind.Number, "Becker's viscous shock: its Mach number."),
        new("exact.becker.rho", KeyKind.Number, "The density upstream, on the left. Default 1."),
        new("exact.becker.p", KeyKind.Number, "The pressure upstream. Default 1."),
        new("exact.becker.position", KeyKind.Number, "The shock's centre at time 0. Default 0."),
        new("exact.becker.speed", KeyKind.Number, "The shock's velocity. Default 0."),
        new("exact.*", KeyKind.Formula, "The exact solution for this variable, in x and t."),
        new("output.times", KeyKind.Numbers, "The times of snapshots."),
        new("output.every", KeyKind.Number, "The time between snapshots."),
        new("output.probes", KeyKind.Numbers, "The points at which to record a time series."),
    ];

    public static string[] NamesOf<T>()
        where T : struct, Enum => [.. typeof(T).GetEnumValues().Cast<Enum>().Select(Names.Of)];

    /// <summary>
    /// The key as the table spells it, or null if there is none. Letter case matters only in the names that users pick.
    /// </summary>
    public static string? Canonical(string key)
    {
        string[] parts = key.Split('.');
        foreach (int open in (int[])[-1, parts.Length - 1, parts.Length - 2])
        {
            string pattern = string.Join('.', parts.Select((part, i) => i == open ? "*" : part.Replace('-', '_')));
            if (Array.Find(All, known => known.Name.Equals(pattern, StringComparison.OrdinalIgnoreCase)) is { } found)
            {
                return open < 0 ? found.Name : found.Name.Replace("*", parts[open], StringComparison.Ordinal);
            }
        }

        return null;
    }

    /// <summary>A table's name as the keys spell it, or null if no key lies in it.</summary>
    public static string? CanonicalTable(string table)
    {
        string prefix = table.Replace('-', '_') + ".";
        string? named = Array
            .Find(All, known => known.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            ?.Name;
        return (
            named
            ?? Canonical(table + ".gradient") switch
            {
                { } key when key.Count('.') == 3 => key,
                _ => null,
            }
        )?[..table.Length];
    }

    public static InputException Unknown(Entry entry)
    {
        string key = Spelling.Shorten(entry.Key),
            section = entry.Key.Split('.')[0];
        string[] named = [.. All.Select(known => known.Name).Where(name => !name.Contains('*'))];
        if (CanonicalTable(entry.Key) is { } table)
        {
            string first = Array.Find(All, known => known.Name.StartsWith(table + ".", StringComparison.Ordinal))?.Name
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
                "The whole flux toward larger x: a formula for each conserved variable."
            ),
            new(side + ".flux.*", KeyKind.Formula, "The flux of this conserved variable."),
            new(side + ".gradient", KeyKind.Formulas, "The derivative in x: a formula for each conserved variable."),
            new(side + ".gradient.*", KeyKind.Formula, "The derivative of this conserved variable."),
            new(side + ".file", KeyKind.File, "A CSV file with t and some or all of the variables."),
            new(side + ".*", KeyKind.Formula, "This variable at the boundary, in t and the variables inside."),
            new(side + ".*.flux", KeyKind.Formula, "The whole flux of this conserved variable alone."),
            new(side + ".*.gradient", KeyKind.Formula, "The derivative of this conserved variable alone."),
        ];
}
