namespace Longstep;

/// <summary>Opens the data files that a case names, and remembers them by key.</summary>
internal sealed class DataFiles(string folder)
{
    public Dictionary<string, DataFile> Opened { get; } = [];

    public DataFile InSpace(Entry entry, Law law, Mesh mesh)
    {
        DataFile file = Open(entry, "x", law.Variables);
        entry.Require(
            file.Covers(mesh.Left, mesh.Right) || file.FillsWithCells(mesh.Left, mesh.Right),
            $"{entry.Text} has x from {file.Coordinate[0]} to {file.Coordinate[^1]}, which does not cover the domain, {mesh.Left} to {mesh.Right}; add rows, or shrink the domain."
        );
        return file;
    }

    public DataFile InTime(Entry entry, IReadOnlyList<string> variables, double end)
    {
        DataFile file = Open(entry, "t", variables);
        entry.Require(
            file.Covers(0, end),
            $"{entry.Text} has t from {file.Coordinate[0]} to {file.Coordinate[^1]}, which does not cover the run, 0 to {end}; add rows, or lower time.end."
        );
        return file;
    }

    private DataFile Open(Entry entry, string coordinate, IReadOnlyList<string> variables)
    {
        // A case written on Windows should run anywhere. On the command line, a path may also be the shell's.
        string[] places =
        [
            Path.Combine(folder, entry.Text),
            Path.Combine(folder, entry.Text.Replace('\\', '/')),
            entry.IsSetting ? entry.Text : "",
        ];
        string path = Array.Find(places, Path.Exists)
            ?? throw entry.Error(
                $"there is no file \"{Spelling.Shorten(entry.Text)}\"; give a path relative to {(folder.Length == 0 ? "the current folder" : folder)}."
            );
        return Opened[entry.Key] = DataFile.Read(path, coordinate, variables);
    }
}
