namespace Longstep.Cli;

/// <summary>An <see cref="OutputFolder"/> that the first process keeps, and to whose large files all write.</summary>
internal sealed class SharedFolder(ProcessGroup processes, string path) : IDisposable
{
    public ProcessGroup Processes => processes;

    public string Path => path;

    /// <summary>Null on the other processes, and until it is opened.</summary>
    public OutputFolder? Kept { get; set; }

    public string PathOf(string name) => System.IO.Path.Combine(path, name);

    /// <summary>
    /// As <see cref="OutputFolder.Write"/>, on all processes. The name comes when every part is there.
    /// </summary>
    public void Write(string name, Action<SharedFile> write, bool durable = false)
    {
        uint Fill(Stream? stream)
        {
            using var file = new SharedFile(processes, stream, PathOf(OutputFolder.DraftName), PathOf(name));
            write(file);
            file.Flush(durable);
            return file.Checksum();
        }

        if (Kept is null)
        {
            Fill(null);
        }
        else
        {
            Kept.WriteSummed(name, Fill, durable);
        }
    }

    public void Dispose() => Kept?.Dispose();
}
