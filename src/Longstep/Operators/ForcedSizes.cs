namespace Longstep;

/// <summary>What sources and boundary fluxes could make of each variable in a run, which matters for one that starts at 0.</summary>
/// <param name="law">The law.</param>
/// <param name="part">The elements. All processes take part in each method.</param>
/// <param name="events">Its sample times are evenly spread, and then those at which the data peak.</param>
/// <param name="end">The end of the run.</param>
internal sealed class ForcedSizes(Law law, GridPart part, Events events, double end)
{
    private const int MostPoints = 200;

    private readonly int size = law.Size;

    // If the forcing were always and everywhere at its strongest; and from its mean over the run and the domain.
    private readonly double[] peak = new double[law.Size],
        typical = new double[law.Size];

    /// <summary>Takes in the flux through a boundary.</summary>
    public void AddBoundary(BoundaryProbe probe, NodeState initial)
    {
        (OpenBoundary boundary, BoundaryPoint point) = (probe.Boundary, probe.Point);
        Expr Flux(int c) => (boundary.GivenFlux[c] ?? 0) - (point.Area > 0 ? boundary.Closure.Flux[c] / point.Area : 0);
        Tape reach = probe.TapeOf(Expr.Build(size, c => Reach(Flux(c) / point.Length, point.Inner[c])));
        foreach (BoundaryProbe.Sample sample in probe.OwnSamples)
        {
            Include(events.SampleTimes, 1, (_, time) =>
            {
                probe.MoveTo(sample, time, initial);
                return probe.Evaluate(reach);
            });
        }
    }

    /// <summary>Takes in the source, after all boundaries.</summary>
    /// <param name="traits">Those of the law.</param>
    /// <param name="known">The sizes that are known from the initial state and the boundaries' values.</param>
    /// <param name="initial">The state at time 0.</param>
    public void AddSource(LawTraits traits, double[] known, NodeState initial)
    {
        part.Processes.Max(peak);
        part.Processes.Max(typical);
        double[][] points = traits.HasSource ? SampleNodes(initial) : [];
        Expr[] u = Expr.Symbols(size);
        Site at = Site.Symbolic(law.Dimensions);

        // Each pass goes one link further along a chain of reactions.
        for (int pass = 0; points.Length > 0 && pass < (traits.HasReaction ? size : 1); pass++)
        {
            // Each variable's source sees the others as large as they may become.
            double[] others = [.. known.Zip(typical, Math.Max)];
            Expr Source(int c) =>
                law.WholeSource(
                    Expr.Build(size, j => j == c ? u[j] : Expr.If(Expr.Equal(u[j], 0), others[j], u[j])),
                    at
                )[c];

            var tape = new Tape(Expr.Build(size, c => Reach(Source(c), u[c])), [.. u, .. at.Coordinates]);
            Include(traits.HasSteadySource ? [0] : events.SampleTimes, points.Length, (point, time) =>
                tape.Evaluate([.. points[point], time])
            );
        }
    }

    /// <summary>Both measures, with what the law makes of one variable from the others.</summary>
    public (double[] Peak, double[] Typical) WithCoupling()
    {
        Expr[] u = Expr.Symbols(size);
        Expr[] corner = [.. part.Whole.Place(0, [-1]).Select(x => (Expr)x)];
        var tape = new Tape(law.Magnitudes(u, new Site(corner, 0, Site.Unit(0, law.Dimensions))), u);
        double[] Coupled(double[] sizes) => [.. sizes.Zip(tape.Evaluate(sizes), double.MaxNumber)];
        return (Coupled(peak), Coupled(typical));
    }

    /// <summary>The state and the coordinates at nodes that are spread through the mesh, the same on all processes.</summary>
    private double[][] SampleNodes(NodeState initial)
    {
        Grid grid = part.Whole;
        int count = (int)Math.Min(grid.NodeCount, MostPoints);
        int width = size + grid.Dimensions;
        var samples = new Tally(count * width);
        for (int point = 0; point < count; point++)
        {
            (long element, long node) = Math.DivRem(point * grid.NodeCount / count, grid.Cube.Nodes);
            if (part.Own.Shape.Find((int)element) >= 0)
            {
                double[] x = grid.Nodes((int)element).Chunk(grid.Dimensions).ElementAt((int)node);
                foreach ((int item, double value) in initial((int)element, (int)node).Concat(x).Index())
                {
                    samples.Set(point * width + item, value);
                }
            }
        }

        return [.. samples.Complete(part.Processes).Chunk(width)];
    }

    // |rate| min(end, 1 / |∂rate/∂u|): a rate that falls as its variable grows acts only until it has relaxed.
    private Expr Reach(Expr rate, Expr variable) =>
        Expr.FiniteOrZero(Expr.Abs(rate) / Expr.Larger(Expr.Abs(Calculus.Derive([rate], variable)[0]), 1 / end));

    private void Include(double[] times, int points, Func<int, double, double[]> reach)
    {
        var means = new double[size];
        int evenTimes = Math.Min(times.Length, Events.EvenSamples);
        for (int sample = 0; sample < times.Length * points; sample++)
        {
            double[] found = reach(sample % points, times[sample / points]);
            for (int c = 0; c < size; c++)
            {
                peak[c] = Math.Max(peak[c], found[c]);
                means[c] += sample / points < evenTimes ? found[c] / (evenTimes * points) : 0;
            }
        }

        for (int c = 0; c < size; c++)
        {
            typical[c] = Math.Max(typical[c], means[c]);
        }
    }
}
