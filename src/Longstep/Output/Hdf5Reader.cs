using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Longstep;

/// <summary>Reads a sealed HDF5 file, a few rows at a time.</summary>
internal sealed class Hdf5Reader : IDisposable
{
    private readonly NativeFile file;
    private readonly Dictionary<string, IH5Dataset> datasets = [];

    public Hdf5Reader(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException("there is no such file. Give the solution.h5 of a run.", file: path);
        }

        // A run may replace its checkpoint while it is being read.
        var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        try
        {
            Seal.Verify(stream, path);
            file = H5File.Open(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public static ulong[] Shape(long rows, int? width) => width is { } size ? [(ulong)rows, (ulong)size] : [(ulong)rows];

    public static HyperslabSelection Rows(long first, int count, int? width) => new(width is null ? 1 : 2, Shape(first, width is null ? null : 0), Shape(count, width));

    public T Attribute<T>(string name) => file.Attribute(name).Read<T>();

    public bool Has(string path) => file.LinkExists(path);

    public T Read<T>(string path) => Dataset(path).Read<T>();

    public long RowCount(string path) => (long)Dataset(path).Space.Dimensions[0];

    public double[] Read(string path, long firstRow, int rows)
    {
        IH5Dataset dataset = Dataset(path);
        int? width = dataset.Space.Dimensions is [_, ulong size] ? (int)size : null;
        return dataset.Read<double[]>(Rows(firstRow, rows, width), memoryDims: [(ulong)rows * (ulong)(width ?? 1)]);
    }

    /// <summary>A stretch of one column, at a cost that does not grow with the number of the others.</summary>
    public double[] ReadColumn(string path, int column, long firstRow, int rows)
    {
        IH5Dataset dataset = Dataset(path);
        if (dataset.Space.Rank == 1)
        {
            return Read(path, firstRow, rows);
        }

        var cells = new HyperslabSelection(2, [(ulong)firstRow, (ulong)column], [(ulong)rows, 1]);
        return dataset.Read<double[]>(cells, memoryDims: [(ulong)rows]);
    }

    public void Dispose() => file.Dispose();

    private IH5Dataset Dataset(string path) => datasets.TryGetValue(path, out IH5Dataset? known) ? known : datasets[path] = file.Dataset(path);
}
