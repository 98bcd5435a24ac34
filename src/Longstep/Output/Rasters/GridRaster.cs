using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>The pixels of a pane, each located in a grid once, so that many fields can be drawn quickly.</summary>
internal sealed class GridRaster
{
    // A place in an element is rounded to one of so many steps, so that its weights can come from a table.
    private const int Steps = 8192;

    private static readonly ConcurrentDictionary<int, (double[][] Polynomial, double[][] Linear)> Tables = [];

    private readonly Grid grid;
    private readonly int[] elements;
    private readonly ushort[] places;
    private readonly byte[]? misses;

    public GridRaster(GridView view, Pane pane)
    {
        (grid, Pane) = (view.Grid, pane);
        (elements, places) = (new int[pane.Pixels], new ushort[pane.Pixels * grid.Dimensions]);
        if (grid.Shape.Axes is { } axes)
        {
            LocateInBox(axes);
        }
        else
        {
            Array.Fill(elements, -1);
            misses = new ElementScan(view, pane, Put).Run();
        }
    }

    public Pane Pane { get; }

    /// <summary>The elements that have a pixel.</summary>
    public int[] Shown => field ??= [.. new HashSet<int>(elements).Where(element => element >= 0)];

    /// <summary>
    /// A field at the pixels, with NaN outside the domain. As in <see cref="Solution.Sample(double[])"/>, an
    /// element whose share is above 0 has straight lines between its nodes.
    /// </summary>
    public double[] Sample(double[] nodal, IReadOnlyList<double> shares)
    {
        var tables = Tables.GetOrAdd(grid.Degree, _ => Tabulate(grid.Element));
        var result = new double[elements.Length];
        Parallel.For(0, Pane.Up.Pixels, row => SampleRow(row, nodal, shares, tables, result));
        return result;
    }

    /// <summary>Of the elements of several processes that cover a pixel, that with the least of this has it.</summary>
    public long Claim(int pixel) =>
        elements[pixel] < 0
            ? long.MaxValue
            : (long)(misses?[pixel] ?? 0) * Grid.MaxElements + grid.Shape.NumberOf(elements[pixel]);

    /// <summary>A value for each element at the pixels, with NaN outside the domain.</summary>
    public double[] SampleElements(IReadOnlyList<double> values) =>
        Array.ConvertAll(elements, element => element < 0 ? double.NaN : values[element]);

    private static (double[][], double[][]) Tabulate(ReferenceElement element)
    {
        double[] locals = [.. Enumerable.Range(0, Steps + 1).Select(step => 2.0 * step / Steps - 1)];
        return (
            Array.ConvertAll(locals, element.Basis.At),
            Array.ConvertAll(locals, local => GridPoint.Linear(element.Nodes, local))
        );
    }

    private static ushort StepAt(double local) => (ushort)(Math.Clamp(local + 1, 0, 2) * (Steps / 2) + 0.5);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SampleRow(
        int row,
        double[] nodal,
        IReadOnlyList<double> shares,
        (double[][] Polynomial, double[][] Linear) tables,
        double[] result
    )
    {
        (int nodes, int dimensions, int along) = (grid.Cube.Nodes, grid.Dimensions, Pane.Across.Axis);
        (double[] flat, double[] line) = ([1], new double[grid.Degree + 1]);
        (int Element, int Second, int Third) known = (-1, 0, 0);
        for (int pixel = row * Pane.Across.Pixels; pixel < (row + 1) * Pane.Across.Pixels; pixel++)
        {
            int element = elements[pixel];
            if (element < 0)
            {
                result[pixel] = double.NaN;
                continue;
            }

            // In a box, the pixels of a row lie on one line through each element.
            double[][] table = shares[element] > 0 ? tables.Linear : tables.Polynomial;
            ReadOnlySpan<double> own = nodal.AsSpan(element * nodes, nodes);
            ReadOnlySpan<ushort> place = places.AsSpan(pixel * dimensions, dimensions);
            (int Element, int Second, int Third) wanted = (element, place[1 - along], dimensions == 3 ? place[2] : 0);
            if (wanted != known)
            {
                ReduceToLine(own, table[wanted.Second], dimensions == 3 ? table[wanted.Third] : flat, line);
                known = wanted;
            }

            (double[] weights, double sum) = (table[place[along]], 0);
            for (int i = 0; i < line.Length; i++)
            {
                sum += weights[i] * line[i];
            }

            result[pixel] = own[0] + sum;
        }
    }

    // Of the differences from the first node, which keep a constant field exactly constant.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReduceToLine(ReadOnlySpan<double> own, double[] second, double[] third, double[] line)
    {
        (int along, int across) = (grid.Cube.Stride(Pane.Across.Axis), grid.Cube.Stride(1 - Pane.Across.Axis));
        Array.Clear(line);
        for (int k = 0; k < third.Length; k++)
        {
            for (int j = 0; j < second.Length && third[k] != 0; j++)
            {
                (double weight, int start) = (third[k] * second[j], k * line.Length * line.Length + j * across);
                for (int i = 0; i < line.Length; i++)
                {
                    line[i] += weight * (own[start + i * along] - own[0]);
                }
            }
        }
    }

    private void Put(int pixel, int element, ReadOnlySpan<double> local)
    {
        elements[pixel] = element;
        for (int direction = 0; direction < local.Length; direction++)
        {
            places[pixel * local.Length + direction] = StepAt(local[direction]);
        }
    }

    private void LocateInBox(IReadOnlyList<Mesh> axes)
    {
        (int Offset, double Local) Locate(int axis, double x)
        {
            (int index, double local) = axes[axis].Locate(x);
            return (index * BoxShape.Stride(grid.Shape.Whole.Counts!, axis), local);
        }

        (int Offset, double Local)[] Along(PaneSide side) =>
            [.. Enumerable.Range(0, side.Pixels).Select(pixel => Locate(side.Axis, side.Center(pixel)))];

        var (columns, rows) = (Along(Pane.Across), Along(Pane.Up));
        var place = new double[grid.Dimensions];
        int layer = 0;
        if (grid.Dimensions == 3)
        {
            (layer, place[Pane.Normal]) = Locate(Pane.Normal, Pane.Depth);
        }

        for (int pixel = 0; pixel < elements.Length; pixel++)
        {
            var (column, row) = (columns[pixel % columns.Length], rows[pixel / columns.Length]);
            (place[Pane.Across.Axis], place[Pane.Up.Axis]) = (column.Local, row.Local);
            Put(pixel, grid.Shape.Find(layer + row.Offset + column.Offset), place);
        }
    }
}
