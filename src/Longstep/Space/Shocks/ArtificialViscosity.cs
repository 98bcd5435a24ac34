namespace Longstep;

/// <summary>In a kernel: from the state of a block, gives the condition under which viscosity acts, and a function for its values at the nodes.</summary>
internal delegate (Expr Acts, Func<Expr[]> Values) ViscosityModel(KernelBuilder k, Address u, BlockGeometry geometry, Expr t);

/// <summary>The artificial viscosity ν_s at the nodes. The costly part of a model runs only in the blocks where its sensor fires.</summary>
internal sealed unsafe class ArtificialViscosity
{
    private readonly Discretization space;
    private readonly Kernel kernel;
    private readonly Flag acts = new();

    public ArtificialViscosity(Discretization space, ViscosityModel model)
    {
        this.space = space;
        Layout layout = space.Layout;
        Values = layout.NewField(layout.Nodes);
        kernel = space.BlockKernel("Viscosity", 0, k =>
        {
            Address state = k.Vectors(), results = k.Vectors(), flag = k.Vectors();
            Expr t = k.Number();
            return (block, geometry) =>
            {
                (Expr fires, Func<Expr[]> values) = model(k, state + block * layout.Stride, geometry, t);
                fires &= geometry.IsReal;
                results.Write(block * layout.Nodes, Blocks.Zeros(layout.Nodes));
                k.IfAny(fires, () =>
                {
                    results.Write(block * layout.Nodes, Array.ConvertAll(values(), value => Expr.If(fires, value, 0)));
                    flag[0] = 1;
                });
            };
        });
    }

    public Field Values { get; }

    /// <summary>Computes <see cref="Values"/> for a state. False if they are all 0.</summary>
    public bool Update(double* u, double t)
    {
        space.Team.Run(kernel, space.Layout.Blocks, u, Values, acts.Storage, t, space.Layout.Geometry);
        return acts.Take();
    }
}
