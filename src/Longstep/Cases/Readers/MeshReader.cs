using System.Globalization;

namespace Longstep;

/// <summary>Reads [mesh]. A line is a box with one direction.</summary>
internal sealed class MeshReader(CaseDocument document)
{
    private const string FileKey = MeshFileShape.FileKey;

    public Grid Grid => field ??= ReadGrid();

    private SheddingShape? FromFile => field ??= document.Find(FileKey) is { } entry ? ReadFile(entry) : null;

    /// <summary>The place of a boundary among the grid's, from its name or its number in a mesh file, or -1.</summary>
    public int FindBoundary(string typed, IReadOnlyList<string> names) =>
        Spelling.IndexOf(names, typed) is >= 0 and var side ? side
        : FromFile is { } shape && int.TryParse(typed, CultureInfo.InvariantCulture, out int group)
            ? shape.Groups.GetValueOrDefault(group, -1)
        : -1;

    public int CountDimensions()
    {
        if (FromFile is { } shape)
        {
            return shape.Dimensions;
        }

        Entry? domain = document.Unless("mesh.edges", "mesh.domain"),
            edges = document.Find("mesh.edges");
        Entry? lists = domain ?? (edges is not null && HasLists(edges) ? edges : document.Find("mesh.domain"));
        int count = lists is not null && HasLists(lists) ? lists.Items.Length : 1;
        lists?.Require(
            count <= Law.AxisNames.Length,
            $"{lists.Key} has {count} directions; give one for each of x, y and z at most."
        );
        return count;
    }

    public static bool HasLists(Entry entry) => Array.Exists(entry.Items, item => item.IsList);

    /// <summary>Whether an item leaves its direction without a value.</summary>
    public static bool IsBlank(Entry item) => item.Value is Entry[] { Length: 0 };

    private Grid ReadGrid()
    {
        document
            .Find("mesh.map")
            ?.Require(
                document.Dimensions > 1,
                $"mesh.map bends a box in two or three dimensions; on a line, give mesh.edges."
            );
        Grid grid =
            FromFile is { } shape ? new Grid(shape, Degree())
            : document.Dimensions == 1 ? ReadAxis(0)
            : Grid.Box([.. Enumerable.Range(0, document.Dimensions).Select(ReadAxis)]);

        // A box's map goes with the box, when --set brings in a mesh file.
        Entry? map = document.IsWritten(FileKey) ? document.Find("mesh.map") : document.Unless(FileKey, "mesh.map");
        return (map is null ? grid : grid.Map(ReadMap(map))).Refine(document.Integer("mesh.refine") ?? 1);
    }

    private SheddingShape ReadFile(Entry entry)
    {
        document.Refuse(FileKey, ["mesh.domain", "mesh.elements", "mesh.edges", "mesh.grading", "mesh.focus"], key =>
            $"{FileKey} already fixes every element; remove it or {key}. For smaller elements, set mesh.refine."
        );

        return document.Files.OpenMesh(entry);
    }

    private int Degree() => document.Integer(document.Required("mesh.degree", "degree = 5"));

    private Func<double[], double[]> ReadMap(Entry entry)
    {
        entry.Require(
            entry.IsList && entry.Items.Length == document.Dimensions,
            $"mesh.map needs a list of {document.Dimensions} formulas, one for each coordinate; it has {entry.Items.Length}."
        );
        Expr[] x = Expr.Symbols(document.Dimensions);
        var tape = new Tape(Array.ConvertAll(entry.Items, new Scope(document, Scope.Axes(x)).Formula), x);
        return point => tape.Evaluate(point);
    }

