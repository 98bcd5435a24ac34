namespace Longstep;

/// <summary>The case files that ship inside the library. The first comment line of each describes it.</summary>
internal static class Examples
{
    private const string Folder = "examples/";

    public static IReadOnlyList<(string Name, string Description)> All =>
        [.. AllNames.Select(name => (name, Text(name).Split('\n')[0].Trim('#', ' ', '\r')))];

    public static string[] AllNames =>
        [.. Files.Where(IsCase).Select(file => Path.GetFileNameWithoutExtension(file)).Order(StringComparer.Ordinal)];

    /// <summary>The paths of all that ships, from the examples' folder.</summary>
    private static IEnumerable<string> Files =>
        from resource in typeof(Examples).Assembly.GetManifestResourceNames()
        where resource.StartsWith(Folder, StringComparison.Ordinal)
        select resource[Folder.Length..];

    public static string Text(string name) =>
        Find(name)
        ?? throw new InputException(
            $"there is no example called \"{Spelling.Shorten(name)}\". {Spelling.Hint(name, AllNames)}"
        );

    /// <summary>
    /// The files that an example names, by their paths beside it, and those that differ from one only in the
    /// extension, such as the geometry of a mesh.
    /// </summary>
    public static string[] DataOf(string name)
    {
        List<Entry> entries = TomlEntries.OfFile(Text(name), name).Entries.FindAll(FileFields.NamesFile);
        List<string> named = entries.ConvertAll(entry => Path.ChangeExtension(entry.Text, null));
        IEnumerable<string> data = Files.Where(file =>
            !IsCase(file) && named.Contains(Path.ChangeExtension(file, null))
        );
        return [.. data.Order(StringComparer.Ordinal)];
    }

    /// <summary>A file that ships beside the examples, by its path from there, or null.</summary>
    public static byte[]? FindData(string path)
    {
        using Stream? stream = Files.Contains(path)
            ? typeof(Examples).Assembly.GetManifestResourceStream(Folder + path)
            : null;
        byte[]? bytes = stream is null ? null : new byte[stream.Length];
        stream?.ReadExactly(bytes);
        return bytes;
    }

    public static string? Find(string name) =>
        FindData($"{name.ToLowerInvariant()}.toml") is { } bytes ? System.Text.Encoding.UTF8.GetString(bytes) : null;

    private static bool IsCase(string file) => file.EndsWith(".toml", StringComparison.Ordinal);
}
