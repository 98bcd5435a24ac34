namespace Longstep;

/// <summary>The entries of a case after <c>--set</c>, each with a known key, and their values by type.</summary>
internal sealed class CaseDocument
{
    // Setting one key of a group drops the others.
    private static readonly string[][] Rivals =
    [
        ["time.steps", "time.dt", "time.cfl", "time.tolerance"],
        ["output.times", "output.every"],
        ["mesh.elements", "mesh.edges"],
    ];

    private readonly OrderedDictionary<string, Entry> entries = [];
    private readonly List<Entry> tables = [];
    private readonly HashSet<string> written = [];
    private readonly Scope numbers;
    private readonly bool hasMeshFile;

    public CaseDocument(string text, string file, string folder, IEnumerable<string> settings, bool isExample = false)
    {
        File = file;
        Files = new DataFiles(folder, isExample);
        Mesh = new MeshReader(this);
        numbers = new Scope(this);
        TomlEntries toml = TomlEntries.OfFile(text, file);
        static bool IsMeshFile(Entry entry) => entry.Key.Equals("mesh.file", StringComparison.OrdinalIgnoreCase);
        hasMeshFile =
            toml.Entries.Exists(IsMeshFile)
            || settings.Any(setting =>
                setting.Contains("file", StringComparison.OrdinalIgnoreCase)
                && TomlEntries.OfSetting(setting).Entries.Exists(IsMeshFile)
            );
        foreach (Entry table in toml.Tables)
        {
            tables.Add(table with { Key = CaseKeys.CanonicalTable(Dotted(table.Key)) ?? throw UnknownTable(table) });
        }

        foreach (Entry typed in toml.Entries)
        {
            Entry entry = Known(typed);
            if (Overlapping(entry.Key) is [var first, ..])
            {
                throw entry.Error($"{entry.Key} is set twice, here and on line {first.Line}; keep one.");
            }

            entries.Add(entry.Key, entry);
            written.Add(entry.Key);
        }

        foreach (string setting in settings)
        {
            Apply(setting);
        }
    }

    public string File { get; }

    public DataFiles Files { get; }

    public MeshReader Mesh { get; }

    public IEnumerable<Entry> Entries => entries.Values;

    public HashSet<string> UsedConstants { get; } = [];

    public string LawKind => field ??= Required("equation.type", "type = \"euler\"").Choice(LawKinds.All);

    public int Dimensions => field > 0 ? field : field = Mesh.CountDimensions();

    public string DimensionsInWords =>
        Dimensions switch
        {
            1 => "one dimension",
            2 => "two dimensions",
            _ => "three dimensions",
        };

    public Entry? Find(string key) => entries.GetValueOrDefault(key);

    /// <summary>Whether the name is t or that of an axis. Those of axes that the domain lacks are free.</summary>
    public bool IsCoordinate(string name) => name == "t" || Array.IndexOf(Law.AxisNames, name, 0, Dimensions) >= 0;

    public List<Entry> Under(string table) => [.. entries.Values.Where(entry => entry.IsUnder(table))];

    /// <summary>Whether the key is there, as a value or as a table.</summary>
    public bool Has(string key) => Find(key) is not null || Under(key).Count > 0;

    /// <summary>Whether the file itself has the key.</summary>
    public bool IsWritten(string key) => written.Contains(key);

    /// <summary>
    /// The entry, unless it is the file's and <c>--set</c> has changed the choice that it belongs to.
    /// </summary>
    public Entry? Unless(string choice, string key) =>
        Find(key) is { } entry && (entry.IsSetting || Find(choice) is not { IsSetting: true }) ? entry : null;

    /// <summary>Refuses the keys that cannot go with a choice, unless <c>--set</c> has overridden them with it.</summary>
    public void Refuse(string choice, string[] keys, Func<string, FormattableString> cause) =>
        Array.ForEach(keys, key => Unless(choice, key)?.Require(false, cause(key)));

    public Entry Required(string key, string example) => Find(key) ?? throw Missing(key, example);

    public InputException Missing(string key, string example) =>
        Error(key, $"{key} is missing; add a line such as {example} under [{key.Split('.')[0]}].");

    /// <summary>A number of [equation] or its default, or null if the law has none of this name.</summary>
    public Entry? Parameter(string name) =>
        Array.IndexOf(LawKinds.AllParameters, name) < 0 ? null
        : Find("equation." + name) is { } given ? (given.Items is [var only] ? only : given)
        : (LawKinds.Default(LawKind, name) is { } value ? new Entry("equation." + name, value, File, 1) : null);

