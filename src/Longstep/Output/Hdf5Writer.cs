using System.Runtime.InteropServices;
using PureHDF;

namespace Longstep;

/// <summary>
/// Writes a sealed HDF5 file whose tables need not fit in memory: declare everything, call <see cref="Begin"/>, fill
/// each table from its first row to its last, and call <see cref="Finish"/>.
/// </summary>
/// <remarks>
/// All processes make the same calls. The first lays out the file, and each writes its own slabs straight into it.
/// </remarks>
internal sealed class Hdf5Writer(SharedFile target)
{
    private readonly H5File file = [];
    private readonly Dictionary<string, H5Dataset<double[]>> tables = [];
    private readonly Manifest manifest = new();
    private readonly Queue<(Column[] Columns, IEnumerable<IReadOnlyList<double[]>> Blocks)> deferred = [];
    private H5NativeWriter? writer;

    public void Attribute(string name, object value)
    {
        manifest.Add(Manifest.AttributeMark + name, value);
        file.Attributes[name] = value;
    }

    /// <summary>A dataset of a string, or of an array of numbers or strings.</summary>
    public void Add(string path, object value)
    {
        manifest.Add(path, value);
        Link(path, value);
    }

    /// <summary>A table whose blocks of rows are made only as they are written.</summary>
    public void Add(Column column, long rows, IEnumerable<double[]> blocks) =>
        Add([column], rows, blocks.Select(block => new[] { block }));

    /// <summary>Several such tables that are made together.</summary>
    public void Add(Column[] columns, long rows, IEnumerable<IReadOnlyList<double[]>> blocks)
    {
        Array.ForEach(columns, column => Declare(column, rows));
        deferred.Enqueue((columns, blocks));
    }

    public void Declare(Column column, long rows)
    {
        manifest.Add(column.Path, Array.Empty<double>());
        LinkTable(column, rows);
    }

    public void Begin()
    {
        Link(Manifest.NamesPath, manifest.Names);
        LinkTable(new Column(Manifest.ValuesPath), manifest.Names.Length);
        var options = new H5WriteOptions(PreferCompactDatasetLayout: false);
        writer = target.Stream is { } stream ? Hdf5Errors.Unwrap(() => file.BeginWrite(stream, options)) : null;
        while (deferred.TryDequeue(out (Column[] Columns, IEnumerable<IReadOnlyList<double[]>> Blocks) table))
        {
            long row = 0;
            foreach (IReadOnlyList<double[]> block in table.Blocks)
            {
                Fill(table.Columns, row, block);
                row += table.Columns[0].Slab is null ? block[0].Length / table.Columns[0].Size : 1;
            }
        }
    }

    public void Fill(Column[] columns, long firstRow, IReadOnlyList<double[]> block)
    {
        for (int c = 0; c < block.Count; c++)
        {
            Fill(columns[c], firstRow, block[c]);
        }
    }

    public void Fill(Column column, long firstRow, double[] values)
    {
        if (column.Slab is null)
        {
            manifest.Add(column.Path, values);
            WriteRows(column, firstRow, values);
        }
        else
        {
            SeekRow(column, firstRow);
            manifest[column.Path] = target.Append(MemoryMarshal.AsBytes(values.AsSpan()), manifest[column.Path]);
        }
    }

    /// <summary>Completes the file. After a failure there is nothing to release, and the draft is of no use.</summary>
    public void Finish()
    {
        WriteRows(new Column(Manifest.ValuesPath), 0, manifest.Values);
        Hdf5Errors.Unwrap(() => writer?.Dispose());
        Seal.Append(target);
    }

    private void Link(string path, object value)
    {
        string[] parts = path.Split('/');
        H5Group group = file;
        foreach (string part in parts[..^1])
        {
            group = (H5Group)(group.TryGetValue(part, out object? known) ? known : group[part] = new H5Group());
        }

        group[parts[^1]] = value;
    }

    private void LinkTable(Column column, long rows) =>
        Link(column.Path, tables[column.Path] = new H5Dataset<double[]>(Hdf5Reader.Shape(rows, column.Width)));

    private void WriteRows(Column column, long firstRow, double[] values)
    {
        var rows = Hdf5Reader.Rows(firstRow, values.Length / column.Size, column.Width);
        Hdf5Errors.Unwrap(() => writer?.Write(tables[column.Path], values, fileSelection: rows));
    }

    // PureHDF does not tell where a dataset lies, but it leaves the stream behind what it has written.
    private void SeekRow(Column column, long row)
    {
        const double Marker = -Math.PI;
        if (target.Stream is not { } stream)
        {
            return;
        }

        var first = Hdf5Reader.Cells(row, 1, column.Width is null ? null : (0, 1));
        Hdf5Errors.Unwrap(() => writer!.Write(tables[column.Path], [Marker], fileSelection: first));
        long start = stream.Seek(-sizeof(double), SeekOrigin.Current);
        Span<double> found = [0];
        stream.ReadExactly(MemoryMarshal.AsBytes(found));
        stream.Position =
            found[0] == Marker
                ? start
                : throw new InvalidOperationException($"{column.Path} is not where it was written.");
    }
}
