namespace Longstep;

/// <summary>Gives the elements of a line in which the initial data jump their <see cref="InitialMeans"/>.</summary>
internal static unsafe class InitialJumps
{
    public static void Place(Discretization space, Capturing capturing, Ranges ranges, Func<double, double[]> primitive)
    {
        Layout layout = space.Layout;
        int size = layout.Variables;
        capturing.Sensor!.Sense(space.Initial.Pointer, 0);
        for (int element = 0; element < layout.Elements; element++)
        {
            double[] Read(Field field, int count) =>
                [.. Enumerable.Range(0, count).Select(item => field[layout.Index(element, count, item)])];

            // Below degree 3 the sensor takes a jump inside an element for a slope.
            bool isTroubled = capturing.Sensor.Shares[layout.Index(element, 1, 0)] > 0;
            if (!(isTroubled || layout.Mesh.Degree < 3) || !Varies(space, element, ranges))
            {
                continue;
            }

            double[] state = Read(space.Initial, layout.Stride);
            double[] areas = space.Section is null
                ? [.. Enumerable.Repeat(1.0, layout.Nodes)]
                : Read(space.Section.Values, layout.Nodes);
            var means = new InitialMeans(
                new ElementQuadrature(layout.Mesh, element, areas),
                x => space.Pointwise.ToConserved.Evaluate(primitive(x[0])),
                ranges.Spreads.Span.ToArray()
            );
            double[]?[] cut =
            [
                .. Enumerable.Range(0, layout.Nodes).Select(node => means.AcrossJump(node, layout.Element.WeightEdges)),
            ];
            if (capturing.Subcells is { Grid.IsNodal: false } subcells && cut.Any(mean => mean is not null))
            {
                double[][] fromMeans = subcells.Geometry.FromMeans(element);
                state = means.OnSubcells(state, subcells.Grid.Edges, cells =>
                    Tensor.ApplyAll(fromMeans, 1, cells, size)
                );
            }
            else
            {
                for (int node = 0; node < layout.Nodes; node++)
                {
                    cut[node]?.CopyTo(state, node * size);
                }
            }

            for (int item = 0; item < layout.Stride; item++)
            {
                space.Initial[layout.Index(element, layout.Stride, item)] = state[item];
            }
        }
    }

    private static bool Varies(Discretization space, int element, Ranges ranges)
    {
        Layout layout = space.Layout;
        for (int item = layout.Variables; item < layout.Stride; item++)
        {
            int c = item % layout.Variables;
            double change =
                space.Initial[layout.Index(element, layout.Stride, item)]
                - space.Initial[layout.StateIndex(element, 0, c)];
            if (Math.Abs(change) > ShockSensor.ShockRoughness * ranges.Spreads[c])
            {
                return true;
            }
        }

        return false;
    }
}
