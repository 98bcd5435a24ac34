using static Longstep.Expr;

namespace Longstep;

internal enum RelaxationScope
{
    /// <summary>Each element's share of the source.</summary>
    RoughShare,

    All,

    /// <summary>
    /// All of it, but explicitly at the frozen state where it is not stiff, which keeps an explicit method's order.
    /// </summary>
    AllExplicitIfMild,
}

/// <summary>
/// Takes the source implicitly, point by point and without linearizing it, after the rest of an implicit stage. Beside
/// a shock or a shore the state changes too much within a stage for a frozen Jacobian, and the source belongs to the
/// subcells.
/// </summary>
internal sealed unsafe class Relaxation
{
    /// <summary>
    /// A source whose h trace J is above this grows. It stays explicit, since I - h J could be singular.
    /// </summary>
    public const double MostGrowth = 0.1;

    // An explicit stage is stable and monotone up to this h² |trace J²|.
    private const double MostExplicitStiffness = 1;

    // Newton's method on a quadratic friction only halves a large error.
    private const int MostIterations = 60;

    // Relative to the state. What is left after such a change is about its square.
    private const double Converged = 1e-4;

    private readonly Layout layout;
    private readonly SourceTerm source;
    private readonly Subcells? subcells;
    private readonly bool takesAll,
        prefersExplicit;
    private readonly BlockKernel<Arguments>? onNodes,
        onMeans;
    private readonly Field frozenNodes,
        frozenShares;
    private readonly Field? frozenMeans;
    private bool isRough;
    private double time,
        step;

    /// <param name="space">The discretization.</param>
    /// <param name="source">The source.</param>
    /// <param name="subcells">The subcells, if there are any.</param>
    /// <param name="scope">What it takes.</param>
    public Relaxation(Discretization space, SourceTerm source, Subcells? subcells, RelaxationScope scope)
    {
        (layout, this.source, this.subcells) = (space.Layout, source, subcells);
        (takesAll, prefersExplicit) = (scope != RelaxationScope.RoughShare, scope == RelaxationScope.AllExplicitIfMild);
        (frozenNodes, frozenShares) = (new Field(layout.Length), layout.NewField(1));
        if (subcells is { Grid.IsNodal: false })
        {
            frozenMeans = new Field(layout.Length);
            onMeans = new(space, "RelaxMeans", KernelBuilder.Looped, RecordOnMeans);
        }

        onNodes = takesAll || onMeans is null ? new(space, "RelaxNodes", KernelBuilder.Looped, RecordOnNodes) : null;
    }

    /// <summary>For a state that the subcells have viewed last.</summary>
    public void Freeze(double* viewed, double t, double h)
    {
        (time, step, isRough) = (t, h, subcells is { IsActive: true });
        new ReadOnlySpan<double>(viewed, layout.Length).CopyTo(frozenNodes.Span);
        subcells?.Shares.Span.CopyTo(frozenShares.Span);
        if (isRough && frozenMeans is not null)
        {
            subcells!.Means!.Span.CopyTo(frozenMeans.Span);
        }
    }

    /// <summary>
    /// Replaces b by the v of v = b + h s(v); or, if b is a change to the frozen state w, of v = b + h (s(w + v) -
    /// s(w)).
    /// </summary>
    public void Apply(double* b, bool isChange)
    {
        var arguments = new Arguments
        {
            Values = b,
            Frozen = frozenNodes,
            Shares = frozenShares,
            Singular = source.Singular,
            Cells = subcells?.Geometry.Values,
            IsChange = isChange,
            Time = time,
            Step = step,
        };
        if (takesAll || isRough)
        {
            onNodes?.Run(arguments);
        }

        if (isRough)
        {
            onMeans?.Run(arguments with { Frozen = frozenMeans });
        }
    }

    private void RecordOnNodes(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine values = block.State(arguments.Values),
            frozen = block.State(arguments.Frozen);
        Expr share = block.Item(arguments.Shares);
        Expr part = k.Pin(
            If(
                block.Geometry.IsReal,
                !takesAll ? share
                    : onMeans is null ? 1
                    : 1 - share,
                0
            )
        );
        k.IfAny(part > 0, () => k.For(0, layout.Nodes, node =>
            {
                Expr isSingular = source.IsSingular(block, arguments.Singular, node);
                Expr[] atFrozen = source.AtNode(k, block, frozen, node, arguments.Singular, k[arguments.Time]);
                Expr[] change = Solve(
                    k,
                    arguments,
                    new Point(values[node], frozen[node], atFrozen, block.Geometry.X(node), part, isSingular)
                );
                values[node] = Build(change.Length, c => values[node, c] + change[c]);
            }));
    }

