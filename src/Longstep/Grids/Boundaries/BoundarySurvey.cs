namespace Longstep;

/// <summary>
/// Looks at the boundaries of a grid on plain numbers, at a sample of their points. All processes take part in each
/// method, and each looks at its own points.
/// </summary>
internal sealed class BoundarySurvey
{
    private const int MostSamples = 40;

    private readonly GridSystem system;
    private readonly GridSpace space;
    private readonly BoundaryPatches patches;

    // By boundary: its faces.
    private readonly ILookup<int, (BoundaryPatch Patch, int Place)> faces;

    public BoundarySurvey(GridSystem system)
    {
        (this.system, space, patches) = (system, system.Space, system.Boundaries.Patches);
        faces = patches
            .All.SelectMany(patch => patches.Places(patch).Select(place => (Patch: patch, Place: place)))
            .ToLookup(face => face.Patch.Boundary);
    }

    public Events Events(double end)
    {
        IEnumerable<Signal> signals = space.Traits.DependsOnTime
            ? Longstep.Events.SignalsOf(
                space.Law,
                Bounds(space.Layout.Part.Elements.SelectMany(element => space.Grid.Place(element, [-1, 1]))),
                end
            )
            : [];
        foreach (BoundaryFormula formula in system.Boundaries.Open.Where(formula => formula.DependsOnTime))
        {
            if (!space.Processes.Any(faces[formula.Index].Any()))
            {
                continue;
            }

            Interval[] ranges = Bounds(
                faces[formula.Index].SelectMany(face => Points(face.Patch, face.Place).SelectMany(x => x))
            );
            signals = signals.Concat(Longstep.Events.SignalsOf(formula.Point, formula.Formulas, ranges, end));
        }

        return new Events([.. signals], end);
    }

    /// <summary>Checks the data at the start, and takes what they bring in at some times into the ranges.</summary>
    public void Start(Field state, double[] times)
    {
        Ranges ranges = system.Ranges;
        foreach (BoundaryFormula formula in system.Boundaries.Open.Where(formula => formula.Rule.IsDriven))
        {
            (BoundaryPoint point, Expr[] value) = (formula.Point, formula.Closure.Value);
            (Tape all, Tape extremes) = (formula.TapeOf(formula.Formulas), formula.TapeOf(ranges.Extremes(value)));
            Tape sizes = formula.TapeOf(space.Law.Magnitudes(value, point.Site));
            (int Number, BoundaryInputs<double> Inputs)[] samples = Samples(formula, state, 0);
            foreach ((_, BoundaryInputs<double> inputs) in samples)
            {
                point.Require(
                    Array.TrueForAll(all.Evaluate(inputs.InOrder), double.IsFinite),
                    $"{point.Key} is not a finite number at t = 0 and {Fault.Describe(inputs.Position)}; check its formula."
                );
                foreach (double t in formula.DependsOnTime ? times : [0])
                {
                    double[] later = (
                        inputs with
                        {
                            Time = t,
                            Series = Array.ConvertAll(formula.Series, series => series.At(t)),
                        }
                    ).InOrder;
                    ranges.IncludeSizes(sizes.Evaluate(later));
                    ranges.Include(extremes.Evaluate(later));
                }
            }
        }

        ranges.Unite(space.Processes);
    }

    /// <summary>What the fluxes through the boundaries and the source could make of the initial state.</summary>
    public ForcedSizes Forcing(Field state, Events events, double end)
    {
        var forced = new ForcedSizes(space.Law, space.Layout.Part, events, end);
        foreach (BoundaryFormula formula in system.Boundaries.Open.Where(formula => formula.Rule.IsDriven))
        {
            Tape reach = formula.TapeOf(forced.OfBoundary(formula.Point, formula.GivenFlux, formula.Closure));
            foreach ((_, BoundaryInputs<double> inputs) in Samples(formula, state, 0))
            {
                forced.AddBoundary(t =>
                    reach.Evaluate(
                        (
                            inputs with
                            {
                                Time = t,
                                Series = Array.ConvertAll(formula.Series, series => series.At(t)),
                            }
                        ).InOrder
                    )
                );
            }
        }

        forced.AddSource(space.Traits, system.Ranges.Sizes.Span.ToArray(), (element, node) =>
            GridLayout.Read(state, space.Layout.PlaceOf(element), space.Stride)[
                (node * space.Size)..((node + 1) * space.Size)
            ]
        );
        return forced;
    }

