using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Longstep;

/// <summary>Starts to bring memory into the cache, without waiting for it.</summary>
internal static unsafe class Prefetch
{
    private const int LineLength = 64 / sizeof(double);

    // The processor finds a longer stream by itself, and fetching all of it would push out what is in use.
    private const int MostNumbers = (64 << 10) / sizeof(double);

    /// <summary>The address need not be valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Vectors(double* first, int count)
    {
        for (int i = 0; Sse.IsSupported && i < Math.Min(count * Lanes.Count, MostNumbers); i += LineLength)
        {
            Sse.Prefetch1(first + i);
        }
    }
}
