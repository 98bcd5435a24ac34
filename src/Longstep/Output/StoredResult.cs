using System.Diagnostics.CodeAnalysis;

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
    private readonly double[]?[] coordinates;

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
        Dimensions = version == 1 ? 1 : file.Attribute<int>(ResultLayout.DimensionsAttribute);
        coordinates = Dimensions is >= 1 and <= 3 ? new double[Dimensions][] : throw Seal.Broken(path);
        CaseText = file.Read<string>(ResultLayout.CaseText);
        Settings = file.Has(ResultLayout.CaseSettings) ? file.Read<string[]>(ResultLayout.CaseSettings) : [];
        times = file.Read<double[]>(ResultLayout.Time);
    }

    /// <summary>Whether the run reached its end. Only <see cref="RunStatus.Done"/> is a result.</summary>
    public RunStatus Status { get; }

    /// <summary>The names of the variables, such as rho, v and p.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>1, 2 or 3.</summary>
    public int Dimensions { get; }

    /// <summary>The mesh of a result in one dimension.</summary>
    /// <exception cref="InputException">The result has more dimensions.</exception>
    public Mesh Mesh =>
        field ??= OnLine(nameof(Mesh), nameof(Grid), () =>
            new Mesh(File.Read<double[]>(ResultLayout.Edges), File.Attribute<int>(ResultLayout.DegreeAttribute))
        );

    /// <summary>
    /// The elements of a result in two or three dimensions. It is null in one. Only a straight box knows its
    /// boundaries.
    /// </summary>
    public Grid? Grid => field ??= Dimensions == 1 ? null : StoredGrid.Read(File, Dimensions);

    /// <summary>The nodes of a result in one dimension, element by element.</summary>
    /// <exception cref="InputException">The result has more dimensions.</exception>
    public IReadOnlyList<double> X => OnLine(nameof(X), nameof(Coordinates), () => Coordinates(0));

    /// <summary>The quadrature weight of each node.</summary>
    public IReadOnlyList<double> Weights => field ??= File.Read<double[]>(ResultLayout.Weights);

    /// <summary>The times of the snapshots, ascending.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>The case file as it was written.</summary>
    public string CaseText { get; }

    /// <summary>The <c>KEY=VALUE</c> settings that changed the case.</summary>
    public IReadOnlyList<string> Settings { get; }

    /// <summary>The positions of the probes in one dimension.</summary>
    /// <exception cref="InputException">The result has more dimensions.</exception>
    public IReadOnlyList<double> Probes => field ??= OnLine(nameof(Probes), nameof(ProbePoints), () => ProbesAlong(0));

    /// <summary>The probes in any dimension, each with its coordinates.</summary>
    public IReadOnlyList<double[]> ProbePoints => field ??= ReadProbePoints();

    /// <summary>
    /// The times at which the probes were read: the start, and the end of every step. On a grid where that would be
    /// costly, they are those of every n-th step and of the snapshots.
    /// </summary>
    public IReadOnlyList<double> StepTimes =>
        field ??= File.Has(ResultLayout.StepTime) ? File.Read<double[]>(ResultLayout.StepTime) : [];

    internal string Path { get; }

    internal Hdf5Reader File { get; }

    /// <summary>The grid in any dimension.</summary>
    internal Grid Elements => Grid ?? Mesh;

    /// <summary>What to tell the user if the file's values could not be checked.</summary>
    internal string? Doubt =>
        File.Proof == Proof.None
            ? $"{Path} has lost its checksum, since another program saved it; its values are taken as they are."
            : null;

    /// <summary>Opens a file, after checking it against its checksums.</summary>
    /// <exception cref="InputException">The file is missing, cut, corrupted or of a later format.</exception>
    public static StoredResult Open(string path) => Open(path, isChecked: false);

    internal static StoredResult Open(string path, bool isChecked)
    {
        var file = new Hdf5Reader(path, isChecked);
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

    /// <summary>The positions of the nodes along an axis, element by element: 0 is x.</summary>
    public IReadOnlyList<double> Coordinates(int axis)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(axis);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(axis, Dimensions);
        return coordinates[axis] ??= File.Read<double[]>(Law.AxisNames[axis]);
    }

    /// <summary><see cref="Solution.Shares"/> at one of <see cref="Times"/> (the last, if null).</summary>
    /// <exception cref="InputException">The result has one dimension.</exception>
    public double[] Shares(double? time = null) =>
        Dimensions > 1
            ? File.Read(ResultLayout.Shares, SnapshotAt(time), 1)
            : throw new InputException("this result has one dimension, and only two or three have shares.", file: Path);

    /// <summary>A variable at the nodes, at one of <see cref="Times"/> (the last, if null).</summary>
    public double[] Values(string variable, double? time = null) =>
        File.Read(ResultLayout.Variables + Known(variable), SnapshotAt(time), 1);

    /// <summary>
    /// A variable on any grid in the domain, as <see cref="Solution.Sample(double)"/> gives it, at one of
    /// <see cref="Times"/> (the last, if null).
    /// </summary>
    public double[] Sample(string variable, IEnumerable<double> grid, double? time = null) =>
        OnLine("Sample with numbers", "Sample with points", () =>
            Sample(variable, grid.Select(x => new[] { x }), time)
        );

    /// <summary>
    /// A variable at points with a coordinate for each dimension, as <see cref="Solution.Sample(double[])"/> gives
    /// it, at one of <see cref="Times"/> (the last, if null).
    /// </summary>
    /// <exception cref="InputException">A point is outside the domain.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a parameter that is required.")]
    public double[] Sample(string variable, IEnumerable<double[]> points, double? time = null) =>
        Sample([variable], points.Select(point => new GridPoint(Elements, point)), "", SnapshotAt(time))[0];

    /// <summary>
    /// A variable at <see cref="StepTimes"/>, at the probe with this index in <see cref="ProbePoints"/>.
    /// </summary>
    public double[] Probe(string variable, int probe)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(probe);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(probe, ProbePoints.Count);
        return Series(ResultLayout.ProbesOf(Known(variable)), probe, 0, StepTimes.Count);
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => File.Dispose();

    /// <summary>
    /// By variable and point, from a row of the snapshots or of another group that is laid out like them.
    /// </summary>
    internal double[][] Sample(IEnumerable<string> variables, IEnumerable<GridPoint> points, string group, int row)
    {
        double[][] values =
        [
            .. variables.Select(name => File.Read(group + ResultLayout.Variables + Known(name), row, 1)),
        ];
        int nodes = Elements.Cube.Nodes;

        // A line stores its viscosity, node by node, in place of the shares.
        double[] shares =
            Dimensions > 1
                ? File.Read(group + ResultLayout.Shares, row, 1)
                : [.. File.Read(group + ResultLayout.Viscosity, row, 1).Chunk(nodes).Select(own => own.Max())];
        List<double>[] sampled = Array.ConvertAll(values, _ => new List<double>());

        foreach (GridPoint point in points)
        {
            for (int c = 0; c < values.Length; c++)
            {
                sampled[c].Add(point.Interpolate(values[c].AsSpan(point.Element * nodes), shares[point.Element] > 0));
            }
        }

        return Array.ConvertAll(sampled, column => column.ToArray());
    }

    /// <summary>
    /// The names of the columns of <see cref="ResultLayout.StepIntegrals"/> or <see cref="ResultLayout.StepForces"/>.
    /// There are none if the run has no such table.
    /// </summary>
    internal string[] ColumnNames(string table) =>
        File.Has(ResultLayout.NamesOf(table)) ? File.Read<string[]>(ResultLayout.NamesOf(table)) : [];

    /// <summary>A stretch of one column of a table.</summary>
    internal double[] Series(string table, int column, long firstRow, int rows) =>
        rows == 0 ? [] : File.ReadColumn(table, column, firstRow, rows);

    private T OnLine<T>(string member, string instead, Func<T> read) =>
        Dimensions == 1
            ? read()
            : throw new InputException(
                $"this result has {Dimensions} dimensions, and {member} is for one; use {instead}.",
                file: Path
            );

    private double[][] ReadProbePoints()
    {
        double[][] axes = [.. Enumerable.Range(0, Dimensions).Select(ProbesAlong)];
        return [.. axes[0].Select((_, probe) => Array.ConvertAll(axes, along => along[probe]))];
    }

    private double[] ProbesAlong(int axis) =>
        ResultLayout.Probes + Law.AxisNames[axis] is var path && File.Has(path) ? File.Read<double[]>(path) : [];

    private string Known(string variable) =>
        Variables.Contains(variable)
            ? variable
            : throw new InputException(
                $"there is no variable '{variable}'; choose from {string.Join(", ", Variables)}.",
                file: Path
            );

    /// <summary>The index of one of <see cref="Times"/>, or of the last.</summary>
    internal int SnapshotAt(double? time)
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
