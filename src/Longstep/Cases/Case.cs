using System.Diagnostics.CodeAnalysis;

namespace Longstep;

/// <summary>A case file: a <see cref="Longstep.Problem"/>, and what to record of its run.</summary>
/// <example><code>Problem sod = Case.Load("sod", "mesh.elements=160").Problem;</code></example>
[SuppressMessage(
    "Naming",
    "CA1716",
    Justification = "Users and the tool call it a case; Visual Basic can write [Case]."
)]
public sealed class Case
{
    private readonly CaseDocument document;

    private Case(string text, string file, string folder, IEnumerable<string> settings, bool isExample = false)
    {
        DynamicCode.Require();
        Name = Path.GetFileNameWithoutExtension(file);
        Text = text;
        Settings = [.. settings];
        document = new CaseDocument(text, file, folder, Settings, isExample);
        try
        {
            var equation = new LawReader(document);
            TimeSettings time = SettingsReader.ReadTime(document);
            Problem problem = ReadProblem(equation, time);
            var output = new OutputReader(document, equation, problem.Grid);
            Problem = problem with
            {
                ShockCapturing = SettingsReader.ReadShockCapturing(document),
                Flux = equation.ReadFlux(),
                Operator = document.Choice<ImplicitOperator>("time.operator"),
                Solver = document.Choice<LinearSolver>("time.solver") ?? default,
                Operators = document.Choice<OperatorSet>("mesh.operators") ?? default,
                Integrals = output.ReadIntegrals(),
                AverageFrom = output.ReadAverageFrom(time.End),
            };
            ProbePoints = output.ReadProbes();
            Forces = output.ReadForces();

            OutputTimes = time.Residual is null ? SettingsReader.ReadOutputTimes(document, time.End) : [];
            CheckUnusedConstants(equation.Everything);
        }
        catch (InputException error) when (error.File is null)
        {
            throw Locate(error);
        }
    }

    /// <summary>1, 2 or 3.</summary>
    public int Dimensions => document.Dimensions;

    /// <summary>The problem that the case states.</summary>
    public Problem Problem { get; }

    /// <summary><see cref="Problem"/> as release 2 gave it in two or three dimensions. It is null in one.</summary>
    public GridProblem? GridProblem => field ??= Dimensions == 1 ? null : GridProblem.Of(Problem);

    /// <summary>The example's name, or the file's without its extension.</summary>
    public string Name { get; }

    /// <summary>The case file as written.</summary>
    public string Text { get; }

    /// <summary>The KEY=VALUE settings that were applied to it.</summary>
    public IReadOnlyList<string> Settings { get; }

    /// <summary>
    /// The times of snapshots, from <c>output.times</c> or <c>output.every</c>: ascending, after 0 and not after the
    /// end.
    /// </summary>
    public IReadOnlyList<double> OutputTimes { get; }

    /// <summary><see cref="ProbePoints"/> in one dimension. It is empty in more.</summary>
    public IReadOnlyList<double> Probes => [.. ProbePoints.Where(point => point.Length == 1).Select(point => point[0])];

    /// <summary>The points at which to record a time series, from <c>output.probes</c>, each with its coordinates.</summary>
    public IReadOnlyList<double[]> ProbePoints { get; }

    /// <summary>The boundaries on which to record the force, from <c>output.forces</c>.</summary>
    public IReadOnlyList<string> Forces { get; }

    /// <summary>The time at which averages begin, from <c>output.average_from</c>, or null for none.</summary>
    public double? AverageFrom => Problem.AverageFrom;

    /// <summary>Whether <c>exact.file</c> gives a reference solution, which holds at the end time only.</summary>
    internal bool HasReference => document.Find("exact.file") is not null;

    /// <summary>Each key with its value, blind to comments and layout. A data file counts by its content.</summary>
    internal IReadOnlyDictionary<string, string> Identity =>
        field ??= document
            .Entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .ToDictionary(
                entry => entry.Key,
                entry =>
                    document.Files.Fingerprints.TryGetValue(entry.Key, out Func<string>? fingerprint)
                        ? fingerprint()
                        : entry.Canonical
            );