    private void RecordOnMeans(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        NodeLine values = block.State(arguments.Values),
            frozen = block.State(arguments.Frozen);
        SubcellBlock cells = subcells!.Geometry.In(k, block, arguments.Cells);
        Expr share = block.Item(arguments.Shares);
        k.IfAny(share > 0, () =>
        {
            var means = NodeLine.Scratch(k, layout.Nodes, layout.Variables);
            cells.ToMeans.Apply(k, values, (cell, mean) => means[cell] = mean);
            k.For(0, layout.Nodes, cell =>
            {
                Expr[] atFrozen = source.At(frozen[cell], new Site(cells.X(cell), k[arguments.Time]));
                means[cell] = Solve(
                    k,
                    arguments,
                    new Point(means[cell], frozen[cell], atFrozen, cells.X(cell), share, 0)
                );
            });
            cells.FromMeans.Apply(k, means, (node, change) =>
                values[node] = Build(change.Length, c => values[node, c] + change[c])
            );
        });
    }

    /// <summary>What a part of the source adds to one point's value, by Newton's method.</summary>
    private Expr[] Solve(KernelBuilder k, Arguments arguments, Point point)
    {
        (Expr[] value, Expr[] frozen, Expr[] atFrozen, Expr x, Expr part, Expr isExplicit) = point;
        int size = value.Length;
        (Site at, Expr isChange) = (new Site(x, k[arguments.Time]), k[arguments.IsChange] > 0);
        Expr h = k.Pin(part * k[arguments.Step]);
        Expr[] start = k.Pin(Build(size, c => value[c] + If(isChange, frozen[c], 0)));
        Expr[] known = k.Pin(Array.ConvertAll(atFrozen, term => If(isChange, term, 0)));
        Address change = k.Scratch(size),
            isOpen = k.Scratch(1);
        if (prefersExplicit)
        {
            Expr IsMild(Expr[] state) =>
                h * h * Blocks.SquareTrace(source.Jacobian(state, at)) <= MostExplicitStiffness;
            isExplicit |= IsMild(frozen) & IsMild(start);
        }

        change.Write(0, Array.ConvertAll(atFrozen, term => If(h > 0 & isExplicit & !isChange, h * term, 0)));
        isOpen[0] = h > 0 & !isExplicit;
        k.While(
            MostIterations,
            () => isOpen[0] > 0,
            () =>
            {
                Expr[] sofar = change.Read(0, size);
                Expr[] state = Build(size, c => start[c] + sofar[c]);
                Expr[] terms = source.At(state, at),
                    jacobian = source.Jacobian(state, at);
                Expr grows = h * Blocks.Trace(jacobian) > MostGrowth;
                Expr[] matrix = Blocks.AddIdentity(Blocks.Scale(If(grows, 0, -h), jacobian), 1);
                Expr[] update = Blocks.Solve(matrix, Build(size, c => h * (terms[c] - known[c]) - sofar[c]));
                Expr wasOpen = isOpen[0] > 0;
                change.Write(0, Build(size, c => sofar[c] + If(wasOpen, update[c], 0)));
                Expr moved = Build(size, c => Abs(update[c]) > Converged * Abs(state[c])).Aggregate((a, b) => a | b);
                isOpen[0] = wasOpen & moved & !grows;
            }
        );
        return change.Read(0, size);
    }

    /// <summary>
    /// A node or a subcell: its value, its frozen state with the source there, and the part of the source that it
    /// takes.
    /// </summary>
    private sealed record Point(Expr[] Value, Expr[] Frozen, Expr[] FrozenSource, Expr X, Expr Part, Expr IsExplicit);

    private struct Arguments
    {
        public required Vectors Values,
            Frozen,
            Shares,
            Singular,
            Cells;
        public required Number IsChange,
            Time,
            Step;
    }
}
