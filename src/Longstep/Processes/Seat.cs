namespace Longstep;

/// <summary>Where a process runs, as hashes of its machine's name and of the cores that it may use.</summary>
internal readonly record struct Seat(ulong Machine, ulong Cores)
{
    private const string Status = "/proc/self/status";

    public static Seat Find() =>
        new(
            Hash(Environment.MachineName),
            Hash(
                File.Exists(Status)
                    ? File.ReadLines(Status)
                        .FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal))
                    : null
            )
        );

    // Fowler, Noll and Vo's. That of a string differs from one process to the next.
    private static ulong Hash(string? text) =>
        (text ?? "").Aggregate(0xcbf29ce484222325, (hash, letter) => (hash ^ letter) * 0x100000001b3);
}
