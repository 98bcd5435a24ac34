namespace Longstep;

/// <summary>The case files that ship inside the library. The first comment line of each describes it.</summary>
internal static class Examples
{
    private const string Folder = "examples/";

    public static IReadOnlyList<(string Name, string Description)> All =>
        [.. AllNames.Select(name => (name, Text(name).Split('\n')[0].Trim('#', ' ', '\r')))];

    public static string[] AllNames =>
        [
            .. typeof(Examples)
                .Assembly.GetManifestResourceNames()
                .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
                .Select(resource => Path.GetFileNameWithoutExtension(resource))
                .Order(StringComparer.Ordinal),
        ];

    public static string Text(string name) =>
        Find(name)
        ?? throw new InputException(
            $"there is no example called \"{Spelling.Shorten(name)}\". {Spelling.Hint(name, AllNames)}"
        );

    public static string? Find(string name)
    {
        using Stream? stream = typeof(Examples).Assembly.GetManifestResourceStream(
            $"{Folder}{name.ToLowerInvariant()}.toml"
        );
        using StreamReader? reader = stream is null ? null : new StreamReader(stream);
        return reader?.ReadToEnd();
    }
}
