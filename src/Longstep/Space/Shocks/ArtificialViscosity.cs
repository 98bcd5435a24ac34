namespace Longstep;

/// <summary>In a kernel: from the state of a block and its elements' roughness, gives the condition under which viscosity acts, and a function for its values at the nodes.</summary>
internal delegate (Expr Acts, Func<Expr[]> Values) ViscosityModel(KernelBuilder k, Address u, Expr share, BlockGeometry geometry, Expr t);

/// <summary>The artificial viscosity ν_s at the nodes. The costly part of a model runs only in the blocks where its sensor fires.</summary>
internal sealed unsafe class ArtificialViscosity
{
    public const double DefaultStrength = 0.3;

    private readonly Discretization space;
    private readonly Roughness? roughness;
    private readonly Kernel kernel;
    private readonly Flag flag = new();

    public ArtificialViscosity(Discretization space, ViscosityModel model, Roughness? roughness = null)
    {
        (this.space, this.roughness) = (space, roughness);
        Layout layout = space.Layout;
        Values = layout.NewField(layout.Nodes);
        kernel = space.BlockKernel("Viscosity", KernelBuilder.Unrolled, k =>
        {
            Address state = k.Vectors(), shares = k.Vectors(), results = k.Vectors(), acts = k.Vectors();
            Expr t = k.Number();
            return (block, geometry) =>
            {
                (Expr fires, Func<Expr[]> compute) = model(k, state + block * layout.Stride, roughness is null ? 0 : shares[block], geometry, t);
                fires &= geometry.IsReal;
                results.Write(block * layout.Nodes, Blocks.Zeros(layout.Nodes));
                k.IfAny(fires, () =>
                {
                    Expr[] values = Array.ConvertAll(compute(), value => Expr.If(fires, value, 0));
                    results.Write(block * layout.Nodes, values);
                    Flag.RaiseIf(k, acts, values.Aggregate(Expr.Larger) > 0);
                });
            };
        });
    }

    public Field Values { get; }

    /// <summary>Whether any of <see cref="Values"/> is above 0.</summary>
    public bool Acts { get; private set; }

    /// <summary>The model of automatic shock capturing: in rough elements, what the law's own diffusion lacks to spread a shock over a few nodes.</summary>
    public static ViscosityModel TopUp(Discretization space, double strength) => (k, u, share, geometry, t) =>
    {
        (Law law, int n, int d) = (space.Law, space.Layout.Nodes, space.Law.Size);
        return (share > 0, Values);

        Expr[] Values()
        {
            Expr[] found = [];
            k.Sized(KernelBuilder.Looped, () => found = k.Fold(0, n, [0, 0], (i, sofar) =>
            {
                Expr[] state = u.Read(i * d, d);
                return [Expr.Larger(sofar[0], law.MaxSpeed(state, geometry.X(i), t)), sofar[1] + law.Diffusivity(state, geometry.X(i), t)];
            }));
            (Expr speed, Expr diffusivity) = (found[0], 1.0 / n * found[1]);
            Expr value = share * Expr.Larger(2 * strength / n * geometry.HalfWidth * speed - diffusivity, 0);
            return Expr.Build(n, _ => value);
        }
    };

    /// <summary>Computes <see cref="Values"/> for a state, and gives <see cref="Acts"/>.</summary>
    public bool Update(double* u, double t)
    {
        if (roughness?.Sense(u, t) ?? true)
        {
            space.Team.Run(kernel, space.Layout.Blocks, u, roughness?.Shares, Values, flag.Storage, t, space.Layout.Geometry);
        }
        else if (Acts)
        {
            Values.Span.Clear();
        }

        return Acts = flag.Take();
    }
}
