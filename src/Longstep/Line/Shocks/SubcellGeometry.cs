using MathNet.Numerics.LinearAlgebra;

namespace Longstep;

/// <summary>
/// The subcells of every element. With a cross-section their means, volumes and edges differ from element to element.
/// </summary>
internal sealed class SubcellGeometry
{
    // An end node on or near an axis weighs less than this part of its subcell, and perhaps nothing.
    private const double LightNode = 0.5;

    private readonly Layout layout;
    private readonly CrossSection? section;

    public SubcellGeometry(Discretization space, SubcellGrid grid)
    {
        (layout, section, Grid) = (space.Layout, space.Section, grid);
        Values = section is null ? null : layout.Pack(SubcellBlock.Items(grid), Describe);
    }

    public SubcellGrid Grid { get; }

    /// <summary>What <see cref="SubcellBlock"/> reads, or null if all elements are alike.</summary>
    public Field? Values { get; }

    public SubcellBlock In(KernelBuilder k, ElementBlock block, Vectors values) =>
        new(k, Grid, block.Geometry, Values is null ? null : block.Items(values, SubcellBlock.Items(Grid)));

    /// <summary>From an element's nodes to its subcells.</summary>
    public double[][] ToMeans(int element)
    {
        if (section is null || Grid.IsNodal)
        {
            return Grid.ToMeans;
        }

        double[] Mean(double[] integrals) => Array.ConvertAll(integrals, integral => integral / integrals.Sum());
        return
        [
            .. Enumerable
                .Range(0, layout.Nodes)
                .Select(cell => Mean(section.Integrals(element, Grid.Edges[cell], Grid.Edges[cell + 1]))),
        ];
    }

    public double[][] FromMeans(int element) =>
        section is null || Grid.IsNodal
            ? Grid.FromMeans
            : Matrix<double>.Build.DenseOfRowArrays(ToMeans(element)).Inverse().ToRowArrays();

    private double[] Describe(int element)
    {
        int count = layout.Nodes;
        double[] volumes = new double[count],
            counted = [1, 1];
        for (int cell = 0; cell < count; cell++)
        {
            double own = section!.Volume(element, Grid.Edges[cell], Grid.Edges[cell + 1]);
            volumes[cell] = Grid.IsNodal ? section.Weight(element, cell) : own;
            if ((cell == 0 || cell == count - 1) && count > 2 && volumes[cell] < LightNode * own)
            {
                counted[cell == 0 ? 0 : 1] = volumes[cell] / own;
                volumes[cell] = own;
            }
        }

        IEnumerable<double[]> maps = Grid.IsNodal ? [] : [.. ToMeans(element), .. FromMeans(element)];
        return
        [
            .. counted,
            .. volumes.Select(volume => 1 / volume),
            .. Grid.Edges.Select(edge => section!.At(element, edge)),
            .. maps.SelectMany(row => row),
        ];
    }
}
