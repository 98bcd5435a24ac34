namespace Longstep;

/// <summary>What started this process as one of several, as the environment tells it.</summary>
/// <param name="Rank">The number of this process.</param>
/// <param name="Count">How many were started, if the launcher says so.</param>
/// <param name="Libraries">The MPI libraries to try, in this order.</param>
internal sealed record Launcher(int Rank, int? Count, string[] Libraries)
{
    /// <summary>Names the library, or is <see cref="NoLibrary"/> to leave each process to itself.</summary>
    public const string LibraryVariable = "LONGSTEP_MPI";

    public const string NoLibrary = "none";

    private const string SlurmCount = "SLURM_STEP_NUM_TASKS";

    /// <summary>Null for a process that is alone.</summary>
    public static Launcher? Find(Func<string, string?> variable)
    {
        string[] openMpi = ["libmpi.so.40", "libmpi.40.dylib"],
            mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];

        // An mpirun within a job of Slurm's has Slurm's variables too, so those come last.
        (string Rank, string Count, string[] Libraries)[] kinds =
        [
            ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", openMpi),
            ("PMI_RANK", "PMI_SIZE", [.. mpich, .. openMpi]),
            ("PMIX_RANK", SlurmCount, [.. openMpi, .. mpich]),
            ("PALS_RANKID", "PMI_SIZE", mpich),
            (variable(SlurmCount) is null ? SlurmCount : "SLURM_PROCID", SlurmCount, [.. mpich, .. openMpi]),
        ];
        int? Number(string name) => variable(name) is { } text && int.TryParse(text, out int number) ? number : null;
        foreach ((string rankName, string countName, string[] libraries) in kinds)
        {
            if (Number(rankName) is { } rank)
            {
                (int? count, string? chosen) = (Number(countName), variable(LibraryVariable));
                return count == 1 || chosen == NoLibrary
                    ? null
                    : new Launcher(rank, count, string.IsNullOrEmpty(chosen) ? libraries : [chosen]);
            }
        }

        return null;
    }

    public InputException Error(string cause) =>
        new(
            $"this is one of {(Count is null ? "several" : $"{Count}")} processes, but {cause}. Install the launcher's "
                + $"own MPI, load its module, or set {LibraryVariable} to the path of its library. "
                + $"With {LibraryVariable}={NoLibrary}, each process runs by itself."
        );
}
