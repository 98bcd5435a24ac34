namespace Longstep;

/// <summary>Finds data that the mesh does not resolve. It keeps no field of the run alive.</summary>
internal sealed class DataDoubts(BackEnd operators)
{
    // The data are compared with their polynomials at about 4000 · 2^(d - 1) points.
    private const int PointsOnLine = 4000;

    // Doubted: ∫ |data - polynomial| > 0.1 ∫ |data - mean|, and for a source |∫ data - polynomial| > 0.01 ∫ |data|.
    private const double MostMisfit = 0.1,
        MostLoss = 0.01,
        NegligibleMisfit = 1e-9;

    // A sample of the elements must show that by so many standard errors.
    private const double Significance = 3;

    private readonly Problem problem = operators.Problem;
    private readonly LawTraits traits = operators.Traits;
    private readonly SpotCheck spots = new(operators.Part);
    private readonly Grid grid = operators.Part.Whole;
    private readonly double[] sizes = operators.Guard.Ranges.InitialSizes,
        times = [operators.Events.SampleTimes[1], .. operators.Events.SampleTimes[Events.EvenSamples..]];

    /// <summary>These doubts, and then some others. A process that is alone looks only when it is asked.</summary>
    public Func<string[]> Before(BoundaryProbe[] boundaries, string?[] others)
    {
        others = [.. boundaries.Select(LostAtBoundary), .. others];
        string?[]? found = spots.Processes.Count > 1 ? Find() : null;
        return () => [.. (found ?? Find()).Concat(others).OfType<string>()];
    }

    private string?[] Find()
    {
        Law law = problem.Law;
        return
        [
            LawDoubts.ThinLayer(law, spots, sizes),
            problem.HasNodalInitial ? null : Misfit(problem.InitialAt, c => $"the initial {law.Variables[c]}"),
            law.Hydrostatics is { IsSurface: true } hydrostatics
                ? Misfit(x => [hydrostatics.Height(x)], _ => hydrostatics.Key)
                : null,
            law.AreaAt is { } area ? Misfit(x => [area(x)], _ => "equation.area") : null,
            law.SourceAt is { } source ? LostSource(source) : null,
        ];
    }

    private string? Misfit(Func<double[], double[]> data, Func<int, string> name) =>
        Compare(
            data,
            _ => false,
            name,
            points =>
            {
                double mean = points.Sum(point => point.Volume * point.Value) / points.Sum(point => point.Volume);
                double least = NegligibleMisfit * Math.Abs(mean);
                return point => Math.Abs(point.Miss) - MostMisfit * Math.Abs(point.Value - mean) - least;
            }
        );

    /// <summary>At a typical state, and at the times when it is strong.</summary>
    private string? LostSource(PointTerm source)
    {
        Site at = Site.Symbolic(grid.Dimensions);
        Expr[] terms = source(Expr.Build(sizes.Length, c => sizes[c]), at.Position, at.Time);
        if (!Calculus.DependsOn(terms, at.Position))
        {
            return null;
        }

        // The operators take care of switches and poles.
        var formula = new SourceFormula(problem.Law, traits);
        bool IsExempt(int element)
        {
            double[] Node(int face, int layer) => spots.Node(element, grid.Cube.FaceNode(face, 0, layer));
            return formula.Switches.Cut(grid, element)
                || Enumerable.Range(0, grid.Cube.Faces).Any(face => formula.HasPole(Node(face, 0), Node(face, 1)));
        }

        var tape = new Tape(terms, at.Coordinates);
        return times
            .Select(t => Compare(x => tape.Evaluate([.. x, t]), IsExempt, _ => "equation.source", Loss))
            .FirstOrDefault(found => found is not null);
    }

    /// <summary>A flux, or a value that is switched. The operators take care of switches in a flux.</summary>
    private string? LostAtBoundary(BoundaryProbe probe)
    {
        (OpenBoundary boundary, Site site) = (probe.Boundary, probe.Point.Site);
        Demand[] demands = Array.FindAll(boundary.Demands, demand =>
            Calculus.DependsOn([demand.Wanted], [.. site.Position.Where(x => !x.IsConstant)])
            && (demand.Kind != ConditionKind.Value || new PlaceSwitches(site, _ => [demand.Wanted]).Exist)
        );
        if (demands.Length == 0 || probe.Samples.Length == 0 || grid.Cube.FacePoints == 1)
        {
            return null;
        }

        Tape tape = probe.TapeOf([.. demands.Select(demand => demand.Wanted)]);
        sizes.CopyTo(probe.Inner);
        double[] At(double[] x, double t)
        {
            probe.MoveTo(probe.Samples[0] with { Place = x }, t);
            return probe.Evaluate(tape);
        }

        bool IsExempt(int element) => boundary.Switches.Cut(grid, element);
        string Name(int c) => $"what {probe.Point.Key} gives for {demands[c].Name}";
        (int, int)[] faces = probe.AllFaces();
        return times
            .Select(t => Compare(x => At(x, t), IsExempt, Name, Loss, faces))
            .FirstOrDefault(found => found is not null);
    }

