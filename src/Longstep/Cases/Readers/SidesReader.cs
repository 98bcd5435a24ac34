namespace Longstep;

/// <summary>Matches the tables of [boundary] with the sides of the mesh, and reads each.</summary>
internal sealed class SidesReader
{
    private const string Prefix = "boundary.",
        DefaultKey = Prefix + Problem.DefaultBoundary;

    private readonly CaseDocument document;
    private readonly IReadOnlyList<string> names;

    // For each side the table that serves it, or null.
    private readonly string?[] keys;
    private readonly bool hasDefault;

    public SidesReader(CaseDocument document, IReadOnlyList<string> names)
    {
        (this.document, this.names, keys) = (document, names, new string?[names.Count]);
        foreach (Entry entry in document.Under("boundary"))
        {
            string typed = entry.Key.Split('.')[1],
                key = Prefix + typed;
            int side = document.Mesh.FindBoundary(TomlEntries.WithDots(typed), names);
            if (side < 0)
            {
                hasDefault = key == DefaultKey ? true : throw Unknown(entry, typed);
                continue;
            }

            entry.Require(
                (keys[side] ??= key) == key,
                $"{keys[side]} and {key} are the same boundary; spell them alike, or keep one."
            );
        }

        for (int side = 0; side < keys.Length && hasDefault; side++)
        {
            keys[side] ??= DefaultKey;
        }
    }

    public (BoundaryReader Left, BoundaryReader Right) ReadEnds(LawReader equation, FieldReader fields, Mesh mesh)
    {
        var left = new BoundaryReader(document, equation, fields, Key(0), [mesh.Left]);
        var right = new BoundaryReader(document, equation, fields, Key(1), [mesh.Right]);
        CheckPair(0, left.Boundary, 1, right.Boundary);
        return (left, right);
    }

    public Dictionary<string, Boundary> ReadSides(LawReader equation, FieldReader fields, Grid grid)
    {
        string[] missing = [.. names.Where((_, side) => keys[side] is null)];
        if (missing.Length > 0 && missing.Length < names.Count)
        {
            throw document.Error(
                "boundary",
                $"[boundary] lacks {Spelling.List(missing)}; give each a kind, such as \"periodic\" or \"wall\", or give {DefaultKey} for all that are not named."
            );
        }

        // A default that no side needs must still be sound.
        Dictionary<string, Boundary> byKey = Enumerable
            .Range(0, names.Count)
            .Select(Key)
            .Union(hasDefault ? [DefaultKey] : [])
            .ToDictionary(
                key => key,
                key => new BoundaryReader(document, equation, fields, key, equation.Site.Position).Boundary
            );
        foreach ((int side, int partner) in Pairs(grid.Shape))
        {
            if (partner >= 0)
            {
                CheckPair(side, byKey[Key(side)], partner, byKey[Key(partner)]);
            }
            else if (byKey[Key(side)] == Boundary.Periodic)
            {
                throw document.Error(
                    keys[side] ?? MeshFileShape.FileKey,
                    $"the mesh joins {names[side]} to no other boundary, so it cannot be periodic; give a kind under [boundary] to each of: {Spelling.List(names)}."
                );
            }
        }

        return names.Index().ToDictionary(side => side.Item, side => byKey[Key(side.Index)]);
    }

    /// <summary>Each boundary with those that lie across its faces, or with -1 where none does.</summary>
    private static IEnumerable<(int Side, int Partner)> Pairs(GridShape shape) =>
        shape.Counts is not null
            ? Enumerable.Range(0, 2 * shape.Dimensions).Select(side => (side, side ^ 1))
            : (
                from element in Enumerable.Range(0, shape.Elements)
                from face in Enumerable.Range(0, 2 * shape.Dimensions)
                let link = shape.Link(element, face)
                where link.Boundary >= 0
                select (
                    link.Boundary,
                    link.Element < 0 ? -1
                    : shape.Link(link.Element, link.Face).Boundary is >= 0 and var across ? across
                    : link.Boundary
                )
            ).Distinct();

    private string Key(int side) => keys[side] ?? Prefix + names[side];

    private InputException Unknown(Entry entry, string typed)
    {
        string name = TomlEntries.WithDots(typed);
        string[] choices = [.. names, Problem.DefaultBoundary];
        string hint =
            document.Find("mesh.file") is not null
                ? $"The mesh has no boundary of that name. {Spelling.Hint(name, choices)}"
            : BoxShape.SideNames.Contains(name)
                ? $"The domain has {document.DimensionsInWords}. Choose from: {Spelling.List(choices)}."
            : Spelling.Hint(name, choices);
        return entry.Error($"unknown key {Prefix}{Spelling.Shorten(name)}. {hint}");
    }

    private void CheckPair(int first, Boundary firstKind, int second, Boundary secondKind)
    {
        if (firstKind == Boundary.Periodic != (secondKind == Boundary.Periodic))
        {
            (int periodic, int other) = firstKind == Boundary.Periodic ? (first, second) : (second, first);
            string joined = Prefix + names[periodic],
                open = Prefix + names[other];
            throw keys[periodic] is null
                ? document.Error(Key(other), $"{open} is set, but {joined} is left periodic; set both sides.")
                : document.Error(
                    Key(periodic),
                    $"{joined} is periodic but {open} is not; make both periodic, or neither."
                );
        }
    }
}
