using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace Longstep;

/// <summary>The width of this processor's vectors.</summary>
internal static class Lanes
{
    public static int Count { get; } = Avx512F.IsSupported ? 8 : Vector<double>.Count;

    /// <summary>The number of vectors that hold <paramref name="values"/> numbers.</summary>
    public static int Cover(int values) => (values + Count - 1) / Count;
}
