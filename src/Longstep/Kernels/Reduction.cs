using System.Numerics;

namespace Longstep;

/// <summary>
/// Finishes sums and maxima. A kernel leaves a few vectors for each block, and they are combined in a fixed order,
/// whatever the threads.
/// </summary>
internal sealed unsafe class Reduction(int blocks, int columns)
{
    /// <summary>Column by column, a vector for each block.</summary>
    private Field Partials { get; } = Field.Vectors((long)blocks * columns);

    /// <summary>The argument through which a kernel stores its results.</summary>
    public ReductionTarget Target => new(Partials, blocks);

    private int Length => blocks * Lanes.Count;

    /// <summary>Lane by lane, block after block.</summary>
    public ReadOnlySpan<double> Column(int column) => Partials.Span.Slice(column * Length, Length);

    public double Sum(int column)
    {
        Vector<double> sum = Vector<double>.Zero;
        for (double* at = Partials.Pointer + column * Length, end = at + Length; at < end; at += Vector<double>.Count)
        {
            sum += Vector.Load(at);
        }

        return Vector.Sum(sum);
    }

    public double Max(int column)
    {
        Vector<double> most = new(double.MinValue);
        for (double* at = Partials.Pointer + column * Length, end = at + Length; at < end; at += Vector<double>.Count)
        {
            most = Vector.MaxNative(most, Vector.Load(at));
        }

        double result = double.MinValue;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            result = Math.Max(result, most[lane]);
        }

        return result;
    }
}

/// <summary>A <see cref="Reduction"/> as an argument.</summary>
internal readonly struct ReductionTarget(Vectors partials, Integer blocks)
{
    /// <summary>In a kernel: stores a block's value of each column.</summary>
    public void Store(KernelBuilder k, Position block, Expr[] columns)
    {
        for (int column = 0; column < columns.Length; column++)
        {
            k[partials][k[blocks] * column + block] = columns[column];
        }
    }
}

/// <summary>Lets a kernel report that a condition held anywhere.</summary>
internal sealed class Flag
{
    public Field Storage { get; } = Field.Vectors(1);

    /// <summary>In a kernel, with <see cref="Storage"/> as <paramref name="flag"/>.</summary>
    public static void RaiseIf(KernelBuilder k, Address flag, Expr condition) => k.IfAny(condition, () => flag[0] = 1);

    /// <summary>Whether it was raised since the last call.</summary>
    public bool Take()
    {
        bool raised = Storage[0] != 0;
        Storage[0] = 0;
        return raised;
    }
}
