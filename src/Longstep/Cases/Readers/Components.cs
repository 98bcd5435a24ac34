namespace Longstep;

/// <summary>
/// Vectors in a case file. What is one number in one dimension, such as v or a wall's velocity, means the x component
/// in two and three, and the others are then 0.
/// </summary>
internal static class Components
{
    /// <summary>In place of a column: the component is 0.</summary>
    public const int Zero = -1;

    private static readonly string[] Stems = ["v", "q", "momentum"];

    /// <summary>Whether the law has variables such as vx and vy.</summary>
    public static bool AreNamed(CaseDocument document) => document.Dimensions > 1 && LawKinds.IsFluid(document.LawKind);

    /// <summary>The names of one dimension that stand for some of these variables.</summary>
    public static string[] StemsOf(CaseDocument document, IReadOnlyList<string> variables) =>
        AreNamed(document) ? Array.FindAll(Stems, stem => Of(document, stem, variables).Length > 0) : [];

    /// <summary>
    /// The places of the components of v, q or momentum among the variables; none for any other name.
    /// </summary>
    public static int[] Of(CaseDocument document, string stem, IReadOnlyList<string> variables) =>
        AreNamed(document) && Spelling.IndexOf(Stems, stem) >= 0 && Spelling.IndexOf(variables, Name(stem, 0)) >= 0
            ?
            [
                .. Enumerable
                    .Range(0, document.Dimensions)
                    .Select(axis => Spelling.IndexOf(variables, Name(stem, axis))),
            ]
            : [];

    /// <summary>Those across x of which a table says nothing, as a velocity or as a momentum.</summary>
    public static int[] LeftOpen(CaseDocument document, string table, string stem, IReadOnlyList<string> variables)
    {
        List<string> given = document.Under(table).ConvertAll(entry => VariableEntries.NameIn(table, entry));
        return
        [
            .. Of(document, stem, variables)
                .Where((_, axis) => axis > 0 && !Stems.Any(other => Spelling.IndexOf(given, Name(other, axis)) >= 0)),
        ];
    }

    /// <summary>
    /// What to read from a file: the variables, <see cref="StemsOf"/> them, and then u if there are stems.
    /// </summary>
    public static string[] Columns(CaseDocument document, IReadOnlyList<string> variables) =>
        StemsOf(document, variables) is [_, ..] stems ? [.. variables, .. stems, "u"] : [.. variables];

    /// <summary>How many of <see cref="Columns"/> are not variables.</summary>
    public static int Spares(string[] columns) =>
        columns is [.., "v" or "q" or "momentum", "u"] && columns.Contains("vx")
            ? columns.Count(Stems.Contains) + 1
            : 0;

    /// <summary>Other programs call the components u and v, and that v is not the one along x.</summary>
    public static void RefuseOtherNames(Entry file, string[] columns, int variables, Func<int, bool> hasColumn) =>
        file.Require(
            columns.Length == variables || !hasColumn(columns.Length - 1) || hasColumn(IFluid.Velocity),
            $"{file.Text} has a column u; name the components of the velocity vx, vy and vz."
        );

    /// <summary>
    /// For a file that was read for <see cref="Columns"/>: the stem's column that gives
    /// a variable, or <see cref="Zero"/>, or null if the file has none.
    /// </summary>
    public static int? StemColumn(
        CaseDocument document,
        string table,
        IReadOnlyList<string> variables,
        int variable,
        Func<int, bool> hasColumn
    )
    {
        foreach ((int i, string stem) in StemsOf(document, variables).Index())
        {
            int column = variables.Count + i,
                alongX = Of(document, stem, variables)[0];
            bool isUsed = hasColumn(column) && !hasColumn(alongX);
            if (isUsed && (variable == alongX || LeftOpen(document, table, stem, variables).Contains(variable)))
            {
                return variable == alongX ? column : Zero;
            }
        }

        return null;
    }

    /// <summary>A formula for each axis, from a list of them or from a lone one along x.</summary>
    public static Expr[] Vector(CaseDocument document, Entry entry, Scope scope)
    {
        int count = entry.Items.Length;
        entry.Require(
            !entry.IsList || count == document.Dimensions,
            $"{entry.Key} has {count} component{(count == 1 ? "" : "s")}; in {document.DimensionsInWords} it has {document.Dimensions}."
        );
        return Expr.Build(document.Dimensions, axis => axis < count ? scope.Formula(entry.Items[axis]) : 0);
    }

    /// <summary><see cref="Spelling.Hint"/>, which also tells if the name needs more dimensions.</summary>
    public static string Hint(CaseDocument document, string typed, IReadOnlyCollection<string> names)
    {
        for (int axis = 0; axis < Law.AxisNames.Length; axis++)
        {
            bool isComponent = Array.Exists(Stems, stem => Name(stem, axis) == typed);
            bool needsMore = axis >= document.Dimensions || (isComponent && document.Dimensions == 1);
            if (needsMore && (isComponent || typed == Law.AxisNames[axis]))
            {
                return $"The domain has {document.DimensionsInWords}. Choose from: {Spelling.List(names)}.";
            }
        }

        return Spelling.Hint(typed, names);
    }

    private static string Name(string stem, int axis) => stem + (stem.Length > 1 ? "_" : "") + Law.AxisNames[axis];
}
