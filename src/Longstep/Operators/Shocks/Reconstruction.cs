using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// In a kernel: the limited states at the edges of a line of subcells. Where the data are smooth and monotone they are
/// of fifth order on an even grid, and of third on a nodal one.
/// </summary>
/// <remarks>
/// Under gravity, the level (the pressure plus the weight borne) is limited too. It is constant at rest, and its
/// difference from the pressure gives each edge its own height (Audusse et al. 2004).
/// </remarks>
internal sealed class Reconstruction(
    KernelBuilder k,
    Limiting limiting,
    LawTraits traits,
    SubcellGrid grid,
    Hydrostatics? hydrostatics
)
{
    /// <summary>The subcells that are needed on each side.</summary>
    public const int Reach = 2;

    private const int Steps = 2 * Reach;

    // Relative to the state: steps below this are not limited by the smooth limiter.
    private const double SmallStep = 0.01;

    private readonly Law law = limiting.Law;
    private readonly int size = limiting.Law.Size;

    /// <summary>
    /// Whether the edges follow the means smoothly, as Newton's method needs. They are then of second order only.
    /// </summary>
    public bool IsSmooth { get; init; }

    /// <summary>
    /// What a law limits on a grid. Waves are worth their cost only where the flux and the grid keep them sharp.
    /// </summary>
    public static Limiting LimitingFor(Law law, RiemannSolver solver, SubcellGrid grid, Hydrostatics? hydrostatics) =>
        law.Limiting(byWaves: solver.TellsWavesApart && !grid.IsNodal, needsPrimitives: hydrostatics is not null);

    /// <summary>
    /// What pressure and weight together do to the momentum of a subcell, from its two edges: -stiffness Δ(pressure + weight
    /// borne). It is 0 at rest.
    /// </summary>
    public static Expr Push(Law law, Expr[] low, Expr[] high)
    {
        Hydrostatics hydrostatics = law.Hydrostatics!;
        (Expr[] before, Expr[] after) = (law.ToPrimitive(low[..law.Size]), law.ToPrimitive(high[..law.Size]));
        Expr fall =
            before[hydrostatics.PressureIndex] + low[law.Size] - (after[hydrostatics.PressureIndex] + high[law.Size]);
        return 0.5 * (hydrostatics.Stiffness(before) + hydrostatics.Stiffness(after)) * fall;
    }

    /// <summary>The change, cut down to the smaller of two bounds, and 0 if they differ in sign.</summary>
    public static Expr Monotone(Expr change, Expr a, Expr b) =>
        Smaller(Larger(change, Smaller(Larger(a, b), 0)), Larger(Smaller(a, b), 0));

    /// <summary>
    /// Turns conserved states, each followed by its height under gravity, into the variables that are limited.
    /// </summary>
    public void ToVariables(NodeLine cells)
    {
        if (hydrostatics is null)
        {
            k.For(0, cells.Count, cell => cells[cell] = limiting.Variables(cells[cell]));
            return;
        }

        // The weight borne is carried along, with the last height and density.
        k.Fold(0, cells.Count, [0, cells[0, size], 0], (cell, last) =>
        {
            Expr[] state = limiting.Variables(cells[cell][..size]);
            (Expr height, Expr density) = (cells[cell, size], hydrostatics.Density(state));
            Expr borne = last[0] + 0.5 * (last[2] + density) * (height - last[1]);
            cells[cell] = [.. state, state[hydrostatics.PressureIndex] + borne];
            return k.Pin([borne, height, density]);
        });
    }

    /// <summary>
    /// Lets the slope at the end of a line go on beyond it, where a condition holds. A flat end would dam a balanced
    /// flow.
    /// </summary>
    public void Continue(NodeLine variables, int end, int inward, Expr condition) => k.IfAny(condition, () =>
        {
            int further = grid.Widths.Length > 2 ? end + inward : end;
            Expr[] own = variables[end];
            Expr[] near = Blocks.Subtract(variables[end + inward], own),
                far = Blocks.Subtract(variables[further + inward], variables[further]);
            Expr[] step = Build(own.Length, c => Monotone(near[c], near[c], far[c]));

            // Only an even grid has an edge beyond its last value, which must stay positive.
            foreach (int c in grid.IsNodal ? [] : law.PositiveNames.Select(law.PrimitiveIndex).Where(c => c >= 0))
            {
                step[c] = Smaller(step[c], 0.5 * own[c]);
            }

            for (int place = 1; place <= Reach; place++)
            {
                int beyond = end - place * inward;
                variables[beyond] = Build(own.Length, c =>
                    If(condition, own[c] - place * step[c], variables[beyond, c])
                );
            }
        });

    /// <summary>
    /// Both edges of a subcell, from the variables of the line with its neighbours: the conserved state, and over
    /// gravity the weight borne. A part, if it is given, scales the slopes.
    /// </summary>
    public (Expr[] Left, Expr[] Right) Edges(NodeLine variables, Position cell, Site at, Expr? part = null)
    {
        Expr[][] around = [.. Enumerable.Range(0, Steps + 1).Select(place => variables[cell + place])];
        Expr[] own = around[Reach];
        (Func<Expr[], Expr[]> toWaves, Func<Expr[], Expr[]> fromWaves) = limiting.Waves(own, at);
        Expr[][] steps =
        [
            .. Enumerable.Range(0, Steps).Select(place => toWaves(Blocks.Subtract(around[place + 1], around[place]))),
        ];
        Expr kept = IsSmooth ? 1 : 1 - limiting.Flattening(around[Reach - 1], around[Reach + 1], at);

        // On a line, slopes that are turned round quiet a slow shock. Across several lines they make its front rattle.
        kept = k.Pin(part is { } scale ? scale * Larger(kept, 0) : kept);
        Expr[] backward = Weights(cell, -1),
            forward = Weights(cell, 1);
        Expr steepness = Steepness(cell);
        Expr[] falls = new Expr[steps[0].Length],
            rises = new Expr[steps[0].Length];
        for (int wave = 0; wave < falls.Length; wave++)
        {
            Expr[] along = Array.ConvertAll(steps, step => step[wave]);
            if (IsSmooth)
            {
                falls[wave] = rises[wave] = k.Pin(
                    kept * Albada(along[Reach - 1], along[Reach], SizeOf(wave, own, toWaves))
                );
                continue;
            }

            falls[wave] = k.Pin(kept * Bounded(backward, [.. Enumerable.Reverse(along)], wave, steepness));
            rises[wave] = k.Pin(kept * Bounded(forward, along, wave, steepness));
        }

        Expr[] Edge(int direction, Expr[] waves)
        {
            Expr[] changes = fromWaves(waves);
            Expr[] edge = Build(own.Length, c => own[c] + direction * changes[c]);
            Expr[] state = limiting.Conserved(edge[..size], own[..size], around[Reach + direction], traits);
            return k.Pin(hydrostatics is null ? state : [.. state, edge[size] - edge[hydrostatics.PressureIndex]]);
        }

        return (Edge(-1, falls), Edge(1, rises));
    }

    /// <summary>Half of the mean step of van Albada, van Leer and Roberts (1982).</summary>
    private static Expr Albada(Expr behind, Expr ahead, Expr size)
    {
        Expr small = Square(SmallStep * size);
        return Ratio(0.5 * (behind * ahead + small) * (behind + ahead), behind * behind + ahead * ahead + 2 * small);
    }

    /// <summary>How large a wave would be that changed each variable by all of its size.</summary>
    private Expr SizeOf(int wave, Expr[] own, Func<Expr[], Expr[]> toWaves)
    {
        Expr Size(int c) => law.IsMotion(c) ? Blocks.Length(own[law.Motion]) : own[c];
        return Sum(own.Length, c => Abs(toWaves(Build(own.Length, other => other == c ? Size(c) : 0))[wave]));
    }

    private static Expr Curvature(Expr own, Expr other)
    {
        Expr least = Smaller(Smaller(own, other), Smaller(4 * own - other, 4 * other - own));
        Expr most = Larger(Larger(own, other), Larger(4 * own - other, 4 * other - own));
        return Larger(least, 0) + Smaller(most, 0);
    }

    /// <summary>
    /// The most that an edge may change, over the step behind its cell. An end node has only the slope ahead, which is
    /// downwind for what enters and keeps a sonic point from coming to rest. So it takes the smaller of both slopes.
    /// </summary>
    private Expr Steepness(Position cell)
    {
        int last = grid.Points.Length - 1;
        double atEnd = grid.Widths[0] / (grid.Points[1] - grid.Points[0]);
        return grid.IsNodal
            ? k.Table(last + 1, i => i == 0 || i == last ? atEnd : limiting.Steepness)[cell]
            : limiting.Steepness;
    }

    private Expr[] Weights(Position cell, int direction)
    {
        double[] weights = [.. Enumerable.Range(0, grid.Widths.Length).SelectMany(i => grid.EdgeWeights(i, direction))];
        Expr[] read = k.Table(weights).Read(cell * Steps, Steps);
        return grid.IsNodal ? [0, read[1], read[2], 0] : read;
    }

    /// <summary>
    /// The change toward an edge, within the bounds of Suresh and Huynh (1997). Without room for smooth extrema, they
    /// are those of a TVD limiter.
    /// </summary>
    private Expr Bounded(Expr[] weights, Expr[] steps, int wave, Expr steepness)
    {
        Expr change = Sum(Steps, i => weights[i] * steps[i]);
        (Expr far, Expr near) = (steps[1], steps[2]);
        Expr steepest = steepness * far;
        if (!limiting.KeepsExtrema(wave))
        {
            return Monotone(change, near, steepest);
        }

        Expr middle = 0.5 * (near - Curvature(near - far, steps[3] - near));
        Expr onward = 0.5 * far + 4.0 / 3 * Curvature(near - far, far - steps[0]);
        Expr lowest = Smaller(Larger(Smaller(near, middle), Smaller(steepest, onward)), 0);
        Expr highest = Larger(Smaller(Larger(near, middle), Larger(steepest, onward)), 0);
        return Smaller(Larger(change, lowest), highest);
    }
}
