namespace Longstep;

/// <summary>Matches what a user typed with the names that are valid.</summary>
internal static class Spelling
{
    private const int LongestShown = 60;

    /// <summary>
    /// The place of a name: as typed, or else the only one that differs in letter case alone, or else -1.
    /// </summary>
    public static int IndexOf(IReadOnlyList<string> names, string typed)
    {
        int found = -1,
            matches = 0;
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == typed)
            {
                return i;
            }

            if (names[i].Equals(typed, StringComparison.OrdinalIgnoreCase))
            {
                (found, matches) = (i, matches + 1);
            }
        }

        return matches == 1 ? found : -1;
    }

    /// <summary>The name that is nearest, if any is near enough to be what was meant.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names) =>
        names
            .Where(name => typed.Length <= 2 * name.Length + 2)
            .Select(name => (Name: name, Distance: Distance(typed.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(match => match.Distance <= Math.Max(typed.Length, match.Name.Length) / 2)
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();

    /// <summary>A sentence or two with the nearest name and the valid ones.</summary>
    public static string Hint(string typed, IReadOnlyCollection<string> names) =>
        (Nearest(typed, names) is { } nearest ? $"Did you mean {nearest}? " : "") + $"Choose from: {List(names)}.";

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(40).Select(Shorten)) + (names.Count > 40 ? ", ..." : "");

    /// <summary>A user's text, made fit for one line of a message.</summary>
    public static string Shorten(string text) =>
        string.Concat(text.Take(LongestShown).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > LongestShown ? "..." : "");

    // The number of letters to add, drop, change or swap.
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
