namespace Longstep;

/// <summary>Puts initial data on a grid.</summary>
internal sealed class GridInitialState(GridSystem system, Func<double[], double[]> data)
{
    // A part of a subcell is cut again where the data bend by more than this part of their spread across it.
    private const double MostBend = 1e-2;

    // Samples that are within this part of the spread of what the means give show smooth data, and stay.
    private const double MostMisfit = 1e-3;

    private readonly GridSpace space = system.Space;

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
        if (
            system.Capturing is not { Grid.IsNodal: false } capturing
            || !space.Processes.Any(capturing.Sensor.Roughness.Max(GridSensor.Undiffused) > capturing.Shares.Onset)
        )
        {
            return;
        }

        (Field roughness, SubcellMetrics metrics) = (capturing.Sensor.Roughness.Values, capturing.Means.Metrics);
        double[] mostBend = Array.ConvertAll(system.Ranges.Spreads.Span.ToArray(), spread => MostBend * spread);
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
            IEnumerable<double> Mean(int cell)
            {
                // As changes from one sample, a constant stays exact.
                WeightedSample[] samples = quadrature.On(
                    quadrature.Cell(cell, capturing.Grid.Edges),
                    Conserved,
                    mostBend
                );
                return samples[0]
                    .Values.Select((first, c) => first + samples.Sum(one => one.Weight * (one.Values[c] - first)));
            }

            double[] averaged = metrics.Encode(place, [.. Enumerable.Range(0, space.Cube.Nodes).SelectMany(Mean)], space.Size);
            bool Differs(double sample, int i) => Math.Abs(sample - averaged[i]) > MostMisfit * system.Ranges.Spreads[i % space.Size];
            return GridLayout.Read(state, place, space.Stride).Where(Differs).Any() ? averaged : null;
        });
    }
}
