using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Measures how rough each element is, from the highest modes along each direction and the jumps on its faces. A fluid
/// is judged by its density and its pressure, less what its unresolved velocity would explain if that were vortices,
/// which are left to flux differencing.
/// </summary>
internal sealed unsafe class GridSensor
{
    /// <summary>
    /// The two measures of an element, in the first of which modes that fall off fast count for less; and the first
    /// one of a fluid's velocity.
    /// </summary>
    public const int Calm = 0,
        Plain = 1,
        Vortices = 2,
        Items = 3;

    private const int Measures = 2;

    /// <summary>The roughness of an element that must be wholly on subcells.</summary>
    public const double Utter = 1e3;

    // A shock changes the density by about as much as the Mach number, and vortices by far less. This part of the
    // energy in the Mach number counts as theirs.
    private const double VortexPart = 0.1;

    // Viscosity spreads a weak shock over about three subcells if its roughness is this part of diffusivity / (sound
    // speed × subcell) (Taylor 1910). A jump beyond the second number counts in any case.
    private const double DiffusedPart = 0.35,
        MostDiffused = 0.05;

    private readonly GridBoundaries boundaries;
    private readonly GridSpace space;
    private readonly GridRanges ranges;

    // The quantities that are judged, and those with a fluid's velocity after them.
    private readonly int judged,
        count;
    private readonly ThreadBuffer sensed,
        energies;
    private readonly FaceBuffer jumps;
    private readonly BoundaryKernel entering;
    private readonly Kernel<FaceArguments>[]? interfaces;
    private readonly Kernel<Arguments> prepare,
        modes,
        judge;

    public GridSensor(GridBoundaries boundaries, GridRanges ranges)
    {
        (this.boundaries, space, this.ranges, judged) = (boundaries, boundaries.Space, ranges, ranges.SensedCount);
        count = Sensed(Symbols(space.Size)).Length;
        (sensed, jumps, energies) = (
            space.NewBuffer(count),
            space.NewFaceBuffer(count),
            new ThreadBuffer(space.Team, count * Measures)
        );
        Roughness = new BlockField(space.Layout, Items);
        entering = new(boundaries, "Entering", RecordEntering);
        interfaces = space.Fluxes.MayMeetInterfaces
            ? space.ByDirection<FaceArguments>("InterfaceJumps", RecordInterfaces)
            : null;
        prepare = new(space.Team, "Sensed", RecordPrepare);
        modes = new(space.Team, "Modes", RecordModes);
        judge = new(space.Team, "Roughness", RecordJudge);
    }

    public BlockField Roughness { get; }

    /// <summary>For a block whose traces are collected. It overwrites the outer ones at boundaries.</summary>
    public void Sense(int block, double* state, Worker worker)
    {
        for (int face = 0; face < space.Cube.Faces && interfaces is not null; face++)
        {
            interfaces[face / 2].Call(worker, boundaries.Traces.Of(block, face, boundaries.Time, worker));
        }

        entering.Run(block, null, boundaries.Traces.Outer, null, worker);
        var arguments = new Arguments
        {
            State = state,
            Outer = boundaries.Traces.Outer[worker],
            Metric = space.Metrics.Values[block],
            Sensed = sensed[worker],
            Jumps = jumps[worker],
            Energies = energies[worker],
            Roughness = Roughness[block],
            Sizes = ranges.Sizes,
            Spreads = ranges.Spreads,
        };
        prepare.Call(worker, arguments);
        modes.Call(worker, arguments, 0, count);
        judge.Call(worker, arguments);
    }

    private Expr[] Sensed(Expr[] u) =>
        [.. ranges.Sensed(u), .. space.Law.Fluid is null ? [] : space.Law.ToPrimitive(u)[space.Law.Motion]];

    // Between two materials the state jumps even at rest, but the flux does not.
    private void RecordInterfaces(KernelBuilder k, FaceArguments face, int direction)
    {
        BlockMetric metric = space.Metrics.In(k, face.Metric);
        k.Loop(0, space.Cube.FacePoints, point =>
        {
            (FaceSide inner, FaceSide outer, _) = face.At(k, space, metric, direction, point);
            Expr speed = Larger(
                space.Law.MaxSpeed(inner.State, inner.Site),
                space.Law.MaxSpeed(outer.State, outer.Site)
            );
            Expr[] jump = Blocks.Subtract(
                space.Law.Flux(outer.State, outer.Site),
                space.Law.Flux(inner.State, inner.Site)
            );
            space.Nodes(k, face.Outer)[point] = Blocks.Choose(
                space.Fluxes.IsInterface(inner, outer) & speed > 0,
                Blocks.AddScaled(inner.State, 1 / speed, jump),
                outer.State
            );
        });
    }

