using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Longstep;

/// <summary>Starts to bring memory into the cache, without waiting for it.</summary>
internal static unsafe class Prefetch
{
    public const int LineBytes = 64;

    // The processor finds a longer stream by itself, and fetching all of it would push out what is in use.
    private const int MostNumbers = (64 << 10) / sizeof(double);

    /// <summary>The address need not be valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Vectors(double* first, int count)
    {
        for (int i = 0; i < Math.Min(count * Lanes.Count, MostNumbers); i += LineBytes / sizeof(double))
        {
            Line(first + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }
}
