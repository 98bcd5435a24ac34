namespace Longstep;

/// <summary>Takes a run up again from a stored file.</summary>
internal static class Checkpoint
{
    private const string End = "time.end";

    // A number of steps or a list of times that suited the old end cannot suit the new one.
    private static readonly string[] KeysThatFollowTheEnd = [End, "time.steps", "output.times", "time.most_steps"];

    /// <summary>The run as it was stored. The case must be the same, but for a later end.</summary>
    public static RecordedRun Restore(StoredResult stored, Case source, ProcessGroup processes, int threads)
    {
        Dictionary<string, string> before = stored
            .File.Read<string[]>(ResultLayout.IdentityKeys)
            .Zip(stored.File.Read<string[]>(ResultLayout.IdentityValues))
            .ToDictionary();
        double end = stored.File.Attribute<double>(ResultLayout.EndAttribute);
        bool extends = (source.GridProblem?.Time ?? source.Problem.Time).End > end;
        string[] changed =
        [
            .. before.Keys.Union(source.Identity.Keys).Where(key => !IsKept(key)).Order(StringComparer.Ordinal),
        ];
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
