namespace Longstep;

/// <summary>Refuses a run that does not fit in memory, before any of it is allocated.</summary>
internal static class MemoryLimit
{
    public static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="bytes">What it needs on this machine.</param>
    /// <param name="largestArray">The numbers in its largest array.</param>
    /// <param name="fixes">What to use so that it fits.</param>
    public static void Require(double bytes, double largestArray, string fixes)
    {
        string limit =
            bytes > Available
                ? FormattableString.Invariant($"this machine has {Available / 1e9:G3} GB")
                : "one of its arrays would pass the limit of 16 GB";
        InputException.Require(
            bytes <= Available && largestArray < Array.MaxLength - 64,
            "mesh.elements",
            $"this run needs about {bytes / 1e9:G3} GB of memory, and {limit}; use {fixes}."
        );
    }
}
