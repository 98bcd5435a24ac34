using System.Numerics;

namespace Longstep;

/// <summary>A band matrix, and its factorization by Gauss with partial pivoting.</summary>
/// <param name="size">Its rows.</param>
/// <param name="reach">How far its entries lie from the diagonal at most.</param>
internal sealed class BandLu(int size, int reach)
{
    // Each row has room for what pivoting fills in to its right.
    private readonly double[] entries = new double[(long)size * (3 * reach + 1)];
    private readonly int[] pivots = new int[size];

    // One past each row's last entry that is not 0.
    private readonly int[] ends = new int[size];

    public void Clear()
    {
        Array.Clear(entries);
        Array.Clear(ends);
    }

    public void Set(int row, int column, double value)
    {
        At(row, column) = value;
        ends[row] = value == 0 ? ends[row] : Math.Max(ends[row], column + 1);
    }

    public void Factor()
    {
        for (int k = 0; k < size; k++)
        {
            int last = Math.Min(k + reach, size - 1),
                pivot = k;
            for (int row = k + 1; row <= last; row++)
            {
                pivot = Math.Abs(At(row, k)) > Math.Abs(At(pivot, k)) ? row : pivot;
            }

            for (int column = k; pivot != k && column < Math.Max(ends[k], ends[pivot]); column++)
            {
                (At(k, column), At(pivot, column)) = (At(pivot, column), At(k, column));
            }

            (pivots[k], ends[k], ends[pivot]) = (pivot, ends[pivot], ends[k]);
            int count = Math.Max(ends[k] - k - 1, 0);
            for (int row = k + 1; row <= last; row++)
            {
                if (At(row, k) != 0)
                {
                    Subtract(After(row, k, count), At(row, k) /= At(k, k), After(k, k, count));
                    ends[row] = Math.Max(ends[row], ends[k]);
                }
            }
        }
    }

    public void Solve(Span<double> b)
    {
        for (int k = 0; k < size; k++)
        {
            (b[k], b[pivots[k]]) = (b[pivots[k]], b[k]);
            for (int row = k + 1; row <= Math.Min(k + reach, size - 1); row++)
            {
                b[row] -= At(row, k) * b[k];
            }
        }

        for (int k = size - 1; k >= 0; k--)
        {
            for (int column = k + 1; column < ends[k]; column++)
            {
                b[k] -= At(k, column) * b[column];
            }

            b[k] /= At(k, k);
        }
    }

    private static void Subtract(Span<double> from, double factor, ReadOnlySpan<double> values)
    {
        int i = 0;
        for (; i <= from.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(from[i..]) - factor * new Vector<double>(values[i..])).CopyTo(from[i..]);
        }

        for (; i < from.Length; i++)
        {
            from[i] -= factor * values[i];
        }
    }

    private ref double At(int row, int column) => ref entries[IndexOf(row, column)];

    private Span<double> After(int row, int column, int count) => entries.AsSpan(IndexOf(row, column) + 1, count);

    private int IndexOf(int row, int column) => 3 * reach * row + reach + column;
}
