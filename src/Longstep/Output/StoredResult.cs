namespace Longstep;

/// <summary>
/// A <c>solution.h5</c> or <c>checkpoint.h5</c>, open for reading. Snapshots are read when they are asked for, from one
/// thread at a time.
/// </summary>
/// <example><code>
/// using var result = StoredResult.Open("out/sod/solution.h5");
/// double[] density = result.Sample("rho", [0.25, 0.5, 0.75]);
/// </code></example>
public sealed class StoredResult : IDisposable
{
    private readonly double[] times;

    private StoredResult(string path, Hdf5Reader file)
    {
        (Path, File) = (path, file);
        int version = file.Attribute<int>(ResultLayout.VersionAttribute);
        if (version > ResultLayout.Version)
        {
            throw new InputException(
                $"this file has format version {version}, and this Longstep reads up to {ResultLayout.Version}. Update Longstep.",
                file: path
            );
        }

        string status = file.Attribute<string>(ResultLayout.StatusAttribute);
        Status = Enum.TryParse(status, ignoreCase: true, out RunStatus known)
            ? known
            : throw Seal.Broken(path, "its status is unknown");
        Variables = file.Attribute<string[]>(ResultLayout.VariablesAttribute);
        Mesh = new Mesh(file.Read<double[]>(ResultLayout.Edges), file.Attribute<int>(ResultLayout.DegreeAttribute));
        CaseText = file.Read<string>(ResultLayout.CaseText);
        Settings = file.Has(ResultLayout.CaseSettings) ? file.Read<string[]>(ResultLayout.CaseSettings) : [];
        Probes = file.Has(ResultLayout.ProbeX) ? file.Read<double[]>(ResultLayout.ProbeX) : [];
        times = file.Read<double[]>(ResultLayout.Time);
    }

    /// <summary>Whether the run reached its end. Only <see cref="RunStatus.Done"/> is a result.</summary>
    public RunStatus Status { get; }

    /// <summary>The names of the variables, such as rho, v and p.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>The mesh.</summary>
    public Mesh Mesh { get; }

    /// <summary>The nodes, element by element.</summary>
    public IReadOnlyList<double> X => field ??= File.Read<double[]>(ResultLayout.X);

    /// <summary>The quadrature weight of each node.</summary>
    public IReadOnlyList<double> Weights => field ??= File.Read<double[]>(ResultLayout.Weights);

    /// <summary>The times of the snapshots, ascending.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>The case file as it was written.</summary>
    public string CaseText { get; }

    /// <summary>The <c>KEY=VALUE</c> settings that changed the case.</summary>
    public IReadOnlyList<string> Settings { get; }

    /// <summary>The positions of the probes.</summary>
    public IReadOnlyList<double> Probes { get; }

    /// <summary>The times at which the probes were read: the start, and the end of every step.</summary>
    public IReadOnlyList<double> StepTimes =>
        field ??= File.Has(ResultLayout.StepTime) ? File.Read<double[]>(ResultLayout.StepTime) : [];

    internal string Path { get; }

    internal Hdf5Reader File { get; }

    /// <summary>What to tell the user if the file's values could not be checked.</summary>
    internal string? Doubt =>
        File.Proof == Proof.None
            ? $"{Path} has lost its checksum, since another program saved it; its values are taken as they are."
            : null;

    /// <summary>Opens a file, after checking it against its checksums.</summary>
    /// <exception cref="InputException">The file is missing, cut, corrupted or of a later format.</exception>
    public static StoredResult Open(string path)
    {
        var file = new Hdf5Reader(path);
        try
        {
            return new StoredResult(path, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>A variable at the nodes <see cref="X"/>, at one of <see cref="Times"/> (the last, if null).</summary>
    public double[] Values(string variable, double? time = null) =>
        File.Read(ResultLayout.Variables + Known(variable), SnapshotAt(time), 1);

    /// <summary>
    /// A variable on any grid in the domain, as <see cref="Solution.Sample(double)"/> gives it, at one of
    /// <see cref="Times"/> (the last, if null).
    /// </summary>
    public double[] Sample(string variable, IEnumerable<double> grid, double? time = null)
    {
        double[] values = Values(variable, time),
            viscosity = File.Read(ResultLayout.Viscosity, SnapshotAt(time), 1);
        double[][] Nodes(int element) =>
            [
                .. Enumerable
                    .Range(element * (Mesh.Degree + 1), Mesh.Degree + 1)
                    .Select(double[] (node) => [values[node], viscosity[node]]),
            ];
        return [.. grid.Select(x => Solution.Interpolate(Mesh, x, Nodes)[0])];
    }

    /// <summary>A variable at <see cref="StepTimes"/>, at the probe with this index in <see cref="Probes"/>.</summary>
    public double[] Probe(string variable, int probe)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(probe);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(probe, Probes.Count);
        return Series(ResultLayout.ProbesOf(Known(variable)), probe, 0, StepTimes.Count);
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => File.Dispose();

    /// <summary>A stretch of one column of a table.</summary>
    internal double[] Series(string table, int column, long firstRow, int rows) =>
        rows == 0 ? [] : File.ReadColumn(table, column, firstRow, rows);

    private string Known(string variable) =>
        Variables.Contains(variable)
            ? variable
            : throw new InputException(
                $"there is no variable '{variable}'; choose from {string.Join(", ", Variables)}.",
                file: Path
            );

    private int SnapshotAt(double? time)
    {
        if (time is not { } t)
        {
            return times.Length - 1;
        }

        int found = Array.BinarySearch(times, t),
            after = Math.Min(found < 0 ? ~found : found, times.Length - 1),
            before = Math.Max(after - 1, 0);
        int nearest = t - times[before] < times[after] - t ? before : after;

        // 0.3 as typed must find 3 × 0.1 as computed.
        return Math.Abs(times[nearest] - t) <= 1e-9 * times[nearest]
            ? nearest
            : throw new InputException(
                FormattableString.Invariant(
                    $"there is no snapshot at t = {t}; the nearest is at {times[nearest]}. Add the time to output.times, and run again."
                ),
                file: Path
            );
    }
}
