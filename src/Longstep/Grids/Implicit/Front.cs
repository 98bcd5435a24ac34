namespace Longstep;

/// <summary>A small square matrix of blocks, one in each lane, on which the elimination of a line is at work.</summary>
/// <param name="values">As [row][column][entry][lane].</param>
/// <param name="order">The blocks in a row.</param>
/// <param name="size">The rows of a block.</param>
internal readonly unsafe struct Front(double* values, int order, int size)
{
    public double* Values => values;

    private int BlockLength => size * size * Lanes.Count;

    public Span<double> this[int row, int column] => new(values + (row * order + column) * BlockLength, BlockLength);

    public static void Add(Span<double> from, Span<double> to)
    {
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += from[i];
        }
    }

    public void Clear() => new Span<double>(values, order * order * BlockLength).Clear();

    /// <summary>Adds a multiple of the identity to a block, by lane.</summary>
    public void AddIdentity(int row, int column, double factor, double* lanes)
    {
        Span<double> block = this[row, column];
        for (int c = 0; c < size; c++)
        {
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                block[c * (size + 1) * Lanes.Count + lane] += factor * (lanes is null ? 1 : lanes[lane]);
            }
        }
    }

    /// <summary>Says that one unknown is the same as another.</summary>
    public void AddColumn(int from, int to)
    {
        for (int row = 0; row < order; row++)
        {
            Add(this[row, from], this[row, to]);
        }
    }

    /// <summary>Gives one unknown and its equation to another.</summary>
    public void Merge(int from, int to)
    {
        AddColumn(from, to);
        for (int column = 0; column < order; column++)
        {
            Add(this[from, column], this[to, column]);
        }

        Drop(from);
    }

    /// <summary>Leaves an unknown that touches no other.</summary>
    public void Drop(int unknown)
    {
        for (int other = 0; other < order; other++)
        {
            this[unknown, other].Clear();
            this[other, unknown].Clear();
        }

        AddIdentity(unknown, unknown, 1, null);
    }
}
