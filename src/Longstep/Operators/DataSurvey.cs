namespace Longstep;

/// <summary>
/// What the data of a problem hold in store, found before the run: their events in time, the sizes that they bring in,
/// and where they balance the initial state. All processes take part in the constructor and in
/// <see cref="Complete"/>.
/// </summary>
internal sealed class DataSurvey
{
    // A slope is balanced if less than this part of its flux is left over.
    private const double MostLeftOver = 0.5;

    private readonly Law law;
    private readonly LawTraits traits;
    private readonly double end;
    private readonly SpotCheck spots;
    private readonly BoundaryProbe[] probes;

    public DataSurvey(Problem problem, LawTraits traits, GridPart part, IEnumerable<OpenBoundary> boundaries)
    {
        law = problem.Law;
        this.traits = traits;
        end = problem.Time.End;
        spots = new SpotCheck(part);
        probes = [.. boundaries.Select(boundary => new BoundaryProbe(spots, boundary))];

        IEnumerable<double[]> corners = part.Elements.SelectMany(element =>
            part.Whole.Place(element, [-1, 1]).Chunk(law.Dimensions)
        );
        List<Signal> signals = traits.DependsOnTime ? [.. Events.SignalsOf(law, Bounds(corners), end)] : [];
        foreach (BoundaryProbe probe in probes.Where(probe => probe.Boundary.DependsOnTime && probe.Samples.Length > 0))
        {
            Cube cube = part.Whole.Cube;
            IEnumerable<double[]> points =
                from face in probe.OwnFaces()
                from point in Enumerable.Range(0, cube.FacePoints)
                select spots.Node(face.Element, cube.FaceNode(face.Face, point));
            Interval[] box = probe.Point.X.IsConstant ? [] : Bounds(points);
            signals.AddRange(Events.SignalsOf(probe.Point, probe.Boundary.Formulas, box, end));
        }

        Events = new Events(signals, end);
    }

    public Events Events { get; }

    private Tape Flux => field ??= FluxAlongAnyNormal();

    /// <summary>
    /// Checks the boundaries' data at the start. Completes ranges that have the initial state, by what the boundaries
    /// and the source bring in up to the end.
    /// </summary>
    public void Complete(Ranges ranges, NodeState initial)
    {
        BoundaryProbe[] driven = Array.FindAll(probes, probe => probe.Boundary.Rule.IsDriven);
        foreach (BoundaryProbe probe in driven)
        {
            (OpenBoundary boundary, Expr[] value) = (probe.Boundary, probe.Boundary.Closure.Value);
            Tape all = probe.TapeOf(boundary.Formulas),
                extremes = probe.TapeOf([
                    .. ranges.Extremes(value).Select(one => Expr.If(Expr.IsFinite(one), one, double.NaN)),
                ]),
                sizes = probe.TapeOf(law.Magnitudes(value, probe.Point.Site));
            foreach (BoundaryProbe.Sample sample in probe.OwnSamples)
            {
                probe.MoveTo(sample, 0, initial);
                probe.Point.Require(
                    Array.TrueForAll(probe.Evaluate(all), double.IsFinite),
                    $"{probe.Point.Key} is not a finite number at t = 0 and {spots.Describe(sample.Element, sample.Node)}; check its formula."
                );
                foreach (double t in boundary.DependsOnTime ? Events.SampleTimes : [0])
                {
                    probe.MoveTo(sample, t);
                    ranges.IncludeSizes(probe.Evaluate(sizes));
                    ranges.Include(probe.Evaluate(extremes));
                }
            }
        }

        ranges.Unite(spots.Processes);
        ranges.Start(() =>
        {
            var forced = new ForcedSizes(law, spots.Part, Events, end);
            Array.ForEach(driven, probe => forced.AddBoundary(probe, initial));
            forced.AddSource(traits, ranges.Sizes.Span.ToArray(), initial);
            return forced;
        });
    }

    /// <summary>
    /// Whether a state has a slope behind a face that a source, gravity or the cross-section holds in place:
    /// (h/2) |mean rate| &lt; ½ |f(end) - f(mean)|, summed over the lines that end there and over the variables.
    /// </summary>
    public bool IsBalanced(int element, int face, NodeState state, NodeState rate, Field sizes)
    {
        Cube cube = spots.Grid.Cube;
        double[] weights = spots.Grid.Element.Weights,
            normal = spots.Normal(element, face);
        double width = spots.Width(element, face / 2);
        (double slope, double leftOver, double flux) = (0, 0, 0);
        for (int line = 0; line < cube.FacePoints; line++)
        {
            double[] Mean(NodeState of) =>
                SpotCheck.Sum(cube.Count, i => weights[i] / 2, i => of(element, cube.FaceNode(face, line, i)));
            int node = cube.FaceNode(face, line);
            double[] FluxOf(double[] u) => Flux.Evaluate([.. u, .. spots.Node(element, node), .. normal]);
            double[] atEnd = FluxOf(state(element, node)),
                atMean = FluxOf(Mean(state)),
                meanRate = Mean(rate);
            foreach (int c in Enumerable.Range(0, law.Size).Where(c => sizes[c] > 0))
            {
                slope += Math.Abs(atEnd[c] - atMean[c]) / sizes[c];
                leftOver += width / 2 * Math.Abs(meanRate[c]) / sizes[c];
                flux += Math.Abs(atMean[c]) / sizes[c];
            }
        }

        return slope > RoundOff.OfSum * flux && leftOver < MostLeftOver * slope;
    }

    private Tape FluxAlongAnyNormal()
    {
        Expr[] u = Expr.Symbols(law.Size);
        var at = new Site(Expr.Symbols(law.Dimensions), 0, Expr.Symbols(law.Dimensions));
        return new Tape(law.Flux(u, at), [.. u, .. at.Position, .. at.Normal]);
    }

    private Interval[] Bounds(IEnumerable<double[]> points)
    {
        // By axis: minus the lowest, and the highest.
        double[] ends = [.. Enumerable.Repeat(double.NegativeInfinity, 2 * law.Dimensions)];
        foreach ((int axis, double x) in points.SelectMany(point => point.Index()))
        {
            ends[2 * axis] = Math.Max(ends[2 * axis], -x);
            ends[2 * axis + 1] = Math.Max(ends[2 * axis + 1], x);
        }

        spots.Processes.Max(ends);
        return [.. ends.Chunk(2).Select(pair => new Interval(-pair[0], pair[1]))];
    }
}
