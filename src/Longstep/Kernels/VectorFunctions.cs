using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Longstep;

/// <summary>The functions that are no single instruction. Kernels call them on vectors in memory.</summary>
internal static unsafe class VectorFunctions
{
    /// <summary>Replaces the vector at <paramref name="x"/> by op(x, y).</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Apply(Op op, double* x, double* y)
    {
        if (op is Op.Exp or Op.Log or Op.Sin or Op.Cos && Lanes.Count == Vector512<double>.Count)
        {
            Vector512<double> v = Vector512.Load(x);
            (op switch { Op.Exp => Vector512.Exp(v), Op.Log => Vector512.Log(v), Op.Sin => Vector512.Sin(v), _ => Vector512.Cos(v) }).Store(x);
        }
        else if (op is Op.Exp or Op.Log or Op.Sin or Op.Cos && Lanes.Count == Vector<double>.Count)
        {
            Vector<double> v = Vector.Load(x);
            (op switch { Op.Exp => Vector.Exp(v), Op.Log => Vector.Log(v), Op.Sin => Vector.Sin(v), _ => Vector.Cos(v) }).Store(x);
        }
        else
        {
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                x[lane] = ScalarOps.Apply(op, x[lane], y[lane], 0);
            }
        }
    }
}