    /// <summary>Reads a case file, or else the example of that name.</summary>
    /// <param name="fileOrExampleName">A path, or a name such as <c>sod</c>.</param>
    /// <param name="settings">
    /// Changes such as <c>time.steps=64</c>, applied in order. An empty value removes the key.
    /// </param>
    /// <exception cref="InputException">The case cannot be found, or is not valid.</exception>
    public static Case Load(string fileOrExampleName, params IEnumerable<string> settings)
    {
        string name = fileOrExampleName;
        if (!File.Exists(name) && Examples.Find(name) is { } example)
        {
            return new Case(example, name, "", settings, isExample: true);
        }

        if (!Path.Exists(name))
        {
            string fix = File.Exists(name + ".toml")
                ? $"Did you mean {name}.toml?"
                : Spelling.Hint(name, Examples.AllNames);
            throw new InputException($"there is no such file or example. {fix}", null, name);
        }

        return new Case(TextFile.Read(name, Limits.CaseBytes), name, Path.GetDirectoryName(name) ?? "", settings);
    }

    /// <summary>Reads the text of a case file. Its data files are relative to the current folder.</summary>
    /// <param name="text">The case, in TOML.</param>
    /// <param name="settings">Changes such as <c>time.steps=64</c>, applied in order.</param>
    /// <exception cref="InputException">The case is not valid.</exception>
    public static Case Parse(string text, params IEnumerable<string> settings) =>
        text.Length > Limits.CaseBytes
            ? throw TextFile.TooLarge("case", Limits.CaseBytes)
            : new Case(TextFile.Normalize(text), "case", "", settings);

    /// <summary>Adds the file and the line to an error that has only a key.</summary>
    internal InputException Locate(InputException error) => document.Locate(error);

    private Problem ReadProblem(LawReader equation, TimeSettings time)
    {
        Grid grid = document.Mesh.Grid;
        equation.Sponge?.CheckRate(Samples.Of(grid));
        var fields = new FieldReader(document, equation, time.End);
        var sides = new SidesReader(document, grid.Boundaries);
        var problem = new Problem
        {
            Law = equation.Law,
            Grid = grid,
            Time = time,
            InitialAt = fields.Initial,
            NodalInitial = fields.NodalInitial,
            NodalGrid = fields.NodalInitial is not null || document.Files.StartsFromNodes ? grid : null,
            ExactAt = fields.Solution,
        };
        if (!grid.IsLine)
        {
            return problem with { Boundaries = sides.ReadSides(equation, fields, grid) };
        }

        (BoundaryReader left, BoundaryReader right) = sides.ReadEnds(equation, fields, grid.Line);
        return problem with
        {
            Boundaries = new Dictionary<string, Boundary> { ["left"] = left.Boundary, ["right"] = right.Boundary },
            ExactAt = fields.Solution
                ?? AutomaticRiemann.Find(problem, fields.InitialFormulas, equation.X, left, right),
        };
    }

    // A constant that nothing uses may still be broken, and one that --set brings in is likely misspelt.
    private void CheckUnusedConstants(Scope everything)
    {
        List<Entry> constants = document.Under("constants");
        foreach (Entry entry in constants)
        {
            entry.Require(
                FormulaParser.IsName(entry.Name) && !document.IsCoordinate(entry.Name),
                $"\"{Spelling.Shorten(entry.Name)}\" cannot name a constant; use letters, digits and _, and not {string.Join(", ", Law.AxisNames, 0, Dimensions)} or t."
            );
            if (document.UsedConstants.Contains(entry.Key))
            {
                continue;
            }

            if (!document.IsWritten(entry.Key))
            {
                string[] written =
                [
                    .. constants.Where(other => document.IsWritten(other.Key)).Select(other => other.Name),
                ];
                throw entry.Error(
                    $"no formula uses {entry.Name}. {(written.Length > 0 ? Spelling.Hint(entry.Name, written) : "The case has no [constants].")}"
                );
            }

            everything.Formula(entry);
        }
    }
}
