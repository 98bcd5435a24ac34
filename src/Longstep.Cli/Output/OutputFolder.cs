using System.Text;

namespace Longstep.Cli;

/// <summary>
/// A folder that one process at a time may write. A file appears whole or not at all, and is entered in a ledger
/// first, so that after any crash Longstep can tell its own files from everyone else's.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    public const string LedgerName = ".longstep";

    public const string DraftName = ".longstep-draft";
    private const string AnyContent = "*";

    private readonly FileStream ledger;
    private readonly string owner;

    // From "name, tab, fingerprint" to the owner. The ledger is only ever appended to, or emptied.
    private readonly Dictionary<string, string> entries = [];

    private OutputFolder(string path, string owner, FileStream ledger)
    {
        Path = path;
        this.owner = owner.ReplaceLineEndings(" ");
        this.ledger = ledger;
        using var reader = new StreamReader(ledger, leaveOpen: true);
        while (reader.ReadLine() is { } line)
        {
            if (line.Split('\t', 3) is [string name, string fingerprint, string writer])
            {
                entries[$"{name}\t{fingerprint}"] = writer;
            }
        }
    }

    public string Path { get; }

    public BusyFiles Files { get; set; } = new();

    /// <summary>
    /// Makes and locks a folder, and checks that the files <paramref name="names"/> may be written there.
    /// </summary>
    /// <param name="path">The folder.</param>
    /// <param name="owner">
    /// The command and its subject, such as <c>converge sod</c>. Only the same owner replaces a file.
    /// </param>
    /// <param name="names">The files to be written.</param>
    /// <param name="overwrite">Whether the user allowed any file of these names to be replaced.</param>
    public static OutputFolder Open(string path, string owner, IEnumerable<string> names, bool overwrite)
    {
        var folder = new OutputFolder(path, owner, Lock(path));
        try
        {
            folder.RequireOwn(names, overwrite);
            File.Delete(folder.PathOf(DraftName));
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public bool Has(string name) => File.Exists(PathOf(name));

    /// <summary>The files that are still as a command left them, whatever its subject.</summary>
    public List<string> WrittenBy(string command, string[] except)
    {
        HashSet<string> seen = [.. except];
        List<string> names = [];
        foreach (string entry in entries.Keys)
        {
            // A ledger may come with a folder from elsewhere, and must not lead out of it.
            string name = System.IO.Path.GetFileName(entry.Split('\t')[0]);
            if (seen.Add(name) && Has(name) && WriterOf(name)?.StartsWith(command, StringComparison.Ordinal) == true)
            {
                names.Add(name);
            }
        }

        return names;
    }

    /// <summary>Refuses to go on if one of these files exists and is not as this owner left it.</summary>
    public void RequireOwn(IEnumerable<string> names, bool overwrite)
    {
        foreach (string name in names)
        {
            if (Directory.Exists(PathOf(name)))
            {
                throw new InputException(
                    "this is a folder, where a file is to be written. Move it, or choose another folder with --out.",
                    file: PathOf(name)
                );
            }

            string? writer = Has(name) && !overwrite ? WriterOf(name) : owner;
            if (writer != owner)
            {
                string cause = writer is null
                    ? "Longstep did not write this file, or it was changed since"
                    : $"this is a result of '{Tool.Name} {writer}'";
                throw new InputException(
                    $"{cause}. Choose another folder with --out, or replace it with --overwrite.",
                    file: PathOf(name)
                );
            }
        }
    }

    /// <summary>
    /// Writes a file whole. A durable one reaches the disk before it replaces the old one, and its name does before
    /// this returns, so that what it makes needless can be deleted.
    /// </summary>
    public void Write(string name, Action<Stream> write, bool durable = false) =>
        WriteSummed(
            name,
            stream =>
            {
                write(stream);
                return Checksum.Of(stream, stream.Length);
            },
            durable
        );

    /// <summary>
    /// The same for a writer that gives the file's checksum, and that may have other processes write to it.
    /// </summary>
    public void WriteSummed(string name, Func<Stream, uint> write, bool durable) => DiskError.Guard(PathOf(name), () =>
        {
            string draft = PathOf(DraftName);
            try
            {
                using (FileStream stream = SharedFile.Open(draft, FileMode.Create))
                {
                    uint checksum = write(stream);
                    if (durable)
                    {
                        DiskSync.File(stream);
                    }

                    Enter(name, Fingerprint(stream.Length, checksum));
                }

                Files.Replace(draft, PathOf(name));
            }
            finally
            {
                File.Delete(draft);
            }

            if (durable)
            {
                DiskSync.Folder(Path);
            }
        });

    public void WriteBytes(string name, byte[] bytes) => Write(name, stream => stream.Write(bytes));

    public void WriteText(string name, string text) => WriteBytes(name, Encoding.UTF8.GetBytes(text));

    public void WriteCsv(string name, Action<CsvWriter> write, CancellationToken cancellation = default) =>
        Write(name, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(new CsvWriter(writer, cancellation));
        });

    /// <summary>Enters a file that grows in place, and so has no lasting fingerprint.</summary>
    public void EnterGrowing(string name) => Enter(name, AnyContent);

    /// <summary>Takes over a file under a name, which may be the one that it has.</summary>
    public void Adopt(string name, string newName)
    {
        Enter(newName, Fingerprint(name));
        if (name != newName)
        {
            DiskError.Guard(PathOf(name), () => Files.Replace(PathOf(name), PathOf(newName)));
        }
    }

    /// <summary>Moves files to the first free one of earlier/1, earlier/2, ..., and says so.</summary>
    public void MoveAside(IEnumerable<string> names, string what, Terminal terminal)
    {
        using OutputFolder target = OpenAside();
        foreach (string name in names.Where(Has))
        {
            target.Enter(name, entries.ContainsKey($"{name}\t{AnyContent}") ? AnyContent : Fingerprint(name));
            DiskError.Guard(PathOf(name), () => Files.Replace(PathOf(name), target.PathOf(name)));
        }

        terminal.Note($"{Path} held {what}, now in {target.Path}. --overwrite keeps nothing.");
    }

    /// <summary>Copies a file to where <see cref="MoveAside"/> would move it, and gives the copy's path.</summary>
    public string CopyAside(string name)
    {
        using OutputFolder target = OpenAside();
        using FileStream original = File.OpenRead(PathOf(name));
        target.Write(name, original.CopyTo, durable: true);
        return target.PathOf(name);
    }

    /// <summary>A new folder, in which files stay this owner's.</summary>
    private OutputFolder OpenAside()
    {
        string place = Enumerable
            .Range(1, int.MaxValue)
            .Select(n => PathOf(System.IO.Path.Combine("earlier", $"{n}")))
            .First(path => !System.IO.Path.Exists(path));
        return new OutputFolder(place, owner, Lock(place));
    }

    public void Delete(params IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            DiskError.Guard(PathOf(name), () => Files.Delete(PathOf(name)));
        }

        if (entries.Count > 0 && !entries.Keys.Any(entry => Has(entry.Split('\t')[0])))
        {
            entries.Clear();
            ledger.SetLength(0);
        }
    }

    public void Dispose() => ledger.Dispose();

    private static FileStream Lock(string path)
    {
        InputException.Require(path.Length > 0, "--out", $"--out is empty; name a folder, or . for the current one.");
        string ledger = System.IO.Path.Combine(path, LedgerName);
        try
        {
            Directory.CreateDirectory(path);

            // The system drops this lock when the process ends, however it ends.
            return new FileStream(ledger, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException error) when (IsSharingViolation(error))
        {
            throw new InputException(
                "another run is writing this folder. Wait for it, or choose another folder with --out.",
                file: path
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"this cannot be the output folder ({error.Message.TrimEnd('.')}). Choose another with --out.",
                file: path
            );
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and ERROR_SHARING_VIOLATION on Windows.
    private static bool IsSharingViolation(IOException error) =>
        error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private static string Fingerprint(long length, uint checksum) => $"{length}-{checksum:x8}";

    private string Fingerprint(string name)
    {
        using FileStream stream = File.OpenRead(PathOf(name));
        return Fingerprint(stream.Length, Checksum.Of(stream, stream.Length));
    }

    private string? WriterOf(string name) =>
        entries.GetValueOrDefault($"{name}\t{AnyContent}") ?? entries.GetValueOrDefault($"{name}\t{Fingerprint(name)}");

    private void Enter(string name, string fingerprint)
    {
        string entry = $"{name}\t{fingerprint}";
        if (entries.GetValueOrDefault(entry) != owner)
        {
            // The line break comes first, to end a line that a full disk has cut.
            DiskError.Guard(PathOf(LedgerName), () => ledger.Write(Encoding.UTF8.GetBytes($"\n{entry}\t{owner}")));
            entries[entry] = owner;
        }
    }
}
