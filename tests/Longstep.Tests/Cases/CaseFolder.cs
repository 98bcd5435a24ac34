namespace Longstep.Tests;

/// <summary>A scratch folder for case files and their data.</summary>
internal sealed class CaseFolder : IDisposable
{
    /// <summary>A small valid case. Tests count on its line numbers.</summary>
    public const string Burgers = """
        [equation]
        type = "burgers"
        [mesh]
        domain = [0, 1]
        elements = 4
        degree = 3
        [initial]
        u = "sin(2*pi*x)"
        [time]
        end = 1
        steps = 10

        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("longstep-case-");

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        string path = Path.Combine(folder.FullName, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public Case Load(string text, params string[] settings) => Case.Load(Write("case.toml", text), settings);

    public void Dispose() => folder.Delete(recursive: true);
}
