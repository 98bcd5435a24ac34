using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>
/// A dataset that grows by a row at a time. Without a width, each row is one number and the dataset has rank 1.
/// </summary>
internal sealed record Column(string Path, int? Width = null)
{
    public int Size => Width ?? 1;
}

/// <summary>
/// Rows of numbers in a file that is only appended to, so that a run keeps none of them in memory and a crash
/// cannot harm the earlier ones. A checkpoint holds the number of rows that it vouches for, and their checksum.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const int BlockValues = 1 << 13;

    private readonly string path;
    private readonly FileStream file;
    private readonly long rowSize;

    /// <summary>Opens a journal and drops what follows its first <paramref name="rows"/> rows.</summary>
    public Journal(string path, Column[] columns, long rows = 0, uint checksum = 0)
    {
        (this.path, Columns, Rows, Crc) = (path, columns, rows, checksum);
        foreach (Column column in columns)
        {
            rowSize += column.Size;
        }

        long length = rows * rowSize * sizeof(double);
        file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, 1 << 16);
        if (file.Length < length || Checksum.Of(file, length) != checksum)
        {
            file.Dispose();
            throw Seal.Broken(path);
        }

        file.SetLength(length);
    }

    public Column[] Columns { get; }

    public long Rows { get; private set; }

    public uint Crc { get; private set; }

    /// <summary>How many rows to move at once.</summary>
    public int BlockRows => (int)Math.Max(1, BlockValues / rowSize);

    /// <summary>Appends one or more rows, given column by column.</summary>
    public void Append(double[][] block) => DiskError.Guard(path, () =>
        {
            int count = block[0].Length / Columns[0].Size;
            for (int row = 0; row < count; row++, Rows++)
            {
                for (int c = 0; c < Columns.Length; c++)
                {
                    Span<byte> bytes = Cell(block, row, c);
                    file.Write(bytes);
                    Crc = Checksum.Append(Crc, bytes);
                }
            }
        });

    /// <summary>
    /// Hands all rows to <paramref name="take"/>, a block at a time, with the index of the block's first row.
    /// </summary>
    public void Read(Action<long, double[][]> take)
    {
        Flush(durable: false);
        using var source = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        double[][] block = [];
        for (long start = 0; start < Rows; start += BlockRows)
        {
            int count = (int)Math.Min(BlockRows, Rows - start);
            if (start == 0 || count < BlockRows)
            {
                block = Array.ConvertAll(Columns, column => new double[count * column.Size]);
            }

            for (int row = 0; row < count; row++)
            {
                for (int c = 0; c < Columns.Length; c++)
                {
                    source.ReadExactly(Cell(block, row, c));
                }
            }

            take(start, block);
        }
    }

    public void Flush(bool durable) => DiskError.Guard(path, durable ? () => DiskSync.File(file) : file.Flush);

    public void Dispose()
    {
        try
        {
            file.Dispose();
        }
        catch (Exception error) when (DiskError.Is(error))
        {
            // No checkpoint counts on rows that were never flushed.
        }
    }

    private Span<byte> Cell(double[][] block, int row, int column) =>
        MemoryMarshal.AsBytes(block[column].AsSpan(row * Columns[column].Size, Columns[column].Size));
}
