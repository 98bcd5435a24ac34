using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The gradient of the pressure, taken at the nodes together with the weight, so that a state of rest has no rate at
/// all.
/// </summary>
internal sealed unsafe class PressureGradient
{
    private readonly Discretization space;
    private readonly BlockKernel<Arguments> kernel;

    public PressureGradient(Discretization space)
    {
        this.space = space;
        kernel = new(space, "PressureGradient", space.Layout.Nodes * (space.Layout.Stride + 20), Record);
    }

    /// <summary>What the weight adds to the conservation form, for a slope of the height.</summary>
    public static Expr[] Weight(Law law, Expr[] u, Expr slope) => Force(law, u, 0, slope);

    public void Add(double* u, double t, double* rate) =>
        kernel.Run(
            new()
            {
                State = u,
                Terrain = space.Terrain?.Values,
                Rate = rate,
                Time = t,
            }
        );

    private static Expr[] Force(Law law, Expr[] u, Expr pressureSlope, Expr heightSlope)
    {
        Hydrostatics hydrostatics = law.Hydrostatics!;
        Expr[] state = law.ToPrimitive(u);
        Expr[] force = hydrostatics.Work(u[IFluid.Velocity]);
        force[IFluid.Velocity] -=
            hydrostatics.Stiffness(state) * (pressureSlope + hydrostatics.Density(state) * heightSlope);
        return force;
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (Law law, Layout layout) = (space.Law, space.Layout);
        NodeLine u = block.State(arguments.State),
            rate = block.State(arguments.Rate);
        NodeLine terrain = block.Line(arguments.Terrain, Terrain.Items);
        Expr[] Pushing(Position node) =>
            law.Hydrostatics is { } hydrostatics
                ? [law.ToPrimitive(u[node])[hydrostatics.PressureIndex]]
                : law.PressureFlux(u[node], block.Site(node, k[arguments.Time]));

        // Differences from the first node, so that a uniform pressure has a gradient of exactly 0.
        Expr[] first = k.Pin(Pushing(0));
        var values = NodeLine.Scratch(k, layout.Nodes, first.Length);
        k.For(0, layout.Nodes, node => values[node] = Blocks.Subtract(Pushing(node), first));
        Expr scale = block.Geometry.Scale;
        new MirrorMatrix(layout.Element.Derivative, -1).Apply(k, values, (node, slopes) =>
        {
            Expr[] force = law.Hydrostatics is null
                ? Blocks.Scale(-scale, slopes)
                : Force(law, u[node], scale * slopes[0], scale * terrain[node, Terrain.Slope]);
            rate[node] = Build(force.Length, c => rate[node, c] + If(block.Geometry.IsReal, force[c], 0));
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Terrain,
            Rate;
        public required Number Time;
    }
}
