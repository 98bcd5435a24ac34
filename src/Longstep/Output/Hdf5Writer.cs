using PureHDF;

namespace Longstep;

/// <summary>Writes an HDF5 file whose tables need not fit in memory: declare everything, call <see cref="Begin"/>, then fill the tables.</summary>
internal sealed class Hdf5Writer : IDisposable
{
    private readonly H5File file = [];
    private readonly Dictionary<string, H5Dataset<double[]>> tables = [];
    private H5NativeWriter? writer;

    public void Attribute(string name, object value) => file.Attributes[name] = value;

    /// <summary>A dataset of a string, or of an array of numbers or strings.</summary>
    public void Add(string path, object value)
    {
        string[] parts = path.Split('/');
        H5Group group = file;
        foreach (string part in parts[..^1])
        {
            group = (H5Group)(group.TryGetValue(part, out object? known) ? known : group[part] = new H5Group());
        }

        group[parts[^1]] = value;
    }

    public void Declare(Column column, long rows) => Add(column.Path, tables[column.Path] = new H5Dataset<double[]>(Hdf5Reader.Shape(rows, column.Width)));

    public void Begin(Stream stream) => writer = file.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));

    public void Fill(Column column, long firstRow, double[] values) =>
        writer!.Write(tables[column.Path], values, fileSelection: Hdf5Reader.Rows(firstRow, values.Length / column.Size, column.Width));

    public void Dispose() => writer?.Dispose();
}
