namespace Longstep;

/// <summary>Takes the formulas of a boundary at the middle nodes of some of its faces, spread over all of it.</summary>
internal sealed class BoundaryProbe
{
    private const int MostPoints = 40;

    private readonly Series[] series;
    private readonly Expr[] symbols;

    // The values of the symbols: the state inside, the coordinates, the normal, the time and the series.
    private readonly double[] inputs;

    public BoundaryProbe(SpotCheck spots, OpenBoundary boundary)
    {
        Spots = spots;
        Boundary = boundary;
        series = boundary.Series;

        // What is the same all over a boundary may be a constant in its formulas.
        Expr[] place = [.. Point.Site.Position, .. Point.Site.Normal];
        place = Array.ConvertAll(place, part => part.IsConstant ? Expr.Symbol() : part);
        symbols = [.. Point.Inner, .. place, Point.Time, .. Point.SeriesRead.Values];
        inputs = new double[symbols.Length];
    }

    public SpotCheck Spots { get; }

    public OpenBoundary Boundary { get; }

    public BoundaryPoint Point => Boundary.Point;

    /// <summary>All processes ask for them first together.</summary>
    public Sample[] Samples => field ??= Choose();

    /// <summary>The state inside, to be set after <see cref="MoveTo"/>.</summary>
    public Span<double> Inner => inputs.AsSpan(0, Point.Size);

    public IEnumerable<Sample> OwnSamples => Samples.Where(sample => sample.OwnElement >= 0);

    /// <summary>What the probe does not know is taken as for a uniform state in a single element.</summary>
    public Tape TapeOf(params Expr[] formulas)
    {
        Expr[] diffusion = Blocks.Scale(Point.Area, Point.Law.DiffusionMatrix(Point.Inner, Point.Site));
        Expr[] unknown =

            [
                .. Point.Start,
                .. Point.Mean,
                .. Point.Diffusion,
                Point.Width,
                Point.Length,
                Point.IsRough,
                Point.IsBalanced,
            ],
            taken = [.. Point.Inner, .. Point.Inner, .. diffusion, Boundary.Length, Boundary.Length, 0, 0];
        int[] open =
        [
            .. Enumerable.Range(0, unknown.Length).Where(i => unknown[i].Op == Op.Symbol).DistinctBy(i => unknown[i]),
        ];
        return new(
            Calculus.Substitute(formulas, [.. open.Select(i => unknown[i])], [.. open.Select(i => taken[i])]),
            symbols
        );
    }

    public double[] Evaluate(Tape tape) => tape.Evaluate(inputs);

    public double Value(Tape tape) => tape.Value(inputs);

    public void MoveTo(Sample sample, double t, NodeState? state = null)
    {
        state?.Invoke(sample.Element, sample.Node).CopyTo(Inner);
        sample.Place.CopyTo(inputs, Point.Size);
        inputs[^(series.Length + 1)] = t;
        for (int i = 0; i < series.Length; i++)
        {
            inputs[^(series.Length - i)] = series[i].At(t);
        }
    }

    /// <summary>At how many samples something is found, and what at the first of them.</summary>
    public (int Count, string? First) Find(NodeState state, double t, Func<Sample, string?> find)
    {
        string?[] found = Array.ConvertAll(Samples, sample =>
        {
            if (sample.OwnElement < 0)
            {
                return null;
            }

            MoveTo(sample, t, state);
            return find(sample);
        });
        int count = (int)Spots.Processes.Sum(found.Count(text => text is not null));
        return (count, Spots.First(Array.ConvertAll(Samples, sample => sample.Element), i => found[i]));
    }

    /// <summary>Those of this process that lie on the boundary. On a lattice, boundary i is face i.</summary>
    public IEnumerable<(int Element, int Face)> OwnFaces() =>
        from element in Spots.Part.Elements
        from face in Spots.Grid.Shape.Counts is null ? Enumerable.Range(0, Spots.Grid.Cube.Faces) : [Boundary.Index]
        where Spots.Grid.Shape.Link(element, face).Boundary == Boundary.Index
        select (element, face);

    /// <summary>Those of all processes, in order. All ask together.</summary>
    public (int Element, int Face)[] AllFaces()
    {
        int each = Spots.Grid.Cube.Faces;
        long[] faces = Spots.Processes.GatherAll([.. OwnFaces().Select(own => (long)own.Element * each + own.Face)]);
        Array.Sort(faces);
        return Array.ConvertAll(faces, face => ((int)(face / each), (int)(face % each)));
    }

    private Sample[] Choose()
    {
        (int Element, int Face)[] faces = AllFaces();
        return Array.ConvertAll(SpotCheck.Choose(faces.Length, MostPoints), i =>
            SampleOn(faces[i].Element, faces[i].Face)
        );
    }

    private Sample SampleOn(int element, int face)
    {
        int node = Spots.MiddleOf(face);
        double[] place =
            Spots.Own(element) < 0
                ? []
                : [.. Spots.Node(element, node), .. Spots.Normal(element, face).Select(n => Point.Normal * n)];
        return new(element, Spots.Own(element), node, place);
    }

    /// <summary>A node. Its place is its coordinates and the normal of the formulas, if this process has it.</summary>
    internal sealed record Sample(int Element, int OwnElement, int Node, double[] Place);
}
