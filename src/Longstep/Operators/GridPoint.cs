namespace Longstep;

/// <summary>A point of a grid, with the weights by which it takes its value from the nodes of its element.</summary>
internal sealed class GridPoint
{
    private readonly double[][] polynomial,
        linear;

    /// <exception cref="InputException">The point is outside the domain.</exception>
    public GridPoint(Grid grid, double[] x)
        : this(grid, Find(grid, x)) { }

    public GridPoint(Grid grid, (int Element, double[] Local) place)
    {
        Element = place.Element;
        polynomial = Array.ConvertAll(place.Local, grid.Element.Basis.At);
        linear = Array.ConvertAll(place.Local, local => Linear(grid.Element.Nodes, local));
    }

    public int Element { get; }

    /// <summary>As <see cref="GridPart.Locate"/>.</summary>
    public static GridPoint?[] InPart(GridPart part, IReadOnlyList<double[]> points) =>
        Array.ConvertAll(part.Locate(points), place => place is { } own ? new GridPoint(part.Own, own) : null);

    /// <summary>The weights of straight lines between the nodes.</summary>
    public static double[] Linear(double[] nodes, double local)
    {
        var weights = new double[nodes.Length];
        int gap = Math.Clamp(Array.FindLastIndex(nodes, node => node <= local), 0, nodes.Length - 2);
        weights[gap + 1] = (local - nodes[gap]) / (nodes[gap + 1] - nodes[gap]);
        weights[gap] = 1 - weights[gap + 1];
        return weights;
    }

    /// <param name="nodes">The values at the element's nodes.</param>
    /// <param name="isRough">Whether to take straight lines between them, in place of the polynomial.</param>
    /// <param name="spacing">The distance from one of them to the next.</param>
    public double Interpolate(ReadOnlySpan<double> nodes, bool isRough, int spacing = 1) =>
        Sum(nodes, isRough ? linear : polynomial, polynomial.Length - 1, spacing);

    private static double Sum(ReadOnlySpan<double> nodes, double[][] weights, int direction, int spacing)
    {
        double[] own = weights[direction];
        int stride = spacing * new Cube(own.Length, weights.Length).Stride(direction);
        double sum = 0;
        for (int i = 0; i < own.Length; i++)
        {
            sum +=
                own[i] == 0
                    ? 0
                    : own[i]
                        * (
                            direction == 0
                                ? nodes[i * stride]
                                : Sum(nodes[(i * stride)..], weights, direction - 1, spacing)
                        );
        }

        return sum;
    }

    private static (int, double[]) Find(Grid grid, double[] x) =>
        grid.Locate(grid.RequirePoint(x)) ?? throw grid.Outside(x);
}
