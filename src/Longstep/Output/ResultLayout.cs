namespace Longstep;

/// <summary>How a run stood when its file was written.</summary>
public enum RunStatus
{
    /// <summary>It reached its end time.</summary>
    Done,

    /// <summary>It could not go on. The last snapshot is its last good state.</summary>
    Failed,

    /// <summary>It was told to stop. The last snapshot is where it stopped.</summary>
    Interrupted,

    /// <summary>It was still under way. The file holds only its latest state.</summary>
    Running,
}

/// <summary>
/// The names in a stored result. docs/results.md describes them; files of every earlier version must stay readable.
/// </summary>
internal static class ResultLayout
{
    public const int Version = 3;

    public const string VersionAttribute = "format_version";
    public const string StatusAttribute = "status";
    public const string VariablesAttribute = "variables";
    public const string DegreeAttribute = "degree";
    public const string DimensionsAttribute = "dimensions";
    public const string EndAttribute = "end";

    public const string X = "x";
    public const string Weights = "weights";
    public const string Edges = "edges";
    public const string CaseText = "case/text";
    public const string CaseSettings = "case/settings";

    // Snapshots stand at the root. Frames, probes and averages repeat their names in a group.
    public const string Time = "time";
    public const string Variables = "variables/";
    public const string Viscosity = "viscosity";
    public const string Shares = "shares";
    public const string Average = "average/";
    public const string Frames = "frames/";
    public const string Probes = "probes/";

    public const string AverageStart = Average + "from";

    public const string StepTime = "history/time";
    public const string StepLength = "history/step";
    public const string StepCfl = "history/cfl";
    public const string StepResidual = "history/residual";
    public const string StepTotals = "history/totals";
    public const string StepIntegrals = "history/integrals";
    public const string StepForces = "history/forces";

    // Each field of a checkpoint has a row for each variable. Formats 1 and 2 had all fields in the first, and one list
    // of numbers in place of the sections.
    public const string Fields = "checkpoint/";
    public const string FieldNames = "checkpoint/fields";
    public const string Sections = "checkpoint/sections";
    public const string Control = "checkpoint/control";
    public const string StartTotals = "checkpoint/totals_start";
    public const string IdentityKeys = "checkpoint/keys";
    public const string IdentityValues = "checkpoint/values";
    public const string JournalRows = "checkpoint/journal_rows";
    public const string JournalChecksums = "checkpoint/journal_checksums";

    public static string ProbesOf(string variable) => Probes + Variables + variable;

    /// <summary>The names of a table's columns.</summary>
    public static string NamesOf(string table) => table + "_names";

    public static string EdgesAlong(int axis) => $"{Edges}/{Law.AxisNames[axis]}";
}
