using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>
/// Rows of numbers in a file that is only appended to, so that a run keeps none of them in memory and a crash
/// cannot harm the earlier ones. A checkpoint holds the number of rows that it vouches for, and their checksum.
/// </summary>
/// <remarks>
/// The first process keeps the file. The others count the rows, and write and read their slabs of any columns that
/// have such.
/// </remarks>
internal sealed class Journal : IDisposable
{
    private const int BlockValues = 1 << 13;

    private readonly string path;
    private readonly FileStream? file;
    private readonly SharedFile? shared;
    private readonly long rowSize;

    /// <summary>Opens a journal and drops what follows its first <paramref name="rows"/> rows.</summary>
    public Journal(ProcessGroup processes, string path, Column[] columns, long rows = 0, uint checksum = 0)
    {
        (this.path, Columns, Rows, Crc) = (path, columns, rows, checksum);
        foreach (Column column in columns)
        {
            rowSize += column.Size;
        }

        file = processes.IsFirst ? Open(rows * rowSize * sizeof(double)) : null;
        shared = Array.Exists(columns, column => column.Slab is not null) ? new(processes, file, path, path) : null;
    }

    public Column[] Columns { get; }

    public long Rows { get; private set; }

    public uint Crc { get; private set; }

    /// <summary>The first number of the last row, which is its time, or NaN if there is no row or no file.</summary>
    public double LastTime
    {
        get
        {
            Span<double> time = [double.NaN];
            if (Rows > 0 && file is not null)
            {
                DiskError.Guard(path, file.Flush);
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
    private int BlockRows => shared is null ? (int)Math.Max(1, BlockValues / rowSize) : 1;

    private bool TakesPart => file is not null || shared is not null;

    /// <summary>Appends one or more rows, given column by column.</summary>
    public void Append(IReadOnlyList<double[]> block) => Append(block[0].Length / Columns[0].Size, c => block[c]);

    /// <summary>
    /// Grows to so many rows, from a source that gives a number of rows of a column from a first one on.
    /// </summary>
    public void Fill(long rows, Func<Column, long, int, double[]> read)
    {
        Rows = TakesPart ? Rows : rows;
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
        if (!TakesPart)
        {
            return;
        }

        Flush(durable: false);
        using FileStream source = OpenForReading();
        var block = new double[Columns.Length][];
        for (long start = 0; start < Rows; start += BlockRows)
        {
            int count = (int)Math.Min(BlockRows, Rows - start);
            for (int c = 0; c < Columns.Length && (start == 0 || count < BlockRows); c++)
            {
                bool reuses = count == 1 && c > 0 && Columns[c].OwnSize == Columns[c - 1].OwnSize;
                block[c] = reuses ? block[c - 1] : new double[count * Columns[c].OwnSize];
            }

            for (int row = 0; row < count; row++)
            {
                for (int c = 0; c < Columns.Length; c++)
                {
                    long end = source.Position + (long)Columns[c].Size * sizeof(double);
                    source.Position += (long)(Columns[c].Slab?.First ?? 0) * sizeof(double);
                    source.ReadExactly(Cell(block[c], row, c));
                    source.Position = end;
                    if (row == count - 1)
                    {
                        take(Columns[c], start, block[c]);
                    }
                }
            }
        }
    }

    public void Flush(bool durable)
    {
        if (file is not null)
        {
            DiskError.Guard(path, durable ? () => DiskSync.File(file) : file.Flush);
        }

        shared?.Flush(durable);
    }

    public void Dispose()
    {
        try
        {
            shared?.Dispose();
            file?.Dispose();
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
                for (int c = 0; c < Columns.Length && TakesPart; c++)
                {
                    Span<byte> bytes = Cell(column(c), row, c);
                    if (Columns[c].Slab is null)
                    {
                        file?.Write(bytes);
                        Crc = Checksum.Append(Crc, bytes);
                    }
                    else
                    {
                        Crc = shared!.Append(bytes, Crc);
                    }
                }
            }
        });

    private FileStream Open(long length)
    {
        var opened = SharedFile.Open(path, FileMode.OpenOrCreate);
        if (opened.Length < length || Checksum.Of(opened, length) != Crc)
        {
            opened.Dispose();
            throw Seal.Broken(path);
        }

        opened.SetLength(length);
        return opened;
    }

    private FileStream OpenForReading() => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);

    private Span<byte> Cell(double[] values, int row, int column) =>
        MemoryMarshal.AsBytes(values.AsSpan(row * Columns[column].OwnSize, Columns[column].OwnSize));
}
