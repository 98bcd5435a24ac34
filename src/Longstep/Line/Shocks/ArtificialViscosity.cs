namespace Longstep;

/// <summary>Artificial viscosity in a block of a kernel.</summary>
/// <param name="Acts">The condition under which it acts.</param>
/// <param name="Value">Its value, from the fastest wave and the mean diffusivity of the law's own.</param>
internal sealed record ElementViscosity(Expr Acts, Func<Expr, Expr, Expr> Value);

/// <summary>In a kernel: the viscosity of a block, from its state and its elements' shares.</summary>
internal delegate ElementViscosity ViscosityModel(KernelBuilder k, NodeLine u, Expr share, BlockGeometry geometry);

/// <summary>
/// The artificial viscosity ν_s at the nodes. The costly part of a model runs only in the blocks where its sensor
/// fires.
/// </summary>
internal sealed unsafe class ArtificialViscosity
{
    public const double DefaultStrength = 0.3;

    private readonly Law law;
    private readonly ViscosityModel model;
    private readonly LineSensor? sensor;
    private readonly BlockKernel<Arguments> kernel;
    private readonly Flag flag = new();

    public ArtificialViscosity(Discretization space, ViscosityModel model, LineSensor? sensor = null)
    {
        (law, this.model, this.sensor) = (space.Law, model, sensor);
        Values = space.Layout.NewField(space.Layout.Nodes);
        kernel = new(space, "Viscosity", KernelBuilder.Unrolled, Record);
    }

    public Field Values { get; }

    /// <summary>Whether any of <see cref="Values"/> is above 0.</summary>
    public bool Acts { get; private set; }

    /// <summary>
    /// The model of automatic shock capturing: in rough elements, what the law's own diffusion lacks to spread a shock
    /// over a few nodes.
    /// </summary>
    public static ViscosityModel TopUp(double strength) =>
        (_, u, share, geometry) =>
            new(share > 0, (speed, diffusivity) =>
                share * Expr.Larger(2 * strength / u.Count * geometry.HalfWidth * speed - diffusivity, 0)
            );

    /// <summary>Computes <see cref="Values"/> for a state, and gives <see cref="Acts"/>.</summary>
    public bool Update(double* u, double t)
    {
        if (sensor?.Sense(u, t) ?? true)
        {
            kernel.Run(
                new()
                {
                    State = u,
                    Shares = sensor?.Shares,
                    Values = Values,
                    Acts = flag.Storage,
                    Time = t,
                }
            );
        }
        else if (Acts)
        {
            Values.Span.Clear();
        }

        return Acts = flag.Take();
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine u = block.State(arguments.State);
        Address values = block.Items(arguments.Values, u.Count);
        ElementViscosity viscosity = model(k, u, sensor is null ? 0 : block.Item(arguments.Shares), block.Geometry);
        Expr fires = viscosity.Acts & block.Geometry.IsReal;
        values.Write(0, Blocks.Zeros(u.Count));
        k.IfAny(fires, () =>
        {
            Expr[] found = [];
            k.Sized(KernelBuilder.Looped, () => found = k.Fold(0, u.Count, [0, 0], (node, sofar) =>
                {
                    (Expr[] state, Site at) = (u[node], block.Site(node, k[arguments.Time]));
                    return [Expr.Larger(sofar[0], law.MaxSpeed(state, at)), sofar[1] + law.Diffusivity(state, at)];
                }));
            Expr value = k.Pin(Expr.If(fires, viscosity.Value(found[0], 1.0 / u.Count * found[1]), 0));
            values.Write(0, Expr.Build(u.Count, _ => value));
            Flag.RaiseIf(k, k[arguments.Acts], value > 0);
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Values,
            Acts;
        public required Number Time;
    }
}
