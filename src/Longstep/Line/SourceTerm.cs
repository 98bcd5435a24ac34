using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The source: at the nodes, and at the subcells' means where the polynomial only encodes those. One that is costly and
/// does not depend on the state is kept for the times of a step, which every sweep visits again.
/// </summary>
internal sealed unsafe class SourceTerm : SourceFormula
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Subcells? encoded;
    private readonly BlockKernel<Arguments> atNodes;
    private readonly BlockKernel<Arguments>? atMeans;
    private readonly Kernel<AddArguments> add;
    private readonly Field[] kept;
    private readonly double[] keptTimes;
    private int oldest;

    public SourceTerm(Discretization space, Subcells? subcells, int timesPerStep)
        : base(space.Law, space.Traits)
    {
        (this.space, layout, LawTraits traits) = (space, space.Layout, space.Traits);
        encoded = traits.HasReaction && subcells is { Grid.IsNodal: false } ? subcells : null;
        int keptCount =
            traits.HasReaction || !traits.HasCostlySource ? 0
            : traits.HasSteadySource ? 1
            : timesPerStep;
        kept = Field.Many(keptCount, layout.Length);
        keptTimes = [.. kept.Select(_ => double.NaN)];
        Poles = Array.FindAll(space.Ends, end =>
            HasPole([end.InnerX], [layout.X(end.Element, end.Node - (int)end.Point.Normal)])
        );
        if (Poles.Length > 0)
        {
            Singular = layout.Pack(layout.Nodes, (element, node) =>
                Array.Exists(Poles, end => (end.Element, end.Node) == (element, node)) ? 1 : 0
            );
        }

        Cuts = SourceCuts.Find(space, this);
        atNodes = new(space, "Source", KernelBuilder.Looped, RecordAtNodes);
        atMeans = encoded is null ? null : new(space, "SubcellSource", KernelBuilder.Looped, RecordAtMeans);
        add = new(space.Team, "AddSource", (k, arguments) =>
            k.ForRange(i => k[arguments.Sums][i] += k[arguments.Weight] * k[arguments.Values][i])
        );
    }

    /// <summary>The ends at which the source has a pole, as on an axis.</summary>
    public BoundaryFace[] Poles { get; }

    /// <summary>1 at the nodes of <see cref="Poles"/>, which take their neighbours' source. Null without any.</summary>
    public Field? Singular { get; }

    /// <summary>What the formulas at the nodes leave out, if the source is switched inside an element.</summary>
    public SourceCuts? Cuts { get; }

    /// <summary>In a kernel: 1 if a node takes its neighbour's source.</summary>
    public Expr IsSingular(ElementBlock block, Vectors singular, Position node) =>
        Singular is null ? 0 : block.Line(singular, 1)[node, 0] > 0;

    /// <summary>In a kernel: the source at a node.</summary>
    public Expr[] AtNode(KernelBuilder k, ElementBlock block, NodeLine u, Position node, Vectors singular, Expr t)
    {
        if (Singular is null)
        {
            return At(u[node], block.Site(node, t));
        }

        Position inward = k.IntegerTable(layout.Nodes, i => i == 0 ? 1 : i - 1).Integer(node);
        Expr borrows = IsSingular(block, singular, node);
        Expr[] state = Build(u.Items, c => If(borrows, u[inward, c], u[node, c]));
        return At(state, new Site(If(borrows, block.Geometry.X(inward), block.Geometry.X(node)), t));
    }

    /// <summary>Adds the source, times a weight, for a state that the subcells have viewed last.</summary>
    public void Add(double* u, double t, double weight, double* rate)
    {
        if (kept.Length == 0)
        {
            Evaluate(u, t, weight, rate);
            return;
        }

        t = space.Traits.HasSteadySource ? 0 : t;
        int slot = Array.IndexOf(keptTimes, t);
        if (slot < 0)
        {
            (slot, oldest) = (oldest, (oldest + 1) % kept.Length);
            keptTimes[slot] = t;
            Evaluate(u, t, 1, kept[slot].Pointer);
        }

        AddField(kept[slot], weight, rate);
    }

    public void AddField(Field values, double weight, double* rate) =>
        add.Run(
            space.Team,
            layout.Length / Lanes.Count,
            new()
            {
                Values = values,
                Sums = rate,
                Weight = weight,
            }
        );

    private void Evaluate(double* u, double t, double weight, double* rate)
    {
        var arguments = new Arguments
        {
            State = u,
            Shares = encoded?.Shares,
            Singular = Singular,
            Cells = encoded?.Geometry.Values,
            Rate = rate,
            Time = t,
            Weight = weight,
        };
        atNodes.Run(arguments);
        Cuts?.Add(t, weight, rate);
        if (encoded is { IsActive: true })
        {
            atMeans!.Run(arguments with { State = encoded.Means });
        }
    }

    private void RecordAtNodes(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine u = block.State(arguments.State),
            rate = block.State(arguments.Rate);
        Expr share = encoded is null ? 0 : block.Item(arguments.Shares);
        Expr weight = k.Pin(k[arguments.Weight] * (1 - share));
        k.For(0, layout.Nodes, node =>
        {
            Expr[] source = AtNode(k, block, u, node, arguments.Singular, k[arguments.Time]);
            Expr applies = block.Geometry.IsReal & share < 1;
            rate[node] = Build(source.Length, c =>
                (kept.Length > 0 ? 0 : rate[node, c]) + If(applies, weight * source[c], 0)
            );
        });
    }

    private void RecordAtMeans(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine means = block.State(arguments.State),
            rate = block.State(arguments.Rate);
        SubcellBlock cells = encoded!.Geometry.In(k, block, arguments.Cells);
        Expr share = block.Item(arguments.Shares);
        k.IfAny(share > 0, () =>
        {
            var sources = NodeLine.Scratch(k, layout.Nodes, layout.Variables);
            k.For(0, layout.Nodes, cell => sources[cell] = At(means[cell], new Site(cells.X(cell), k[arguments.Time])));
            cells.FromMeans.Apply(k, sources, (node, source) =>
                rate[node] = Build(source.Length, c =>
                    rate[node, c] + If(share > 0, share * k[arguments.Weight] * source[c], 0)
                )
            );
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Singular,
            Cells,
            Rate;
        public required Number Time,
            Weight;
    }

    private struct AddArguments
    {
        public required Vectors Values,
            Sums;
        public required Number Weight;
    }
}