    private static Func<Point, double> Loss(Point[] points)
    {
        double sign = Math.CopySign(1, points.Sum(point => point.Volume * point.Miss));
        return point => sign * point.Miss - MostLoss * (Math.Abs(point.Value) + Math.Abs(point.Fitted)) / 2;
    }

    /// <summary>In all elements or on some faces: names the first item whose excess over a bound has an integral above 0.</summary>
    private string? Compare(
        Func<double[], double[]> data,
        Func<int, bool> isExempt,
        Func<int, string> name,
        Func<Point[], Func<Point, double>> excessAmong,
        (int Element, int Face)[]? faces = null
    )
    {
        int dimensions = grid.Dimensions - (faces is null ? 0 : 1),
            cells = faces?.Length ?? grid.Elements,
            most = PointsOnLine << (dimensions - 1);
        int count = Math.Max((int)Math.Pow(most / cells, 1.0 / dimensions), grid.Cube.Count + 2),
            each = new Cube(count, dimensions).Nodes;
        double[] places = [.. Enumerable.Range(0, count).Select(i => (2.0 * i + 1) / count - 1)],
            nodes = Array.ConvertAll(grid.Element.Nodes, node => (1 - NegligibleMisfit) * node);
        double[][] basis = Array.ConvertAll(places, grid.Element.Basis.At);
        int[] sample = SpotCheck.Choose(cells, most / each),
            elements = Array.ConvertAll(sample, cell => faces?[cell].Element ?? cell);
        double[][] Lattice(int i, double[] along) =>
            [.. spots.Lattice(elements[i], faces?[sample[i]].Face, along).Chunk(grid.Dimensions)];
        double[] Row(int i)
        {
            double[][] own = faces is null ? [.. grid.InnerNodes(elements[i]).Chunk(dimensions)] : Lattice(i, nodes);
            double[] nodal = [.. own.SelectMany(data)];
            double volume =
                spots.Volume(elements[i]) / (faces is null ? 1 : spots.Width(elements[i], faces[sample[i]].Face / 2));
            return
            [
                volume,
                i,
                .. Lattice(i, places).SelectMany(data),
                .. Tensor.ApplyAll(basis, dimensions, nodal, nodal.Length / own.Length),
            ];
        }

        double[][] rows = Array.FindAll(spots.Rows(elements, i => isExempt(elements[i]) ? [] : Row(i)), row =>
            row.Length > 0
        );
        var points = new Point[rows.Length * each];
        for (int c = 0, items = rows is [var first, ..] ? (first.Length - 2) / (2 * each) : 0; c < items; c++)
        {
            for (int i = 0; i < points.Length; i++)
            {
                (double[] row, int at) = (rows[i / each], 2 + i % each * items + c);
                points[i] = new Point(row[0], row[at], row[at + each * items]);
            }

            Func<Point, double> excess = excessAmong(points);
            double[] parts = [.. points.Chunk(each).Select(own => own[0].Volume * own.Sum(excess))];
            double unseen = 1 - (double)sample.Length / cells;
            if (parts.Sum() > Significance * Math.Sqrt(unseen * parts.Sum(part => part * part)))
            {
                int worst = points.Index().MaxBy(point => Math.Abs(point.Item.Miss)).Index;
                int cell = (int)rows[worst / each][1];
                return spots.First([elements[cell]], _ =>
                    $"the mesh does not resolve {name(c)} near {Fault.Describe(Lattice(cell, places)[worst % each])}; use more elements, or grade the mesh toward there."
                );
            }
        }

        return null;
    }

    /// <summary>One item of the data at a point, with its polynomial there and the volume of its element.</summary>
    private readonly record struct Point(double Volume, double Value, double Fitted)
    {
        public double Miss => Value - Fitted;
    }
}
