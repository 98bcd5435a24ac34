namespace Longstep;

/// <summary>Sorts entries by the variable that they belong to.</summary>
internal static class VariableEntries
{
    /// <summary>The first part of an entry's key below a table.</summary>
    public static string NameIn(string table, Entry entry) => entry.Key[(table.Length + 1)..].Split('.')[0];

    /// <summary>The key up to that part.</summary>
    public static string KeyOfVariable(string table, Entry entry) => $"{table}.{NameIn(table, entry)}";

    /// <summary>The entries directly in a table, in the order of the variables, with null for those left out.</summary>
    public static Entry?[] InTable(
        CaseDocument document,
        string table,
        IReadOnlyList<string> variables,
        params string[] otherKeys
    )
    {
        var found = new Entry?[variables.Count];
        List<Entry> stems = [];
        foreach (Entry entry in document.Under(table))
        {
            // A variable's own file stands for it.
            string name = NameIn(table, entry);
            bool isOwnFile =
                table == "initial"
                && entry.Key.Length > table.Length + 1 + name.Length
                && (entry.Name == "file" || document.Find($"{table}.{name}.file") is null);
            if (entry.Key.Length != table.Length + 1 + name.Length && !isOwnFile)
            {
                continue;
            }

            int index = Spelling.IndexOf(variables, name);
            if (index < 0 && Components.Of(document, name, variables) is [var alongX, ..])
            {
                index = alongX;
                stems.Add(entry);
            }

            if (index < 0)
            {
                if (isOwnFile || Array.IndexOf(otherKeys, name) < 0)
                {
                    throw entry.Error(
                        $"unknown key {Spelling.Shorten(entry.Key)}. {Components.Hint(document, name, [.. variables, .. otherKeys])}"
                    );
                }
            }
            else
            {
                found[index] =
                    found[index] is null || entry.IsSetting
                        ? entry
                        : throw entry.Error($"{table}.{variables[index]} is set twice; keep one.");
            }
        }

        foreach (Entry stem in stems)
        {
            foreach (int across in Components.LeftOpen(document, table, NameIn(table, stem), variables))
            {
                found[across] = stem with { Value = 0.0 };
            }
        }

        return found;
    }

    /// <summary>
    /// A formula for each variable, from a list or from a table in which those left out are 0. Null if the key is
    /// absent.
    /// </summary>
    public static Expr[]? Formulas(CaseDocument document, string key, IReadOnlyList<string> variables, Scope scope)
    {
        if (document.Find(key) is not { } entry)
        {
            return document.Under(key).Count == 0
                ? null
                : Array.ConvertAll(InTable(document, key, variables), item => item is null ? 0 : scope.Formula(item));
        }

        if (entry.Value is 0.0 or "0")
        {
            return Expr.Build(variables.Count, _ => 0);
        }

        // A fluid's list as it is in one dimension leaves the momentum across x at 0.
        int across = Components.AreNamed(document) ? document.Dimensions - 1 : 0;
        bool isAlongX = across > 0 && entry.Items.Length == variables.Count - across;
        entry.Require(
            isAlongX || entry.Items.Length == variables.Count,
            $"{key} needs a list of {variables.Count}, with a formula for each of {Spelling.List(variables)}; it has {entry.Items.Length}."
        );
        Expr[] formulas = Array.ConvertAll(entry.Items, scope.Formula);
        const int AfterX = IFluid.Velocity + 1;
        return isAlongX ? [.. formulas[..AfterX], .. Blocks.Zeros(across), .. formulas[AfterX..]] : formulas;
    }
}
