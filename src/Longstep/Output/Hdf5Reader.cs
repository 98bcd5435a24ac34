using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Longstep;

/// <summary>What vouches for the values in a stored file.</summary>
internal enum Proof
{
    /// <summary>The file is as Longstep wrote it.</summary>
    Seal,

    /// <summary>Another program has saved the file, and left Longstep's values as they were.</summary>
    Manifest,

    /// <summary>Another program has saved an older file, which has no manifest.</summary>
    None,
}

/// <summary>Checks an HDF5 file of Longstep's, and reads it a few rows at a time.</summary>
internal sealed class Hdf5Reader : IDisposable
{
    private const int PieceValues = 1 << 16;

    private readonly string filePath;
    private readonly NativeFile file;
    private readonly Dictionary<string, IH5Dataset> datasets = [];

    /// <param name="path">The file.</param>
    /// <param name="isChecked">
    /// Whether the run has just written it or checked it, so that it need not be read whole.
    /// </param>
    public Hdf5Reader(string path, bool isChecked = false)
    {
        if (!File.Exists(path))
        {
            throw new InputException("there is no such file. Give the solution.h5 of a run.", file: path);
        }

        FileStream stream = OpenStream(path);
        try
        {
            filePath = path;
            Proof = isChecked || Seal.Verify(stream, path) ? Proof.Seal : Proof.None;
            file = Parse(() => H5File.Open(stream));
            if (Proof == Proof.None && Parse(() => Manifest.Verify(this, path)))
            {
                Proof = Proof.Manifest;
            }
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public Proof Proof { get; }

    public static ulong[] Shape(long rows, int? width) =>
        width is { } size ? [(ulong)rows, (ulong)size] : [(ulong)rows];

    public static HyperslabSelection Rows(long first, int count, int? width) =>
        Cells(first, count, width is { } size ? (0, size) : null);

    /// <summary>A stretch of some rows, or some values of a dataset of rank 1.</summary>
    public static HyperslabSelection Cells(long firstRow, int rows, (int First, int Count)? stretch) =>
        new(stretch is null ? 1 : 2, Shape(firstRow, stretch?.First), Shape(rows, stretch?.Count));

    public T Attribute<T>(string name) => Parse(() => file.Attribute(name).Read<T>());

    /// <summary>Whether there is a dataset, or an attribute as the <see cref="Manifest"/> names it.</summary>
    public bool Has(string name) =>
        Parse(() => name is [Manifest.AttributeMark, .. var rest] ? file.AttributeExists(rest) : file.LinkExists(name));

    public T Read<T>(string path) => Parse(() => Dataset(path).Read<T>());

    public long RowCount(string path) => Parse(() => (long)Dataset(path).Space.Dimensions[0]);

    /// <summary>The length of a row, or null if each is one number.</summary>
    public int? Width(string path) =>
        Parse(() => Dataset(path).Space.Dimensions is [_, ulong size] ? (int)size : (int?)null);

    public double[] Read(string path, long firstRow, int rows) =>
        Parse(() =>
        {
            int? width = Width(path);
            ulong count = (ulong)rows * (ulong)(width ?? 1);
            return Dataset(path).Read<double[]>(Rows(firstRow, rows, width), memoryDims: [count]);
        });

    /// <summary>What this process has of some rows.</summary>
    public double[] Read(Column column, long firstRow, int rows) =>
        column.Slab switch
        {
            null => Read(column.Path, firstRow, rows),
            (_, 0) => [],
            var slab => Parse(() =>
                Dataset(column.Path)
                    .Read<double[]>(Cells(firstRow, rows, slab), memoryDims: [(ulong)rows * (ulong)column.OwnSize])
            ),
        };

    /// <summary>A stretch of one column, at a cost that does not grow with the number of the others.</summary>
    public double[] ReadColumn(string path, int column, long firstRow, int rows)
    {
        if (Width(path) is null)
        {
            return Read(path, firstRow, rows);
        }

        var cells = Cells(firstRow, rows, (column, 1));
        return Parse(() => Dataset(path).Read<double[]>(cells, memoryDims: [(ulong)rows]));
    }

    /// <summary>All values of what <see cref="Has"/> finds, in arrays that are small enough for memory.</summary>
    public IEnumerable<object> Pieces(string name)
    {
        if (name is [Manifest.AttributeMark, .. var attribute])
        {
            return Parse(() => file.Attribute(attribute).Type.Class) switch
            {
                H5DataTypeClass.FloatingPoint => [Attribute<double[]>(attribute)],
                H5DataTypeClass.FixedPoint => [Attribute<int[]>(attribute)],
                _ => [Attribute<string[]>(attribute)],
            };
        }

        bool isNumbers = Parse(() => Dataset(name).Type.Class) == H5DataTypeClass.FloatingPoint;
        return isNumbers ? Blocks(name) : [ReadTyped(name)];
    }

    /// <summary>Every dataset below a group, by its path from there.</summary>
    public KeyValuePair<string, Array>[] ReadGroup(string path)
    {
        IEnumerable<KeyValuePair<string, Array>> Below(string prefix) =>
            file.Group($"{path}/{prefix}".TrimEnd('/'))
                .Children()
                .SelectMany(child =>
                    child is IH5Group
                        ? Below($"{prefix}{child.Name}/")
                        : [new(prefix + child.Name, ReadTyped($"{path}/{prefix}{child.Name}"))]
                );
        return Parse(() => Below("").ToArray());
    }

    public void Dispose() => file.Dispose();

    private static FileStream OpenStream(string path)
    {
        try
        {
            // A run may replace its checkpoint while it is being read.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause =
                $"cannot read the file ({error.Message.TrimEnd('.')}). "
                + "If another program has it open for writing, close it there.";
            throw new InputException(cause, file: path);
        }
    }

    private Array ReadTyped(string path) =>
        Parse(() => Dataset(path).Type.Class) switch
        {
            H5DataTypeClass.FloatingPoint => Read<double[]>(path),
            H5DataTypeClass.FixedPoint => Read<long[]>(path),
            _ => Read<string[]>(path),
        };

    private IEnumerable<object> Blocks(string path)
    {
        long rows = RowCount(path);
        int blockRows = Math.Max(1, PieceValues / Math.Max(1, Width(path) ?? 1));
        for (long first = 0; first < rows; first += blockRows)
        {
            yield return Read(path, first, (int)Math.Min(blockRows, rows - first));
        }
    }

    private IH5Dataset Dataset(string path) =>
        datasets.TryGetValue(path, out IH5Dataset? known) ? known : datasets[path] = file.Dataset(path);

    // Without a seal the file's structure is unchecked, and PureHDF answers a broken one with any kind of exception.
    private T Parse<T>(Func<T> read)
    {
        try
        {
            return Hdf5Errors.Unwrap(read);
        }
        catch (Exception error) when (Proof == Proof.None && error is not (InputException or ObjectDisposedException))
        {
            throw Seal.Broken(filePath, "parts of a result are missing or cannot be read");
        }
    }
}
