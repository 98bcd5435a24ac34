using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Longstep;

/// <summary>The functions that are no single instruction. Kernels call them on vectors in memory.</summary>
internal static unsafe class VectorFunctions
{
    // Optimized from the first call, since unoptimized vector code is a hundred times slower; and one by one, since
    // each takes long to compile.
    private const MethodImplOptions Hot = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    /// <summary>Replaces the vector at <paramref name="x"/> by op(x, y).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Apply(Op op, double* x, double* y)
    {
        switch (op)
        {
            case Op.Exp:
                Exp(x);
                return;
            case Op.Log:
                Log(x);
                return;
            case Op.Sin:
                Sin(x);
                return;
            case Op.Cos:
                Cos(x);
                return;
        }

        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            x[lane] = ScalarOps.Apply(op, x[lane], y[lane], 0);
        }
    }

    /// <summary>
    /// Replaces the vector at <paramref name="x"/> by what the lookup of that number has at (x, y, z).
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void LookUp(long number, double* x, double* y, double* z)
    {
        Lookup table = Lookup.Find(number);
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            x[lane] = table.At(x[lane], y[lane], z[lane]);
        }
    }

    [MethodImpl(Hot)]
    private static void Exp(double* x)
    {
        if (Avx512F.IsSupported)
        {
            Vector512.Exp(Vector512.Load(x)).Store(x);
        }
        else
        {
            Vector.Exp(Vector.Load(x)).Store(x);
        }
    }

    [MethodImpl(Hot)]
    private static void Log(double* x)
    {
        if (Avx512F.IsSupported)
        {
            Vector512.Log(Vector512.Load(x)).Store(x);
        }
        else
        {
            Vector.Log(Vector.Load(x)).Store(x);
        }
    }

    [MethodImpl(Hot)]
    private static void Sin(double* x)
    {
        if (Avx512F.IsSupported)
        {
            Vector512.Sin(Vector512.Load(x)).Store(x);
        }
        else
        {
            Vector.Sin(Vector.Load(x)).Store(x);
        }
    }

    [MethodImpl(Hot)]
    private static void Cos(double* x)
    {
        if (Avx512F.IsSupported)
        {
            Vector512.Cos(Vector512.Load(x)).Store(x);
        }
        else
        {
            Vector.Cos(Vector.Load(x)).Store(x);
        }
    }
}
