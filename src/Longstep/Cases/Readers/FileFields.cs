namespace Longstep;

/// <summary>Reads the keys that take values over the domain from a file, as formulas in the coordinates.</summary>
internal sealed class FileFields(CaseDocument document, Expr[] x)
{
    private const int ShortestExtension = 3;

    private readonly Dictionary<string, Expr> quantities = [];

    /// <summary>Whether a value such as <c>"dem.asc"</c> names a file. No formula ends that way.</summary>
    public static bool NamesFile(Entry entry) =>
        entry.Value is string text
        && text.LastIndexOf('.') is > 0 and var dot
        && text.Length - dot > ShortestExtension
        && text[(dot + 1)..].All(char.IsAsciiLetter);

    /// <summary>A key's formula or its file's values, or null if the case has neither.</summary>
    /// <param name="key">Such as <c>equation.bed</c>.</param>
    /// <param name="name">The column to read, unless the case names another.</param>
    /// <param name="scope">The names of a formula.</param>
    public Expr? Quantity(string key, string name, Scope scope)
    {
        Entry? plain = document.Find(key);
        if (plain is not null && !NamesFile(plain))
        {
            return scope.Formula(plain);
        }

        Entry? column = document.Find(key + ".column"),
            file = plain ?? document.Find(key + ".file");
        column?.Require(file is not null, $"{column.Key} needs {key}.file beside it.");
        return file is null ? null
            : quantities.TryGetValue(key, out Expr? known) ? known
            : quantities[key] = Read(file, column is null ? ColumnsFor(name) : [column.Text]);
    }

    /// <summary>What the file of [initial] or [exact] has for each variable.</summary>
    public Expr?[] Variables(string table, Law law)
    {
        var values = new Expr?[law.Size];

        // A variable may have this name too.
        Entry? center = Spelling.IndexOf(law.Variables, "center") < 0 ? document.Find(table + ".center") : null;
        center?.Require(
            x.Length > 1,
            $"{center.Key} is the origin of a radius, and the domain has one dimension; remove it."
        );
        if (document.Find(table + ".file") is not { } entry)
        {
            center?.Require(
                false,
                $"{center.Key} is the origin of a file's radius, and there is no {table}.file; remove it."
            );
            return values;
        }

        center?.Require(
            center.Items.Length >= 2 && center.Items.Length <= x.Length,
            $"{center.Key} must be a point, with a coordinate for each axis that the radius spans."
        );
        string[] names = Components.Columns(document, law.Variables);
        double[] origin = center is null ? new double[x.Length] : document.Numbers(center);
        var file = FieldFile.OfVariables(entry, document.Files.Find(entry), document.Mesh.Grid, x, names, origin);
        document.Files.Remember(file, entry);
        center?.Require(
            file.IsRadial,
            $"{center.Key} is the origin of a radius, and {entry.Text} has no column r; remove it."
        );
        Components.RefuseOtherNames(entry, names, law.Variables.Count, column => file.Values[column] is not null);

        // The v of a profile runs along it.
        Expr? along = names.Length > law.Size ? file.Values[law.Size] : null;
        bool hasComponents = law.Fluid is not null && Array.Exists(file.Values[law.Motion], part => part is not null);
        entry.Require(
            along is null || hasComponents || file.Direction is not null,
            $"{entry.Text} has a column v, whose direction is not known; name the components {Spelling.List([.. law.Variables.Take(law.Motion)])}."
        );
        for (int c = 0; c < values.Length; c++)
        {
            values[c] =
                along is not null && !hasComponents && law.IsMotion(c)
                    ? along * file.Direction![c - IFluid.Velocity]
                    : file.Values[c];
        }

        return values;
    }

    // The quantity's own name, or what survey data call their one value.
    private string[] ColumnsFor(string name) =>
        [
            .. new[] { name, name == "bed" ? "elevation" : name, name == "manning" ? "n" : name, "z", "value" }
                .Where(column => !document.IsCoordinate(column))
                .Distinct(),
        ];

    private Expr Read(Entry entry, string[] names)
    {
        var file = FieldFile.OfQuantity(entry, document.Files.Find(entry), document.Mesh.Grid, x, names);
        return document.Files.Remember(file, entry).Values[0]!;
    }
}
