namespace Longstep;

/// <summary>
/// What pictures can show of a state: its variables, and what follows from them. For one thread at a time.
/// </summary>
internal sealed class GridFields(Solution solution)
{
    public const string Speed = "speed",
        Curl = "vorticity",
        Divergence = "divergence",
        Surface = "surface",
        PotentialDensity = "potential density",
        Share = "share of subcells",
        ErrorOf = "error of ";

    private const string BedHeight = "height of the bed";

    // Water counts as a film on dry land below this part of the greatest depth.
    private const double Film = 1e-3;

    // A pixel is dry if wet nodes have no more than this weight in it.
    private const double LeastWetness = 0.1;

    private readonly Grid grid = solution.Grid;
    private readonly ProcessGroup processes = solution.Part.Processes;
    private readonly Law law = solution.Problem.Law;
    private readonly Dictionary<string, NodalField> derived = [];

    private NodalField Bed => field ??= new NodalField(grid, Heights);

    /// <summary>The length of a vector, from a picture of each component.</summary>
    public static double[] Length(IEnumerable<double[]> components) =>
        components.Aggregate(
            (sum, next) =>
            {
                var lengths = new double[sum.Length];
                for (int i = 0; i < lengths.Length; i++)
                {
                    lengths[i] = double.Hypot(sum[i], next[i]);
                }

                return lengths;
            }
        );

    /// <summary>
    /// A variable or one of the names above. It is NaN outside the domain, and the surface is on land. Where
    /// several processes share the state, this is for the first, within <see cref="SharedPixels.Draw"/>.
    /// </summary>
    public double[] Sample(string name, GridRaster raster)
    {
        SharedPixels.Ask(processes, name, raster.Pane);
        return SampleTogether(name, raster);
    }

    /// <summary>The same where all processes ask for it. Only the first gets the whole.</summary>
    public double[] SampleTogether(string name, GridRaster raster) =>
        SharedPixels.Gather(processes, raster, SampleOwn(name, raster));

    /// <summary>The height of the bed, by straight lines between the nodes, since it may jump.</summary>
    public double[] SampleBed(GridRaster raster) => Sample(BedHeight, raster);

    /// <summary>The largest of a variable on any process.</summary>
    private double Largest(double[] values) => processes.Max(values.Length > 0 ? values.Max() : double.MinValue);

    private double[] SampleOwn(string name, GridRaster raster) =>
        name switch
        {
            _ when law.PrimitiveIndex(name) is >= 0 and var index => raster.Sample(
                solution.Values[index],
                solution.Shares
            ),
            Speed => Length(law.Variables.Take(law.Motion).Select(component => SampleOwn(component, raster))),
            BedHeight => raster.Sample(Bed.Under(raster), [.. Enumerable.Repeat(1.0, grid.Elements)]),
            Surface => SampleSurface(raster),
            Share => raster.SampleElements(solution.Shares),
            Curl when grid.Dimensions == 3 => Array.ConvertAll(
                raster.Sample(Derive(name).Under(raster), solution.Shares),
                length => Math.Max(length, 0)
            ),
            _ => raster.Sample(Derive(name).Under(raster), solution.Shares),
        };

    private NodalField Derive(string name) =>
        derived[name] = derived.GetValueOrDefault(name)
            ?? new NodalField(
                grid,
                name switch
                {
                    Curl => new VelocitySlopes(solution).Curl,
                    Divergence => new VelocitySlopes(solution).Divergence,
                    PotentialDensity => PotentialDensities(),
                    _ => Errors(name[ErrorOf.Length..]),
                }
            );

    private void Heights(int element, Span<double> result)
    {
        if (law.Hydrostatics is { } hydrostatics)
        {
            AtNodes(element, result, (x, _) => hydrostatics.Height(x));
        }
    }

    // What the gas would weigh at the greatest pressure. An atmosphere's own density hides what rises and sinks in it.
    private Action<int, Span<double>> PotentialDensities()
    {
        (double[] densities, double[] pressures) = (
            solution.Values[IFluid.Density],
            solution.Values[law.Fluid!.Layout.Energy]
        );
        (double greatest, double exponent) = (Largest(pressures), 1 / ((Gas)law).Gamma);
        return (element, result) =>
            AtNodes(element, result, (_, node) => densities[node] * Math.Pow(greatest / pressures[node], exponent));
    }

    private Action<int, Span<double>> Errors(string variable)
    {
        int index = law.PrimitiveIndex(variable);
        return (element, result) =>
            AtNodes(element, result, (x, node) =>
                solution.Values[index][node] - solution.Problem.ExactAt!(x, solution.Time)[index]
            );
    }

    private void AtNodes(int element, Span<double> result, Func<double[], int, double> value)
    {
        double[] x = grid.InnerNodes(element);
        for (int node = 0; node < result.Length; node++)
        {
            result[node] = value(
                x[(node * grid.Dimensions)..((node + 1) * grid.Dimensions)],
                element * result.Length + node
            );
        }
    }

    // Only wet nodes count, so that a level surface stays level up to where it meets the bed.
    private double[] SampleSurface(GridRaster raster)
    {
        (double[] depths, double[] bed) = (solution.Values[IFluid.Density], Bed.Under(raster));
        (double[] isWet, double[] levels) = (new double[depths.Length], new double[depths.Length]);
        double[] shares = [.. solution.Shares];
        (int nodes, double leastDepth) = (grid.Cube.Nodes, Film * Largest(depths));
        for (int node = 0; node < depths.Length; node++)
        {
            if (depths[node] > leastDepth)
            {
                (isWet[node], levels[node]) = (1, depths[node] + bed[node]);
            }
            else
            {
                shares[node / nodes] = 1;
            }
        }

        double[] wetness = raster.Sample(isWet, shares),
            surface = raster.Sample(levels, shares),
            bedLevel = raster.Sample(bed, shares);
        for (int pixel = 0; pixel < surface.Length; pixel++)
        {
            double level = surface[pixel] / wetness[pixel];
            surface[pixel] = wetness[pixel] > LeastWetness && level > bedLevel[pixel] ? level : double.NaN;
        }

        return surface;
    }
}