    /// <summary>
    /// Tells each point of an open boundary whether the initial state has a slope there that something holds in place.
    /// </summary>
    public void FindBalance(Field state)
    {
        (BoundaryPatch Patch, int Place)[] open =
        [
            .. system
                .Boundaries.Open.Where(formula => formula.Uses(formula.Point.IsBalanced))
                .SelectMany(formula => faces[formula.Index]),
        ];
        if (!space.Traits.CanBalance || !space.Processes.Any(open.Length > 0))
        {
            return;
        }

        Array.ForEach(open, face => patches.SetBalanced(face.Patch, face.Place, true));
        var rate = new Field(system.Length);
        system.Evaluate(state, 0, rate);
        (Expr[] u, Site at) = (
            Expr.Symbols(space.Size),
            Site.Symbolic(space.Dimensions) with
            {
                Time = 0,
                Normal = Expr.Symbols(space.Dimensions),
            }
        );
        var flux = new Tape(space.Law.Flux(u, at), [.. u, .. at.Position, .. at.Normal]);
        foreach ((BoundaryPatch patch, int place) in open)
        {
            // One verdict for a whole face, which then holds on its subcells too.
            double[] rates = GridLayout.Read(rate, place, space.Stride);
            IEnumerable<LineEnd> lines = Inputs(system.Boundaries.Formulas[patch.Boundary]!, patch, place, state, 0)
                .Select((inputs, point) => new LineEnd(
                    flux.Evaluate([.. inputs.Inner, .. inputs.Position, .. inputs.Normal]),
                    flux.Evaluate([.. inputs.Mean, .. inputs.Position, .. inputs.Normal]),
                    LineMean(rates, patch.Face, point),
                    inputs.Width
                ));
            patches.SetBalanced(patch, place, OpenBoundary.IsHeld(lines, system.Ranges.Sizes));
        }
    }

    /// <summary>
    /// This process's middle points of some faces, which are spread evenly through the whole boundary.
    /// </summary>
    public (int Number, BoundaryInputs<double> Inputs)[] Samples(BoundaryFormula formula, Field state, double t)
    {
        Dictionary<long, (BoundaryPatch Patch, int Place)> own = faces[formula.Index]
            .Where(face => face.Place < space.Layout.Count)
            .ToDictionary(face => (long)space.Layout.ElementAt(face.Place) * space.Cube.Faces + face.Patch.Face);
        long[] all = [.. space.Processes.Gather([.. own.Keys]).SelectMany(keys => keys).Order()];
        long[] chosen = space.Processes.Broadcast([.. all.Where((_, i) => i % (all.Length / MostSamples + 1) == 0)]);
        int middle = space.Cube.FacePoints / 2;
        return
        [
            .. from sample in chosen.Index()
            where own.ContainsKey(sample.Item)
            let face = own[sample.Item]
            select (sample.Index, Inputs(formula, face.Patch, face.Place, state, t).ElementAt(middle)),
        ];
    }

    private Interval[] Bounds(IEnumerable<double> coordinates)
    {
        // By axis: minus the lowest, and the highest.
        double[] ends = [.. Enumerable.Repeat(double.NegativeInfinity, 2 * space.Dimensions)];
        foreach ((int i, double x) in coordinates.Index())
        {
            int low = 2 * (i % space.Dimensions);
            (ends[low], ends[low + 1]) = (Math.Max(ends[low], -x), Math.Max(ends[low + 1], x));
        }

        space.Processes.Max(ends);
        return [.. ends.Chunk(2).Select(pair => new Interval(-pair[0], pair[1]))];
    }

    private double[][] Points(BoundaryPatch patch, int place)
    {
        double[][] nodes = [.. space.Grid.InnerNodes(space.Layout.ElementAt(place)).Chunk(space.Dimensions)];
        return
        [
            .. Enumerable
                .Range(0, space.Cube.FacePoints)
                .Select(point => nodes[space.Cube.FaceNode(patch.Face, point)]),
        ];
    }

    private double[] LineMean(double[] values, int face, int point) =>
        [
            .. Enumerable
                .Range(0, space.Size)
                .Select(c =>
                    space
                        .Element.Weights.Select(
                            (weight, layer) =>
                                weight / 2 * values[space.Cube.FaceNode(face, point, layer) * space.Size + c]
                        )
                        .Sum()
                ),
        ];

    private IEnumerable<BoundaryInputs<double>> Inputs(
        BoundaryFormula formula,
        BoundaryPatch patch,
        int place,
        Field state,
        double t
    )
    {
        (Metrics metrics, int size, int dimensions) = (space.Metrics, space.Size, space.Dimensions);
        (double[] values, double[] normals) = (
            GridLayout.Read(state, place, space.Stride),
            metrics.Normals(place, patch.Face / 2)
        );
        double sense = space.Grid.Shape.Counts is null && patch.Face % 2 == 0 ? -1 : 1;
        double[] series = Array.ConvertAll(formula.Series, data => data.At(t));
        return Points(patch, place)
            .Select(
                (x, point) =>
                {
                    int node = space.Cube.FaceNode(patch.Face, point);
                    (double[] inner, double[] normal) = (
                        values[(node * size)..((node + 1) * size)],
                        normals[(node * dimensions)..((node + 1) * dimensions)]
                    );
                    double length = Math.Sqrt(normal.Sum(part => part * part));
                    double width = 2 * (metrics.IsBox ? 1 : metrics.At(place, metrics.FirstJacobian + node)) / length;
                    return new BoundaryInputs<double>(
                        inner,
                        LineMean(values, patch.Face, point),
                        inner,
                        x,
                        t,
                        Array.ConvertAll(normal, part => sense * part / length),
                        width,
                        0,
                        0,
                        series
                    );
                }
            );
    }
}
