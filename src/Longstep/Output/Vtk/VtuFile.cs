using System.Runtime.InteropServices;
using System.Security;
using System.Text;
using static System.FormattableString;

namespace Longstep;

/// <summary>
/// One state on a grid as a .vtu file, with a piece from each process. It holds no more than one field in memory.
/// </summary>
/// <param name="grid">This process's elements.</param>
/// <param name="law">The law, which names the variables.</param>
/// <param name="time">The time.</param>
/// <param name="shares">As <see cref="Solution.Shares"/>.</param>
/// <param name="read">Gives a variable at the nodes.</param>
internal sealed class VtuFile(
    Grid grid,
    Law law,
    double time,
    IReadOnlyList<double> shares,
    Func<string, double[]> read
)
{
    // VTK's points and vectors have three components, in the plane too.
    private const int VectorLength = 3;

    private readonly VtkCells cells = new(grid, shares);

    private IEnumerable<int> Elements => Enumerable.Range(0, grid.Elements);

    public static VtuFile Of(Solution state) =>
        new(state.Grid, state.Problem.Law, state.Time, state.Shares, name =>
            state.Values[state.Problem.Law.PrimitiveIndex(name)]
        );

    /// <summary>The first process's stream must be empty, and able to seek.</summary>
    public void Write(SharedFile file, CancellationToken cancellation = default)
    {
        DataArray[] arrays = [.. Arrays()];
        var offsets = new long[arrays.Length];
        byte[] Describe() => Header(arrays, file.Processes.Gather([grid.NodeCount, cells.Count, .. offsets]));
        byte[] header = Describe();
        file.Stream?.Write(header);
        long data = (long)file.Processes.Max(file.Stream?.Position ?? 0);
        foreach ((int index, DataArray array) in arrays.Index())
        {
            IEnumerable<byte[]> pieces = array.Pieces.Select(piece =>
            {
                cancellation.ThrowIfCancellationRequested();
                return piece;
            });
            offsets[index] = file.Append(stream => VtkBlocks.Write(stream, array.Bytes, pieces)) - data;
        }

        // The header is as long with the true offsets as it was without.
        header = Describe();
        if (file.Stream is { } whole)
        {
            whole.Write("\n</AppendedData>\n</VTKFile>\n"u8);
            whole.Position = 0;
            whole.Write(header);
            whole.Seek(0, SeekOrigin.End);
        }
    }

    private static DataArray Define<T>(string section, string name, int components, long count, IEnumerable<T[]> pieces)
        where T : unmanaged
    {
        string type =
            typeof(T) == typeof(double) ? "Float64"
            : typeof(T) == typeof(long) ? "Int64"
            : "UInt8";
        return new DataArray(
            section,
            Invariant($"type=\"{type}\" Name=\"{SecurityElement.Escape(name)}\" NumberOfComponents=\"{components}\""),
            count * components * Marshal.SizeOf<T>(),
            pieces.Select(piece => MemoryMarshal.AsBytes(piece.AsSpan()).ToArray())
        );
    }

    private IEnumerable<DataArray> Arrays()
    {
        foreach (string name in law.Variables)
        {
            yield return Define("PointData", name, 1, grid.NodeCount, Field([name], 1));
        }

        if (law.Fluid is not null)
        {
            string[] parts = [.. law.Variables.Take(law.Motion)];
            yield return Define("PointData", "velocity", VectorLength, grid.NodeCount, Field(parts, VectorLength));
        }

        if (law.Hydrostatics is { IsSurface: true } bed)
        {
            var heights = Elements.Select(element =>
                cells.AtPoints(element, [.. grid.InnerNodes(element).Chunk(grid.Dimensions).Select(bed.Height)], 1)
            );
            yield return Define("PointData", "bed", 1, grid.NodeCount, heights);
        }

        yield return Define("CellData", "share", 1, cells.Count, ByCell(element => shares[element]));
        yield return Define("Points", "points", VectorLength, grid.NodeCount, Elements.Select(Points));
        yield return Define("Cells", "connectivity", 1, cells.Corners, Elements.Select(cells.Connectivity));
        yield return Define("Cells", "offsets", 1, cells.Count, CellEnds());
        yield return Define("Cells", "types", 1, cells.Count, ByCell(cells.TypeOf));
    }

    private IEnumerable<double[]> Field(string[] names, int components)
    {
        double[][] parts = Array.ConvertAll(names, name => read(name));
        int nodes = grid.Cube.Nodes;
        foreach (int element in Elements)
        {
            var nodal = new double[nodes * components];
            for (int part = 0; part < parts.Length; part++)
            {
                for (int node = 0; node < nodes; node++)
                {
                    nodal[node * components + part] = parts[part][element * nodes + node];
                }
            }

            yield return cells.AtPoints(element, nodal, components);
        }
    }

    private double[] Points(int element)
    {
        double[] x = cells.AtPoints(element, grid.Nodes(element), grid.Dimensions);
        if (grid.Dimensions == VectorLength)
        {
            return x;
        }

        var padded = new double[x.Length / 2 * VectorLength];
        for (int i = 0; i < x.Length; i++)
        {
            padded[i + i / 2] = x[i];
        }

        return padded;
    }

    private IEnumerable<T[]> ByCell<T>(Func<int, T> value) =>
        Elements.Select(element => Enumerable.Repeat(value(element), cells.CellsOf(element)).ToArray());

    private IEnumerable<long[]> CellEnds()
    {
        long end = 0;
        foreach (int element in Elements)
        {
            var ends = new long[cells.CellsOf(element)];
            for (int cell = 0; cell < ends.Length; cell++)
            {
                ends[cell] = end += cells.PointsOf(element).Length / ends.Length;
            }

            yield return ends;
        }
    }

    /// <summary>A piece is given by its points, its cells, and the offset of each array.</summary>
    private string Piece(DataArray[] arrays, long[] piece)
    {
        string Section(string name, string attributes = "") =>
            $"<{name}{attributes}>\n"
            + string.Concat(
                arrays
                    .Zip(piece[2..])
                    .Where(pair => pair.First.Section == name)
                    .Select(pair =>
                        Invariant($"<DataArray {pair.First.Attributes} format=\"appended\" offset=\"{pair.Second}\"")
                            .PadRight(pair.First.Attributes.Length + 64) + "/>\n"
                    )
            )
            + $"</{name}>";

        string shown = $" Scalars=\"{SecurityElement.Escape(law.Variables[0])}\"";
        return Invariant(
            $"""
            <Piece NumberOfPoints="{piece[0]}" NumberOfCells="{piece[1]}">
            {Section("PointData", law.Fluid is null ? shown : shown + " Vectors=\"velocity\"")}
            {Section("CellData")}
            {Section("Points")}
            {Section("Cells")}
            </Piece>
            """
        );
    }

    private byte[] Header(DataArray[] arrays, long[][] pieces)
    {
        string order = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        return Encoding.UTF8.GetBytes(
            Invariant(
                $"""
                <?xml version="1.0"?>
                <VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64" compressor="vtkZLibDataCompressor">
                <UnstructuredGrid>
                <FieldData>
                <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time:R}</DataArray>
                </FieldData>
                {string.Join('\n', pieces.Where(piece => piece[0] > 0).Select(piece => Piece(arrays, piece)))}
                </UnstructuredGrid>
                <AppendedData encoding="raw">
                _
                """
            )
        );
    }

    private sealed record DataArray(string Section, string Attributes, long Bytes, IEnumerable<byte[]> Pieces);
}