    // A wave that leaves is no jump. The size of those that enter shows in what they add to the flux.
    private void RecordEntering(
        KernelBuilder k,
        BoundaryFormula formula,
        BoundarySite site,
        (Address Outer, Address) faces
    )
    {
        (Law law, FaceSide inner) = (space.Law, site.Inner);
        FaceSide outer = inner with { State = site.Evaluate(formula.Outside) };
        Expr[] seen = outer.State;
        if (!formula.Rule.FollowsInner && space.Traits.HasFlux)
        {
            Expr[] riemann =
                formula.Point.Normal > 0
                    ? space.Fluxes.Across(inner, outer, 0).Left
                    : space.Fluxes.Across(outer, inner, 0).Left;
            Expr speed = law.SpeedBetween(inner.State, outer.State, inner.Site);
            seen = Blocks.AddScaled(
                inner.State,
                If(speed > 0, formula.Point.Normal / speed, 0),
                Blocks.Subtract(law.Flux(inner.State, inner.Site), riemann)
            );
        }

        GridBoundaries.Replace(faces.Outer, site, seen);
    }

    private void RecordPrepare(KernelBuilder k, Arguments arguments)
    {
        (Cube cube, NodeBlock values) = (space.Cube, space.Nodes(k, arguments.Sensed, count));
        k.Loop(0, cube.Nodes, node => values[node] = Sensed(space.Nodes(k, arguments.State)[node]));
        Address nodes = NodeBlock.FaceNodes(k, cube);
        k.Loop(0, cube.Faces * cube.FacePoints, point =>
            space.Nodes(k, arguments.Jumps, count)[point] = Blocks.Subtract(
                Sensed(space.Nodes(k, arguments.Outer)[point]),
                values[nodes.Integer(point)]
            )
        );
    }

    // The mean over the lines of a direction, so that a flow along an axis is judged as in one dimension.
    private void RecordModes(KernelBuilder k, Arguments arguments)
    {
        (Cube cube, int degree) = (space.Cube, space.Grid.Degree);
        k.Unrolls = false;
        k.ForRange(item =>
        {
            Expr[] largest = [0, 0];
            for (int direction = 0; direction < cube.Dimensions; direction++)
            {
                Address starts = k.IntegerTable(cube.FacePoints, point => cube.LineStart(direction, point));
                Expr[] sums = k.Fold(0, cube.FacePoints, [0, 0, 0, 0], (point, sofar) =>
                {
                    NodeLine line = new NodeBlock(k[arguments.Sensed] + item, cube, 1, count).Line(
                        direction,
                        starts.Integer(point)
                    );
                    Func<int, int, Expr> folded = line.Fold(k);
                    Expr Mode(int n)
                    {
                        double[] row = space.Element.Mode(n);
                        return Sum(n % 2 == 0 ? degree / 2 + 1 : cube.Count / 2, j =>
                            row[j] * folded(0, n % 2 == 0 ? j : degree - j)
                        );
                    }

                    Expr Jump(int side) =>
                        k[arguments.Jumps][(point + (2 * direction + side) * cube.FacePoints) * count + item];
                    Expr lower =
                        degree > 2 ? Square(Mode(Math.Max(degree - 2, 2))) + Square(Mode(Math.Max(degree - 3, 1))) : 0;
                    return Blocks.Add(
                        sofar,
                        [
                            Square(Mode(degree)),
                            degree > 3 ? Square(Mode(degree - 1)) : 0,
                            lower,
                            Square(Jump(0)) + Square(Jump(1)),
                        ]
                    );
                });
                Expr high = Longstep.Roughness.Unresolved(degree, sums[0], sums[1]);
                Expr decay = degree > 2 ? Longstep.Roughness.DecayFactor(sums[0] + sums[1], sums[2]) : 1;
                Expr[] found = [high * decay + 0.25 * sums[3], high + 0.25 * sums[3]];

                // A NaN must get through.
                largest = k.Pin([.. largest.Zip(found, Max)]);
            }

            k[arguments.Energies].Write(item * Measures, Blocks.Scale(1.0 / cube.FacePoints, largest));
        });
    }

