namespace Longstep;

/// <summary>Puts initial data on a grid.</summary>
internal sealed class GridInitialState(GridSystem system, Func<double[], double[]> data)
{
    private readonly GridSpace space = system.Space;

    /// <summary>The conserved state at a point, which must be physical.</summary>
    public double[] Conserved(double[] x) => space.Pointwise.Initial(data(x), x, space.Traits.MayVanish);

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

    /// <summary>Gives the troubled elements their <see cref="InitialMeans"/>.</summary>
    public void AverageWhereRough(Field state)
    {
        if (
            system.Capturing is not { Grid.IsNodal: false } capturing
            || !space.Processes.Any(capturing.Sensor.Roughness.Max(GridSensor.Undiffused) > capturing.Shares.Onset)
        )
        {
            return;
        }

        (Field roughness, SubcellMetrics metrics) = (capturing.Sensor.Roughness.Values, capturing.Means.Metrics);
        space.Layout.Pack(state, space.Team.Threads, place =>
        {
            if (!(roughness[GridLayout.Index(place, GridSensor.Items, GridSensor.Undiffused)] > capturing.Shares.Onset))
            {
                return null;
            }

            var quadrature = new ElementQuadrature(
                space.Grid,
                space.Layout.ElementAt(place),
                space.Metrics.Masses(place)
            );
            return new InitialMeans(quadrature, Conserved, system.Ranges.Spreads.Span.ToArray()).OnSubcells(
                GridLayout.Read(state, place, space.Stride),
                capturing.Grid.Edges,
                means => metrics.Encode(place, means, space.Size)
            );
        });
    }
}
