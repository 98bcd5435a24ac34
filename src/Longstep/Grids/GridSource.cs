using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Adds the source to the rates of a block. Where it decays faster than an Euler step can follow, as friction does at a
/// shore, the whole rate is damped so that the step lands on the balance. That keeps steady states and linear
/// invariants, and leaves a mild source alone.
/// </summary>
internal sealed unsafe class GridSource
{
    private readonly BlockField geometry;
    private readonly Kernel<Arguments> kernel;

    /// <summary>At the nodes.</summary>
    public GridSource(GridSpace space)
    {
        geometry = space.Metrics.Values;
        kernel = Build(
            space,
            (k, arguments, node) =>
                (
                    space.Nodes(k, arguments.State)[node],
                    space.Metrics.In(k, arguments.Geometry).Site(node, k[arguments.Time])
                ),
            withWeight: false
        );
    }

    /// <summary>In the subcells, where the weight of a gas is a source like any other.</summary>
    public GridSource(GridSpace space, SubcellVariables variables, SubcellMetrics cells)
    {
        geometry = cells.Values;
        kernel = Build(
            space,
            (k, arguments, cell) =>
                (
                    variables.Limiting.State(space.Nodes(k, arguments.State, variables.Items)[cell][..space.Size]),
                    new Site(
                        cells.Center(k[arguments.Geometry], cell),
                        k[arguments.Time],
                        Site.Unit(0, space.Dimensions)
                    )
                ),
            withWeight: true
        );
    }

    public void Add(int block, double* state, double t, double eulerStep, double* rate, Worker worker) =>
        kernel.Call(
            worker,
            new()
            {
                State = state,
                Geometry = geometry[block],
                Rate = rate,
                Time = t,
                EulerStep = eulerStep,
            }
        );

    private static Kernel<Arguments> Build(
        GridSpace space,
        Func<KernelBuilder, Arguments, Position, (Expr[] State, Site At)> read,
        bool withWeight
    ) => new(space.Team, "Source", (k, arguments) => k.Loop(0, space.Cube.Nodes, point =>
            {
                (Law law, NodeBlock rate) = (space.Law, space.Nodes(k, arguments.Rate));
                (Expr[] u, Site at) = read(k, arguments, point);
                Expr[] weight =
                    withWeight && law.Ground is { } ground ? ground.PlainSource(u) : Blocks.Zeros(space.Size);
                rate[point] = Blocks.Add(rate[point], Blocks.Add(law.WholeSource(u, at), weight));
                if (space.Traits.HasReaction)
                {
                    Expr[] jacobian = Array.ConvertAll(
                        Calculus.JacobianAt(state => law.WholeSource(state, at), u),
                        entry => entry.IsConstant ? entry : FiniteOrZero(entry)
                    );
                    Expr step = k[arguments.EulerStep];
                    Expr squaredStiffness = k.Pin(
                        If(Blocks.Trace(jacobian) < 0, step * step * Blocks.SquareTrace(jacobian), 0)
                    );
                    k.IfAny(squaredStiffness > 1, () =>
                    {
                        Expr implicitStep = step * (1 - 1 / Sqrt(squaredStiffness));
                        Expr[] damped = Blocks.Solve(
                            Blocks.AddIdentity(Blocks.Scale(-implicitStep, jacobian), 1),
                            rate[point]
                        );
                        rate[point] = Blocks.Choose(squaredStiffness > 1, damped, rate[point]);
                    });
                }
            }));

    private struct Arguments
    {
        public required Vectors State,
            Geometry,
            Rate;
        public required Number Time,
            EulerStep;
    }
}
