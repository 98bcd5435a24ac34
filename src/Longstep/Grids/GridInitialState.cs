namespace Longstep;

/// <summary>Puts initial data on a grid.</summary>
internal sealed class GridInitialState(GridSystem system, Func<double[], double[]> data)
{
    // A part of a subcell is cut again where the data bend by more than this part of their size across it.
    private const double MostBend = 1e-2;

    // Samples on the edge of a subcell are taken this part of it inside, in case the data jump there.
    private const double Inset = 1e-9;

    private readonly GridSpace space = system.Space;

    // A jump is placed to within 2 to the minus this of a subcell.
    private int MostCuts => space.Dimensions == 2 ? 4 : 2;

    /// <summary>The conserved state at a point, which must be physical.</summary>
    public double[] Conserved(double[] x) =>
        InitialState.Conserved(space.Law, space.Pointwise, data(x), x, space.Traits.MayVanish);

    /// <summary>Takes the data at the nodes, and their sizes into the ranges.</summary>
    public Field Sample()
    {
        (Law law, int size, int dimensions) = (space.Law, space.Size, space.Dimensions);
        (Expr[] u, Site at) = (Expr.Symbols(size), Site.Symbolic(dimensions));
        var magnitudes = new Tape(law.Magnitudes(u, at with { Time = 0 }), [.. u, .. at.Position]);
        return space.Layout.Pack(space.Layout.NewField(space.Stride), space.Team.Threads, place =>
        {
            var values = new double[space.Stride];
            double[] x = [];
            foreach (
                (int node, double[] point) in space
                    .Grid.InnerNodes(space.Layout.ElementAt(place))
                    .Chunk(dimensions)
                    .Index()
            )
            {
                Conserved(x = point).CopyTo(values, node * size);
            }

            // One node of each element tells the sizes well enough.
            double[] last = values[^size..],
                sizes = magnitudes.Evaluate([.. last, .. x]);
            lock (magnitudes)
            {
                system.Ranges.IncludeSizes(sizes);
            }

            return values;
        });
    }

    /// <summary>
    /// Gives each element that the sensor has found rough the means of the data over its subcells. Sampling alone would
    /// move a jump by up to half a cell.
    /// </summary>
    public void AverageWhereRough(Field state)
    {
        if (system.Capturing is not { Grid.IsNodal: false } capturing)
        {
            return;
        }

        (Field roughness, SubcellMetrics metrics) = (capturing.Sensor.Roughness.Values, capturing.Means.Metrics);
        space.Layout.Pack(state, space.Team.Threads, place =>
        {
            if (!(roughness[GridLayout.Index(place, GridSensor.Items, GridSensor.Calm)] > capturing.Shares.Onset))
            {
                return null;
            }

            double[] edges = capturing.Grid.Edges;
            (double From, double To)[] Bounds(int cell) =>
                [
                    .. Enumerable
                        .Range(0, space.Dimensions)
                        .Select(direction => space.Cube.IndexAlong(direction, cell))
                        .Select(i => (edges[i], edges[i + 1])),
                ];
            double[] means =
            [
                .. Enumerable
                    .Range(0, space.Cube.Nodes)
                    .SelectMany(cell => Mean(space.Layout.ElementAt(place), Bounds(cell), MostCuts)),
            ];
            return metrics.Encode(place, means, space.Size);
        });
    }

    // Simpson's rule, on ever smaller parts where the data are not smooth.
    private double[] Mean(int element, (double From, double To)[] bounds, int cuts)
    {
        double[][] places = Array.ConvertAll(bounds, double[] (range) =>
            [
                double.Lerp(range.From, range.To, Inset),
                (range.From + range.To) / 2,
                double.Lerp(range.To, range.From, Inset),
            ]
        );
        double[][] samples = [.. space.Grid.Shape.Place(element, places).Chunk(space.Dimensions).Select(Conserved)];
        double[] middle = samples[samples.Length / 2];
        bool bends = false;
        for (int i = 0; i < samples.Length / 2 * space.Size; i++)
        {
            (int point, int c) = Math.DivRem(i, space.Size);
            (double before, double after) = (samples[point][c], samples[^(point + 1)][c]);
            bends |= Math.Abs(before + after - 2 * middle[c]) > MostBend * system.Ranges.Sizes[c];
        }

        double[] weights = new Cube(3, space.Dimensions).Product([1.0 / 6, 4.0 / 6, 1.0 / 6]);
        if (bends && cuts > 0)
        {
            (double, double)[] Part(int number) =>
                [
                    .. places.Select(
                        (at, direction) =>
                            (number >> direction & 1) == 0
                                ? (bounds[direction].From, at[1])
                                : (at[1], bounds[direction].To)
                    ),
                ];
            samples =
            [
                .. Enumerable.Range(0, 1 << space.Dimensions).Select(number => Mean(element, Part(number), cuts - 1)),
            ];
            weights = Array.ConvertAll(samples, _ => 1.0 / (1 << space.Dimensions));
        }

        double[] mean = [.. middle];
        for (int i = 0; i < samples.Length * space.Size; i++)
        {
            mean[i % space.Size] +=
                weights[i / space.Size] * (samples[i / space.Size][i % space.Size] - middle[i % space.Size]);
        }

        return mean;
    }
}
