using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Adds the source to the rates of a block. Where it decays faster than an Euler step can follow, as friction does at a
/// shore, the whole rate is damped so that the step lands on the balance. That keeps steady states and linear
/// invariants, and leaves a mild source alone.
/// </summary>
internal sealed unsafe class GridSource
{
    // A corner in a plane makes three other branches in its cell. Of more, only the largest count.
    private const int MostBranches = 3;

    private readonly GridSpace space;
    private readonly SourceFormula formula;
    private readonly ILookup<int, Pole> poles;
    private readonly SubcellVariables? variables;
    private readonly SubcellMetrics? cells;
    private readonly ThreadBuffer? borrowed;
    private readonly Kernel<Arguments> kernel;

    // For each point: where its source is taken, and then the part and the place of each branch. Null where no process
    // has a pole or a cut.
    private readonly BlockField? places;

    /// <summary>At the nodes, or in the subcells if those are given.</summary>
    public GridSource(GridBoundaries boundaries, SubcellVariables? variables = null, SubcellMetrics? cells = null)
    {
        (space, this.variables, this.cells) = (boundaries.Space, variables, cells);
        formula = new SourceFormula(space.Law, space.Traits);
        poles = (cells is { Grid.IsNodal: false } ? [] : boundaries.Poles.SelectMany(own => own)).ToLookup(pole =>
            pole.Place / Lanes.Count
        );
        bool IsCut(int element) => formula.Switches.Cut(space.Grid, element);
        if (space.Processes.Any(poles.Count > 0 || space.Layout.Part.Elements.Any(IsCut)))
        {
            places = new BlockField(space.Layout, space.Cube.Nodes * PlaceItems);
            space.Layout.Pack(places.Values, space.Team.Threads, Places);
            borrowed = space.NewBuffer(StateItems);
        }

        kernel = new(space.Team, "Source", (k, arguments) =>
            k.Loop(0, space.Cube.Nodes, point => Record(k, arguments, point))
        );
    }

    private int PlaceItems => space.Dimensions + MostBranches * (1 + space.Dimensions);

    private int StateItems => variables?.Items ?? space.Size;

    public void Add(int block, double* state, double t, double eulerStep, double* rate, Worker worker) =>
        kernel.Call(
            worker,
            new()
            {
                State = poles.Contains(block) ? WithoutPoles(block, state, worker) : state,
                Geometry = (places ?? cells?.Values ?? space.Metrics.Values)[block],
                Rate = rate,
                Time = t,
                EulerStep = eulerStep,
            }
        );

    private double* WithoutPoles(int block, double* state, Worker worker)
    {
        double* copy = borrowed![worker];
        int stride = StateItems * Lanes.Count;
        new Span<double>(state, space.Cube.Nodes * stride).CopyTo(new Span<double>(copy, space.Cube.Nodes * stride));
        var own = (IList<Pole>)poles[block];
        for (int i = 0; i < own.Count; i++)
        {
            for (int item = own[i].Place % Lanes.Count; item < stride; item += Lanes.Count)
            {
                copy[own[i].Node * stride + item] = copy[own[i].Next * stride + item];
            }
        }

        return copy;
    }

    private double[] Places(int place)
    {
        (int element, int dimensions) = (space.Layout.ElementAt(place), space.Dimensions);
        double[] nodes = space.Grid.InnerNodes(element),
            masses = space.Metrics.Masses(place);
        double[][] x =
        [
            .. (cells is null ? nodes : Tensor.ApplyAll(cells.Grid.ToMeans, dimensions, nodes, dimensions)).Chunk(
                dimensions
            ),
        ];
        foreach (Pole pole in poles[place / Lanes.Count].Where(pole => pole.Place == place))
        {
            x[pole.Node] = x[pole.Next];
        }

        ElementQuadrature? quadrature = formula.Switches.Cut(space.Grid, element)
            ? new(space.Grid, element, masses)
            : null;
        var items = new double[places!.Stride];
        for (int point = 0; point < x.Length; point++)
        {
            Interval[]? cell = cells is { Grid.IsNodal: false }
                ? quadrature?.Cell(point, cells.Grid.Edges)
                : quadrature?.Weight(point, (i, node) => space.Element.Weights[i] * masses[node]);
            Branch[] branches = cell is null ? [] : formula.Branches(quadrature!, cell, x[point]);
            double[] own =
            [
                .. x[point],
                .. branches.Take(MostBranches).SelectMany(branch => branch.X.Prepend(branch.Part)),
            ];
            own.CopyTo(items, point * PlaceItems);
        }

        return items;
    }

    private void Record(KernelBuilder k, Arguments arguments, Position point)
    {
        (NodeBlock rate, Address geometry, int dimensions) = (
            space.Nodes(k, arguments.Rate),
            k[arguments.Geometry],
            space.Dimensions
        );
        Site At(Expr[] x) => new(x, k[arguments.Time], Site.Unit(0, dimensions));
        Expr[] u = space.Nodes(k, arguments.State, StateItems)[point][..space.Size];
        u = variables?.Limiting.State(u) ?? u;
        Site at =
            places is not null ? At(geometry.Read(point * PlaceItems, dimensions))
            : cells is not null ? At(cells.Center(geometry, point))
            : space.Metrics.In(k, arguments.Geometry).Site(point, k[arguments.Time]);

        // In subcells, the weight of a gas is a source like any other.
        Expr[] source = k.Pin(formula.At(u, at));
        Expr[] weight =
            cells is not null && space.Law.Hydrostatics is { } hydrostatics
                ? hydrostatics.PlainSource(u)
                : Blocks.Zeros(space.Size);
        rate[point] = Blocks.Add(rate[point], Blocks.Add(source, weight));
        if (places is not null)
        {
            k.Loop(0, MostBranches, number =>
            {
                Expr[] branch = geometry.Read(
                    point * PlaceItems + number * (1 + dimensions) + dimensions,
                    1 + dimensions
                );
                k.IfAny(branch[0] > 0, () =>
                    rate[point] = Blocks.Choose(
                        branch[0] > 0,
                        Blocks.AddScaled(
                            rate[point],
                            branch[0],
                            Blocks.Subtract(formula.At(u, At(branch[1..])), source)
                        ),
                        rate[point]
                    )
                );
            });
        }

        if (space.Traits.HasReaction)
        {
            Damp(k, formula.Jacobian(u, at), k[arguments.EulerStep], rate, point);
        }
    }

    // rate ← (I - θ dt J)⁻¹ rate with θ = 1 - 1 / (dt |J|), where that is above 0.
    private static void Damp(KernelBuilder k, Expr[] jacobian, Expr step, NodeBlock rate, Position point)
    {
        Expr squaredStiffness = k.Pin(If(Blocks.Trace(jacobian) < 0, step * step * Blocks.SquareTrace(jacobian), 0));
        k.IfAny(squaredStiffness > 1, () =>
        {
            Expr implicitStep = step * (1 - 1 / Sqrt(squaredStiffness));
            Expr[] damped = Blocks.Solve(Blocks.AddIdentity(Blocks.Scale(-implicitStep, jacobian), 1), rate[point]);
            rate[point] = Blocks.Choose(squaredStiffness > 1, damped, rate[point]);
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Geometry,
            Rate;
        public required Number Time,
            EulerStep;
    }
}