    public double Number(Entry entry) => numbers.Formula(entry).Value;

    public double? Number(string key) => Find(key) is { } entry ? Number(entry) : null;

    public double[] Numbers(Entry entry) => Array.ConvertAll(entry.Items, Number);

    public int Integer(Entry entry)
    {
        double value = Number(entry),
            whole = Math.Round(value);
        entry.Require(
            Math.Abs(value - whole) <= 1e-14 * Math.Abs(value),
            $"{entry.Key} is {value}; it must be a whole number."
        );
        entry.Require(
            Math.Abs(whole) <= int.MaxValue,
            $"{entry.Key} is {value}, past the limit of {int.MaxValue}; lower it."
        );
        return (int)whole;
    }

    public int? Integer(string key) => Find(key) is { } entry ? Integer(entry) : null;

    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        if (Find(key) is not { } entry)
        {
            return null;
        }

        string[] names = CaseKeys.NamesOf<T>();
        return (T?)typeof(T).GetEnumValues().GetValue(Array.IndexOf(names, entry.Choice(names)));
    }

    public InputException Error(string key, FormattableString cause) =>
        Locate(new InputException(FormattableString.Invariant(cause), key));

    /// <summary>Places an error at its key, or else at the nearest table around it.</summary>
    public InputException Locate(InputException error)
    {
        if (error.File is not null)
        {
            return error;
        }

        Entry? place = null;
        for (
            string key = error.Key?.Split('[')[0] ?? "";
            place is null && key.Length > 0;
            key = key[..Math.Max(key.LastIndexOf('.'), 0)]
        )
        {
            place = Find(key)
                ?? Find(key + ".file")
                ?? tables.Find(table => table.Key == key)
                ?? Under(key).FirstOrDefault();
        }

        return new InputException(error.Cause, error.Key, place?.Source ?? File, place?.Line);
    }

    private Entry Known(Entry entry) =>
        entry with
        {
            Key = CaseKeys.Canonical(Dotted(entry.Key)) ?? throw CaseKeys.Unknown(entry),
        };

    // Only a mesh file's name for a boundary can hold a dot. Anywhere else, quotes around a dotted key are a slip.
    private string Dotted(string key) =>
        hasMeshFile && key.StartsWith("boundary.", StringComparison.OrdinalIgnoreCase)
            ? key
            : TomlEntries.WithDots(key);

    private static InputException UnknownTable(Entry table) =>
        table.Error($"unknown section [{Spelling.Shorten(table.Key)}]. {Spelling.Hint(table.Key, CaseKeys.Sections)}");

    private List<Entry> Overlapping(string key)
    {
        var probe = new Entry(key, "", File, null);
        return [.. entries.Values.Where(entry => entry.Key == key || entry.IsUnder(key) || probe.IsUnder(entry.Key))];
    }

    private void Apply(string setting)
    {
        (string typed, List<Entry> values) = TomlEntries.OfSetting(setting);
        List<Entry> known = values.ConvertAll(Known);
        string key = CaseKeys.CanonicalTable(Dotted(typed))
            ?? Known(new Entry(typed, "", $"--set {Spelling.Shorten(setting)}", null)).Key;
        Overlapping(key).ForEach(entry => entries.Remove(entry.Key));
        foreach (Entry entry in known)
        {
            // Edges along some directions leave the others to mesh.elements.
            Entry? edges =
                entry.Key == "mesh.edges" ? entry
                : entry.Key == "mesh.elements" ? Find("mesh.edges")
                : null;
            if (edges is null || !Array.Exists(edges.Items, MeshReader.IsBlank))
            {
                if (entry.Key == "mesh.elements" && edges is not null && Find("mesh.domain") is null)
                {
                    entries["mesh.domain"] = EndsOf(edges);
                }

                foreach (string rival in Array.Find(Rivals, group => group.Contains(entry.Key)) ?? [])
                {
                    entries.Remove(rival);
                }
            }

            entries[entry.Key] = entry;
        }

        static Entry EndsOf(Entry edges) =>
            edges with
            {
                Key = "mesh.domain",
                Value =
                    MeshReader.HasLists(edges) ? Array.ConvertAll(edges.Items, EndsOf)
                    : edges.Items is [var left, .., var right] ? new[] { left, right }
                    : edges.Value,
            };
    }
}
