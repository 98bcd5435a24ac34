namespace Longstep;

/// <summary>The case files that ship inside the library. The first comment line of each describes it.</summary>
internal static class Examples
{
    private const string Folder = "examples/";

    public static IReadOnlyList<(string Name, string Description)> All =>
        [.. AllNames.Select(name => (name, Text(name).Split('\n')[0].Trim('#', ' ', '\r')))];

    public static string[] AllNames =>
        [
            .. Resources
                .Where(resource =>
                    resource.StartsWith(Folder, StringComparison.Ordinal)
                    && resource.EndsWith(".toml", StringComparison.Ordinal)
                )
                .Select(resource => Path.GetFileNameWithoutExtension(resource))
                .Order(StringComparer.Ordinal),
        ];

    private static string[] Resources => typeof(Examples).Assembly.GetManifestResourceNames();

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
        string[] named =
        [
            .. TomlEntries
                .OfFile(Text(name), name)
                .Entries.Where(FileFields.NamesFile)
                .Select(entry => Path.ChangeExtension(Folder + entry.Text, null)),
        ];
        return
        [
            .. Resources
                .Where(resource =>
                    named.Contains(Path.ChangeExtension(resource, null))
                    && !resource.EndsWith(".toml", StringComparison.Ordinal)
                )
                .Select(resource => resource[Folder.Length..])
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>A file that ships beside the examples, by its path from there, or null.</summary>
    public static byte[]? FindData(string path)
    {
        using Stream? stream = Resources.Contains(Folder + path)
            ? typeof(Examples).Assembly.GetManifestResourceStream(Folder + path)
            : null;
        byte[]? bytes = stream is null ? null : new byte[stream.Length];
        stream?.ReadExactly(bytes);
        return bytes;
    }

    public static string? Find(string name)
    {
        using Stream? stream = typeof(Examples).Assembly.GetManifestResourceStream(
            $"{Folder}{name.ToLowerInvariant()}.toml"
        );
        using StreamReader? reader = stream is null ? null : new StreamReader(stream);
        return reader?.ReadToEnd();
    }
}
