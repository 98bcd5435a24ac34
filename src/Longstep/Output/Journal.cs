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

    /// <summary>The first number of the last row, which is its time, or NaN if there is no row.</summary>
    public double LastTime
    {
        get
        {
            Span<double> time = [double.NaN];
            if (Rows > 0)
            {
                using FileStream source = OpenForReading();
                source.Position = (Rows - 1) * rowSize * sizeof(double);
                source.ReadExactly(MemoryMarshal.AsBytes(time));
            }

            return time[0];
        }
    }

    /// <summary>
    /// How many rows to move at once. Where that is one, it moves a column at a time, as it may be huge.
    /// </summary>
    private int BlockRows => (int)Math.Max(1, BlockValues / rowSize);

    /// <summary>Appends one or more rows, given column by column.</summary>
    public void Append(double[][] block) => Append(block[0].Length / Columns[0].Size, c => block[c]);

    /// <summary>
    /// Grows to so many rows, from a source that gives a number of rows of a column from a first one on.
    /// </summary>
    public void Fill(long rows, Func<Column, long, int, double[]> read)
    {
        while (Rows < rows)
        {
            (long first, int count) = (Rows, (int)Math.Min(BlockRows, rows - Rows));
            if (count == 1)
            {
                Append(1, c => read(Columns[c], first, 1));
            }
            else
            {
                Append(Array.ConvertAll(Columns, column => read(column, first, count)));
            }
        }
    }

    /// <summary>
    /// Hands all rows to <paramref name="take"/>, in blocks of one column, each with the index of its first row.
    /// </summary>
    public void Read(Action<Column, long, double[]> take)
    {
        using FileStream source = OpenForReading();
        var block = new double[Columns.Length][];
        for (long start = 0; start < Rows; start += BlockRows)
        {
            int count = (int)Math.Min(BlockRows, Rows - start);
            for (int c = 0; c < Columns.Length && (start == 0 || count < BlockRows); c++)
            {
                bool reuses = count == 1 && c > 0 && Columns[c].Size == Columns[c - 1].Size;
                block[c] = reuses ? block[c - 1] : new double[count * Columns[c].Size];
            }

            for (int row = 0; row < count; row++)
            {
                for (int c = 0; c < Columns.Length; c++)
                {
                    source.ReadExactly(Cell(block[c], row, c));
                    if (row == count - 1)
                    {
                        take(Columns[c], start, block[c]);
                    }
                }
            }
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

    private void Append(int count, Func<int, double[]> column) => DiskError.Guard(path, () =>
        {
            for (int row = 0; row < count; row++, Rows++)
            {
                for (int c = 0; c < Columns.Length; c++)
                {
                    Span<byte> bytes = Cell(column(c), row, c);
                    file.Write(bytes);
                    Crc = Checksum.Append(Crc, bytes);
                }
            }
        });

    private FileStream OpenForReading()
    {
        Flush(durable: false);
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
    }

    private Span<byte> Cell(double[] values, int row, int column) =>
        MemoryMarshal.AsBytes(values.AsSpan(row * Columns[column].Size, Columns[column].Size));
}
