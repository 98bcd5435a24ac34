namespace Longstep;

/// <summary>Finds data that the mesh does not resolve. It keeps no field of the run alive.</summary>
internal sealed class DataDoubts(BackEnd operators, SpotCheck spots)
{
    // The data are compared with their polynomials at about so many points, and twice as many for each further dimension.
    private const int PointsOnLine = 4000;

    // Doubted: ∫ |data - polynomial| > 0.1 ∫ |data - mean|, and for a source |∫ data - polynomial| > 0.01 ∫ |data|.
    private const double MostMisfit = 0.1,
        MostLoss = 0.01;

    // A sample of the elements must show that by so many standard errors.
    private const double Significance = 3;

    private const double NegligibleMisfit = 1e-9;

    private readonly Problem problem = operators.Problem;
    private readonly LawTraits traits = operators.Traits;
    private readonly Grid grid = spots.Grid;
    private readonly double[] sizes = operators.Guard.Ranges.InitialSizes,
        times = [operators.Events.SampleTimes[1], .. operators.Events.SampleTimes[Events.EvenSamples..]];

    private int MostPoints => PointsOnLine << (grid.Dimensions - 1);

    /// <summary>From -1 to 1: at least two more than the nodes.</summary>
    private double[] Places =>
        field ??= Midpoints(
            Math.Max((int)Math.Pow(MostPoints / grid.Elements, 1.0 / grid.Dimensions), grid.Cube.Count + 2)
        );

    private int[] Elements =>
        field ??= SpotCheck.Choose(grid.Elements, MostPoints / new Cube(Places.Length, grid.Dimensions).Nodes);

    public IEnumerable<string> Find()
    {
        Law law = problem.Law;
        string?[] found =
        [
            LawDoubts.ThinLayer(law, spots, sizes),
            problem.HasNodalInitial ? null : Misfit(problem.InitialAt, c => $"the initial {law.Variables[c]}"),
            law.Ground is { IsSurface: true } ground ? Misfit(x => [ground.Height(x)], _ => ground.Key) : null,
            law.AreaAt is { } area ? Misfit(x => [area(x)], _ => "equation.area") : null,
            law.SourceAt is { } source ? LostSource(source) : null,
        ];
        return found.OfType<string>();
    }

    private static double[] Midpoints(int count) =>
        [.. Enumerable.Range(0, count).Select(i => (2.0 * i + 1) / count - 1)];

    private string? Misfit(Func<double[], double[]> data, Func<int, string> name) =>
        Compare(
            data,
            _ => false,
            name,
            (fit, whole) =>
            {
                double mean = whole.Integral / whole.Volume;
                return fit.Integral(
                    (value, miss) =>
                        Math.Abs(miss) - MostMisfit * Math.Abs(value - mean) - NegligibleMisfit * Math.Abs(mean)
                );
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
        bool IsExempt(int element) =>
            formula.Switches.Cut(grid, element)
            || Enumerable
                .Range(0, grid.Cube.Faces)
                .Any(face =>
                    formula.HasPole(
                        spots.Node(element, grid.Cube.FaceNode(face, 0)),
                        spots.Node(element, grid.Cube.FaceNode(face, 0, layer: 1))
                    )
                );

        var tape = new Tape(terms, at.Coordinates);
        return times
            .Select(t =>
                Compare(
                    x => tape.Evaluate([.. x, t]),
                    IsExempt,
                    _ => "equation.source",
                    (fit, whole) =>
                        fit.Integral(
                            (value, miss) =>
                                Math.CopySign(1, whole.Loss) * miss
                                - MostLoss * (Math.Abs(value) + Math.Abs(value - miss)) / 2
                        )
                )
            )
            .FirstOrDefault(found => found is not null);
    }

    /// <summary>Names the first item of the data whose excesses over a bound add up to more than 0.</summary>
    private string? Compare(
        Func<double[], double[]> data,
        Func<int, bool> isExempt,
        Func<int, string> name,
        Func<Fit, (double Volume, double Integral, double Loss), double> excess
    )
    {
        int points = new Cube(Places.Length, grid.Dimensions).Nodes;
        double[][] basis = Array.ConvertAll(Places, grid.Element.Basis.At);
        double[][] rows = spots.Rows(Elements, i => isExempt(Elements[i]) ? [] : Row(Elements[i], data, basis));
        for (int c = 0, items = (rows.Max(row => row.Length) - 1) / (2 * points); c < items; c++)
        {
            Fit[] fits =
            [
                .. Elements
                    .Zip(rows, (element, row) => new Fit(element, row, c, items))
                    .Where(fit => fit.Row.Length > 0),
            ];
            double Total(Func<double, double, double> part) => fits.Sum(fit => fit.Integral(part));
            var whole = (Total((_, _) => 1), Total((value, _) => value), Total((_, miss) => miss));
            double[] excesses = Array.ConvertAll(fits, fit => excess(fit, whole));
            double unseen = 1 - (double)Elements.Length / grid.Elements;
            if (excesses.Sum() > Significance * Math.Sqrt(unseen * excesses.Sum(one => one * one)))
            {
                Fit worst = fits.MaxBy(fit => fit.Worst.Miss)!;
                return spots.First([worst.Element], _ =>
                    $"the mesh does not resolve {name(c)} near {Fault.Describe(grid.Place(worst.Element, Places).Chunk(grid.Dimensions).ElementAt(worst.Worst.Point))}; use more elements, or grade the mesh toward there."
                );
            }
        }

        return null;
    }

    /// <summary>The element's volume, the data at its <see cref="Places"/>, and their polynomials there.</summary>
    private double[] Row(int element, Func<double[], double[]> data, double[][] basis)
    {
        double[] At(double[] coordinates) => [.. coordinates.Chunk(grid.Dimensions).SelectMany(data)];
        double[] nodal = At(grid.InnerNodes(element));
        double[] fitted = Tensor.ApplyAll(basis, grid.Dimensions, nodal, nodal.Length / grid.Cube.Nodes);
        return [spots.Volume(element), .. At(grid.Place(element, Places)), .. fitted];
    }

    /// <summary>One item of the data in a <see cref="DataDoubts.Row"/>.</summary>
    private sealed record Fit(int Element, double[] Row, int Item, int Items)
    {
        public (double Miss, int Point) Worst =>
            Enumerable.Range(0, Points).Max(point => (Math.Abs(Miss(point)), point));

        private int Points => Row.Length / (2 * Items);

        /// <summary>Of a function of the data and of what their polynomial misses.</summary>
        public double Integral(Func<double, double, double> function)
        {
            double sum = 0;
            for (int point = 0; point < Points; point++)
            {
                sum += function(Value(point), Miss(point));
            }

            return Row[0] * sum / Points;
        }

        private double Value(int point) => Row[1 + point * Items + Item];

        private double Miss(int point) => Value(point) - Value(Points + point);
    }
}
