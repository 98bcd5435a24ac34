using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>
/// Asks Linux to back a large array with pages of 2 MB. A sweep reads many arrays in many places, and with small pages
/// it waits for their addresses to be translated.
/// </summary>
internal static unsafe partial class LargePages
{
    private const long Size = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>Before the array is first written. It is only advice, so a refusal does no harm.</summary>
    public static void Advise(double* start, long length)
    {
        (long first, long last) = (((long)start + Size - 1) & -Size, (long)(start + length) & -Size);
        if (last > first && OperatingSystem.IsLinux())
        {
            _ = Advise((nint)first, (nuint)(last - first), AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint bytes, int advice);
}