    private Mesh ReadAxis(int axis)
    {
        int degree = Degree();
        if (Along("mesh.edges", axis, areLists: true) is { } edges)
        {
            return FromEdges(edges, axis, degree);
        }

        (double left, double right) = Ends(Needed("mesh.domain", axis, "domain = [0, 1]", areLists: true));
        int elements = document.Integer(Needed("mesh.elements", axis, "elements = 80"));
        Entry? focus = Along("mesh.focus", axis);
        focus?.Require(
            document.Find("mesh.grading") is not null,
            $"mesh.focus needs mesh.grading, the widest element over the narrowest; add it."
        );
        double grading = Along("mesh.grading", axis) is { } ratio ? document.Number(ratio) : 1;
        bool isAtEnds = focus is not null && IsWord(focus, "ends");
        double? finest = focus is null || isAtEnds || IsWord(focus, "middle") ? null : document.Number(focus);
        return isAtEnds
            ? Mesh.GradedToEnds(left, right, elements, degree, grading)
            : Mesh.Graded(left, right, elements, degree, grading, finest);
    }

    private Mesh FromEdges(Entry edges, int axis, int degree)
    {
        // One value for all serves the directions that have no edges, if there are any.
        Entry all = document.Find(edges.Key)!;
        bool isOnlySome = Array.Exists(all.Items, IsBlank);
        foreach (string key in (string[])["mesh.elements", "mesh.grading", "mesh.focus"])
        {
            if (document.Unless(edges.Key, key) is { } rival)
            {
                rival.Require(isOnlySome, $"mesh.edges already fixes every element; remove it or {key}.");
                double? harmless =
                    key == "mesh.elements" ? edges.Items.Length - 1
                    : key == "mesh.grading" ? 1
                    : null;
                rival.Require(
                    !rival.IsList
                        || Along(key, axis) is not { } item
                        || (item.Value is double value && value == harmless),
                    $"mesh.edges already fixes the elements along {Law.AxisNames[axis]}; write [] in that place of {key}."
                );
            }
        }

        var mesh = new Mesh(document.Numbers(edges), degree);
        if (document.Unless(edges.Key, "mesh.domain") is not null && Along("mesh.domain", axis, true) is { } domain)
        {
            (double left, double right) = Ends(domain);
            bool agrees = Math.Abs(left - mesh.Left) + Math.Abs(right - mesh.Right) <= 1e-12 * (right - left);
            domain.Require(
                agrees,
                $"mesh.edges run from {mesh.Left} to {mesh.Right}, but mesh.domain from {left} to {right}; make them agree, or remove mesh.domain."
            );
        }

        return mesh;
    }

    /// <summary>A key's value for one direction, from a list by direction or from one value for all.</summary>
    /// <param name="key">The key.</param>
    /// <param name="axis">The direction.</param>
    /// <param name="areLists">Whether each direction's value is a list itself.</param>
    private Entry? Along(string key, int axis, bool areLists = false)
    {
        Entry? entry = document.Find(key);
        if (entry is null || !(areLists ? HasLists(entry) : entry.IsList))
        {
            return entry;
        }

        int count = entry.Items.Length;
        entry.Require(
            count == document.Dimensions,
            $"{key} is a list of {count}, but the domain has {document.DimensionsInWords}; give one item for each direction, or one for all without the brackets around it."
        );
        return IsBlank(entry.Items[axis]) ? null : entry.Items[axis];
    }

    private Entry Needed(string key, int axis, string example, bool areLists = false) =>
        Along(key, axis, areLists)
        ?? throw document
            .Required(key, example)
            .Error($"{key} has nothing along {Law.AxisNames[axis]}; fill that in, or give mesh.edges there.");

    // A constant keeps its meaning.
    private bool IsWord(Entry entry, string word) =>
        entry.Value is string text
        && text.Trim().Equals(word, StringComparison.OrdinalIgnoreCase)
        && document.Find("constants." + text.Trim()) is null;

    private (double Left, double Right) Ends(Entry entry) =>
        entry.Items is [var left, var right]
            ? (document.Number(left), document.Number(right))
            : throw entry.WrongType(
                document.Dimensions == 1
                    ? "the two ends, as in [0, 1]"
                    : "a pair for each direction, as in [[0, 2], [0, 1]]"
            );
}
