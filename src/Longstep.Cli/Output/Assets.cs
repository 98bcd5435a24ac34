namespace Longstep.Cli;

/// <summary>The files of the Assets folder, which are built into the tool.</summary>
internal static class Assets
{
    public static Stream Open(string name) =>
        typeof(Assets).Assembly.GetManifestResourceStream(name)
        ?? throw new ArgumentException($"No asset is named {name}.", nameof(name));

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
