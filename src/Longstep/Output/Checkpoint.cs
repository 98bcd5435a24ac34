namespace Longstep;

/// <summary>
/// Keeps the state of a <see cref="Simulation"/> in a file, from which any number of processes can go on. All that share
/// the run call these together, and each writes or reads its own part.
/// </summary>
public static class Checkpoint
{
    private const string End = "time.end";

    // A number of steps or a list of times that suited the old end cannot suit the new one.
    private static readonly string[] KeysThatFollowTheEnd = [End, "time.steps", "output.times", "time.most_steps"];

    /// <summary>Writes the file. One that is there stays until the new one is whole and on the disk.</summary>
    /// <exception cref="IOException">Some process cannot write.</exception>
    public static void Save(Simulation simulation, string path)
    {
        (ProcessGroup processes, string draft) = (simulation.Processes, path + ".draft");
        StoredState.RequireRoom(simulation.Problem.Grid);
        processes.Together(() => DiskError.Guard(path, () =>
            {
                using (FileStream? stream = processes.IsFirst ? SharedFile.Open(draft, FileMode.Create) : null)
                {
                    using var shared = new SharedFile(processes, stream, draft, path);
                    var file = new Hdf5Writer(shared);
                    StoredState.Add(file, simulation);
                    file.Begin();
                    file.Finish();
                    shared.Flush(durable: true);
                    if (stream is null)
                    {
                        return;
                    }

                    DiskSync.File(stream);
                }

                File.Move(draft, path, overwrite: true);
                DiskSync.Folder(Path.GetDirectoryName(Path.GetFullPath(path))!);
            }));
    }

    /// <summary>Goes on from such a file, or from the tool's checkpoint of the same problem.</summary>
    /// <exception cref="InputException">
    /// The file is missing or corrupted, or its state is not one of this problem.
    /// </exception>
    public static Simulation Resume(Problem problem, string path, int threads = 0)
    {
        ProcessGroup processes = Choices.Complete(problem).Processes!;
        StoredState.RequireRoom(problem.Grid);

        // The first checks the file before the others read it.
        using Hdf5Reader? first = processes.Together(() => processes.IsFirst ? new Hdf5Reader(path) : null);
        using Hdf5Reader? other = processes.Together(() =>
            processes.IsFirst ? null : new Hdf5Reader(path, isChecked: true)
        );
        return new Simulation(problem, threads, complete => StoredState.Read(first ?? other!, complete));
    }

    /// <summary>The run as it was stored. The case must be the same, but for a later end.</summary>
    internal static RecordedRun Restore(StoredResult stored, Case source, ProcessGroup processes, int threads)
    {
        Dictionary<string, string> before = stored
            .File.Read<string[]>(ResultLayout.IdentityKeys)
            .Zip(stored.File.Read<string[]>(ResultLayout.IdentityValues))
            .ToDictionary();
        double end = stored.File.Attribute<double>(ResultLayout.EndAttribute);
        bool extends = source.Problem.Time.End > end;
        IEnumerable<string> keys = before.Keys.Union(source.Identity.Keys);
        string[] changed = [.. keys.Where(key => !IsKept(key)).Order(StringComparer.Ordinal)];
        if (changed.Length > 0)
        {
            string changes = string.Join(
                "; ",
                changed.Select(key => $"{key} was {Shown(before, key)} and is now {Shown(source.Identity, key)}")
            );
            string settings = string.Concat(stored.Settings.Select(setting => $" --set {setting}"));
            throw new InputException(
                $"the case has changed since this was written: {changes}. Only a later {End} may differ. Undo the change{(settings.Length > 0 ? $" (that run had{settings})" : "")}, or run without --resume.",
                changed[0],
                stored.Path
            );
        }

        return RecordedRun.Start(source, processes, threads, stored);

        bool IsKept(string key)
        {
            string? was = before.GetValueOrDefault(key),
                now = source.Identity.GetValueOrDefault(key);
            return was == now || (extends && was is not null && now is not null && KeysThatFollowTheEnd.Contains(key));
        }
    }

    private static string Shown(IReadOnlyDictionary<string, string> identity, string key) =>
        identity.GetValueOrDefault(key) is not { } value ? "not set" : Spelling.Shorten(value);
}
