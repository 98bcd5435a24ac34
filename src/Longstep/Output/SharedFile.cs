namespace Longstep;

/// <summary>
/// A file of which each process writes its own parts. The first has made it, and writes all that is not in parts. All
/// processes call each method together.
/// </summary>
/// <param name="processes">The processes.</param>
/// <param name="stream">On the first the file, which stays its owner's. Null on the others.</param>
/// <param name="path">Where the others find it.</param>
/// <param name="name">What their messages call it.</param>
internal sealed class SharedFile(ProcessGroup processes, Stream? stream, string path, string name) : IDisposable
{
    private FileStream? own;
    private bool hasWritten;

    /// <summary>A file of one process.</summary>
    public SharedFile(Stream stream)
        : this(ProcessGroup.Alone, stream, "", "") { }

    public ProcessGroup Processes => processes;

    /// <summary>Null on all but the first process.</summary>
    public Stream? Stream => stream;

    /// <summary>Opens a file on the first process, so that the others may open it too.</summary>
    public static FileStream Open(string path, FileMode mode) =>
        new(path, mode, FileAccess.ReadWrite, FileShare.ReadWrite, 1 << 16);

    /// <summary>
    /// Writes a part from each process, in their order, from where the first stands. The first streams its part, and
    /// the others hold theirs in memory until they know its place, which they are given.
    /// </summary>
    public long Append(Action<Stream> write)
    {
        using var part = new MemoryStream();
        long start = stream?.Position ?? 0;
        write(stream ?? part);
        long place = Follow(part.GetBuffer().AsSpan(0, (int)part.Length));
        return stream is null ? place : start;
    }

    /// <summary>The same for parts that are at hand. On the first process it extends a checksum by them all.</summary>
    public uint Append(ReadOnlySpan<byte> part, uint checksum)
    {
        stream?.Write(part);
        Follow(stream is null ? part : []);
        return Join(Longstep.Checksum.Append(stream is null ? 0 : checksum, part), part.Length);
    }

    /// <summary>Waits until the others' parts are in the file, or even on the disk.</summary>
    public void Flush(bool durable)
    {
        if (stream is null && hasWritten)
        {
            // A network file system shows others what was written only once the file is closed.
            DiskError.Guard(name, () =>
            {
                if (durable)
                {
                    DiskSync.File(own ??= Open(FileAccess.Write));
                }

                Dispose();
            });
        }

        processes.Meet();
    }

    /// <summary>On the first process, that of the whole file once it is flushed. Each reads an equal part.</summary>
    public uint Checksum()
    {
        stream?.Flush();
        long length = (long)processes.Max(stream?.Length ?? 0);
        long Start(int rank) => (long)((Int128)length * rank / processes.Count);
        long count = Start(processes.Rank + 1) - Start(processes.Rank);
        uint checksum = 0;
        if (stream is null)
        {
            using FileStream file = Open(FileAccess.Read);
            DiskError.Guard(name, () => checksum = Longstep.Checksum.Of(file, count, Start(processes.Rank)));
        }
        else
        {
            checksum = Longstep.Checksum.Of(stream, count);
        }

        return Join(checksum, count);
    }

    public void Dispose()
    {
        own?.Dispose();
        own = null;
    }

    private long Follow(ReadOnlySpan<byte> part)
    {
        if (processes.Count == 1)
        {
            return 0;
        }

        long[] lengths = processes.GatherAll([stream?.Position ?? part.Length]);
        long start = lengths.Take(processes.Rank).Sum();
        if (stream is not null)
        {
            stream.Position = lengths.Sum();
            return start;
        }

        try
        {
            own ??= Open(FileAccess.Write);
            hasWritten = true;
            RandomAccess.Write(own.SafeFileHandle, part, start);
            return start;
        }
        catch (Exception error) when (DiskError.IsUnnamed(error))
        {
            throw DiskError.Naming(name, error);
        }
    }

    private uint Join(uint checksum, long length) =>
        processes
            .Gather([checksum, length])
            .Aggregate(0u, (before, part) => Longstep.Checksum.Join(before, (uint)part[0], part[1]));

    private FileStream Open(FileAccess access)
    {
        try
        {
            return new FileStream(path, FileMode.Open, access, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                $"process {processes.Rank}, on {Environment.MachineName}, does not see this file. "
                    + "Choose an output folder that all machines share.",
                file: name
            );
        }
    }
}
