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

    public Tape TapeOf(params Expr[] formulas) => new(formulas, symbols);

    public double[] Evaluate(Tape tape) => tape.Evaluate(inputs);

    public double Value(Tape tape) => tape.Value(inputs);

    public void MoveTo(Sample sample, double t)
    {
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

            MoveTo(sample, t);
            state(sample.Element, sample.Node).CopyTo(Inner);
            return find(sample);
        });
        int count = (int)Spots.Processes.Sum(found.Count(text => text is not null));
        return (count, Spots.First(Array.ConvertAll(Samples, sample => sample.Element), i => found[i]));
    }

    private Sample[] Choose()
    {
        (Grid grid, Cube cube) = (Spots.Grid, Spots.Grid.Cube);
        int index = grid.Boundaries.ToList().IndexOf(Point.Key["boundary.".Length..]);
        List<long> own = [];
        foreach (int element in Spots.Part.Elements)
        {
            // On a lattice, boundary i is face i.
            for (int face = 0; face < cube.Faces; face++)
            {
                if ((grid.Shape.Counts is null || face == index) && grid.Shape.Link(element, face).Boundary == index)
                {
                    own.Add((long)element * cube.Faces + face);
                }
            }
        }

        long[] faces = Spots.Processes.GatherAll([.. own]);
        Array.Sort(faces);
        return Array.ConvertAll(SpotCheck.Choose(faces.Length, MostPoints), i =>
            SampleOn((int)(faces[i] / cube.Faces), (int)(faces[i] % cube.Faces))
        );
    }

    private Sample SampleOn(int element, int face)
    {
        (Grid grid, Cube cube) = (Spots.Grid, Spots.Grid.Cube);
        int middle = Enumerable.Range(0, cube.Dimensions - 1).Sum(d => cube.Count / 2 * cube.Stride(d));
        int node = cube.FaceNode(face, middle);
        if (Spots.Own(element) < 0)
        {
            return new(element, -1, node, []);
        }

        double[] normal = Array.TrueForAll(Point.Site.Normal, part => part.IsConstant)
            ? Array.ConvertAll(Point.Site.Normal, part => part.Value)
            : ElementMetric.Of(grid, element).Normals[face / 2].Chunk(cube.Dimensions).ElementAt(node);
        double scale = (face % 2 == 0 ? -1 : 1) * Point.Normal / Math.Sqrt(normal.Sum(part => part * part));
        return new(element, Spots.Own(element), node, [.. Spots.Node(element, node), .. normal.Select(n => scale * n)]);
    }

    /// <summary>A node. Its place is its coordinates and the normal of the formulas, if this process has it.</summary>
    internal sealed record Sample(int Element, int OwnElement, int Node, double[] Place);
}
