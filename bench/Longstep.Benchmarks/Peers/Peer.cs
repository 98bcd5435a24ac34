namespace Longstep.Benchmarks;

/// <summary>Where a peer's programs are, and where they run.</summary>
internal static class Peer
{
    /// <summary>A program in the folder that LONGSTEP_PEERS names.</summary>
    public static string Program(string name)
    {
        string? folder = Environment.GetEnvironmentVariable("LONGSTEP_PEERS");
        return folder is not null && File.Exists(Path.Combine(folder, name))
            ? Path.GetFullPath(Path.Combine(folder, name))
            : throw new WrongAnswerException(
                $"LONGSTEP_PEERS must name a folder with the program {name}; see bench/README.md"
            );
    }

    /// <summary>An empty folder, so that no earlier run's output can stand in for the next one's.</summary>
    public static string NewFolder()
    {
        string folder = Report.Built("peer");
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        return Directory.CreateDirectory(folder).FullName;
    }
}