    private void RecordJudge(KernelBuilder k, Arguments arguments)
    {
        k.Unrolls = false;
        (Cube cube, int[] positives) = (space.Cube, ranges.SensedPositives);
        Address weights = k.Table(cube.Product(Array.ConvertAll(space.Element.Weights, weight => weight / 2)));
        Expr[] found = k.Fold(
            0,
            positives.Length > 0 ? cube.Nodes : 0,
            [.. Blocks.Zeros(positives.Length), .. Build(positives.Length, _ => double.MaxValue)],
            (node, sofar) =>
            {
                Expr[] values = Array.ConvertAll(positives, item => k[arguments.Sensed][node * count + item]);
                return
                [
                    .. Blocks.AddScaled(sofar[..values.Length], weights[node], values),
                    .. sofar[values.Length..].Zip(values, Smaller),
                ];
            }
        );
        (Expr[] means, Expr[] least) = (found[..positives.Length], found[positives.Length..]);
        Expr Energy(int item, int measure) => k[arguments.Energies][item * Measures + measure];

        // Where a quantity may vanish, its tails are rough against their own size but harmless. In a slow viscous gas
        // the density has a narrow range, but its faint layers at walls are heat, which subcells would only smear.
        bool conducts = space.Law.Fluid is not null && space.Traits.HasDiffusion;
        Expr Scale(int item) =>
            conducts && item == IFluid.Density ? means[item]
            : Array.IndexOf(positives, item) is >= 0 and var j && !space.Traits.MayVanish
                ? Smaller(k[arguments.Spreads][item], means[j])
            : k[arguments.Spreads][item];
        Expr nearsZero = space.Traits.RunsDry ? Shallows.IsNearlyDry(least[0], k[arguments.Sizes]) : 0;
        nearsZero = positives
            .Select((item, j) => least[j] < 0 | Square(least[j]) < Energy(item, Calm))
            .Aggregate(nearsZero, (a, b) => a | b);
        Expr Velocities(int measure) => Sum(count - judged, axis => Energy(judged + axis, measure));
        k[arguments.Roughness][Vortices] =
            count > judged ? Ratio(means[IFluid.Density] * Sqrt(Velocities(Calm)), k[arguments.Spreads][judged]) : 0;
        Expr Judged(int measure, Expr vortices)
        {
            Expr harmless = vortices + (conducts && measure == Calm ? Square(Diffused(k, arguments, means)) : 0);
            Expr Left(int item) =>
                harmless.IsZero
                    ? Energy(item, measure)
                    : Max(Energy(item, measure) - harmless * Square(means[item]), 0);
            Expr roughness = Sqrt(Build(judged, item => Ratio(Left(item), Square(Scale(item)))).Aggregate(Max));
            return If(roughness < Utter & !nearsZero, roughness, Utter);
        }

        // Vortices excuse only an element that would be rough without them.
        Expr discounts = count > judged ? k.Pin(Judged(Calm, vortices: 0)) > Longstep.Roughness.Onset : 0;
        for (int measure = 0; measure < Measures; measure++)
        {
            Expr vortices =
                count > judged ? If(discounts, VortexPart * Ratio(Velocities(measure), SoundSquared(means)), 0) : 0;
            k[arguments.Roughness][measure] = Judged(measure, vortices);
        }
    }

    /// <summary>The relative roughness of the strongest shock that the element resolves by its viscosity.</summary>
    private Expr Diffused(KernelBuilder k, Arguments arguments, Expr[] positives)
    {
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        Expr Steepness(int direction, int node) =>
            Blocks.Length(metric.Normal(direction, node)) * metric.InverseJacobian(node);

        // At all corners, so that it does not matter how the element is turned.
        int[] corners =
        [
            .. Enumerable
                .Range(0, space.Cube.Nodes)
                .Where(node =>
                    Enumerable
                        .Range(0, space.Dimensions)
                        .All(direction => space.Cube.IndexAlong(direction, node) % space.Grid.Degree == 0)
                ),
        ];
        Expr inverseWidth =
            0.5
            * space.Cube.Count
            * Build(space.Dimensions, direction =>
                    Sum(corners.Length, i => Steepness(direction, corners[i])) / corners.Length
                )
                .Aggregate(Smaller);
        Expr diffusivity = space.Law.Diffusivity(AtRest(positives), Site.Symbolic(space.Dimensions));
        return Smaller(DiffusedPart * diffusivity * inverseWidth / Sqrt(SoundSquared(positives)), MostDiffused);
    }

    private Expr[] AtRest(Expr[] positives) =>
        space.Law.ToConserved([positives[0], .. Blocks.Zeros(space.Dimensions), .. positives[1..]]);

    private Expr SoundSquared(Expr[] positives) =>
        Square(space.Law.MaxSpeed(AtRest(positives), Site.Symbolic(space.Dimensions)));

    private struct Arguments
    {
        public required Vectors State,
            Outer,
            Metric,
            Sensed,
            Jumps,
            Energies,
            Roughness;
        public required Numbers Sizes,
            Spreads;
    }
}
