using System.Security.Cryptography;

namespace Longstep;

/// <summary>Opens the files that a case names, and remembers them by key.</summary>
/// <param name="folder">That of the case file.</param>
/// <param name="isExample">Whether the case ships with the library, as its files then do.</param>
internal sealed class DataFiles(string folder, bool isExample)
{
    /// <summary>For each key that names a file, a hash of the content.</summary>
    public Dictionary<string, Func<string>> Fingerprints { get; } = [];

    /// <summary>Whether initial values come from a file that has the very nodes of the case's grid.</summary>
    public bool StartsFromNodes { get; private set; }

    /// <summary>The columns of initial.file, if its rows are the nodes of the case's line.</summary>
    public double[][]? InitialNodes { get; private set; }

    public DataFile InTime(Entry entry, IReadOnlyList<string> variables, double end)
    {
        DataFile file = DataFile.Read(Find(entry), ["t", .. variables]);
        Fingerprints[entry.Key] = () => file.Fingerprint;
        entry.Require(
            file.Covers(0, end),
            $"{entry.Text} has t from {file.Coordinate[0]} to {file.Coordinate[^1]}, which does not cover the run, 0 to {end}; add rows, or lower time.end."
        );
        return file;
    }

    public SheddingShape OpenMesh(Entry entry)
    {
        InputFile file = Find(entry);
        byte[] Read() => file.Shipped ?? MshReader.Bytes(file.Path);
        byte[] bytes = Read();

        // A checkout on Windows changes the line ends of a text, and not the mesh.
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (Range line in bytes.AsSpan().Split("\r\n"u8))
        {
            hash.AppendData(bytes.AsSpan(line));
            hash.AppendData(line.End.Value < bytes.Length ? "\n"u8 : []);
        }

        string fingerprint = "mesh " + Convert.ToHexStringLower(hash.GetHashAndReset())[..16];
        Fingerprints[entry.Key] = () => fingerprint;
        return new SheddingShape(bytes, file.Path, Read);
    }

    public FieldFile Remember(FieldFile file, Entry entry)
    {
        Fingerprints[entry.Key] = file.Fingerprint;
        StartsFromNodes |= file.IsOnOwnMesh && entry.IsUnder("initial");
        InitialNodes ??= entry.Key == "initial.file" ? file.NodesOfLine : null;
        return file;
    }

    public InputFile Find(Entry entry)
    {
        // A case written on Windows should run anywhere. On the command line, a path may also be the shell's.
        string[] places =
        [
            Path.Combine(folder, entry.Text),
            Path.Combine(folder, entry.Text.Replace('\\', '/')),
            entry.IsSetting ? entry.Text : "",
        ];
        string? path = Array.Find(places, Path.Exists);

        // An example is the same in every folder, but a file that the user names is the user's.
        bool mayBeShipped = isExample && (path is null || !entry.IsSetting);
        return mayBeShipped && Examples.FindData(entry.Text) is { } shipped
            ? new InputFile(entry.Text, shipped)
            : new InputFile(
                path
                    ?? throw entry.Error(
                        $"there is no file \"{Spelling.Shorten(entry.Text)}\"; give a path relative to {(folder.Length == 0 ? "the current folder" : folder)}."
                    )
            );
    }
}
