namespace Longstep.Cli;

/// <summary>The files of a run, and what becomes of those that an earlier run left.</summary>
internal static class RunFolder
{
    public const string Result = "solution.h5";
    public const string Checkpoint = "checkpoint.h5";
    public const string Summary = "summary.json";
    public const string Probes = "probes.csv";

    /// <summary>The summary is the first to go and the last to come.</summary>
    private static readonly string[] Common =
    [
        Summary,
        Probes,
        ResidualFiles.Csv,
        ResidualFiles.Picture,
        Csv(true),
        Csv(false),
        Picture(true),
        Picture(false),
        Report(true),
        Report(false),
    ];

    private const string Command = "run ";

    public static string Csv(bool isDone) => isDone ? "solution.csv" : "last-good.csv";

    public static string Picture(bool isDone) => isDone ? "solution.png" : "last-good.png";

    public static string Report(bool isDone) => isDone ? "report.html" : "last-good.html";

    public static OutputFolder Open(string path, Case source) =>
        OutputFolder.Open(path, Command + source.Name, [], overwrite: false);

    /// <summary>
    /// Empties the folder of an earlier run's files. What this run would not give again is moved aside.
    /// </summary>
    public static void Clear(OutputFolder folder, Case source, bool overwrite, Terminal terminal)
    {
        string[] all = All(folder, source);
        folder.RequireOwn(all, overwrite);
        bool holdsState = Array.Exists([Result, Checkpoint, Csv(true), Csv(false)], folder.Has);
        if (!overwrite && holdsState && !SummaryFile.IsEndOfSameCase(folder.PathOf(Summary), source))
        {
            folder.MoveAside(
                all,
                folder.Has(Result) || folder.Has(Csv(true)) ? "results with other settings" : "an unfinished run",
                terminal
            );
        }

        folder.Delete(all);
    }

    /// <summary>The file to resume from, or null if there is none.</summary>
    public static StoredResult? OpenState(OutputFolder folder, Case source, bool overwrite)
    {
        if (Array.Find([Checkpoint, Result], folder.Has) is not { } name)
        {
            return null;
        }

        // The state vouches for itself, and for its journals, by their checksums.
        var stored = StoredResult.Open(folder.PathOf(name));
        try
        {
            folder.RequireOwn(
                All(folder, source)
                    .Except(stored.Status == RunStatus.Running ? [name, .. Recording.FileNames] : [name]),
                overwrite
            );
            return stored;
        }
        catch
        {
            stored.Dispose();
            throw;
        }
    }

    /// <summary>A resumed run writes its file anew, which would lose what another program has added to it.</summary>
    public static void KeepIfEdited(OutputFolder folder, StoredResult stored, bool overwrite, Terminal terminal)
    {
        if (stored.Doubt is { } doubt)
        {
            terminal.Note(doubt);
        }

        if (stored.File.Proof != Proof.Seal && !overwrite)
        {
            string copy = folder.CopyAside(Path.GetFileName(stored.Path));
            terminal.Note($"another program has saved {stored.Path}, so it is kept as {copy}.");
        }
    }

    /// <summary>Makes the folder that of a run under way: nothing in it looks like a result any more.</summary>
    public static void Reopen(OutputFolder folder, Case source, string statePath)
    {
        folder.Delete(Derived(folder, source));
        folder.Adopt(Path.GetFileName(statePath), Checkpoint);
        folder.Delete(Result);
    }

    public static bool HoldsState(string path) =>
        Array.Exists([Checkpoint, Result], name => File.Exists(Path.Combine(path, name)));

    // In the order in which they go: a kill must not leave a checkpoint without its journals.
    private static string[] All(OutputFolder folder, Case source) =>
        [.. Derived(folder, source), Result, Checkpoint, .. Recording.FileNames];

    /// <summary>
    /// The files that can be made again from a stored state: those that this case would replace, and those that an
    /// earlier run left and that would pass for this one's.
    /// </summary>
    private static string[] Derived(OutputFolder folder, Case source)
    {
        string[] known = [.. Common, .. RunFiles.NamesFor(source)];
        string[] states = [Result, Checkpoint, .. Recording.FileNames];
        return [.. known, .. folder.WrittenBy(Command, except: [.. known, .. states])];
    }
}
